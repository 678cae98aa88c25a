"""Delimited text and workbooks into rows of trimmed cells."""

import csv
import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

from gcsulfur import limits
from gcsulfur.errors import InputError
from gcsulfur.tables.numbers import is_number
from gcsulfur.tables.text import decode_text, tidy_text
from gcsulfur.words import marked as _

_SEPARATORS = "\t;|,"
_SPACES = " "
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"
_HEADER_SEARCH_ROWS = 200


class Row(NamedTuple):
    """`number` is the line or sheet row as an editor shows it. Empty cells at the end are left off."""

    number: int
    cells: tuple[str, ...]

    def cell(self, index: int | None) -> str:
        return self.cells[index] if index is not None and index < len(self.cells) else ""


@dataclass(frozen=True)
class Table:
    """The rows that hold anything. `separator` is None for a workbook."""

    rows: tuple[Row, ...]
    separator: str | None

    def split_at_header(self, is_heading: Callable[[str], object]) -> tuple[Row | None, tuple[Row, ...]]:
        """The first row with the most known headings, and the rows below it. Titles above it are passed over."""
        scores = [sum(bool(is_heading(cell)) for cell in row.cells if cell) for row in self.rows[:_HEADER_SEARCH_ROWS]]
        if not any(scores):
            return None, self.rows
        index = scores.index(max(scores))
        return self.rows[index], self.rows[index + 1 :]


def heading_key(text: str) -> str:
    """A heading without case, accents, spaces or punctuation: "Sample_Name " and "sample name" are "samplename"."""
    return "".join(c for c in unicodedata.normalize("NFKD", text).casefold() if c.isalnum() or c in "%#")


def read_table(source: bytes | str, code_page: str = "cp1252") -> Table:
    """Read CSV, TSV, pasted text, or the first visible sheet of an XLSX workbook that holds anything."""
    if isinstance(source, bytes) and source.startswith((b"PK\x03\x04", _OLD_OFFICE)):
        if source.startswith(_OLD_OFFICE):
            raise InputError(_("old or password-protected Excel files cannot be read; save it as XLSX or CSV"))
        from gcsulfur.tables.workbooks import read_sheet

        return Table(tuple(_filled(read_sheet(source))), None)
    limits.refuse_larger(limits.MAX_FILE_BYTES, len(source))
    text = decode_text(source, code_page) if isinstance(source, bytes) else tidy_text(source)
    if declared := re.match(r'"?sep=(.)"?[,;\t]*\n', text, re.IGNORECASE):
        separator, text = declared[1], text[declared.end() - 1 :]
    else:
        separator = _find_separator(text)
    return Table(tuple(split_rows(text, separator)), separator)


def split_rows(text: str, separator: str, *, quotes: bool = True) -> Iterator[Row]:
    """The rows of text whose separator is known. Without `quotes`, a quotation mark is a letter like any other."""
    limits.refuse_above(limits.MAX_CELLS, text.count(separator) + text.count("\n"), _("cells"))
    return _filled(_split(text.split("\n"), separator, quotes))


def _split(lines: list[str], separator: str, quotes: bool) -> Iterator[tuple[int, list[str]]]:
    if not quotes:
        yield from ((number, line.split(separator)) for number, line in enumerate(lines, 1))
        return
    if separator == _SPACES:
        lines = [line.strip() for line in lines]
    # The extra line comes back as a row of its own unless a quotation mark is still open.
    source = (line + "\n" for part in (lines, [""]) for line in part)
    number = 1
    try:
        reader = csv.reader(source, delimiter=separator, skipinitialspace=True)
        for cells in reader:
            if cells and reader.line_num > len(lines):
                raise csv.Error
            yield number, cells
            number = reader.line_num + 1
    except (csv.Error, ValueError):
        raise InputError(
            _("line {number}: a quotation mark is never closed, or a cell is too long", number=number)
        ) from None


def _filled(rows: Iterator[tuple[int, list[str]]]) -> Iterator[Row]:
    for number, cells in rows:
        cells = [cell.strip() if type(cell) is str else cell for cell in cells]
        while cells and not cells[-1]:
            cells.pop()
        if len(cells) > limits.MAX_COLUMNS:
            raise InputError(
                _(
                    "line {number}: more than the limit of {max_columns:,} columns",
                    number=number,
                    max_columns=limits.MAX_COLUMNS,
                )
            )
        if cells:
            yield Row(number, tuple(cells))


def _find_separator(text: str) -> str:
    """The separator that gives most rows one width. A comma comes last, since it may be a decimal mark."""
    head = text[:60_000].split("\n")
    lines = [line for line in (head[:-1] if len(text) > 60_000 and len(head) > 1 else head) if line.strip()][:400]
    shares = {separator: _share_of_one_width(lines, separator) for separator in _SEPARATORS}
    best = max(shares.values())
    # A title above a short table lowers the true separator's share, but not the comma's if the title holds one.
    chosen = next((s for s in _SEPARATORS if best and shares[s] >= 0.6 * best), ",")
    if chosen == "," or shares[chosen] < 0.2:
        last = [line.split() for line in lines[len(lines) // 2 :]]
        if last and all(len(words) > 1 and all(is_number(w) and w[-1] != "," for w in words) for words in last):
            return _SPACES
    return chosen


def _share_of_one_width(lines: list[str], separator: str) -> float:
    widths: Counter[int] = Counter()
    try:
        for cells in islice(csv.reader(lines, delimiter=separator, skipinitialspace=True), len(lines)):
            widths[len(cells) if any(cell.strip() for cell in cells[1:]) else 1] += 1
    except csv.Error:
        return 0.0
    rows = widths.total()
    del widths[1]
    # Rows that leave off their empty cells at the end still count for something.
    return (max(widths.values()) + widths.total()) / (2 * rows) if widths else 0.0
