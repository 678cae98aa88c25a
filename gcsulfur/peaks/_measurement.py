"""From limits and a baseline to a peak's figures. The integrator and the analyst's corrections both end here."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from gcsulfur.peaks._grid import Grid
from gcsulfur.peaks._results import Peak, PeakFlag
from gcsulfur.signals import Floats


@dataclass(frozen=True)
class Region:
    """Limits as points of the grid, and the baseline's level at each."""

    start: int
    end: int
    level_start: float
    level_end: float
    flags: tuple[str, ...] = ()

    def baseline(self) -> Floats:
        count = self.end - self.start
        return self.level_start + (self.level_end - self.level_start) / count * np.arange(count + 1)

    def level_at(self, point: float) -> float:
        return self.level_start + (self.level_end - self.level_start) * (point - self.start) / (self.end - self.start)

    def between(self, start: int, end: int) -> Self:
        """Other limits on the same baseline."""
        return replace(self, start=start, end=end, level_start=self.level_at(start), level_end=self.level_at(end))

    def holds(self, other: "Region") -> bool:
        return self.start <= other.start and other.end <= self.end and other.end - other.start < self.end - self.start

    def flagged(self, *flags: str) -> Self:
        return replace(self, flags=tuple(sorted({*self.flags, *flags})))


def region_of(grid: Grid, peak: Peak) -> Region:
    levels = peak.baseline_start - grid.offset, peak.baseline_end - grid.offset
    return Region(grid.point(peak.start_min), grid.point(peak.end_min), *levels, peak.flags)


def smoothed(signal: Floats, start: int, end: int, half: int) -> Floats:
    """The signal from start to end as a moving mean of 2 × half + 1 points."""
    if half < 1:
        return signal[start : end + 1]
    sums = np.cumsum(signal.take(np.arange(start - half - 1, end + half + 1), mode="clip"))
    return (sums[2 * half + 1 :] - sums[: -2 * half - 1]) / (2 * half + 1)


def net_signal(grid: Grid, region: Region, riders: Iterable[Region] = ()) -> Floats:
    """The signal above the region's baseline, without the peaks that ride on it."""
    values = grid.signal[region.start : region.end + 1].copy()
    for rider in sorted(riders, key=lambda rider: rider.end - rider.start):
        values[rider.start - region.start : rider.end - region.start + 1] = rider.baseline()
    return values - region.baseline()


def measure(grid: Grid, region: Region, riders: Iterable[Region] = ()) -> Peak | None:
    """None when nothing stands above the baseline."""
    net, noise = net_signal(grid, region, riders), grid.noise.sigma
    area = float(net.sum() - (net[0] + net[-1]) / 2)
    tallest = float(net.max())
    if area <= 0 or tallest <= 0:
        return None
    # Shape is read from a smoothed copy when noise would disturb it; area never is.
    shape = smoothed(net, 0, len(net) - 1, int(area / tallest * min(5 * noise / tallest, 0.2)))
    top = int(shape.argmax())
    apex, height = _summit(net, shape, top, area / tallest, noise)
    if height <= 0:
        return None
    front, back = _crossings(shape, top, height / 2)
    if {PeakFlag.SATURATED, PeakFlag.M_SHAPED}.intersection(region.flags):
        above = np.flatnonzero(shape >= height / 2)
        front, back = apex - above[0] + 0.5, above[-1] + 0.5 - apex
        front, back, apex = front + back, 0.0, float(above[0] + above[-1]) / 2
        width = float(front)
    elif front is not None and back is not None:
        width = front + back
    else:
        seen = front or back
        width = 2 * seen if seen else area / height
    front, back = _crossings(shape, top, height / 20) if height > 50 * noise else (None, None)
    tailing = (front + back) / (2 * (front + apex - top)) if front and back and front + apex - top > 0 else None
    return Peak(
        rt_min=grid.time(region.start + apex),
        area=area * grid.step_min * 60,
        height=height,
        start_min=grid.time(region.start),
        end_min=grid.time(region.end),
        baseline_start=region.level_start + grid.offset,
        baseline_end=region.level_end + grid.offset,
        width_min=width * grid.step_min,
        signal_to_noise=height / noise,
        tailing=tailing,
        flags=tuple(map(str, region.flags)),
    )


def _summit(net: Floats, shape: Floats, top: int, width: float, noise: float) -> tuple[float, float]:
    """Position and height of a parabola fitted to the top of the peak, which few points or much noise would blur."""
    height = float(shape[top])
    half = min(max(int(width * min((5 * noise / max(height, noise)) ** 0.5, 0.4)), 1), top, len(net) - 1 - top)
    if half < 1:
        return top, height
    offsets = np.arange(-half, half + 1.0)
    values = net[top - half : top + half + 1]
    mean_square = half * (half + 1) / 3
    centred = offsets * offsets - mean_square
    curve = float(values @ centred / (centred @ centred))
    slope = float(values @ offsets) / (mean_square * len(values))
    if curve >= 0 or abs(slope) > -2 * curve * half:
        return top, height
    shift = -slope / (2 * curve)
    return top + shift, float(values.sum()) / len(values) - curve * mean_square + slope * shift / 2


def _crossings(shape: Floats, top: int, level: float) -> tuple[float | None, float | None]:
    """Points from the top to where each flank first falls to this level, if it does."""
    return _crossing(shape[top::-1], level), _crossing(shape[top:], level)


def _crossing(flank: Floats, level: float) -> float | None:
    at = int((flank < level).argmax())
    return at - float((level - flank[at]) / (flank[at - 1] - flank[at])) if at else None


def relate(grid: Grid, peaks: Iterable[Peak]) -> tuple[Peak, ...]:
    """The peaks in order, with all that depends on their neighbours worked out afresh."""
    ordered = sorted(peaks, key=lambda peak: peak.rt_min)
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
        related.append(replace(peak, resolution=resolution, valley_after=valleys[index], flags=tuple(sorted(flags))))
    return tuple(related)


def hosts_of(regions: Sequence[Region]) -> list[int | None]:
    """For each region, the position of the smallest one that holds it."""
    hosts: list[int | None] = [None] * len(regions)
    open_ones: list[int] = []
    for index in sorted(range(len(regions)), key=lambda index: (regions[index].start, -regions[index].end)):
        while open_ones and not regions[open_ones[-1]].holds(regions[index]):
            open_ones.pop()
        hosts[index] = open_ones[-1] if open_ones else None
        open_ones.append(index)
    return hosts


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
