"""Numbers and dates as this laboratory writes them."""

import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from decimal import Decimal

from django.utils import timezone
from django.utils.translation import gettext as _

from apps.core.sentences import translated
from gcsulfur.errors import InputError
from gcsulfur.rounding import format_significant


@dataclass(frozen=True)
class Conventions:
    decimal_mark: str = "."
    date_format: str = "%Y-%m-%d"


# A number, but neither a part of a name (CAL-1.5, run.01.csv) nor a date (31.12.2026).
_DECIMAL = r"(?<![\w.])(?<![^\W\d]-)\d+\.\d+(?!\.\w|(?!e[+-]?\d|[σ²³])\w)"
_CLAUSE = r"X?\d+(?:\.\d+)+"
_SOURCE = r"\b(?:[DE]\d{2,4}|ISO(?:/IEC)? \d+|[Cc]lauses?|Eq\.?|Table)"
_LEFT_ALONE = rf"“[^”]*”|{_SOURCE} {_CLAUSE}(?:(?:,| and| to) {_CLAUSE}(?=[,.;)]| and |$))*"
_ISO_DATE = r"(?<![\w-])\d{4}-\d\d-\d\d(?P<time>[T ]\d\d:\d\d(?::\d\d(?:\.\d+)?)?(?:Z|[+-]\d\d:\d\d))?(?![\w-])"
_IN_A_SENTENCE = re.compile(rf"{_LEFT_ALONE}|(?P<date>{_ISO_DATE})|(?P<number>{_DECIMAL})(?P<listed>,(?= -?\d))?")

_current: ContextVar[Conventions | None] = ContextVar("conventions", default=None)


def current() -> Conventions:
    return _current.get() or Conventions()


@contextmanager
def using(conventions: Conventions) -> Iterator[None]:
    token = _current.set(conventions)
    try:
        yield
    finally:
        _current.reset(token)


def with_decimal_mark(digits: str) -> str:
    return digits.replace(".", current().decimal_mark)


def number_text(value: float | Decimal, digits: int | None = None) -> str:
    """To `digits` significant figures or, without, exactly as stored."""
    if digits is not None:
        return with_decimal_mark(format_significant(float(value), digits))
    if isinstance(value, float):
        return with_decimal_mark(format(Decimal(repr(value)), "f").removesuffix(".0"))
    return with_decimal_mark(format(value, "f") if isinstance(value, Decimal) else str(value))


def read_number(typed: str) -> str:
    """A typed number with a decimal point. The other mark is taken too, unless it could be grouping thousands."""
    text = typed.strip().replace("−", "-")
    other = "," if current().decimal_mark == "." else "."
    if ("," in text and "." in text) or re.fullmatch(rf"[+-]?[1-9]\d{{0,2}}(\{other}\d{{3}})+", text):
        raise InputError(
            _("%(text)s could be read in two ways. Write it without grouping, and with “%(mark)s” before any decimals.")
            % {"text": text, "mark": current().decimal_mark}
        )
    return text.replace(",", ".")


def date_text(value: date) -> str:
    return (timezone.localdate(value) if isinstance(value, datetime) else value).strftime(current().date_format)


def moment_text(value: datetime, *, seconds: bool = False) -> str:
    local = timezone.localtime(value)
    zone = local.tzname() or ""
    clock = local.strftime("%H:%M:%S" if seconds else "%H:%M")
    return f"{date_text(local)} {clock} {zone if zone[:1].isalpha() else 'UTC' + zone}"


def localised(sentence: str | None) -> str:
    """A sentence of gcsulfur's in this laboratory's language, and with its decimal mark and its dates."""
    return with_conventions(translated(sentence or ""))


def with_conventions(sentence: str) -> str:
    """A sentence of the program's own, written with points and ISO dates, as this laboratory would write it.

    Clauses, names and what stands in quotation marks stay as they are. It is for display, and not for users' text.
    """
    return _IN_A_SENTENCE.sub(_rewritten, sentence)


def _rewritten(found: re.Match[str]) -> str:
    if found["number"]:
        separator = ";" if current().decimal_mark == "," else ","
        return with_decimal_mark(found["number"]) + (separator if found["listed"] else "")
    with suppress(ValueError, OverflowError):
        if found["time"]:
            moment = datetime.fromisoformat(found[0])
            return moment_text(moment, seconds=bool(moment.second))
        if found["date"]:
            return date_text(date.fromisoformat(found[0]))
    return found[0]


def duration_text(value: timedelta) -> str:
    hours, minutes = divmod(int(abs(value).total_seconds() // 60), 60)
    if hours >= 48:
        return _("%(days)d d %(hours)d h") % {"days": hours // 24, "hours": hours % 24}
    if hours:
        return _("%(hours)d h %(minutes)02d min") % {"hours": hours, "minutes": minutes}
    return _("%d min") % minutes
