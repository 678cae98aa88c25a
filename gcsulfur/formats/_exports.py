"""What the vendors' text exports have in common."""

import re
from collections.abc import Iterable, Sequence

from gcsulfur.errors import InputError
from gcsulfur.formats._build import within
from gcsulfur.tables import DecimalMark, Row, heading_key, parse_number
from gcsulfur.tables.rows import split_rows
from gcsulfur.words import marked as _

HEAD = 20_000
"""Characters of a file in which its format must show."""


def export_rows(text: str, separator: str) -> list[Row]:
    """Vendors do not escape a quotation mark in a name, but a spreadsheet that saved the file again does."""
    try:
        return list(split_rows(text, separator, quotes='"' in text))
    except InputError:
        return list(split_rows(text, separator, quotes=False))


def mark_in(fractions: Iterable[str]) -> DecimalMark:
    """The decimal mark, from cells that are always written with decimals, such as times."""
    for cell in fractions:
        if marks := re.findall("[.,]", cell):
            return "," if marks[-1] == "," else "."
    return "."


class Fields:
    """Rows that begin with a label. The first of each label counts, whatever its case or punctuation."""

    def __init__(self, rows: Sequence[Row], separator: str) -> None:
        self._separator = separator
        self._rows = {heading_key(row.cells[0][:100]): row for row in reversed(rows[:1000])}

    def cells(self, name: str) -> tuple[str, ...]:
        row = self._rows.get(heading_key(name))
        return row.cells[1:] if row else ()

    def text(self, *names: str) -> str:
        """The first of these fields that has a value, which may itself hold the separator."""
        return next((self._separator.join(cells) for name in names if (cells := self.cells(name))), "")

    def number(self, name: str, mark: DecimalMark | None, index: int = 0) -> float:
        row = self._rows.get(heading_key(name))
        if row is None:
            raise InputError(_("the line {name!r} is missing: the file is cut short or was edited", name=name))
        with within(_("line {number:d}", number=row.number)):
            return parse_number(row.cell(index + 1), mark)


def check_width(rows: Sequence[Row], width: int) -> None:
    for row in rows:
        if len(row.cells) != width:
            cause = (
                _("is the file cut short?") if len(row.cells) < width else _("is the separator also the decimal mark?")
            )
            raise InputError(
                _(
                    "line {number:d}: {count} values where {width} belong; {CAUSE}",
                    number=row.number,
                    count=len(row.cells),
                    width=width,
                    CAUSE=cause,
                )
            )
