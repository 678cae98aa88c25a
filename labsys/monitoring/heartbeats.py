"""Workers say in Redis that they are alive. Celery's own ping goes unanswered while a job runs."""

import os
import socket
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from typing import Any

import redis
from django.conf import settings
from redis.backoff import NoBackoff
from redis.retry import Retry

_INTERVAL_S = 2
_LIFETIME_S = 15


@cache
def _client(url: str) -> Any:
    return redis.Redis.from_url(
        url, socket_connect_timeout=2, socket_timeout=2, retry=Retry(NoBackoff(), 1), decode_responses=True
    )


def broker_answers() -> bool:
    try:
        return bool(_client(settings.REDIS_URL).ping())
    except redis.RedisError:
        return False


def hosts(kind: str) -> list[str]:
    """The host name of each living process of this kind."""
    try:
        keys = set(_client(settings.REDIS_URL).scan_iter(f"labsys:alive:{kind}:*", count=1000))
    except redis.RedisError:
        return []
    return [key.split(":")[3] for key in keys]


@contextmanager
def beating(kind: str) -> Iterator[None]:
    client = _client(settings.REDIS_URL)
    key = f"labsys:alive:{kind}:{socket.gethostname()}:{os.getpid()}"
    stopping = threading.Event()

    def beat() -> None:
        while not stopping.is_set():
            with suppress(redis.RedisError):
                client.set(key, 1, ex=_LIFETIME_S)
            stopping.wait(_INTERVAL_S)
        with suppress(redis.RedisError):
            client.delete(key)

    thread = threading.Thread(target=beat, name="labsys-heartbeat", daemon=True)
    thread.start()
    try:
        yield
    finally:
        stopping.set()
        thread.join()
