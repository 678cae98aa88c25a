"""The baseline under one cluster of touching peaks, and the drop lines between them."""

import math
from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from gcsulfur.peaks._limits import Averager, Outline
from gcsulfur.peaks._regions import Region, smoothed
from gcsulfur.peaks._results import PeakFlag
from gcsulfur.peaks._riders import Part, skim_riders
from gcsulfur.signals import Floats

Cluster = list[Outline]

# The share of a peak's height by which the signal beyond a foot must sink for the foot to follow it.
_STILL_FALLING = 0.02
# A valley is baseline when it stands this many times higher than the two tails can account for. At the depths where
# fused peaks usually meet more is asked, because a mistake there takes much of their area.
_TAIL_MARGIN = 1.5
_FUSED_MARGIN = 5.0
_FUSED_DEPTHS = (0.02, 0.4)
# A baseline moves more slowly than peaks. To lift it by more than _SLIGHT of their height, the signal must stay at
# least _STAYS_UP as high for _BROAD_SIGMAS on both sides.
_SLIGHT = 0.02
_STAYS_UP = 0.25
_BROAD_SIGMAS = 7
# A peak under this share of its neighbour's height has no say in the valley between them.
_MINOR = 0.05


class _Anchor(NamedTuple):
    point: float
    level: float


def draw_baseline(
    cluster: Cluster, averager: Averager, free: tuple[float, float], noise: float, skim: Callable[[float], bool]
) -> list[Region]:
    """`free` is the stretch that no other cluster claims; `skim` says where the method forces a skim."""
    signal, first, last = averager.signal, cluster[0], cluster[-1]
    start, end = math.floor(first.front.point), math.ceil(last.back.point)
    if end - start < 2:
        return []
    # The fainter the peak, the longer the stretch of baseline that is averaged beside it.
    before, after = (peak.apex.sigma * min(max(1000 * noise / peak.height, 0.3), 5) for peak in (first, last))
    low = min(round(max(start - before * first.front.landed, free[0], 0)), start)
    high = max(round(min(end + after * last.back.landed, free[1], len(signal) - 1)), end)
    left = _Anchor((low + start) / 2, averager.between(low, start))
    right = _Anchor((end + high) / 2, averager.between(end, high))
    if valley := _valley_beyond(signal, right, left, first, start, free[0], noise):
        left, start = valley, int(valley.point)
    if valley := _valley_beyond(signal, left, right, last, end, free[1], noise):
        right, end = valley, int(valley.point)
    if len(cluster) == 1 and (start == 0) != (end == len(signal) - 1):
        # Settled first, because a line to a point high on the flank would be pinned far up the other side.
        lone = _level_if_cut(Region(start, end, left.level, right.level), signal, noise)
        if lone.flags:
            return [lone]

    faintest = min(peak.height for peak in cluster)
    blur = int(min(peak.apex.sigma for peak in cluster) * min(60 * noise / faintest, 0.6))
    view = _View(smoothed(signal, start, end, blur), start)
    sigmas = {min(max(round(peak.apex.point), start + 1), end - 1): peak.apex.sigma for peak in cluster}
    regions = []
    for parts in _straight_runs(view, left, right, sigmas, 3 * noise + 0.001 * faintest):
        run = [Part(region, top, sigmas[top], view.at(top) - region.level_at(top)) for region, top in parts]
        regions += skim_riders(view.values, start, run, skim)
    return [_level_if_cut(region, signal, noise) for region in regions]


class _View(NamedTuple):
    """The smoothed signal of a cluster, which begins at point `first` of the trace."""

    values: Floats
    first: int

    def at(self, point: int) -> float:
        return float(self.values[point - self.first])


def _valley_beyond(
    signal: Floats, far: _Anchor, near: _Anchor, peak: Outline, limit: int, free: float, noise: float
) -> _Anchor | None:
    """A foot may land on a shoulder, with the signal still falling. Then the next valley is the better anchor."""
    side = 1 if near.point > far.point else -1
    foot = peak.back if side > 0 else peak.front
    run = abs(limit - peak.apex.point)
    slope = (near.level - far.level) / (near.point - far.point)
    enough = _STILL_FALLING * peak.height + 3 * noise
    room = int(min(1.5 * run, (free - limit) * side + peak.apex.sigma))
    if not foot.landed or room < 3 or (slope - foot.slope) * side * run < enough:
        return None
    points = np.arange(limit, min(max(limit + side * room, -1), len(signal)), side)
    sunk = near.level + slope * (points - near.point) - signal[points]
    at = int((sunk / np.abs(points - far.point)).argmax())
    return _Anchor(int(points[at]), float(signal[points[at]])) if sunk[at] > enough and at < len(points) - 1 else None


