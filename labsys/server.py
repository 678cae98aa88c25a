"""`labsys serve`, from an opened data folder to a clean stop."""

import ctypes
import gc
import os
import platform
import signal
import socket
from contextlib import ExitStack
from datetime import UTC, datetime
from typing import Any

import waitress
from django.conf import settings
from django.db import connection
from django.urls import get_resolver

from apps.accounts.setup import setup_link
from apps.core import jobs
from gcsulfur.errors import InputError
from labsys import __version__, background, data_folder, database, demo, listening
from labsys.backups.writing import write_backup
from labsys.wsgi import application

_REQUEST_THREADS = 6
_OBJECTS_BETWEEN_COLLECTIONS = 10_000
_M_ARENA_MAX = -8  # From glibc's malloc.h.


def serve(listener: socket.socket, *, as_demo: bool, with_beat: bool) -> None:
    embedded = not settings.REDIS_URL
    if embedded and not with_beat:
        raise InputError("--no-beat needs REDIS_URL: without Redis, no other process can reach the worker.")
    # SIGINT too, which a server started in a shell's background would otherwise go on ignoring.
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, _interrupt)
    _share_one_heap()
    with ExitStack() as stack:
        if embedded or connection.vendor == "sqlite":
            stack.enter_context(data_folder.held(settings.DATA_DIR))
        with database.alone():
            advice = _prepare_laboratory(as_demo=as_demo)
        if embedded:
            stack.enter_context(background.worker_thread())
            jobs.recover_interrupted()
        else:
            advice.append("Jobs go through Redis: keep at least one `labsys worker` running.")
        if with_beat:
            stack.enter_context(background.beat_thread())
        web = _web_server(listener)
        connection.close()
        _settle_memory()
        lines = [f"labsys {__version__} is serving at {settings.BASE_URL}/", f"Data folder: {settings.DATA_DIR}"]
        print("\n".join([*lines, *advice, "Press Ctrl+C to stop."]), flush=True)
        try:
            web.run()
        except KeyboardInterrupt:  # it came before waitress was listening for it
            pass
        finally:
            # Whoever asks twice does not want to wait for a running job, which the next start takes up again.
            for number in (signal.SIGINT, signal.SIGTERM):
                signal.signal(number, lambda *_: os._exit(130))
            web.close()
    print("Stopped.", flush=True)


def _share_one_heap() -> None:
    """glibc gives each thread a heap, which stays as large as that thread's largest request ever was."""
    if platform.libc_ver()[0] == "glibc":
        ctypes.CDLL(None).mallopt(_M_ARENA_MAX, 1)


def _settle_memory() -> None:
    """Load the pages now, and spare all that is loaded from collections, each of which would stall a request."""
    _ = get_resolver().reverse_dict
    gc.freeze()
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)


def _interrupt(*_: object) -> None:
    raise KeyboardInterrupt


def _prepare_laboratory(*, as_demo: bool) -> list[str]:
    """Migrate, build the demo if it is wanted, and say how to get in."""
    if as_demo and database.unfinished_work() == "demo":
        database.discard_unfinished()
    database.refuse_unfinished()
    if as_demo:
        demo.refuse_real_laboratory()
    if not database.is_migrated() and connection.vendor == "sqlite" and database.holds_a_laboratory():
        _back_up_before_migrating()
    # Even with nothing to apply, as this also puts back any missing append-only trigger.
    database.migrate()
    if as_demo:
        return demo.prepare()
    if link := setup_link():
        return [f"Set up the administrator and the laboratory with this one-time link: {settings.BASE_URL}{link}"]
    return []


def _back_up_before_migrating() -> None:
    folder = settings.DATA_DIR / "backups"
    folder.mkdir(exist_ok=True)
    path = folder / f"before-{__version__}-{datetime.now(UTC):%Y%m%dT%H%M%SZ}.tar.gz"
    print(f"The database needs upgrading. Backing up first, to {path}", flush=True)
    for problem in write_backup(path).problems:
        print(problem, flush=True)


def _web_server(listener: socket.socket) -> Any:
    options: dict[str, Any] = {}
    if settings.BEHIND_TLS_PROXY:
        options = {
            "trusted_proxy": settings.TRUSTED_PROXY,
            "trusted_proxy_headers": "x-forwarded-for x-forwarded-proto",
        }
    host, port = listener.getsockname()[:2]
    try:
        return waitress.create_server(
            application,
            sockets=[listener],
            threads=_REQUEST_THREADS,
            # A browser keeps six connections open; select() on Windows stops at 512.
            connection_limit=400,
            max_request_body_size=settings.MAX_REQUEST_BYTES,
            ident="labsys",
            **options,
        )
    except OSError as error:
        raise listening.refusal(host, port, error) from error
