"""The checks every reader's findings pass on their way into the common types."""

import math
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from datetime import datetime

import numpy as np

from gcsulfur import limits
from gcsulfur.errors import InputError
from gcsulfur.formats.options import ReadOptions
from gcsulfur.signals import Acquisition, Channel, Floats, Trace, VendorPeak
from gcsulfur.tables import AmbiguousDate, localize, parse_datetime
from gcsulfur.words import marked as _

PER_MINUTE = {"min": 1.0, "s": 60.0, "ms": 60_000.0}

_PLAUSIBLE_YEARS = range(1971, 2200)
_LARGEST_SIGNAL = 1e30
_LONGEST_RUN_MIN = 1e6
_SHORTEST_STEP_MIN = 1e-9
_LONGEST_LABEL = 200


@contextmanager
def within(place: str) -> Iterator[None]:
    """Put a file's name or a line's number before any refusal, which keeps its type."""
    try:
        yield
    except InputError as error:
        error.args = (f"{place}: {error}",)
        raise


def label(text: str) -> str:
    """A name from a file, on one line and fit to store."""
    return " ".join("".join(c if c.isprintable() else " " for c in text[:2000]).split())[:_LONGEST_LABEL]


def check_count(found: int, stated: float, what: str = _("points")) -> None:
    if found != stated:
        cause = _("it is cut short; export it again") if found < stated else _("it is damaged")
        raise InputError(
            _(
                "the file announces {stated:,.0f} {WHAT} but holds {found:,}: {CAUSE}",
                stated=stated,
                WHAT=what,
                found=found,
                CAUSE=cause,
            )
        )


def make_trace(time_min: Floats, signal: Floats) -> Trace:
    limits.refuse_above(limits.MAX_TRACE_POINTS, len(signal), _("points in a trace"))
    if len(signal) < 2:
        raise InputError(_("the trace has fewer than two points"))
    for values, largest, what in ((time_min, _LONGEST_RUN_MIN, _("time")), (signal, _LARGEST_SIGNAL, _("signal"))):
        usable = np.abs(values) < largest
        if not usable.all():
            raise InputError(
                _("the {WHAT} at point {number} is missing or impossible", WHAT=what, number=np.argmin(usable) + 1)
            )
    rising = np.diff(time_min) > _SHORTEST_STEP_MIN
    if not rising.all():
        raise InputError(_("time does not increase at point {number}", number=np.argmin(rising) + 2))
    return Trace(np.ascontiguousarray(time_min, dtype=float), np.ascontiguousarray(signal, dtype=float))


def even_trace(start_min: float, step_min: float, signal: Floats) -> Trace:
    if not step_min > 0:
        raise InputError(_("the sampling interval is missing or impossible"))
    return make_trace(start_min + step_min * np.arange(len(signal), dtype=float), signal)


def make_peak(rt_min: float, area: float, height: float | None = None, name: str = "") -> VendorPeak:
    if not (abs(rt_min) < _LONGEST_RUN_MIN and abs(area) < _LARGEST_SIGNAL):
        raise InputError(_("a peak's time or area is missing or impossible"))
    has_height = height is not None and math.isfinite(height) and 0 < height < _LARGEST_SIGNAL
    name = label(name)
    return VendorPeak(rt_min, area, height if has_height else None, name if name.strip("?-") else None)


def make_channel(
    name: str, unit: str, trace: Trace | None = None, peaks: Iterable[VendorPeak] | None = None, detector: str = ""
) -> Channel:
    """`peaks` is None when the file has no peak table. Rows of area 0 list compounds that were not found."""
    found = tuple(peak for peak in peaks or () if peak.area != 0)
    limits.refuse_above(limits.MAX_PEAKS, len(found), _("peaks in a table"))
    return Channel(label(name) or "Signal", label(unit), trace, found, label(detector), peaks is not None and not found)


def make_injection(
    sample_name: str, written_at: str, channels: Sequence[Channel], options: ReadOptions, warnings: Iterable[str] = ()
) -> Acquisition:
    """A time that cannot be used costs only the time: it is left out, with a warning."""
    limits.refuse_above(limits.MAX_CHANNELS, len(channels), _("channels in an injection"))
    notes = list(warnings)
    acquired_at = None
    try:
        if written_at.strip():
            acquired_at = _injection_time(written_at, options, notes)
    except InputError as error:
        notes.append(_("The injection time is left out: {CAUSE}.", CAUSE=error))
    return Acquisition(label(sample_name), acquired_at, tuple(channels), tuple(notes))


def _injection_time(text: str, options: ReadOptions, notes: list[str]) -> datetime:
    try:
        moment = parse_datetime(text, options.date_order, require_time=True)
    except AmbiguousDate:
        raise
    except InputError:
        moment = parse_datetime(text, require_time=True)
        notes.append(
            _("The date {text!r} contradicts the day/month order that is set; check that setting.", text=label(text))
        )
    if moment.year not in _PLAUSIBLE_YEARS:
        raise InputError(_("the year {year} cannot be right", year=moment.year))
    return localize(moment, options.time_zone) if options.time_zone else moment