def _straight_runs(
    view: _View, left: _Anchor, right: _Anchor, sigmas: dict[int, float], tolerance: float
) -> Iterator[list[tuple[Region, int]]]:
    """Runs of peaks on one straight line. The line is pinned where the signal sinks under it, and at raised valleys."""
    pending = [(view.first, view.first + len(view.values) - 1, left, right, sorted(sigmas))]
    while pending:
        start, end, left, right, tops = pending.pop()
        inside = [top - start for top in tops if start < top < end]
        if not inside:
            continue
        slope = (right.level - left.level) / (right.point - left.point)
        line = Region(start, end, left.level + slope * (start - left.point), left.level + slope * (end - left.point))
        net = view.values[start - view.first : end + 1 - view.first] - line.baseline()
        pin: int | None = 1 + int(net[1:-1].argmin())
        valleys = [_valley_between(net, a, b) for a, b in pairwise(inside)]
        if net[pin] >= -tolerance:
            pin = _raised_valley(net, {top: sigmas[start + top] for top in inside}, valleys, tolerance / 3)
        if pin is None:
            cuts = pairwise([0, *valleys, end - start])
            parts = zip(cuts, inside, strict=True)
            yield [(line.between(start + a, start + b), start + top) for (a, b), top in parts if b - a >= 2]
        else:
            anchor, tops = _Anchor(start + pin, view.at(start + pin)), [start + top for top in inside]
            pending += [(start + pin, end, anchor, right, tops), (start, start + pin, left, anchor, tops)]


def _valley_between(net: Floats, first: int, second: int) -> int:
    """The lowest point between two apexes or, when one is only a shoulder, the flattest beyond it."""
    lowest = first + int(net[first : second + 1].argmin())
    if lowest not in (first, second) or second - first < 4:
        return lowest
    side = 1 if lowest == first else -1
    climb = net[first : second + 1][::side][: (second - first) // 2 + 1]
    flattest = int(np.diff(climb).argmin()) + 1
    return lowest + side * (flattest + int(climb[flattest:].argmin()))


def _raised_valley(net: Floats, tops: dict[int, float], valleys: list[int], tolerance: float) -> int | None:
    """The valley that the tails on either side are least able to account for, if the baseline must be up there."""
    best, raised = tolerance, None
    for valley, pair in zip(valleys, pairwise(tops), strict=True):
        floor = net.item(valley)
        if floor <= best:
            continue
        rises = {top: net.item(top) - floor for top in pair}
        if max(rises.values()) <= 0:
            continue
        major = [top for top in pair if rises[top] >= _MINOR * max(rises.values())]
        lowest, lowest_major = floor + min(rises.values()), floor + min(rises[top] for top in major)
        fused = _FUSED_DEPTHS[0] * lowest < floor < _FUSED_DEPTHS[1] * lowest_major
        excess = floor - (_FUSED_MARGIN if fused else _TAIL_MARGIN) * sum(_tail_at(net, valley, top) for top in major)
        if excess <= best:
            continue
        span = int(_BROAD_SIGMAS * max(tops[top] for top in major))
        around = net[max(valley - span, 0) : valley + span]
        if floor < _SLIGHT * max(rises.values()) or around.min() > _STAYS_UP * floor:
            best, raised = excess, valley
    return raised


def _tail_at(net: Floats, valley: int, top: int) -> float:
    """What is left of a peak at the valley: three evenly spaced points fix the level an exponential is heading for."""
    third = int((top - valley) / 3)
    near, far = (net.item(valley + steps * third) - net.item(valley) for steps in (1, 2))
    # A valley as round as a cosine's (a ratio of a third) is two peaks deep in each other, and says nothing of tails.
    return near**2 / (far - 2 * near) if near < 0.3 * far else math.inf


def _level_if_cut(region: Region, signal: Floats, noise: float) -> Region:
    """Where the trace begins or ends on a peak's flank, the baseline runs level from the peak's other end."""
    if (region.start == 0) == (region.end == len(signal) - 1):
        return region
    outwards = signal[region.start : region.end + 1][:: -1 if region.start == 0 else 1]
    above = outwards - (region.level_end if region.start == 0 else region.level_start)
    height, flank = float(above.max()), above[int(above.argmax()) :]
    if above[-1] < 0.1 * height + 5 * noise and not _still_falling(flank, noise):
        return region
    level = min(region.level_start, region.level_end)
    return region._replace(level_start=level, level_end=level).flagged(PeakFlag.TRUNCATED)


def _still_falling(flank: Floats, noise: float) -> bool:
    """Whether a flank, from its apex outwards, stops well above the level and on its way down to it.

    A baseline drawn to such a point loses several times the share of the height that was left.
    """
    count = max(len(flank) // 8, 1)
    if len(flank) < 2 * count:
        return False
    before, last = float(flank[-2 * count : -count].mean()), float(flank[-count:].mean())
    return last > 0.015 * flank[0] + 3 * noise / count**0.5 and before - last > 0.05 * last
