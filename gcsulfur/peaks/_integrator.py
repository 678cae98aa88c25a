"""The integrator's steps, in order. docs/integration.md explains each."""

from bisect import bisect_left
from statistics import median

import numpy as np

from gcsulfur.peaks._bends import Cap, find_caps
from gcsulfur.peaks._clusters import find_regions
from gcsulfur.peaks._detection import find_apexes, find_shoulders
from gcsulfur.peaks._events import searched, split, switch_off
from gcsulfur.peaks._grid import MIN_POINTS, Grid, prepare
from gcsulfur.peaks._measurement import measure_all
from gcsulfur.peaks._neighbours import relate
from gcsulfur.peaks._overload import is_saturated, join_horns
from gcsulfur.peaks._regions import Region
from gcsulfur.peaks._results import Integration, Peak, PeakFlag
from gcsulfur.peaks._settings import IntegrationSettings
from gcsulfur.signals import Trace
from gcsulfur.words import marked as _
from gcsulfur.words import sentences

_FWHM_PER_SIGMA = 2.355
# Stored integrations and run files are known by these very words.
ENDS_ON_A_PEAK = _("The trace ends on a peak that is not counted.")
_MIN_POINTS_ACROSS = 3
# A spike on a steep flank cannot be bridged, and shows as a peak that is narrower than this at half height.
_SPIKE_POINTS = 1.6
_FAULTS = {
    PeakFlag.M_SHAPED: _("At {times} min a peak has two equal horns, and is taken for one overloaded compound."),
    PeakFlag.TRUNCATED: _("At {times} min a peak is cut short, so its area is too low."),
    PeakFlag.SHOULDER: _("At {times} min a peak has a shoulder, so its area may hold a second compound."),
}


def integrate(trace: Trace, settings: IntegrationSettings | None = None) -> Integration:
    """Find and measure every peak. A trace that cannot be integrated gives no peaks and a warning that says why."""
    settings = settings or IntegrationSettings()
    if len(trace.signal) < MIN_POINTS:
        return _nothing(_("The trace has only {count} points: too few to integrate.", count=len(trace.signal)))
    if np.ptp(trace.signal) == 0:
        return _nothing(
            sentences(_("The signal is flat."), _("Check that the detector was on and the channel is right."))
        )
    grid = prepare(trace, settings.remove_spikes)
    measured = _find_peaks(grid, settings)
    for event in settings.events:
        if event.action == "off":
            measured = switch_off(grid, measured, event)
    least_width = _SPIKE_POINTS * grid.step_min if settings.remove_spikes else 0
    wanted = [peak for _, peak in measured if _wanted(peak, settings)]
    peaks = relate(grid, (peak for peak in wanted if peak.width_min > least_width))
    doubts = _doubts(grid, peaks)
    warnings = _warnings(peaks, doubts, grid.spikes + len(wanted) - len(peaks))
    return Integration(peaks, grid.noise.sigma, warnings, searched_min=searched(trace, settings), doubts=doubts)


def _nothing(why: str) -> Integration:
    return Integration((), 0.0, (why,), searched_min=(), doubts=(why,))


def _find_peaks(grid: Grid, settings: IntegrationSettings) -> list[tuple[Region, Peak]]:
    widest = settings.max_width_min / grid.step_min if settings.max_width_min else len(grid.signal) / 8
    caps = find_caps(grid.signal, grid.noise, settings.detection_threshold)
    apexes = find_apexes(caps, widest / _FWHM_PER_SIGMA)
    skims = [event for event in settings.events if event.action == "skim"]
    regions = find_regions(
        grid.signal, apexes, grid.noise.least, lambda point: any(event.covers(grid.time(point)) for event in skims)
    )
    ceiling = float(grid.signal.max())
    regions = [r.flagged(PeakFlag.SATURATED) if is_saturated(grid, r, ceiling) else r for r in regions]
    measured = measure_all(grid, regions)
    found = [region for region, _ in measured]
    regions = _flag_shoulders(measured, join_horns(grid, measured), find_shoulders(caps, apexes), grid)
    for event in settings.events:
        if event.action == "split":
            regions = split(grid, regions, event)
    return measured if regions == found else measure_all(grid, regions)


def _flag_shoulders(
    measured: list[tuple[Region, Peak]], regions: list[Region], shoulders: list[Cap], grid: Grid
) -> list[Region]:
    """A shoulder counts when it is of the peak's own order of width, and bends by over 1 % of its height."""
    shoulders = sorted(shoulders, key=lambda cap: cap.start)
    starts, flagged = [cap.start for cap in shoulders], set()
    for region, peak in measured:
        sigma = peak.width_min / grid.step_min / _FWHM_PER_SIGMA
        for cap in shoulders[bisect_left(starts, region.start) : bisect_left(starts, region.end)]:
            if cap.end < region.end and cap.sigma > sigma / 5 and cap.depth > 0.01 * peak.height:
                flagged.add(region)
    return [r.flagged(PeakFlag.SHOULDER) if r in flagged and PeakFlag.SATURATED not in r.flags else r for r in regions]


def _wanted(peak: Peak, settings: IntegrationSettings) -> bool:
    return (
        peak.height >= settings.min_height
        and peak.area >= settings.min_area
        and peak.width_min >= settings.min_width_min
        and peak.signal_to_noise >= 2
    )


def _ends_on_a_peak(grid: Grid, peaks: tuple[Peak, ...]) -> bool:
    """Whether the signal climbs at the very end far faster than before, as a baseline would not."""
    count = len(grid.signal)
    stride = max(count // 25, 3)
    if peaks and grid.point(max(peak.end_min for peak in peaks)) >= count - 2:
        return False
    earlier, lately, last = (
        float(grid.signal[end - 3 : end].min()) for end in (count - 2 * stride, count - stride, count)
    )
    return last - lately > 20 * grid.noise.sigma + 5 * abs(lately - earlier)


def _doubts(grid: Grid, peaks: tuple[Peak, ...]) -> tuple[str, ...]:
    doubts = []
    if peaks and median(peak.width_min for peak in peaks) < _MIN_POINTS_ACROSS * grid.step_min:
        doubts.append(sentences(_("Peaks have too few points for exact areas."), _("Raise the detector's data rate.")))
    if _ends_on_a_peak(grid, peaks):
        doubts.append(sentences(ENDS_ON_A_PEAK, _("Lengthen the run.")))
    return tuple(doubts)


def _warnings(peaks: tuple[Peak, ...], doubts: tuple[str, ...], spikes: int) -> tuple[str, ...]:
    said = (
        _("{spikes} spikes were left out of the signal.", spikes=spikes)
        if spikes > 1
        else _("1 spike was left out of the signal.")
    )
    warnings = [said] if spikes else []
    warnings += doubts
    for flag, fault in _FAULTS.items():
        if times := [f"{peak.rt_min:.2f}" for peak in peaks if flag in peak.flags]:
            warnings.append(fault.format(times=", ".join(times)))
    return tuple(warnings)
