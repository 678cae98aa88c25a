"""Baselines: one under each cluster of touching peaks, with drop lines at the valleys and tangents under riders."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from gcsulfur.peaks._detection import Apex
from gcsulfur.peaks._limits import Averager, Outline, outline
from gcsulfur.peaks._measurement import Region, smoothed
from gcsulfur.peaks._results import PeakFlag
from gcsulfur.signals import Floats

_MAX_NESTING = 4
# A peak rides on another, rather than sharing its baseline, when that one is so many times wider or taller.
_RIDER_NARROWER = 2.5
_RIDER_LOWER = 10.0
_TAIL_MARGIN = 2.0
_FUSED_MARGIN = 8.0
_TOLN=3
_TOLH=1e-3
_GAP=3
_LO=0.02
_HI=0.4
_OPEN_VALLEY = 0.3

Cluster = list[Outline]


@dataclass(frozen=True)
class _Anchor:
    point: float
    level: float


def draw_baselines(signal: Floats, apexes: list[Apex], noise: float, skim: Callable[[float], bool]) -> list[Region]:
    """Narrow peaks that stand on a wider one are settled first and bridged, so that it can be followed under them."""
    regions: list[Region] = []
    for nesting in range(_MAX_NESTING, -1, -1):
        averager = Averager(signal)
        outlines = outline(apexes, averager, len(signal), noise) if apexes else []
        if not outlines:
            break
        clusters = _clusters(outlines, _both_unlanded)
        riding = [_rides(clusters, index) for index in range(len(clusters))]
        last = not nesting or not any(riding)
        if last:
            clusters = _clusters(outlines, _touch)
        settled = []
        for index, cluster in enumerate(clusters):
            if last or riding[index]:
                low = clusters[index - 1][-1].back.point if index else 0
                high = clusters[index + 1][0].front.point if index + 1 < len(clusters) else len(signal) - 1
                settled += _settle(cluster, signal, averager, (low, high), noise, skim)
        regions += settled
        if last:
            break
        signal = signal.copy()
        for region in settled:
            if PeakFlag.RIDER not in region.flags:
                signal[region.start : region.end + 1] = region.baseline()
        apexes = [peak.apex for cluster, rides in zip(clusters, riding, strict=True) if not rides for peak in cluster]
    return regions


def _both_unlanded(first: Outline, second: Outline) -> bool:
    return not first.back.landed and not second.front.landed


def _touch(first: Outline, second: Outline) -> bool:
    if first.back.landed and second.front.landed:
        return first.back.point >= second.front.point
    return first.back.point + _GAP * max(first.apex.sigma, second.apex.sigma) >= second.front.point


def _clusters(outlines: list[Outline], joined: Callable[[Outline, Outline], bool]) -> list[Cluster]:
    clusters = [[outlines[0]]]
    for first, second in pairwise(outlines):
        if joined(first, second):
            clusters[-1].append(second)
        else:
            clusters.append([second])
    return clusters


def _rides(clusters: list[Cluster], index: int) -> bool:
    """Whether this cluster has landed on both sides, and stands in the way of a much larger peak that has not."""
    cluster = clusters[index]
    if not (cluster[0].front.landed and cluster[-1].back.landed):
        return False
    blocked = [peak for other in clusters[max(index - 1, 0) : index] if not (peak := other[-1]).back.landed]
    blocked += [peak for other in clusters[index + 1 : index + 2] if not (peak := other[0]).front.landed]
    sigma, height = max(peak.apex.sigma for peak in cluster), max(peak.height for peak in cluster)
    return any(peak.apex.sigma > _RIDER_NARROWER * sigma or peak.height > _RIDER_LOWER * height for peak in blocked)


def _settle(
    cluster: Cluster,
    signal: Floats,
    averager: Averager,
    free: tuple[float, float],
    noise: float,
    skim: Callable[[float], bool],
) -> list[Region]:
    first, last = cluster[0], cluster[-1]
    start, end = int(first.front.point), int(last.back.point + 0.999)
    if end - start < 2:
        return []
    # The fainter the peak, the longer the stretch of baseline that is averaged beside it.
    before, after = (peak.apex.sigma * min(max(1000 * noise / peak.height, 0.3), 5) for peak in (first, last))
    low = min(round(max(start - before * first.front.landed, free[0] - first.apex.sigma, 0)), start)
    high = max(round(min(end + after * last.back.landed, free[1] + last.apex.sigma, len(signal) - 1)), end)
    left = _Anchor((low + start) / 2, averager.between(low, start))
    right = _Anchor((end + high) / 2, averager.between(end, high))

    narrowest = min(peak.apex.sigma for peak in cluster)
    faintest = min(peak.height for peak in cluster)
    view = smoothed(signal, start, end, int(narrowest * min(60 * noise / faintest, 0.6)))
    tops = [min(max(round(peak.apex.point) - start, 1), end - start - 1) for peak in cluster]
    ends = _Anchor(left.point - start, left.level), _Anchor(right.point - start, right.level)
    slopes = [foot.slope if foot.landed else None for foot in (first.front, last.back)]
    regions = []
    for piece in _pieces(view, 0, end - start, *ends, tops, _TOLN * noise + _TOLH * faintest, slopes):
        regions += _skim(view, piece, lambda point: skim(start + point))
    regions = [replace(region, start=region.start + start, end=region.end + start) for region in regions]
    return [_level_if_cut(region, signal, noise) for region in regions]


def _level_if_cut(region: Region, signal: Floats, noise: float) -> Region:
    """Where the trace begins or ends on a peak's flank, the baseline runs level from the peak's other end."""
    if (region.start == 0) == (region.end == len(signal) - 1):
        return region
    outer, inner = (region.level_start, region.level_end)[:: 1 if region.start == 0 else -1]
    edge = signal[0 if region.start == 0 else -1]
    height = float(signal[region.start : region.end + 1].max()) - inner
    if edge - inner < 0.1 * height + 5 * noise:
        return region
    return replace(region, level_start=min(inner, outer), level_end=min(inner, outer)).flagged(PeakFlag.TRUNCATED)


def _pieces(
    view: Floats,
    start: int,
    end: int,
    left: _Anchor,
    right: _Anchor,
    tops: list[int],
    tolerance: float,
    slopes: list[float | None],
) -> Iterator[list[Region]]:
    """Runs of peaks on one straight baseline. Where the signal sinks under that line, the line is pinned to it."""
    pending = [(start, end, left, right, slopes)]
    while pending:
        start, end, left, right, slopes = pending.pop()
        inside = [top for top in tops if start < top < end]
        if not inside:
            continue
        slope = (right.level - left.level) / (right.point - left.point)
        line = left.level + slope * (np.arange(start, end + 1) - left.point)
        net = view[start : end + 1] - line
        lowest = int(net.argmin())
        sag = -float(net[lowest])
        # Under a dip the line still runs on from the baseline on both sides. Over a bowed baseline it does not.
        dip = all(outer is not None and abs(outer - slope) * (end - start) < sag for outer in slopes)
        outer, run = (slopes[0], lowest) if start + lowest < inside[0] else (slopes[1], end - start - lowest)
        beside = not inside[0] < start + lowest < inside[-1]
        if sag > tolerance and beside and outer is not None and 2 * abs(outer - slope) * run < sag:
            a = _above_baseline(net, 0, inside[0] - start, inside[0] - start, tolerance)[0]
            b = _above_baseline(net, inside[-1] - start, inside[-1] - start, end - start, tolerance)[1]
            limits = (start + a, end) if start + lowest < inside[0] else (start, start + b)
            if limits != (start, end):
                pending.append((*limits, left, right, slopes))
                continue
        if sag > tolerance and not dip and 0 < lowest < end - start:
            pin = _Anchor(start + lowest, float(view[start + lowest]))
            pending.append((start + lowest, end, pin, right, [None, None]))
            pending.append((start, start + lowest, left, pin, [None, None]))
            continue
        inside = [top - start for top in inside]
        cuts = [0, *(a + int(net[a : b + 1].argmin()) for a, b in pairwise(inside)), end - start]
        raised = _raised_valley(net, inside, cuts[1:-1], tolerance)
        if raised is not None:
            pin = _Anchor(start + raised, float(view[start + raised]))
            pending.append((start + raised, end, pin, right, [None, None]))
            pending.append((start, start + raised, left, pin, [None, None]))
            continue
        piece = []
        for top, (a, b) in zip(inside, pairwise(cuts), strict=True):
            if sag > tolerance:
                a, b = _above_baseline(net, a, top, b, tolerance)
            if b - a >= 2:
                piece.append(Region(start + a, start + b, float(line[a]), float(line[b])))
        yield piece


def _raised_valley(net: Floats, tops: list[int], valleys: list[int], tolerance: float) -> int | None:
    """The valley that the tails on either side are least able to account for, if the baseline must be up there."""
    best, raised = tolerance, None
    for valley, pair in zip(valleys, pairwise(tops), strict=True):
        floor, tails = float(net[valley]), 0.0
        for top in pair:
            # Three equally spaced points of a decaying exponential fix the level that it is heading for.
            third = int((top - valley) / 3)
            near, far = float(net[valley + third]) - floor, float(net[valley + 2 * third]) - floor
            tails += near**2 / (far - 2 * near) if near < _OPEN_VALLEY * far else math.inf
        share = floor / max(min(net[pair[0]], net[pair[1]]), tolerance)
        excess = floor - tails * (_FUSED_MARGIN if _LO < share < _HI else _TAIL_MARGIN)
        if excess > best:
            best, raised = excess, valley
    return raised


def _above_baseline(net: Floats, start: int, top: int, end: int, tolerance: float) -> tuple[int, int]:
    """The limits drawn in to where the signal crosses the baseline, on each side that has a dip."""
    front, back = net[start : top + 1][::-1], net[top : end + 1]
    if front.min() < -tolerance:
        start = top - int((front <= 0).argmax())
    if back.min() < -tolerance:
        end = top + int((back <= 0).argmax())
    return start, end


def _skim(view: Floats, piece: list[Region], forced: Callable[[float], bool]) -> list[Region]:
    """Give a small peak on a large one's flank a tangent for its baseline, and the area under that to the large one."""
    if len(piece) < 2:
        return piece
    nets = [view[region.start : region.end + 1] - region.baseline() for region in piece]
    heights = [float(net.max()) for net in nets]
    regions: dict[int, Region] = dict(enumerate(piece))
    riders: list[Region] = []
    for parent in sorted(regions, key=lambda index: -heights[index]):
        for direction in (1, -1):
            index = parent + direction
            while parent in regions and index in regions and heights[index] < heights[parent]:
                host, guest = regions[parent], regions[index]
                if (host.end != guest.start) if direction > 0 else (guest.end != host.start):
                    break
                net = nets[index][::direction]
                rider = _tangent(view, guest, direction)
                own = float((view[rider.start : rider.end + 1] - rider.baseline()).max())
                natural = own < net[0] and (10 * heights[index] < heights[parent] or (30 * own < heights[parent] and 10*own < net[0]))
                if not (natural or forced((rider.start + rider.end) / 2)):
                    break
                riders.append(rider)
                a, b = (host, guest)[::direction]
                regions[parent] = Region(a.start, b.end, a.level_start, b.level_end)
                del regions[index]
                index += direction
    return [*regions.values(), *riders]


def _tangent(view: Floats, region: Region, direction: int) -> Region:
    """The longest stretch of the region that a string pulled tight under the signal would bridge with the most area."""
    values = view[region.start : region.end + 1]
    chord = np.linspace(values[0], values[-1], len(values))
    bump = values - np.minimum.accumulate(values[::direction])[::direction]
    top = int(bump.argmax()) if bump.max() > 0 else int((values - chord).argmax())
    top = min(max(top, 1), len(values) - 2)
    a, b = (0, len(values) - 1)
    for _ in range(3):
        b = top + 1 + int(((values[top + 1 :] - values[a]) / np.arange(top + 1 - a, len(values) - a)).argmin())
        a = int(((values[b] - values[:top]) / np.arange(b, b - top, -1)).argmax())
    return Region(region.start + a, region.start + b, float(values[a]), float(values[b]), (PeakFlag.RIDER,))
