"""SRI PeakSimple `.ASC` chromatograms."""

import re

from gcsulfur.errors import InputError
from gcsulfur.formats._build import check_count, even_trace, make_channel, make_injection, within
from gcsulfur.formats._columns import column
from gcsulfur.formats._exports import HEAD, export_rows
from gcsulfur.formats.options import ReadOptions
from gcsulfur.signals import Acquisition
from gcsulfur.tables import parse_number
from gcsulfur.words import marked as _

_FIELD = re.compile(r"^ *<([A-Z ]{1,40})>=(.*)$", re.MULTILINE)


def recognises(text: str) -> bool:
    return bool(re.search(r"^ *<TYPE>=CHROM", text[:HEAD], re.MULTILINE))


def read(text: str, options: ReadOptions) -> list[Acquisition]:
    found = list(_FIELD.finditer(text[:HEAD]))
    fields = {match[1]: match[2].strip() for match in found}
    if "RATE" not in fields or "SIZE" not in fields:
        raise InputError(_("the PeakSimple file has no <RATE> or no <SIZE>: it is cut short; save it again"))
    with within("<RATE>"):
        rate_hz = parse_number(fields["RATE"].lower().removesuffix("hz").replace(",", "."), ".")
    with within("<SIZE>"):
        size = parse_number(fields["SIZE"], ".")
    header_lines = text.count("\n", 0, found[-1].end()) + 1
    rows = [row for row in export_rows(text, ",") if row.number > header_lines and "=" not in row.cells[0]]
    check_count(len(rows), size)
    if rows and len(rows[-1].cells) < len(rows[0].cells):
        raise InputError(_("line {number:d}: the file is cut short; save it again", number=rows[-1].number))
    trace = even_trace(0.0, 1 / (60 * rate_hz) if rate_hz else 0.0, column(rows, 0, "."))
    channel = make_channel(fields.get("DESCRIPTION", ""), "", trace)
    written_at = f"{fields.get('DATE', '')} {fields.get('TIME', '')}".strip()
    return [make_injection(fields.get("SAMPLE", ""), written_at, [channel], options)]
