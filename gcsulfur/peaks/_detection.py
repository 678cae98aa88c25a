"""From the caps of every level to one apex for each peak."""

from bisect import bisect_left
from itertools import groupby
from typing import NamedTuple

from gcsulfur.peaks._bends import Cap

# From this many standard deviations on, noise no longer disturbs a peak's position or width.
_CLEAR = 25.0
# Bumps on a peak's top that are under this share of its depth are ripple, not peaks.
_RIPPLE = 0.06
_FLANK_RIPPLE = 0.02
_FAR_WIDER = 4


class Apex(NamedTuple):
    point: float
    sigma: float
    significance: float
    depth: float


def find_apexes(caps: list[Cap], max_sigma: float) -> list[Apex]:
    """In order of time. A peak is taken from the finest level that shows it clearly."""
    apexes: list[Apex] = []
    for blur, level in groupby(caps, key=lambda cap: cap.blur):
        points = [apex.point for apex in apexes]
        fresh, replaced = [], set()
        for cap in level:
            if not cap.peaked or cap.sigma > max_sigma:
                continue
            inside = apexes[bisect_left(points, cap.start - blur) : bisect_left(points, cap.end + blur)]
            for known in inside:
                if not _gives_way(known, cap, len(inside)):
                    break
            else:
                replaced.update(inside)
                fresh.append(Apex((cap.start + cap.end) / 2, cap.sigma, cap.significance, cap.depth))
        if fresh:
            apexes = sorted([apex for apex in apexes if apex not in replaced] + fresh)
    widest = max((apex.sigma for apex in apexes), default=0.0)
    return [
        apex
        for index, apex in enumerate(apexes)
        if _FAR_WIDER * apex.sigma >= widest or not _is_ripple(apex, apexes[max(index - 3, 0) : index + 4])
    ]


def on_flank(apex: Apex, other: Apex) -> bool:
    """Whether this peak stands well up on a far wider one."""
    return other.sigma > _FAR_WIDER * apex.sigma and abs(other.point - apex.point) < 3 * other.sigma


def _is_ripple(apex: Apex, around: list[Apex]) -> bool:
    return any(apex.depth < _FLANK_RIPPLE * other.depth and on_flank(apex, other) for other in around)


def find_shoulders(caps: list[Cap], apexes: list[Apex]) -> list[Cap]:
    """Clear caps that hold no apex. Inside a peak, such a cap is a second compound that no valley parts from it."""
    points = [apex.point for apex in apexes]
    return [
        cap
        for cap in caps
        if not cap.peaked
        and cap.significance > 15
        and bisect_left(points, cap.start - cap.blur) == bisect_left(points, cap.end + cap.blur)
    ]


def _gives_way(known: Apex, cap: Cap, rivals: int) -> bool:
    """Whether what a finer level showed is only ripple on this cap, or a poorer view of the same peak."""
    if known.depth < _RIPPLE * cap.depth and (known.significance < _CLEAR or cap.sigma < 8 * known.sigma):
        return True
    poorer = known.significance < _CLEAR and known.significance < cap.significance
    partial = cap.depth > 2 * known.depth and cap.sigma < 4 * known.sigma
    return (poorer or partial) and rivals == 1 and abs(known.point - (cap.start + cap.end) / 2) < cap.sigma
