"""Dates in forms: typed and shown as the laboratory writes them, and ISO 8601 behind the page."""

import re
from datetime import datetime

from django.utils.translation import gettext as _

from apps.core import conventions

WIDGETS = ("date", "moment")
_TYPED = re.compile(r"(\d{1,4})([-./])(\d{1,2})\2(\d{1,4})(?:(?:,? +|T)(\d{1,2})(:\d\d\S*))?", re.ASCII)
_ISO = re.compile(r"(?P<Y>\d{4})-(?P<m>\d\d)-(?P<d>\d\d)(?:T(?P<time>\d\d:\d\d\S*))?", re.ASCII)
_EXAMPLE = datetime(2026, 3, 31, 14, 5)


def to_iso(typed: str) -> str:
    """Text that is neither in the laboratory's form nor begins with the year is left as it is, to be refused."""
    found = _TYPED.fullmatch(typed.strip())
    if not found:
        return typed
    first, separator, second, third, hour, rest = found.groups()
    date_format = conventions.current().date_format
    if len(first) == 4 and len(third) <= 2:
        year, month, day = first, second, third
    # Where the month comes first, 03.04.2026 was written by someone who puts the day first.
    elif len(third) == 4 and len(first) <= 2 and separator in date_format and not date_format.startswith("%Y"):
        day, month, year = (first, second, third) if date_format.startswith("%d") else (second, first, third)
    else:
        return typed
    iso = f"{year}-{month:0>2}-{day:0>2}" + (f"T{hour:0>2}{rest}" if hour else "")
    return iso if _is_real(iso) else typed


def from_iso(text: str) -> str:
    found = _ISO.fullmatch(text)
    if not found or not _is_real(text):
        return text
    day = re.sub(r"%([Ymd])", lambda part: found[part[1]], conventions.current().date_format)
    return f"{day} {found['time']}" if found["time"] else day


def pattern(widget: str) -> str:
    letters = {"Y": _("yyyy"), "m": _("mm"), "d": _("dd")}
    day = re.sub(r"%([Ymd])", lambda part: letters[part[1]], conventions.current().date_format)
    return f"{day} {_('hh:mm')}" if widget == "moment" else day


def fault(widget: str, text: str) -> str:
    """What to say of text from `to_iso` that is no date, or no date and time."""
    found = _ISO.fullmatch(text)
    if found and _is_real(text) and bool(found["time"]) == (widget == "moment"):
        return ""
    example = _EXAMPLE.strftime(conventions.current().date_format)
    if widget == "moment":
        return _("Give the date and the time, as in %s 14:05.") % example
    return _("Give the date, as in %s.") % example


def _is_real(iso: str) -> bool:
    try:
        datetime.fromisoformat(iso)
    except ValueError:
        return False
    return True
