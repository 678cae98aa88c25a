"""One HTTP POST, bounded in time and size. `http.client` follows no redirect and uses no proxy."""

import http.client
import socket
import threading
import time
from contextlib import closing, suppress
from typing import NamedTuple

from apps.connections.destinations import Destination
from apps.core.words import storable

TIME_LIMIT_S = 15
ANSWER_BYTES = 1000


class Answer(NamedTuple):
    status: int
    text: str
    retry_after_s: int


def post(destination: Destination, body: bytes, headers: dict[str, str]) -> Answer:
    """Raises `TimeoutError`, another `OSError` or an `HTTPException` when there is no answer."""
    kind = http.client.HTTPSConnection if destination.scheme == "https" else http.client.HTTPConnection
    deadline = time.monotonic() + TIME_LIMIT_S
    with closing(kind(destination.host.strip("[]"), destination.port, timeout=TIME_LIMIT_S)) as connection:
        connection.connect()
        # A socket's time limit starts anew with each byte, so a receiver that trickles has to be cut off.
        cutter = threading.Timer(deadline - time.monotonic(), _cut, [connection.sock])
        cutter.daemon = True
        cutter.start()
        try:
            connection.request("POST", destination.path, body, headers)
            with connection.getresponse() as response:
                return _read(response)
        except (OSError, http.client.HTTPException) as error:
            if time.monotonic() >= deadline:
                raise TimeoutError from error
            raise
        finally:
            cutter.cancel()


def _read(response: http.client.HTTPResponse) -> Answer:
    start = b""
    # The status is the answer; the text only helps whoever reads the log.
    with suppress(OSError, http.client.HTTPException):
        start = response.read(ANSWER_BYTES)
    wait = response.getheader("Retry-After", "").strip()
    seconds = int(wait) if wait.isascii() and wait.isdigit() and len(wait) < 9 else 0
    return Answer(response.status, storable(start.decode(errors="replace")), seconds)


def _cut(connected: socket.socket) -> None:
    with suppress(OSError):
        socket.socket.shutdown(connected, socket.SHUT_RDWR)
