"""The server's socket. It is bound before anything else, as the settings need the address."""

import errno
import os
import socket
import sys

from gcsulfur.errors import InputError


def bind(host: str, port: int) -> socket.socket:
    listener = socket.socket(socket.AF_INET6 if ":" in host else socket.AF_INET)
    if sys.platform == "win32":
        listener.setsockopt(socket.SOL_SOCKET, socket.SO_EXCLUSIVEADDRUSE, 1)
    else:
        listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    try:
        listener.bind((host, port))
    except OSError as error:
        listener.close()
        raise refusal(host, port, error) from error
    return listener


def refusal(host: str, port: int, error: OSError) -> InputError:
    if error.errno == errno.EADDRINUSE:
        return InputError(f"Port {port} is in use. Stop the program that has it, or choose another with --port.")
    return InputError(f"Cannot listen on {host}, port {port}: {error.strerror}.")


def announce(listener: socket.socket) -> None:
    """Make the served address the base address, unless the installation names its own."""
    host, port = listener.getsockname()[:2]
    if host in {"0.0.0.0", "::"}:
        host = socket.gethostname().lower()
    if not os.environ.get("LABSYS_BASE_URL", "").strip():
        os.environ["LABSYS_BASE_URL"] = f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"
