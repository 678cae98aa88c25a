"""Where a peak ends: walking outwards from the apex until the signal runs straight, as the baseline beyond it does."""

from typing import NamedTuple

import numpy as np

from gcsulfur.peaks._detection import Apex, on_flank
from gcsulfur.signals import Floats

# The distances from the apex that are tried, in the peak's own sigmas, and the stride of the test at each.
_DISTANCES = 1.5 * 1.12 ** np.arange(38)
_STRIDES = np.maximum(1.2, 0.4 * _DISTANCES)
_FLANK = 4  # the step at which a Gaussian has lost nearly all its height
_NEARBY = 25  # the steps within which even a long tail has fallen far
_TWICE_AS_FAR = np.minimum(np.arange(len(_DISTANCES)) + 6, len(_DISTANCES) - 1)
_SIDES = np.array([-1.0, 1.0])[:, None, None]
_PROBES = np.arange(3.0)[:, None, None, None]
_NEIGHBOUR_SIGMAS = 2.5

# Shares of the peak's height: the bend that counts as straight, that of a shoulder beyond, and that of a crest.
_STRAIGHT = 0.001
_SHOULDER = 0.02
_CREST = 0.05
# What falls on one side by less than this share of its rise on the other is the edge of a step.
_EDGE = 0.1


class Averager:
    """The mean of the signal over any stretch, in constant time."""

    def __init__(self, signal: Floats) -> None:
        self.signal = signal
        self._sums = np.zeros(len(signal) + 1)
        signal.cumsum(out=self._sums[1:])

    def around(self, centre: Floats, half: Floats) -> Floats:
        last = len(self.signal) - 1e-6
        low, high = (centre + (0.5 - half)).clip(0, last - 0.5), (centre + (0.5 + half)).clip(0.5, last)
        return (self._sum_to(high) - self._sum_to(low)) / (high - low)

    def between(self, first: int, last: int) -> float:
        return float(self._sums[last + 1] - self._sums[first]) / (last + 1 - first)

    def _sum_to(self, edge: Floats) -> Floats:
        whole = edge.astype(np.intp)
        return self._sums[whole] + (edge - whole) * self.signal[whole]


class Foot(NamedTuple):
    point: float
    landed: bool  # False when a neighbour or the trace's end came first
    slope: float  # of the signal beyond it, per point


class Outline(NamedTuple):
    apex: Apex
    height: float
    front: Foot
    back: Foot


def outline(apexes: list[Apex], averager: Averager, noise: float) -> list[Outline]:
    """Both feet of every peak. The arrays here are indexed by side (front, back), peak and distance."""
    if not apexes:
        return []
    last = len(averager.signal) - 1
    point, sigma = np.array([(apex.point, apex.sigma) for apex in apexes]).T
    gaps, clear = point[1:] - point[:-1], _NEIGHBOUR_SIGMAS * sigma
    room = np.concatenate((point[:1], gaps - clear[:-1], gaps - clear[1:], last - point[-1:])).reshape(2, -1)
    top = averager.around(point, np.maximum(sigma / 3, 0.5))[:, None]

    distance, wanted = sigma[:, None] * _DISTANCES, sigma[:, None] * _STRIDES
    stride = np.minimum(wanted, (room[:, :, None] - distance) / 2.25)
    fits = stride >= wanted / 2
    stride = np.maximum(stride, wanted / 2)
    probes = point[:, None] + _SIDES * (distance + stride * _PROBES)
    here, near, far = averager.around(probes, np.maximum(stride / 4, 0.5))
    slope = (far - near) / stride
    lift = here - 2 * near + far  # of the signal, over the line drawn back from further out
    depth = top - near + slope * (distance + stride)  # of that line, under the apex
    drop = top - here
    height = np.maximum((drop[0, :, _FLANK] + drop[1, :, _FLANK]) / 2, noise)[:, None]

    unbent = fits & (lift < np.maximum(_STRAIGHT * height * (stride / wanted) ** 2, noise))
    shoulders = np.cumsum(fits & (lift > _SHOULDER * height + 6 * noise), axis=2)
    straight = unbent & (lift > -_CREST * height - 5 * noise) & (shoulders == shoulders[:, :, _TWICE_AS_FAR])
    # Where the signal is never straight, the first valley has to do; or, on a bowed baseline, the point from which
    # a longer stride only finds more bend.
    bowed = fits[:, :, _TWICE_AS_FAR] & (lift > 0) & (lift < _SHOULDER * height) & (lift[:, :, _TWICE_AS_FAR] > lift)
    bowed &= shoulders == shoulders[:, :, _TWICE_AS_FAR]
    straight = np.where(straight.any(axis=2, keepdims=True), straight, bowed | (unbent & (far > here)))
    landed = straight.any(axis=2)

    sides, peaks, first = np.arange(2)[:, None], np.arange(len(apexes)), straight.argmax(axis=2)
    full = np.where(landed, depth[sides, peaks, first], drop[:, :, _FLANK]).max(axis=0)
    # A long tail is straight for a moment at its inflection, high above the baseline.
    down = straight & (depth > full[:, None] / 2)
    chosen = sides, peaks, np.where(down.any(axis=2), down.argmax(axis=2), first)

    fall = (drop * fits)[:, :, :_NEARBY].max(axis=2)
    edges = (landed & (np.maximum(depth[chosen], fall / 3) < _EDGE * full)).any(axis=0)
    if edges.any():
        return outline([apex for apex, edge in zip(apexes, edges, strict=True) if not edge], averager, noise)

    reach = np.where(landed, (distance + stride)[chosen], room.clip(sigma, distance[:, -1]))
    for index in np.flatnonzero(~landed.all(axis=0)).tolist():
        apex = apexes[index]
        # On a curved flank the signal is never straight, and the peak's own width has to set its limits.
        if any(on_flank(apex, other) for other in apexes[max(index - 1, 0) : index + 2]):
            reach[:, index] = np.where(landed[:, index], reach[:, index], reach[:, index].clip(max=4 * apex.sigma))
            landed[:, index] = True
    feet = (point + _SIDES[:, :, 0] * reach).clip(0, last).tolist()
    slopes = (_SIDES[:, :, 0] * slope[chosen]).tolist()
    fronts, backs = (map(Foot, feet[side], landed[side].tolist(), slopes[side]) for side in (0, 1))
    return list(map(Outline, apexes, height[:, 0].tolist(), fronts, backs))
