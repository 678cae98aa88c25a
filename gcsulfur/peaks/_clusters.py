"""Which peaks share a baseline: those that touch, unless one stands on a much larger one."""

from bisect import bisect_left
from collections.abc import Callable
from itertools import pairwise

from gcsulfur.peaks._baselines import Cluster, draw_baseline
from gcsulfur.peaks._detection import Apex
from gcsulfur.peaks._limits import Averager, Outline, outline
from gcsulfur.peaks._regions import Region
from gcsulfur.peaks._results import PeakFlag
from gcsulfur.signals import Floats

_MAX_NESTING = 4
_MUCH_WIDER = 3.0
_MUCH_TALLER = 10.0


def find_regions(signal: Floats, apexes: list[Apex], noise: float, skim: Callable[[float], bool]) -> list[Region]:
    """Peaks that stand on a larger one are settled first and bridged, so that it can be followed under them."""
    regions: list[Region] = []
    for nesting in range(_MAX_NESTING, -1, -1):
        averager = Averager(signal)
        outlines = outline(apexes, averager, noise)
        clusters = _gather(outlines, _neither_landed)
        standing = [_stands_on_another(clusters, index) for index in range(len(clusters))]
        final = not nesting or not any(standing)
        if final:
            clusters = _gather(outlines, _touch)
        settled = []
        for index, cluster in enumerate(clusters):
            if final or standing[index]:
                low = clusters[index - 1][-1].back.point if index else 0
                high = clusters[index + 1][0].front.point if index + 1 < len(clusters) else len(signal) - 1
                settled += draw_baseline(cluster, averager, (low, high), noise, skim)
        regions += settled
        if final:
            break
        signal = signal.copy()
        for region in settled:
            if PeakFlag.RIDER not in region.flags:
                signal[region.start : region.end + 1] = region.baseline()
        apexes = [peak.apex for cluster, done in zip(clusters, standing, strict=True) if not done for peak in cluster]
    return _without_overlaps(regions)


def _without_overlaps(regions: list[Region]) -> list[Region]:
    """No signal may count twice. Unless one region lies wholly inside another, the longer gives way to the shorter."""
    kept: list[Region] = []
    taken: list[tuple[int, int]] = []  # the outermost limits so far, in order
    for region in sorted(regions, key=lambda region: region.end - region.start):
        start, end = region.start, region.end
        first, last = bisect_left(taken, (start, start)), bisect_left(taken, (end, end))
        if first and taken[first - 1][1] > start:
            start = taken[first - 1][1]
        if last > first and taken[last - 1][1] > end:
            last -= 1
            end = taken[last][0]
        if end - start >= 2 and taken[first:last] != [(start, end)]:
            kept.append(region if (start, end) == (region.start, region.end) else region.between(start, end))
            taken[first:last] = [(start, end)]
    return kept


def _neither_landed(first: Outline, second: Outline) -> bool:
    return not first.back.landed and not second.front.landed


def _touch(first: Outline, second: Outline) -> bool:
    if first.back.landed and second.front.landed:
        return first.back.point >= second.front.point
    return first.back.point + 3 * max(first.apex.sigma, second.apex.sigma) >= second.front.point


def _gather(outlines: list[Outline], joined: Callable[[Outline, Outline], bool]) -> list[Cluster]:
    clusters = [[peak] for peak in outlines[:1]]
    for first, second in pairwise(outlines):
        if joined(first, second):
            clusters[-1].append(second)
        else:
            clusters.append([second])
    return clusters


def _stands_on_another(clusters: list[Cluster], index: int) -> bool:
    """Whether this cluster has landed on both sides, and is in the way of a much larger peak that has not."""
    cluster = clusters[index]
    if not (cluster[0].front.landed and cluster[-1].back.landed):
        return False
    blocked = [other[-1] for other in clusters[max(index - 1, 0) : index] if not other[-1].back.landed]
    blocked += [other[0] for other in clusters[index + 1 : index + 2] if not other[0].front.landed]
    sigma, height = max(peak.apex.sigma for peak in cluster), max(peak.height for peak in cluster)
    return any(peak.apex.sigma > _MUCH_WIDER * sigma or peak.height > _MUCH_TALLER * height for peak in blocked)
