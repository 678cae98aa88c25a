"""Waters Empower `.arw` exports that carry a header. One without is a plain trace."""

import re

from gcsulfur.errors import InputError
from gcsulfur.formats._build import make_channel, make_injection
from gcsulfur.formats._columns import column, printed_trace
from gcsulfur.formats._exports import HEAD, check_width, export_rows, mark_in
from gcsulfur.formats.options import ReadOptions
from gcsulfur.formats.plain_layout import role_of
from gcsulfur.signals import Acquisition
from gcsulfur.tables import Row, heading_key, is_number
from gcsulfur.words import marked as _

_EMPOWER_FIELD = re.compile(
    r'(?:^|\t)"?(?:SampleName|Sample Set Name|Instrument Method Name|Date Acquired|Channel Description|Channel Id)'
    r'"?(?:\t|$)'
    r'|(?:^|\t)"Channel"(?:\t|$)',
    re.MULTILINE,
)
_MOST_FIELDS = 100


def recognises(text: str) -> bool:
    if not _EMPOWER_FIELD.search(text[:HEAD]):
        return False
    header, body = _split(export_rows(text[:HEAD], "\t"))
    has_headings = bool(header) and any(role_of(cell) in ("time", "area") for cell in header[-1].cells)
    return bool(header and body) and not has_headings


def _split(rows: list[Row]) -> tuple[list[Row], list[Row]]:
    # The second row holds the fields' values, and those can be numbers.
    points = (n for n, row in enumerate(rows[:_MOST_FIELDS]) if len(row.cells) == 2 and all(map(is_number, row.cells)))
    start = next((n for n in points if n != 1 or not _all_fields(rows[0])), len(rows))
    return rows[:start], rows[start:]


def _all_fields(row: Row) -> bool:
    return len(row.cells) != 2 or bool(_EMPOWER_FIELD.search(f'"{row.cells[1]}"'))


def read(text: str, options: ReadOptions) -> list[Acquisition]:
    header, body = _split(export_rows(text, "\t"))
    if not header or not body:
        raise InputError(_("the Empower export has no data points"))
    if len(header) == 2 and _all_fields(header[0]):
        fields = {heading_key(name): header[1].cell(n) for n, name in enumerate(header[0].cells)}
    else:
        fields = {heading_key(row.cells[0]): row.cell(1) for row in header}
    check_width(body, 2)
    mark = mark_in(row.cells[0] for row in body)
    trace = printed_trace(body, column(body, 0, mark), "min", column(body, 1, mark))
    name = fields.get("channel") or fields.get("channeldescription", "")
    channel = make_channel(name, fields.get("detunits", ""), trace)
    # Abbreviations such as CST and IST stand for several zones each, so the instrument's time zone decides.
    written_at = re.sub(r" (?!UTC|GMT)[A-Z]{3,5}$", "", fields.get("dateacquired", ""))
    return [make_injection(fields.get("samplename", ""), written_at, [channel], options)]
