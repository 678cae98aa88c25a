"""Plain traces and peak tables, in CSV, TSV or XLSX, however a person or a spreadsheet saved them."""

import math
import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import pairwise

import numpy as np

from gcsulfur import limits
from gcsulfur.errors import InputError
from gcsulfur.formats._build import make_channel, make_injection
from gcsulfur.formats._columns import column, peaks_from, printed_trace, split_unit
from gcsulfur.formats.options import CHOICES, ReadOptions, TimeUnit
from gcsulfur.formats.plain_layout import Layout, choose, find_layout, only_plausible_unit, role_of, stated_time_unit
from gcsulfur.signals import Acquisition, Floats
from gcsulfur.tables import (
    AmbiguousNumber,
    DecimalMark,
    Row,
    Table,
    detect_date_order,
    detect_decimal_mark,
    is_number,
    parse_number,
)
from gcsulfur.words import marked as _

_TOTAL = re.compile(r"(?:grand |sub)?(?:totals?|sum|summe)\W*", re.IGNORECASE)
_IDENTITY = ("sample", "acquired", "injection")
_SAME_PEAK = 0.003  # of the retention time
_SUFFIXED_UNIT = re.compile(r"(.+?)[ _/,]+([pnµμum]?[AV]|m?AU|counts)")


def read(table: Table, options: ReadOptions) -> tuple[str, list[Acquisition]]:
    """The name of the format, and the injections."""
    layout = find_layout(table, options)
    layout.body = _data_rows(layout)
    mark = _decimal_mark(layout, table.separator, options)
    try:
        if layout.signals:
            return "trace-table", [_read_trace(layout, mark, options)]
        return "peak-table", _read_peaks(layout, mark, options)
    except AmbiguousNumber as error:
        raise layout.question(str(error), choose("decimal_mark", _("Which decimal mark does the table use?"))) from None


def _numeric_columns(layout: Layout) -> list[int]:
    return [layout.columns["time"], *(layout.signals or [layout.columns["area"]])]


def _data_rows(layout: Layout) -> list[Row]:
    """The body without repeated headings, totals, comments, and notes below the last row of numbers."""
    numeric = _numeric_columns(layout)
    rows = [row for row in layout.body if row.cells != layout.headings and not _is_remark(row, numeric)]
    while rows and not any(is_number(rows[-1].cell(n).lstrip("<> ")) for n in numeric) and len(rows[-1].cells) == 1:
        rows.pop()
    if len(rows) > 2 and _is_total_of(rows[-1], rows[:-1], numeric[-1]):
        rows.pop()
    width = len(layout.headings) or max(numeric) + 1
    # One cell too many is what an unquoted 1,234 leaves behind, and it moves every cell after it.
    usual = max(width, 0 if layout.headings or not rows else len(rows[0].cells))
    for row in rows if layout.headings or layout.signals else ():
        if len(row.cells) > usual and any(map(is_number, row.cells[usual:])):
            raise InputError(
                _("line {number:d}: there are more cells than columns; is a comma inside a number?", number=row.number)
            )
    return rows


def _is_total_of(row: Row, above: Sequence[Row], index: int) -> bool:
    """A row of sums that has summed the times too. The word alone is not enough: a sample can be called Total."""
    if not any(_TOTAL.fullmatch(cell) for cell in row.cells):
        return False
    cells = [cell for other in (*above, row) if is_number(cell := other.cell(index))]
    mark = detect_decimal_mark(cells) or "."
    try:
        *parts, total = (parse_number(cell, mark) for cell in cells)
    except ValueError:
        return False
    return math.isclose(sum(parts), total, rel_tol=1e-3)


def _is_remark(row: Row, numeric: Sequence[int]) -> bool:
    time = row.cell(numeric[0])
    if time[:1].isdigit():
        return False
    if row.cells[0].startswith("#") and not any(is_number(row.cell(n)) for n in numeric):
        return True
    return not is_number(time) and any(_TOTAL.fullmatch(cell) for cell in row.cells)


def _decimal_mark(layout: Layout, separator: str | None, options: ReadOptions) -> DecimalMark | None:
    numeric = [*_numeric_columns(layout), *([layout.columns["height"]] if "height" in layout.columns else [])]
    shown = detect_decimal_mark(row.cell(n) for row in layout.body[: limits.MAX_PEAKS] for n in numeric)
    if shown or options.decimal_mark:
        return shown or options.decimal_mark
    times = [row.cell(numeric[0]) for row in layout.body]
    marks: list[DecimalMark] = [mark for mark in (".", ",") if any(mark in time for time in times)]
    # No run lasts 2,451 minutes, and a file that is split at commas keeps its points for decimals.
    if len(marks) == 1 and separator and (stated_time_unit(layout) or options.time_unit) == "min":
        return marks[0]
    if separator == "," and not any("," in row.cell(n) for row in layout.body for n in numeric):
        return "."
    return "." if separator == "," and marks == ["."] else None


def _time_unit(layout: Layout, times: Floats, options: ReadOptions) -> tuple[TimeUnit, list[str]]:
    if unit := stated_time_unit(layout) or options.time_unit:
        return unit, []
    if not len(times):
        return "min", []
    is_labelled_otherwise = bool(split_unit(layout.heading(layout.columns["time"]))[1])
    if not is_labelled_otherwise and (unit := only_plausible_unit(times, bool(layout.signals))):
        return unit, [
            _("The table gives no time unit; only {UNIT} fit its times.", UNIT=CHOICES["time_unit"][unit].lower())
        ]
    raise layout.question(
        _("cannot tell the unit of the table's times"), choose("time_unit", _("In what unit is the time?"))
    )


