"""ASCII exports of EZChrom Elite and OpenLab CDS EZChrom Edition."""

import re

from gcsulfur import limits
from gcsulfur.errors import InputError
from gcsulfur.formats._build import check_count, even_trace, make_channel, make_injection
from gcsulfur.formats._columns import column
from gcsulfur.formats._exports import HEAD, Fields, check_width, export_rows, mark_in
from gcsulfur.formats.options import ReadOptions
from gcsulfur.signals import Acquisition
from gcsulfur.tables import is_number
from gcsulfur.words import marked as _

_CHANNELS = re.compile(r'^ *"?Maxchannels:"? *([\t,;])', re.IGNORECASE | re.MULTILINE)


def recognises(text: str) -> bool:
    return bool(_CHANNELS.search(text[:HEAD]))


def read(text: str, options: ReadOptions) -> list[Acquisition]:
    match = _CHANNELS.search(text[:HEAD])
    separator = match[1] if match else "\t"
    rows = export_rows(text, separator)
    start = max((n + 1 for n, row in enumerate(rows[:100]) if row.cells[0].endswith(":")), default=0)
    fields, body = Fields(rows[:start], separator), rows[start:]
    count = sum(map(is_number, fields.cells("Total Data Points")))
    limits.refuse_above(limits.MAX_CHANNELS, count, _("channels in an injection"))
    if not count or not fields.cells("Y Axis Multiplier"):
        raise InputError(_("the EZChrom header is cut short; export the file again"))
    for name in ("Sampling Rate", "Y Axis Multiplier"):
        if sum(map(is_number, fields.cells(name))) != count:
            raise InputError(
                _("{name!r} does not give one value for each channel; export with tabs between fields", name=name)
            )
    mark = mark_in(fields.cells("Sampling Rate")[:count] + fields.cells("Y Axis Multiplier"))
    sizes = [int(fields.number("Total Data Points", mark, n)) for n in range(count)]
    check_count(len(body), sum(map(abs, sizes)))
    check_width(body, 1)
    units = (*fields.cells("Y Axis Title"), *[""] * count)
    channels = []
    for n, size in enumerate(sizes):
        rate_hz, multiplier = fields.number("Sampling Rate", mark, n), fields.number("Y Axis Multiplier", mark, n)
        if size:
            if size < 0 or not multiplier:
                raise InputError(_("channel {number:d} has an impossible size or multiplier", number=n + 1))
            trace = even_trace(0.0, 1 / (60 * rate_hz) if rate_hz else 0.0, column(body[:size], 0, mark) * multiplier)
            channels.append(make_channel(str(n + 1), units[n], trace))
        body = body[size:]
    return [make_injection(fields.text("Sample ID"), fields.text("Acquisition Date and Time"), channels, options)]
