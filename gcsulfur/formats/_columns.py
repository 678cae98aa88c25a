"""Rows of text into numbers, traces and peaks, with the line named in every refusal."""

import re
from collections.abc import Sequence

import numpy as np

from gcsulfur import limits
from gcsulfur.errors import InputError
from gcsulfur.formats._build import PER_MINUTE, make_peak, make_trace, within
from gcsulfur.formats.options import TimeUnit
from gcsulfur.signals import Floats, Trace, VendorPeak
from gcsulfur.tables import DecimalMark, Row, heading_key, parse_number, parse_qualified
from gcsulfur.words import marked as _

_TIME_UNITS: dict[TimeUnit, str] = {
    "ms": r"ms|msecs?|mill?[ie]sec\w*",
    "min": r"mins?|minut\w*",
    "s": r"s|secs?|sek|second\w*|sekund\w*",
}
_NOTHING = {"", "na", "nd", "none", "notdetected", "notfound", "nf", "bdl"}


def time_unit_in(text: str) -> TimeUnit | None:
    """The unit named in "Time (min)", "rt_s" or "time in seconds"."""
    words = re.findall(r"[a-z]+", re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", text).lower())
    return next((unit for unit, form in _TIME_UNITS.items() if any(re.fullmatch(form, w) for w in words)), None)


def split_unit(heading: str) -> tuple[str, str]:
    """The name and the unit of "Value (pA)" or "Value [pA]"."""
    match = re.fullmatch(r"(.*?)[(\[（]([^()\[\]（）]*)[)\]）]", heading[:200].strip(), re.DOTALL)
    return (match[1].strip(), match[2].strip()) if match else (heading.strip(), "")


def number_at(row: Row, index: int, mark: DecimalMark | None) -> float:
    with within(_("line {number:d}", number=row.number)):
        return parse_number(row.cell(index), mark)


def column(rows: Sequence[Row], index: int, mark: DecimalMark | None) -> Floats:
    limits.refuse_above(limits.MAX_TRACE_POINTS, len(rows), _("points in a trace"))
    cells = [row.cell(index) for row in rows]
    joined = "\0".join(cells)
    if not re.search(rf"[^\0\d{mark or ''}eE+-]", joined, re.ASCII):
        try:
            values = np.array(list(map(float, joined.replace(",", ".").split("\0") if mark == "," else cells)))
            if np.isfinite(values).all():
                return values
        except ValueError:
            pass
    return np.array([number_at(row, index, mark) for row in rows], dtype=float)


def printed_trace(rows: Sequence[Row], times: Floats, unit: TimeUnit, signal: Floats) -> Trace:
    """A trace whose times were rounded for printing."""
    times = _without_rounding(times)
    stalled = np.flatnonzero(np.diff(times) <= 0)
    if len(stalled):
        raise InputError(_("line {number:d}: time does not increase", number=rows[stalled[0] + 1].number))
    return make_trace(times / PER_MINUTE[unit], signal)


def _without_rounding(times: Floats) -> Floats:
    """Put times back on an even grid when rounding alone explains how they differ from it."""
    if len(times) < 10 or not times[-1] > times[0]:
        return times
    grid, step = np.linspace(times[0], times[-1], len(times), retstep=True)
    last_place = next((10.0**-n for n in range(10) if np.abs(times - times.round(n)).max() < 1e-11), 0.0)
    error = np.abs(times - grid).max()
    # A missing row moves some time by half a step, and must stay a gap.
    explained = error <= 1.01 * last_place and (error < 0.4 * step or last_place > 1.01 * step)
    return grid if explained and np.diff(times).min() >= 0 else times


def is_nothing(cell: str) -> bool:
    """Whether a cell says that there is no value: empty, a dash, n.a. or n.d."""
    return heading_key(cell) in _NOTHING


def peaks_from(
    rows: Sequence[Row],
    mark: DecimalMark | None,
    *,
    time: int,
    area: int,
    height: int | None = None,
    name: int | None = None,
    unit: TimeUnit = "min",
) -> list[VendorPeak]:
    """A row whose area is a dash, n.d. or "less than" lists a compound that was not found."""
    limits.refuse_above(limits.MAX_PEAKS, len(rows), _("peaks in a table"))
    peaks = []
    for row in rows:
        with within(_("line {number:d}", number=row.number)):
            if not row.cell(area) and not is_nothing(row.cell(time)):
                raise InputError(_("the peak has a time but no area; write 0 or n.d. if it was not found"))
            if is_nothing(row.cell(area)):
                continue
            qualifier, value = parse_qualified(row.cell(area), mark)
            if qualifier == ">":
                raise InputError(_("an area that is only known to be above a limit cannot be used"))
            if value and not qualifier:
                top = None if is_nothing(row.cell(height)) else parse_number(row.cell(height), mark)
                rt_min = parse_number(row.cell(time), mark) / PER_MINUTE[unit]
                peaks.append(make_peak(rt_min, value, top, row.cell(name)))
    return peaks
