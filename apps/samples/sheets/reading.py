"""Cells into a sample's details. A cell that cannot be read is a fault of its row and column."""

import csv
import io
import re
from dataclasses import dataclass, field
from datetime import UTC, datetime
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _

from apps.core.sentences import translated
from apps.core.web.fields import MAX_ROWS, MAX_TEXT_LENGTH
from apps.core.words import storable
from apps.samples.models import CONTAINERS, METHOD_CODES, Sample
from apps.samples.sheets.headings import HEADINGS, SheetColumn, columns_of, is_heading
from gcsulfur import tables
from gcsulfur.errors import InputError
from gcsulfur.tables import DateOrder, DecimalMark, Row, heading_key
from gcsulfur.tables.numbers import StoredNumber

MAX_SHEET_BYTES = 5 * 2**20
_LARGEST_NUMBER = 1e15
_FIRST_YEAR, _LAST_YEAR = 1970, 2199
_NUMBERS = ("line_pressure_kpa", "line_temperature_c", "gas_g_mol")
_NO_VALUE = {"-", "–", "—", "n/a"}
_OTHER_WORDS = {
    "container": {"tedlar": "bag", "tedlarbag": "bag", "passivatedcylinder": "passivated", "lined": "lined_cylinder"},
    "priority": {"routine": "normal", "standard": "normal", "rush": "urgent", "high": "urgent"},
}


@dataclass(frozen=True)
class SheetRow:
    number: int
    details: dict[str, Any] = field(default_factory=dict)
    faults: dict[str, list[str]] = field(default_factory=dict)


@dataclass(frozen=True)
class Sheet:
    rows: list[SheetRow]
    headings: dict[str, str]
    """Each field's column, as the sheet spells it."""
    ignored: list[str]
    text: str
    """The same cells on the same rows as text, which reads the same with `decimal_mark`."""
    decimal_mark: DecimalMark | None


def read_sheet(
    source: bytes | str,
    *,
    date_order: DateOrder | None = None,
    decimal_mark: DecimalMark | None = None,
    code_page: str = "cp1252",
) -> Sheet:
    table = tables.read_table(source, code_page)
    header, body = table.split_at_header(is_heading)
    if header is None:
        raise InputError(_("No row of headings was found. Put one above the samples: Reference, Collected and so on."))
    rows = [row for row in body if row.cells != header.cells and any(map(_holds_a_value, row.cells))]
    if rows and (with_units := _with_units(header, rows[0])):
        header, rows = with_units, [row for row in rows if row.cells != rows[0].cells]
    columns, ignored = columns_of(header)
    if not rows:
        raise InputError(_("There are no samples below the headings."))
    if len(rows) > MAX_ROWS or rows[-1].number > 20 * MAX_ROWS:
        raise InputError(_("A delivery holds at most %d samples. Import it in parts.") % MAX_ROWS)

    def cells(*fields: str) -> list[str]:
        return [row.cell(columns[name].index) for name in fields if name in columns for row in rows]

    mark = decimal_mark or tables.detect_decimal_mark(cells(*_NUMBERS))
    if mark is None and any(isinstance(cell, StoredNumber) for cell in cells(*_NUMBERS)):
        mark = None if any("," in cell for cell in cells(*_NUMBERS)) else "."
    reader = _Reader(columns, date_order or tables.detect_date_order(cells("collected_at", "due_on")), mark)
    return Sheet(
        rows=[reader.row(row, header) for row in rows],
        headings={name: column.heading for name, column in columns.items()},
        ignored=ignored,
        text=_as_text([header, *rows], {columns[name].index for name in _NUMBERS if name in columns}, mark),
        decimal_mark=mark if table.separator is None else decimal_mark,
    )


def _holds_a_value(cell: str) -> bool:
    return bool(cell) and cell.casefold() not in _NO_VALUE


def _with_units(header: Row, below: Row) -> Row | None:
    """The headings joined with the row below, if that gives their units. Deleting it would leave psig read as kPa."""
    columns, _ignored = columns_of(header)
    units = {
        column.index: below.cell(column.index).strip("()[]")
        for name, column in columns.items()
        if name in _NUMBERS and _holds_a_value(below.cell(column.index))
    }
    is_named = "client_reference" in columns and _holds_a_value(below.cell(columns["client_reference"].index))
    if not units or is_named or re.search(r"\d", "".join(below.cells)):
        return None
    headings = list(header.cells)
    for index, unit in units.items():
        if heading_key(unit) not in heading_key(headings[index].partition("(")[2]):
            headings[index] += f" ({unit})"
    return Row(header.number, tuple(headings))


