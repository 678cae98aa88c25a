"""Work that waits for another system goes in single file on that system's own thread, so that no worker waits."""

import logging
import threading
from collections.abc import Callable

from django.db import connection

_log = logging.getLogger(__name__)
_lock = threading.Lock()
_waiting: dict[str, dict[int, Callable[[int], None]]] = {}


def join(lane: str, job_id: int, run: Callable[[int], None]) -> None:
    """A job that is already in the lane keeps its place."""
    with _lock:
        if lane not in _waiting:
            # A daemon: if the process ends, the job is still a row, and the sweep sends it again.
            threading.Thread(target=_drain, args=[lane], name=f"labsys-{lane}", daemon=True).start()
        _waiting.setdefault(lane, {})[job_id] = run


def _drain(lane: str) -> None:
    while True:
        with _lock:
            if not _waiting[lane]:
                del _waiting[lane]
                return
            job_id = next(iter(_waiting[lane]))
            run = _waiting[lane].pop(job_id)
        try:
            run(job_id)
        except Exception:
            _log.exception("Job %s could not be started; the sweep will send it again", job_id)
        finally:
            connection.close()
