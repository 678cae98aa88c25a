from django.conf import settings
from django.db import Error, connection

from labsys import background
from labsys.monitoring import heartbeats


def components() -> dict[str, bool]:
    """Whether each thing that a job needs is working."""
    return {
        "database": _database_answers(),
        "broker": not settings.REDIS_URL or heartbeats.broker_answers(),
        "worker": worker_count() > 0,
    }


def worker_count() -> int:
    if settings.REDIS_URL:
        return len(heartbeats.hosts("worker"))
    return int(background.worker_is_running())


def _database_answers() -> bool:
    try:
        with connection.cursor() as cursor:
            cursor.execute("SELECT 1 FROM django_migrations LIMIT 1")
    except Error:
        return False
    return True
