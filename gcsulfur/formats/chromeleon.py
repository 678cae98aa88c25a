"""Text exports of a channel from Thermo Scientific Chromeleon 6 and 7."""

import re

from gcsulfur.errors import InputError
from gcsulfur.formats._build import check_count, make_channel, make_injection
from gcsulfur.formats._columns import column, printed_trace, split_unit, time_unit_in
from gcsulfur.formats._exports import HEAD, Fields, check_width, export_rows, mark_in
from gcsulfur.formats.options import ReadOptions
from gcsulfur.signals import Acquisition
from gcsulfur.tables import heading_key
from gcsulfur.words import marked as _

_SECTION = re.compile(
    r'^ *"?(?:Injection Information|Sample Information'
    r"|Chromatogram Data(?: Information)?|Raw Data(?: Header Information)?):"
    r'"?[\t,; ]*\n\s{0,20}[^\t,;\n]{1,80}([\t,;])',
    re.IGNORECASE | re.MULTILINE,
)


def recognises(text: str) -> bool:
    return bool(_SECTION.search(text[:HEAD]))


def read(text: str, options: ReadOptions) -> list[Acquisition]:
    section = _SECTION.search(text[:HEAD])
    separator = section[1] if section else "\t"
    rows = export_rows(text, separator)
    titles = [heading_key(row.cells[0]) if len(row.cells) == 1 else "" for row in rows[:1000]]
    at = next((n for n, title in enumerate(titles) if title in ("chromatogramdata", "rawdata")), len(rows))
    if len(rows) < at + 3:
        raise InputError(_("the Chromeleon export has no data points: it is cut short; export it again"))
    fields, headings, body = Fields(rows[:at], separator), rows[at + 1].cells, rows[at + 2 :]
    mark = mark_in(row.cells[0] for row in body)
    if fields.text("Data Points"):
        check_count(len(body), fields.number("Data Points", mark))
    if len(headings) not in (2, 3):
        raise InputError(_("line {number}: expected columns of time, step and value", number=rows[at + 1].number))
    check_width(body, len(headings))
    times, signal = column(body, 0, mark), column(body, len(headings) - 1, mark)
    trace = printed_trace(body, times, time_unit_in(headings[0]) or "min", signal)
    # In version 6, "Signal Unit" names the quantity, such as Absorbance.
    unit = split_unit(headings[-1])[1] or fields.text("Signal Dimension", "Signal Unit")
    channel = make_channel(fields.text("Channel", "Channel Name"), unit, trace)
    written_at = (
        f"{fields.text('Injection Date', 'Inject Date', 'Date')} {fields.text('Injection Time', 'Inject Time', 'Time')}"
    )
    return [make_injection(fields.text("Injection", "Sample", "Name"), written_at.strip(), [channel], options)]
