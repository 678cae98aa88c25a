"""A stretch of the trace with a straight baseline under it: a peak before it is measured."""

from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np

from gcsulfur.peaks._grid import Grid
from gcsulfur.peaks._results import Peak
from gcsulfur.signals import Floats


class Region(NamedTuple):
    """Limits as points of the grid, and the baseline's level at each."""

    start: int
    end: int
    level_start: float
    level_end: float
    flags: tuple[str, ...] = ()

    def baseline(self) -> Floats:
        count = self.end - self.start
        line = np.arange(count + 1.0)
        line *= (self.level_end - self.level_start) / count
        line += self.level_start
        return line

    def level_at(self, point: float) -> float:
        return self.level_start + (self.level_end - self.level_start) * (point - self.start) / (self.end - self.start)

    def between(self, start: int, end: int) -> Self:
        """Other limits on the same baseline."""
        return type(self)(start, end, self.level_at(start), self.level_at(end), self.flags)

    def holds(self, other: "Region") -> bool:
        return self.start <= other.start and other.end <= self.end and other.end - other.start < self.end - self.start

    def flagged(self, *flags: str) -> Self:
        return self._replace(flags=tuple(sorted({*self.flags, *flags})))


def region_of(grid: Grid, peak: Peak) -> Region:
    levels = peak.baseline_start - grid.offset, peak.baseline_end - grid.offset
    return Region(grid.point(peak.start_min), grid.point(peak.end_min), *levels, peak.flags)


def smoothed(signal: Floats, start: int, end: int, half: int) -> Floats:
    """The signal from start to end as a moving mean of 2 × half + 1 points."""
    if half < 1:
        return signal[start : end + 1]
    low, high = start - half - 1, end + half + 1
    inside = low >= 0 and high <= len(signal)
    sums = (signal[low:high] if inside else signal.take(np.arange(low, high), mode="clip")).cumsum()
    return (sums[2 * half + 1 :] - sums[: -2 * half - 1]) / (2 * half + 1)


def net_signal(grid: Grid, region: Region, riders: Sequence[Region] = ()) -> Floats:
    """The signal above the region's baseline, without the peaks that ride on it."""
    values = grid.signal[region.start : region.end + 1]
    values = values.copy() if riders else values
    for rider in sorted(riders, key=lambda rider: rider.end - rider.start):
        stretch = values[rider.start - region.start : rider.end - region.start + 1]
        own = stretch - rider.baseline()
        own[[0, -1]] /= 2  # as in the rider's own area, so that the two add up exactly
        stretch -= own
    return values - region.baseline()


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
