"""A method's timed events `split` and `off`. They cut what was found, and so never move a baseline."""

from gcsulfur.peaks._grid import Grid
from gcsulfur.peaks._measurement import measure_all
from gcsulfur.peaks._regions import Region
from gcsulfur.peaks._results import Peak, PeakFlag
from gcsulfur.peaks._settings import IntegrationSettings, TimedEvent
from gcsulfur.signals import Trace


def searched(trace: Trace, settings: IntegrationSettings) -> tuple[tuple[float, float], ...]:
    """The trace's extent, less the stretches where integration is off."""
    start, end, spans = float(trace.time_min[0]), float(trace.time_min[-1]), []
    for event in sorted((e for e in settings.events if e.action == "off"), key=lambda event: event.start_min):
        spans.append((start, min(event.start_min, end)))
        start = max(start, end if event.end_min is None else event.end_min)
    return tuple((first, last) for first, last in (*spans, (start, end)) if first < last)


def split(grid: Grid, regions: list[Region], event: TimedEvent) -> list[Region]:
    point = grid.point(event.start_min)
    spanning = [region for region in regions if region.start + 2 <= point <= region.end - 2]
    if not spanning:
        return regions
    cut = min(spanning, key=lambda region: region.end - region.start)
    return [*(r for r in regions if r is not cut), cut.between(cut.start, point), cut.between(point, cut.end)]


def switch_off(grid: Grid, measured: list[tuple[Region, Peak]], event: TimedEvent) -> list[tuple[Region, Peak]]:
    """Drop each peak whose apex is in the stretch, and stop the others at its edge."""
    start = grid.point(event.start_min)
    end = len(grid.signal) - 1 if event.end_min is None else grid.point(event.end_min)
    kept = []
    for region, peak in measured:
        if event.covers(peak.rt_min):
            continue
        if region.end <= start or end <= region.start:
            kept.append((region, peak))
            continue
        edge, limits = (start, (region.start, start)) if peak.rt_min < event.start_min else (end, (end, region.end))
        if limits[1] - limits[0] >= 2:
            lost = grid.signal[edge] - region.level_at(edge) > 0.01 * peak.height + 3 * grid.noise.sigma
            rest = region.between(*limits).flagged(*[PeakFlag.TRUNCATED] * bool(lost))
            riders = [other for other, _ in measured if rest.holds(other)]
            kept += [pair for pair in measure_all(grid, [rest, *riders]) if pair[0] is rest]
    return kept
