from importlib import import_module
from types import ModuleType

from django.conf import settings
from django.db import Error, connection

from labsys import background


def components() -> dict[str, bool]:
    """Whether each thing that a job needs is working."""
    return {
        "database": _database_answers(),
        "broker": not settings.REDIS_URL or _heartbeats().broker_answers(),
        "worker": worker_count() > 0,
    }


def worker_count() -> int:
    if settings.REDIS_URL:
        return len(_heartbeats().hosts("worker"))
    return int(background.worker_is_running())


def _heartbeats() -> ModuleType:
    """The Redis client takes 7 MB, which the embedded size has no use for."""
    return import_module("labsys.monitoring.heartbeats")


def _database_answers() -> bool:
    try:
        with connection.cursor() as cursor:
            cursor.execute("SELECT 1 FROM django_migrations LIMIT 1")
    except Error:
        return False
    return True
