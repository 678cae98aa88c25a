"""Numbers in any locale's spelling. One that could mean two things is refused, never guessed."""

import math
import re
from collections.abc import Iterable
from typing import Literal

from gcsulfur.errors import InputError
from gcsulfur.tables.text import excerpt
from gcsulfur.words import marked as _

DecimalMark = Literal[".", ","]

_LONGEST = 60
_TYPOGRAPHY = str.maketrans("−–\xa0\u202f\u2009’０１２３４５６７８９．，－＋", "--   '0123456789.,-+")
_QUALIFIERS = {"<=": "<", ">=": ">", "≤": "<", "≥": ">", "<": "<", ">": ">"}


def _spelling(mark: str, group: str) -> re.Pattern[str]:
    thousands = rf"[1-9]\d{{0,2}}(?P<group>[{group} '])\d{{3}}(?:(?P=group)\d{{3}})*"
    lakhs = rf"[1-9]\d?(?:[{group}]\d\d)+[{group}]\d{{3}}" if group == "," else "(?!)"
    return re.compile(rf"[+-]?(?:(?:\d+|{thousands}|{lakhs})(?:[{mark}]\d*)?|[{mark}]\d+)(?:[eE][+-]?\d+)?", re.ASCII)


_SPELLINGS: dict[DecimalMark, re.Pattern[str]] = {".": _spelling(".", ","), ",": _spelling(",", ".")}
_PLAIN = {".": str.maketrans("", "", ", '"), ",": str.maketrans(",", ".", ". '")}


class AmbiguousNumber(InputError):
    """A number such as 1,234, in a file that does not show which mark is the decimal one."""


class StoredNumber(str):
    """A cell that a workbook holds as a number, so that no decimal mark is in doubt."""

    __slots__ = ()


def _readings(text: str) -> dict[DecimalMark, float]:
    if isinstance(text, StoredNumber):
        return dict.fromkeys(_SPELLINGS, float(text))
    text = text.translate(_TYPOGRAPHY).strip()
    if len(text) > _LONGEST:
        return {}
    return {mark: float(text.translate(_PLAIN[mark])) for mark, form in _SPELLINGS.items() if form.fullmatch(text)}


def is_number(text: str) -> bool:
    """Whether the text is a number under either decimal mark."""
    return bool(_readings(text))


def detect_decimal_mark(cells: Iterable[str]) -> DecimalMark | None:
    """The mark shown by the first cell that can be read only one way. Pass it to `parse_number` for all of them."""
    for cell in cells:
        if "." in cell or "," in cell:
            readings = _readings(_split_qualifier(cell)[1])
            if len(readings) == 1:
                return next(iter(readings))
    return None


def parse_number(text: str, decimal_mark: DecimalMark | None = None) -> float:
    """1,234.5, 1.234,5, 1 234,5 and 1234,5 are one number; 1,234 needs `decimal_mark`."""
    readings = _readings(text)
    if not readings:
        raise InputError(_("{text} is not a number", text=excerpt(text)) if text.strip() else _("a number is missing"))
    if decimal_mark and decimal_mark not in readings:
        mark = _("point") if decimal_mark == "." else _("comma")
        raise InputError(
            _("{text} does not fit the decimal {MARK} that is used for this file", text=excerpt(text), MARK=mark)
        )
    values = sorted({readings[decimal_mark]} if decimal_mark else set(readings.values()), key=abs)
    if len(values) > 1:
        raise AmbiguousNumber(
            _(
                "{text} could be {one:g} or {other:g}; set the decimal mark",
                text=excerpt(text),
                one=values[0],
                other=values[1],
            )
        )
    if not math.isfinite(values[0]):
        raise InputError(_("{text} is too large a number", text=excerpt(text)))
    return values[0]


def parse_qualified(text: str, decimal_mark: DecimalMark | None = None) -> tuple[str, float]:
    """The qualifier ("<", ">" or "") and the number: "<0,002" gives ("<", 0.002)."""
    qualifier, number = _split_qualifier(text)
    return qualifier, parse_number(number, decimal_mark)


def _split_qualifier(text: str) -> tuple[str, str]:
    for sign, qualifier in _QUALIFIERS.items():
        if text.lstrip().startswith(sign):
            return qualifier, text.lstrip().removeprefix(sign)
    return "", text
