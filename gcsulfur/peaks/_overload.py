"""The two shapes of an overloaded detector: the flat top and the M. Both appear only at the top of its range."""

from itertools import pairwise

import numpy as np

from gcsulfur.peaks._grid import Grid
from gcsulfur.peaks._regions import Region, net_signal
from gcsulfur.peaks._results import Peak, PeakFlag

_NEAR_CEILING = 0.9
_HORNS_AGREE = 0.03
# A horn's outer flank is the lower part of a far taller peak, so it is steeper than a whole peak's. These are its
# longest fronts, as shares of an ordinary one, when the notch reaches the baseline and when it has barely begun.
_HORN_FRONTS = (0.72, 0.92)


def is_saturated(grid: Grid, region: Region, ceiling: float) -> bool:
    values, noise = grid.signal[region.start : region.end + 1], grid.noise.sigma
    top = values.item(values.argmax())
    height = top - max(region.level_start, region.level_end)
    if ceiling - top > (1 - _NEAR_CEILING) * height or height < 30 * noise:
        return False
    level = np.flatnonzero(values == top)
    if len(level) >= 3 and level[-1] - level[0] < len(level):
        beside = values.take([level[0] - 1, level[-1] + 1], mode="clip")
        # Rounding alone can level a few points of a round top, but then the next ones are hardly lower.
        if top - beside.min() > 18 * noise or (len(level) >= 8 and noise > 2 * grid.noise.floor):
            return True
    # With noise on the plateau: nine times further down a round top is three times wider, a cut one hardly at all.
    plateau, below = (int((values > top - drop * noise).sum()) for drop in (6, 54))
    return height > 120 * noise and plateau >= 4 and plateau > 0.7 * below


def join_horns(grid: Grid, measured: list[tuple[Region, Peak]]) -> list[Region]:
    """The regions, in order, with each pair that is really one M-shaped peak made one."""
    ceiling = max((peak.height for _, peak in measured), default=0.0)
    tall = max(_NEAR_CEILING * ceiling, 100 * grid.noise.sigma)
    twins = [
        index
        for index, ((one, first), (other, second)) in enumerate(pairwise(measured))
        if one.end == other.start
        and min(first.height, second.height) > tall
        and abs(first.height - second.height) < _HORNS_AGREE * first.height
        and PeakFlag.SATURATED not in one.flags + other.flags
    ]
    regions: list[Region | None] = [region for region, _ in measured]
    for index in twins:
        (one, first), (other, second) = measured[index : index + 2]
        ordinary = [
            pair
            for at, pair in enumerate(measured)
            if at not in twins and at - 1 not in twins and pair[1].signal_to_noise > 50 and not pair[0].flags
        ]
        if regions[index] and _are_horns(grid, one, first, second, ordinary):
            whole = Region(one.start, other.end, one.level_start, other.level_end)
            regions[index : index + 2] = whole.flagged(PeakFlag.M_SHAPED, *one.flags, *other.flags), None
    return [region for region in regions if region]


def _are_horns(grid: Grid, region: Region, first: Peak, second: Peak, ordinary: list[tuple[Region, Peak]]) -> bool:
    """Two compounds can be equally tall, above all in a standard. But then each is as wide as the peaks around them."""
    notch = (grid.signal.item(region.end) - region.level_end) / first.height
    earlier = [pair for pair in ordinary if pair[1].rt_min < first.rt_min][-1:]
    later = [pair for pair in ordinary if pair[1].rt_min > first.rt_min][:1]
    if not earlier + later:
        return notch > 0.2 and abs(first.height - second.height) < _HORNS_AGREE / 6 * first.height
    share = float(np.interp(notch, (0, 1), _HORN_FRONTS))
    return notch > 0.002 and all(_front(grid, region, first) < share * _front(grid, *pair) for pair in earlier + later)


def _front(grid: Grid, region: Region, peak: Peak) -> float:
    """Minutes from a tenth of the height to the apex."""
    rising = np.maximum.accumulate(net_signal(grid, region))
    return peak.rt_min - grid.time(region.start + float(np.interp(peak.height / 10, rising, np.arange(len(rising)))))
