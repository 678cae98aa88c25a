"""`labsys worker` and `labsys beat`: processes of their own, on Redis."""

import os
import signal
import socket
import sys
import time

from django.db import OperationalError, connection

from labsys import background, database
from labsys.celery import app
from labsys.monitoring import heartbeats


def run_worker() -> int:
    """One job at a time, as jobs are arithmetic: for more, start more processes."""
    # Until Celery puts in its own handler; otherwise a worker stopped as it starts would still count as alive.
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
    _wait_for_the_database()
    with heartbeats.beating("worker"):
        print("The worker is waiting for jobs.", flush=True)
        worker = app.Worker(
            hostname=f"{os.getpid()}@{socket.gethostname()}",
            pool_cls="solo",
            concurrency=1,
            prefetch_multiplier=1,
            quiet=True,
            redirect_stdouts=False,
            without_heartbeat=True,
            without_mingle=True,
            without_gossip=True,
        )
        worker.start()
    return int(worker.exitcode or 0)


def run_beat() -> int:
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with heartbeats.beating("beat"):
        print("The scheduler is running.", flush=True)
        background.scheduler().start()
    return 0


def check(kind: str) -> int:
    alive = socket.gethostname() in heartbeats.hosts(kind)
    print("alive" if alive else "not alive")
    return 0 if alive else 1


def _wait_for_the_database() -> None:
    """A worker may start before PostgreSQL does, or before the server has migrated it."""
    said = ""
    while True:
        try:
            if database.is_migrated() and not database.unfinished_work():
                return
            reason = "`labsys serve` has not prepared it yet"
        except OperationalError as error:
            reason = " ".join(str(error).split())
        connection.close()
        if reason != said:
            print(f"Waiting for the database: {reason}", flush=True)
            said = reason
        time.sleep(1)
