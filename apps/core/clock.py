"""The one source of the present moment, so that the demo lab and the tests can live through other days."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import UTC, date, datetime

from django.utils import timezone

_pretended: ContextVar[datetime | None] = ContextVar("pretended", default=None)


def now() -> datetime:
    return _pretended.get() or timezone.now()


def today() -> date:
    return timezone.localdate(now())


def utc_text(moment: datetime | None) -> str | None:
    """An instant as run files and webhooks carry it."""
    return moment.astimezone(UTC).isoformat() if moment else None


@contextmanager
def pretend(moment: datetime) -> Iterator[None]:
    token = _pretended.set(moment)
    try:
        yield
    finally:
        _pretended.reset(token)