@dataclass(frozen=True)
class _Reader:
    columns: dict[str, SheetColumn]
    date_order: DateOrder | None
    decimal_mark: DecimalMark | None

    def row(self, row: Row, header: Row) -> SheetRow:
        read = SheetRow(row.number)
        if any(cell and not header.cell(index) for index, cell in enumerate(row.cells)):
            read.faults[""] = [_("A cell has no heading above it. Is a separator in the wrong place?")]
        texts = {name: storable(row.cell(column.index)) for name, column in self.columns.items()}
        if time_of_day := texts.pop("time_of_day", ""):
            day = re.sub(r"[T ]00:00(:00)?$", "", texts.get("collected_at", ""))
            texts["collected_at"] = f"{day} {time_of_day}".strip()
        for name, text in texts.items():
            if _holds_a_value(text):
                try:
                    read.details[name] = self._value(
                        name, row.cell(self.columns[name].index) if name in _NUMBERS else text
                    )
                except InputError as error:
                    sentence = translated(str(error)).removesuffix(".")
                    read.faults[name] = [f"{sentence[:1].upper()}{sentence[1:]}."]
        return read

    def _value(self, name: str, text: str) -> Any:
        if name == "collected_at":
            moment = self._moment(text, require_time=True)
            return tables.localize(moment, timezone.get_current_timezone()).astimezone(UTC)
        if name == "due_on":
            return self._moment(text, require_time=False).date()
        if name in _NUMBERS:
            number, meaning = tables.parse_number(text, self.decimal_mark), self.columns[name].meaning
            if abs(number) > _LARGEST_NUMBER:
                raise InputError(_("This number is too large."))
            return float(f"{number * meaning.factor + meaning.offset:.12g}")
        if name in ("method", "container", "priority"):
            return _choice(name, text)
        longest = getattr(Sample._meta.get_field(name), "max_length", None) or MAX_TEXT_LENGTH
        if len(text) > longest:
            raise InputError(_("This is longer than %d characters.") % longest)
        return text if name == "remarks" else " ".join(text.split())

    def _moment(self, text: str, *, require_time: bool) -> datetime:
        moment = tables.parse_datetime(text, self.date_order, require_time=require_time)
        if not _FIRST_YEAR <= moment.year <= _LAST_YEAR:
            raise InputError(_("The year %d cannot be right.") % moment.year)
        return moment


def _choice(name: str, text: str) -> str:
    labels = {
        "method": {code: code for code in METHOD_CODES},
        "container": CONTAINERS,
        "priority": {value: str(label) for value, label in Sample.Priority.choices},
    }[name]
    known = {heading_key(word): value for value, label in labels.items() for word in (value, label)}
    key = heading_key(text).removeprefix("astm")
    if found := known.get(key) or _OTHER_WORDS.get(name, {}).get(key):
        return found
    words = {"text": text[:60], "kind": HEADINGS[name].lower(), "known": ", ".join(labels.values())}
    raise InputError(_("“%(text)s” is not a %(kind)s. Write one of these: %(known)s.") % words)


def _as_text(rows: list[Row], numeric: set[int], mark: DecimalMark | None) -> str:
    written = io.StringIO()
    writer = csv.writer(written, delimiter="\t", lineterminator="\n")
    line = 1
    for row in rows:
        cells = [
            cell.replace(".", mark) if mark and index in numeric and isinstance(cell, StoredNumber) else storable(cell)
            for index, cell in enumerate(row.cells)
        ]
        # A form drops blank lines at the start, so the rows above the headings are kept as dashes.
        written.write(("-\n" if line == 1 else "\n") * (row.number - line))
        writer.writerow([*cells, *[""] * (max(2, len(rows[0].cells)) - len(cells))])
        line = max(line, row.number) + 1 + sum(cell.count("\n") for cell in cells)
    return written.getvalue()
