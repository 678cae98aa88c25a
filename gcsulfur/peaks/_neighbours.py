"""What depends on the peaks beside one: resolution, the valley, and being fused or a rider."""

from collections.abc import Iterable
from typing import Any

from gcsulfur.peaks._grid import Grid
from gcsulfur.peaks._regions import Region, hosts_of, region_of, smoothed
from gcsulfur.peaks._results import Peak, PeakFlag


def relate(grid: Grid, peaks: Iterable[Peak]) -> tuple[Peak, ...]:
    """The peaks in order, with all that depends on their neighbours worked out afresh."""
    ordered = sorted(peaks, key=lambda peak: (peak.rt_min, peak.start_min))
    regions = [region_of(grid, peak) for peak in ordered]
    hosts = hosts_of(regions)
    valleys, fused = [0.0] * len(ordered), set()
    for index in range(len(ordered) - 1):
        one, other = regions[index : index + 2]
        if hosts[index] is None and hosts[index + 1] is None and one.end < other.start:
            continue
        valleys[index] = _valley(grid, ordered[index], ordered[index + 1], one, other)
        if one.end == other.start and valleys[index] > 0:
            fused |= {index, index + 1}
    related = []
    for index, peak in enumerate(ordered):
        flags = set(peak.flags) - {PeakFlag.FUSED, PeakFlag.RIDER}
        flags |= {PeakFlag.FUSED.value} if index in fused else set()
        flags |= {PeakFlag.RIDER.value} if hosts[index] is not None else set()
        before = ordered[index - 1]
        resolution = 1.18 * (peak.rt_min - before.rt_min) / (peak.width_min + before.width_min) if index else None
        changes: dict[str, Any] = {
            "resolution": resolution,
            "valley_after": valleys[index],
            "flags": tuple(sorted(flags)),
        }
        related.append(Peak(**vars(peak) | changes))
    return tuple(related)


def _valley(grid: Grid, first: Peak, second: Peak, one: Region, other: Region) -> float:
    """The lowest signal between two apexes above the baseline they stand on, where it is more than noise."""
    start, end = grid.point(first.rt_min), grid.point(second.rt_min)
    if end <= start:
        return min(first.height, second.height)
    noise = grid.noise.sigma
    half = int(min(first.width_min, second.width_min) / grid.step_min * min(10 * noise / second.height, 0.2))
    base = one if one.holds(other) else other if other.holds(one) else None
    levels = (base or one).level_at(start), (base or other).level_at(end)
    lowest = float((smoothed(grid.signal, start, end, half) - Region(start, end, *levels).baseline()).min())
    return lowest if lowest > 2 * noise else 0.0
