"""The two shapes of an overloaded detector: the flat top and the M. Both appear only at the top of its range."""

import numpy as np

from gcsulfur.peaks._grid import Grid
from gcsulfur.peaks._regions import Region, net_signal
from gcsulfur.peaks._results import Peak, PeakFlag

_NEAR_CEILING = 0.9
_HORNS_AGREE = 0.03
# A horn's outer flank is the lower part of a far taller peak, and so steeper than a whole peak's.
_HORN_STEEPER = 0.9


def is_saturated(grid: Grid, region: Region, ceiling: float) -> bool:
    values, noise = grid.signal[region.start : region.end + 1], grid.noise.sigma
    top = values.item(values.argmax())
    height = top - max(region.level_start, region.level_end)
    if ceiling - top > (1 - _NEAR_CEILING) * height or height < 30 * noise:
        return False
    level = np.flatnonzero(values == top)
    if len(level) >= 3 and level[-1] - level[0] < len(level):
        beside = values.take([level[0] - 1, level[-1] + 1], mode="clip")
        if top - beside.min() > 5 * noise:
            return True
    # With noise on the plateau: nine times further down a round top is three times wider, a cut one hardly at all.
    plateau, below = (int((values > top - drop * noise).sum()) for drop in (6, 54))
    return height > 120 * noise and plateau >= 4 and plateau > 0.7 * below


def join_horns(grid: Grid, measured: list[tuple[Region, Peak]]) -> list[Region]:
    """The regions, in order, with each pair that is really one M-shaped peak made one."""
    ceiling = max((peak.height for _, peak in measured), default=0.0)
    ordinary = [pair for pair in measured if 50 * grid.noise.sigma < pair[1].height < _NEAR_CEILING * ceiling]
    regions: list[Region] = []
    for index, (region, peak) in enumerate(measured):
        if index and regions[-1] is measured[index - 1][0]:
            last, before = measured[index - 1]
            lower = min(peak.height, before.height)
            if (
                last.end == region.start
                and lower > max(_NEAR_CEILING * ceiling, 100 * grid.noise.sigma)
                and abs(peak.height - before.height) < _HORNS_AGREE * lower
                and grid.signal[region.start] - region.level_start > 0.01 * lower
                and PeakFlag.SATURATED not in last.flags + region.flags
                and _steeper_than_neighbours(grid, last, before, ordinary)
            ):
                whole = Region(last.start, region.end, last.level_start, region.level_end)
                regions[-1] = whole.flagged(PeakFlag.M_SHAPED, *last.flags, *region.flags)
                continue
        regions.append(region)
    return regions


def _steeper_than_neighbours(grid: Grid, region: Region, horn: Peak, ordinary: list[tuple[Region, Peak]]) -> bool:
    """Two compounds can be equally tall by chance, but then each is as wide as the peaks around them."""
    earlier = [pair for pair in ordinary if pair[1].rt_min < horn.rt_min][-1:]
    later = [pair for pair in ordinary if pair[1].rt_min > horn.rt_min][:1]
    return all(_front(grid, region, horn) < _HORN_STEEPER * _front(grid, *pair) for pair in earlier + later)


def _front(grid: Grid, region: Region, peak: Peak) -> float:
    """Minutes from a tenth of the height to the apex."""
    rising = np.maximum.accumulate(net_signal(grid, region))
    return peak.rt_min - grid.time(region.start + float(np.interp(peak.height / 10, rising, np.arange(len(rising)))))
