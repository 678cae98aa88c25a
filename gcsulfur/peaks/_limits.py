"""Where a peak ends: walking outwards from the apex until the signal runs straight, as the baseline beyond it does."""

from dataclasses import dataclass

import numpy as np

from gcsulfur.peaks._detection import Apex
from gcsulfur.signals import Floats

# Distances tried, in the peak's own sigmas.
_DISTANCES = 1.5 * 1.12 ** np.arange(38)
_STRAIGHT_OF_HEIGHT = 5e-4
_STRAIGHT_OF_NOISE = 0.5
# What falls on one side by less than this share of its rise on the other is the edge of a step or a dip.
_EDGE = 0.1
_CONCAVE = 0.05
_FALL=1
_AGAIN = 0.02
_AHEAD = 6
_DOWN=0.95
_FURTHER=6
_OVER=1.0
_ROOM=2.5
_FIT=.5
_STRIDE=1.2
_GROW=.4


class Averager:
    """The mean of the signal over any stretch, in constant time."""

    def __init__(self, signal: Floats) -> None:
        self._signal = signal
        self._sums = np.concatenate(([0.0], np.cumsum(signal)))

    def around(self, centre: Floats, half: Floats) -> Floats:
        last = len(self._signal) - 1e-6
        low, high = np.clip(centre + 0.5 - half, 0, last - 0.5), np.clip(centre + 0.5 + half, 0.5, last)
        return (self._sum_to(high) - self._sum_to(low)) / (high - low)

    def between(self, first: int, last: int) -> float:
        return float(self._sums[last + 1] - self._sums[first]) / (last + 1 - first)

    def _sum_to(self, edge: Floats) -> Floats:
        whole = edge.astype(np.intp)
        return self._sums[whole] + (edge - whole) * self._signal[whole]


@dataclass(frozen=True)
class Foot:
    point: float
    landed: bool  # False when a neighbour or the trace's end came first
    slope: float  # of the baseline beyond it, per point


@dataclass(frozen=True)
class Outline:
    apex: Apex
    height: float
    front: Foot
    back: Foot


def outline(apexes: list[Apex], averager: Averager, length: int, noise: float) -> list[Outline]:
    """Both feet of every peak. The arrays here are indexed by side (front, back), peak and distance."""
    point = np.array([apex.point for apex in apexes])
    sigma = np.array([apex.sigma for apex in apexes])
    gaps = np.diff(point)
    room = np.array([[point[0], *(gaps - _ROOM * sigma[:-1])], [*(gaps - _ROOM * sigma[1:]), length - 1 - point[-1]]])
    side = np.array([-1.0, 1.0])[:, None, None]
    top = averager.around(point, np.maximum(sigma / 3, 0.5))[:, None]
    width = sigma[:, None]

    distance = width * _DISTANCES
    wanted = np.maximum(_STRIDE * width, _GROW * distance)
    stride = np.minimum(wanted, (room[:, :, None] - distance) / 2.25)
    fits = stride >= _FIT * wanted
    stride = np.maximum(stride, _FIT * wanted)
    probes = point[:, None] + side * (distance + stride * np.arange(3.0)[:, None, None, None])
    here, near, far = averager.around(probes, np.maximum(stride / 4, 0.5))
    slope = (far - near) / stride
    lift = here - (near - slope * stride)  # of the signal, over the line drawn back from further out
    depth = top - (near - slope * (distance + stride))  # of that line, under the apex
    height = np.maximum((top - here)[:, :, 4].mean(axis=0), noise)[:, None]

    tolerance = np.maximum(_STRAIGHT_OF_HEIGHT * height * (stride / wanted) ** 2, _STRAIGHT_OF_NOISE * noise)
    straight = fits & (lift < tolerance) & (lift > -_CONCAVE * height - 5 * noise)
    # So is a shoulder: the signal must not bend again just beyond.
    bends = np.cumsum(fits & (lift > _AGAIN * height + 6 * noise), axis=2)
    lasting = bends == bends[:, :, np.minimum(np.arange(len(_DISTANCES)) + int(_AHEAD), len(_DISTANCES) - 1)]
    lasting &= straight
    turned = fits & (lift < tolerance) & (far > here)
    straight = np.where(lasting.any(axis=2, keepdims=True), lasting, turned)
    landed = straight.any(axis=2)
    sides, peaks = np.arange(2)[:, None], np.arange(len(apexes))
    first = straight.argmax(axis=2)
    full = np.where(landed, depth[sides, peaks, first], (top - here)[:, :, 4]).max(axis=0)[:, None]
    # A long tail is straight for a moment at its inflection, high above the baseline.
    down = straight & (depth > 0.5 * full)
    step = np.where(down.any(axis=2), down.argmax(axis=2), first)
    ahead = np.arange(len(_DISTANCES)) - step[:, :, None]
    down &= (depth > _DOWN * full - 6 * noise) & (ahead <= _FURTHER)
    step = np.where(down.any(axis=2), down.argmax(axis=2), step)
    fall = np.where(fits, top - here, 0)[:, :, :25].max(axis=2)
    edge = (landed & (np.maximum(depth[sides, peaks, step], fall / 3) < _EDGE * full[:, 0])).any(axis=0)
    if edge.any():
        peaked = [apex for apex, is_edge in zip(apexes, edge, strict=True) if not is_edge]
        return outline(peaked, averager, length, noise) if peaked else []
    chosen = (sides, peaks, step)
    reach = np.where(landed, (distance + _OVER*stride)[chosen], np.clip(room, sigma, distance[:, -1]))
    feet = np.clip(point + side[:, :, 0] * reach, 0, length - 1).tolist()
    slopes = (side[:, :, 0] * slope[chosen]).tolist()
    fronts, backs = (map(Foot, feet[i], landed[i].tolist(), slopes[i]) for i in (0, 1))
    return list(map(Outline, apexes, height[:, 0].tolist(), fronts, backs))
