"""Whole days of the laboratory's zone, as instants."""

from datetime import date, datetime, time, timedelta

from django.utils import timezone

_EARLIEST, _LATEST = date(1900, 1, 1), date(9000, 1, 1)


def start_of(day: date) -> datetime:
    return datetime.combine(min(max(day, _EARLIEST), _LATEST), time(), timezone.get_current_timezone())


def end_of(day: date | None) -> datetime:
    """The first instant after it. With no day, an instant after every run."""
    return start_of(min(day or _LATEST, _LATEST) + timedelta(days=1))