def _titles(layout: Layout) -> dict[str, str]:
    """What lines such as "Sample: CAL-1" above the table say, by role."""
    found: dict[str, str] = {}
    for row in layout.above:
        key, *values = row.cells if len(row.cells) > 1 else row.cells[0].split(":", 1)
        if len(values) == 1 and (role := role_of(key.lstrip("# "))):
            found.setdefault(role, values[0].strip())
    return found


def _read_trace(layout: Layout, mark: DecimalMark | None, options: ReadOptions) -> Acquisition:
    limits.refuse_above(limits.MAX_CHANNELS, len(layout.signals), _("channels in an injection"))
    times = column(layout.body, layout.columns["time"], mark)
    unit, warnings = _time_unit(layout, times, options)
    titles = _titles(layout)
    channels = []
    for index in layout.signals:
        name, signal_unit = split_unit(layout.heading(index))
        if not signal_unit and (suffixed := _SUFFIXED_UNIT.fullmatch(name[:200])):
            name, signal_unit = suffixed.groups()
        if len(layout.signals) == 1:
            name = titles.get("channel", name)
        trace = printed_trace(layout.body, times, unit, column(layout.body, index, mark))
        channels.append(make_channel(name, signal_unit, trace))
    sample, written_at = (
        titles.get(role) or layout.body[0].cell(layout.columns.get(role)) for role in ("sample", "acquired")
    )
    return make_injection(sample, written_at, channels, options, warnings)


def _by_injection(layout: Layout, mark: DecimalMark | None) -> list[tuple[tuple[str, ...], dict[str, list[Row]]]]:
    """Rows by (sample, time, injection), then by channel. A sheet often fills those in only where they change."""
    titles, columns = _titles(layout), layout.columns
    identity, channel = tuple(titles.get(role, "") for role in _IDENTITY), titles.get("channel", "")
    groups: dict[tuple[str, ...], dict[str, list[Row]]] = defaultdict(lambda: defaultdict(list))
    for row in layout.body:
        written = [row.cell(columns.get(role)) for role in _IDENTITY]
        if written[0] and written[0] != identity[0]:
            identity = tuple(titles.get(role, "") for role in _IDENTITY)
        identity = tuple(new or old for new, old in zip(written, identity, strict=True))
        channel = row.cell(columns.get("channel")) or channel
        groups[identity][channel].append(row)
    for tables in groups.values():
        for rows in tables.values():
            _refuse_repeats(rows, columns, mark)
    return list(groups.items()) or [(identity, {channel: []})]


def _refuse_repeats(rows: Sequence[Row], columns: dict[str, int], mark: DecimalMark | None) -> None:
    """Duplicate injections that nothing tells apart would be added together as one."""
    timed = [row for row in rows if is_number(row.cell(columns["time"]))]
    times = [parse_number(row.cell(columns["time"]), mark) for row in timed]
    # Replicates of a single compound can fall in order of time by chance.
    is_one_peak = len({row.cell(columns.get("name")) for row in timed}) == 1 and all(
        math.isclose(*pair, rel_tol=_SAME_PEAK) for pair in pairwise(times)
    )
    if not is_one_peak and all(earlier < later for earlier, later in pairwise(times)):
        return
    # A table may be sorted by name or by area, so going back in time is no proof by itself.
    order = sorted(range(len(times)), key=times.__getitem__)
    twins = [pair for pair in pairwise(order) if math.isclose(times[pair[0]], times[pair[1]], rel_tol=_SAME_PEAK)]
    if twins and len(twins) >= len(times) / 4:
        first, second = sorted(timed[n].number for n in twins[0])
        raise InputError(
            _(
                "line {second}: the peak of line {first} is listed again; if these are separate injections, add a "
                "column headed Injection that numbers them",
                second=second,
                first=first,
            )
        )


def _read_peaks(layout: Layout, mark: DecimalMark | None, options: ReadOptions) -> list[Acquisition]:
    columns = layout.columns
    limits.refuse_above(limits.MAX_PEAKS, len(layout.body), _("peaks in a table"))
    peaks_in = partial(
        peaks_from,
        mark=mark,
        time=columns["time"],
        area=columns["area"],
        height=columns.get("height"),
        name=columns.get("name"),
    )
    peaks_in(layout.body)  # A bad cell is named before any question is asked.
    times = [parse_number(time, mark) for row in layout.body if is_number(time := row.cell(columns["time"]))]
    unit, warnings = _time_unit(layout, np.array(times), options)

    if not layout.body:
        warnings.append(_("The table has headings but no peaks."))
    groups = _by_injection(layout, mark)
    limits.refuse_above(limits.MAX_INJECTIONS, len(groups), _("injections in a file"))
    options = replace(options, date_order=detect_date_order(key[1] for key, _ in groups) or options.date_order)
    height_unit = split_unit(layout.heading(columns["height"]))[1] if "height" in columns else ""
    area_unit = split_unit(layout.heading(columns["area"]))[1]
    signal_unit = re.sub(r" ?[*·×. ] ?(?:s|sec)$", "", area_unit) or height_unit
    injections = []
    for (sample, written_at, _injection), tables in groups:
        channels = [make_channel(name, signal_unit, peaks=peaks_in(rows, unit=unit)) for name, rows in tables.items()]
        injections.append(make_injection(sample, written_at, channels, options, warnings))
    return injections
