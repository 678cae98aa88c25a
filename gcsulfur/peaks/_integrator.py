"""The integrator's steps, in order. docs/integration.md explains each."""

from statistics import median

import numpy as np

from gcsulfur.peaks._clusters import find_regions
from gcsulfur.peaks._detection import find_apexes
from gcsulfur.peaks._grid import MIN_POINTS, Grid, prepare
from gcsulfur.peaks._measurement import measure
from gcsulfur.peaks._neighbours import relate
from gcsulfur.peaks._overload import is_saturated, join_horns
from gcsulfur.peaks._regions import Region, hosts_of
from gcsulfur.peaks._results import Integration, Peak, PeakFlag
from gcsulfur.peaks._settings import IntegrationSettings, TimedEvent
from gcsulfur.signals import Trace

_FWHM_PER_SIGMA = 2.355
_MIN_POINTS_ACROSS = 3


def integrate(trace: Trace, settings: IntegrationSettings | None = None) -> Integration:
    """Find and measure every peak. A trace that cannot be integrated gives no peaks and a warning that says why."""
    settings = settings or IntegrationSettings()
    if len(trace.signal) < MIN_POINTS:
        return Integration((), 0.0, (f"The trace has only {len(trace.signal)} points: too few to integrate.",))
    if np.ptp(trace.signal) == 0:
        return Integration((), 0.0, ("The signal is flat. Check that the detector was on and the channel is right.",))
    grid = prepare(trace, settings.remove_spikes)
    regions = _apply_events(grid, _find_regions(grid, settings), settings.events)
    peaks = relate(grid, (peak for _, peak in _measure_all(grid, regions) if _wanted(peak, settings)))
    return Integration(peaks, grid.noise.sigma, _warnings(grid, peaks))


def _find_regions(grid: Grid, settings: IntegrationSettings) -> list[Region]:
    widest = settings.max_width_min / grid.step_min if settings.max_width_min else len(grid.signal) / 8
    apexes = find_apexes(grid.signal, grid.noise, settings.detection_threshold, widest / _FWHM_PER_SIGMA)
    skims = [event for event in settings.events if event.action == "skim"]
    regions = find_regions(
        grid.signal, apexes, grid.noise.least, lambda point: any(event.covers(grid.time(point)) for event in skims)
    )
    ceiling = float(grid.signal.max())
    regions = [r.flagged(PeakFlag.SATURATED) if is_saturated(grid, r, ceiling) else r for r in regions]
    measured = _measure_all(grid, regions)
    return join_horns(grid, measured) if measured else []


def _measure_all(grid: Grid, regions: list[Region]) -> list[tuple[Region, Peak]]:
    riders: dict[int | None, list[Region]] = {}
    for region, host in zip(regions, hosts_of(regions), strict=True):
        riders.setdefault(host, []).append(region)
    pairs = [(region, measure(grid, region, riders.get(index, ()))) for index, region in enumerate(regions)]
    return sorted(((region, peak) for region, peak in pairs if peak), key=lambda pair: pair[1].rt_min)


def _apply_events(grid: Grid, regions: list[Region], events: tuple[TimedEvent, ...]) -> list[Region]:
    for event in events:
        start = grid.point(event.start_min)
        if event.action == "split":
            regions = _split(regions, start)
        elif event.action == "off":
            end = len(grid.signal) if event.end_min is None else grid.point(event.end_min)
            touched = [pair for pair in _measure_all(grid, regions) if pair[0].start < end and start < pair[0].end]
            regions = [region for region in regions if not (region.start < end and start < region.end)]
            for region, peak in touched:
                if not event.covers(peak.rt_min):
                    regions += _outside(grid, region, peak, start, end)
    return regions


def _split(regions: list[Region], point: int) -> list[Region]:
    spanning = [region for region in regions if region.start + 2 <= point <= region.end - 2]
    if not spanning:
        return regions
    cut = min(spanning, key=lambda region: region.end - region.start)
    return [*(r for r in regions if r is not cut), cut.between(cut.start, point), cut.between(point, cut.end)]


def _outside(grid: Grid, region: Region, peak: Peak, start: int, end: int) -> list[Region]:
    """The apex's side of a region that reaches into a stretch where integration is off."""
    before = grid.point(peak.rt_min) <= start
    edge, limits = (start, (region.start, start)) if before else (end, (end, region.end))
    if limits[1] - limits[0] < 2:
        return []
    kept = region.between(*limits)
    lost = grid.signal[edge] - region.level_at(edge) > 0.01 * peak.height + 3 * grid.noise.sigma
    return [kept.flagged(PeakFlag.TRUNCATED) if lost else kept]


def _wanted(peak: Peak, settings: IntegrationSettings) -> bool:
    return (
        peak.height >= settings.min_height
        and peak.area >= settings.min_area
        and peak.width_min >= settings.min_width_min
        and peak.signal_to_noise >= 2
    )


def _warnings(grid: Grid, peaks: tuple[Peak, ...]) -> tuple[str, ...]:
    warnings = []
    if grid.spikes:
        warnings.append(f"{grid.spikes} spike{'s were' if grid.spikes > 1 else ' was'} left out of the signal.")
    if peaks and median(peak.width_min for peak in peaks) < _MIN_POINTS_ACROSS * grid.step_min:
        warnings.append("Peaks have too few points for exact areas. Raise the detector's data rate.")
    warnings += [
        f"The peak at {peak.rt_min:.2f} min is cut short, so its area is too low."
        for peak in peaks
        if PeakFlag.TRUNCATED in peak.flags
    ]
    return tuple(warnings)
