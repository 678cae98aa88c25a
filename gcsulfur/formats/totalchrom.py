"""PerkinElmer TotalChrom reports saved as ASCII (`.TX0`), which hold peaks but no trace."""

import re
from collections.abc import Sequence
from itertools import pairwise

from gcsulfur import limits
from gcsulfur.errors import InputError
from gcsulfur.formats._build import make_channel, make_injection
from gcsulfur.formats._columns import peaks_from, time_unit_in
from gcsulfur.formats._exports import HEAD, check_width, export_rows, mark_in
from gcsulfur.formats.options import ReadOptions
from gcsulfur.signals import Acquisition
from gcsulfur.tables import Row, heading_key
from gcsulfur.words import marked as _

_START = re.compile(r'^ *"?Software Version ?:"? *([\t,;])', re.IGNORECASE | re.MULTILINE)


def recognises(text: str) -> bool:
    return bool(_START.search(text[:HEAD])) and "acquisition time" in text[:HEAD].lower()


def read(text: str, options: ReadOptions) -> list[Acquisition]:
    limits.refuse_larger(limits.MAX_REPORT_BYTES, len(text), _("for a report"))
    start = _START.search(text[:HEAD])
    rows = export_rows(text, start[1] if start else ",")
    starts = [n for n, row in enumerate(rows) if row.cells[0].lower().startswith("software version")]
    limits.refuse_above(limits.MAX_INJECTIONS, len(starts), _("injections in a file"))
    return [_read_report(rows[first:end], options) for first, end in pairwise([*starts, len(rows)])]


def _is_rule(row: Row) -> bool:
    return any(row.cells) and all(not cell.strip("-") for cell in row.cells) and "---" in "".join(row.cells)


def _read_report(rows: Sequence[Row], options: ReadOptions) -> Acquisition:
    # Numbers in the header are split at their decimal commas, so a value is found by its label, not its column.
    fields = {heading_key(key): value for row in rows[:60] for key, value in pairwise(row.cells) if key.endswith(":")}
    rules = [n for n, row in enumerate(rows) if n >= 2 and _is_rule(row)]
    for top, bottom in zip(rules, [*rules[1:], None], strict=False):
        names, units = rows[top - 2], rows[top - 1]
        columns = [(heading_key(name), units.cell(n)) for n, name in enumerate(names.cells)]
        time, area, height = (_find(columns, *keys) for keys in (("time", "rettime", "rt"), ("area",), ("height",)))
        if time is None or area is None:
            continue
        if bottom is None:
            raise InputError(_("the peak table has no closing rule: the report is cut short; export it again"))
        body = rows[top + 1 : bottom]
        check_width([row for row in body if len(row.cells) > len(rows[top].cells)], len(rows[top].cells))
        peaks = peaks_from(
            body,
            mark_in(row.cell(time) for row in body),
            time=time,
            area=area,
            height=height,
            name=_find(columns, "component", "componentname", "name"),
            unit=time_unit_in(units.cell(time)) or "min",
        )
        unit = re.sub(r"[·*.\-]s(?:ec)?$", "", units.cell(area).strip("[]"))
        break
    else:
        if not any("no peaks" in row.cells[0].lower() for row in rows):
            raise InputError(_("the TotalChrom report has no table of times and areas; is it cut short?"))
        peaks, unit = [], ""
    channel = make_channel(fields.get("channel", ""), unit, peaks=peaks)
    return make_injection(fields.get("samplename", ""), fields.get("dataacquisitiontime", ""), [channel], options)


def _find(columns: Sequence[tuple[str, str]], *keys: str) -> int | None:
    return next((n for n, (key, unit) in enumerate(columns) if key in keys and "%" not in unit), None)
