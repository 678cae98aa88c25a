"""Celery's worker and beat as threads of the server, on the in-memory broker or beside Redis."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

from celery.beat import Scheduler, Service
from celery.worker import WorkController, state

from labsys.celery import app

_WORKER_THREAD = "labsys-worker"


def worker_is_running() -> bool:
    return any(thread.name == _WORKER_THREAD for thread in threading.enumerate())


def scheduler() -> Service:
    """It keeps no file: every entry is an interval, and harmless to repeat."""
    return Service(app, max_interval=1, scheduler_cls=Scheduler)


@contextmanager
def beat_thread() -> Iterator[None]:
    service = scheduler()
    threading.Thread(target=service.start, name="labsys-beat", daemon=True).start()
    try:
        yield
    finally:
        service.stop()


@contextmanager
def worker_thread() -> Iterator[None]:
    """On leaving, running jobs finish. Waiting ones are rows in the database, and are sent again at the next start."""
    worker = WorkController(
        app=app,
        pool_cls="threads",
        concurrency=2,
        # With a limit, this loop takes the next message only after a two-second wait.
        prefetch_multiplier=0,
        without_heartbeat=True,
        without_mingle=True,
        without_gossip=True,
    )
    thread = threading.Thread(target=worker.start, name=_WORKER_THREAD, daemon=True)
    thread.start()
    try:
        yield
    finally:
        state.should_stop = 0
        while thread.is_alive():
            # The worker looks at the flag only between messages; this built-in task does nothing.
            app.send_task("celery.accumulate")
            thread.join(0.1)
        state.should_stop = None
