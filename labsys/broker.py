"""Celery's in-memory broker, with a worker that wakes when a message comes. Kombu's own sleeps between looks."""

import threading
from queue import Empty
from typing import Any

from kombu.transport import memory

_arrived = threading.Event()


class _Channel(memory.Channel):
    def _put(self, queue: str, message: Any, **options: Any) -> None:
        super()._put(queue, message, **options)
        _arrived.set()


class Transport(memory.Transport):
    """For one consumer, which is all that a process has."""

    Channel = _Channel
    cycle: Any

    def drain_events(self, connection: Any, timeout: Any = None, **_options: Any) -> None:
        while True:
            _arrived.clear()
            try:
                self.cycle.get(self._deliver, timeout=timeout)
            except Empty:
                if not _arrived.wait(timeout):
                    raise TimeoutError from None
            else:
                return
