"""Where a peak ends: walking outwards from the apex until the signal runs straight, as the baseline beyond it does."""

from dataclasses import dataclass

import numpy as np

from gcsulfur.peaks._detection import Apex
from gcsulfur.signals import Floats

# Distances tried, in the peak's own sigmas.
_DISTANCES = 1.5 * 1.12 ** np.arange(38)
_STRAIGHT_OF_HEIGHT = 5e-4
_STRAIGHT_OF_NOISE = 0.5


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
    room = np.array([[point[0], *(gaps - 2.5 * sigma[:-1])], [*(gaps - 2.5 * sigma[1:]), length - 1 - point[-1]]])
    side = np.array([-1.0, 1.0])[:, None, None]
    top = averager.around(point, np.maximum(sigma / 3, 0.5))[:, None]
    width = sigma[:, None]

    distance = width * _DISTANCES
    wanted = np.maximum(1.2 * width, 0.4 * distance)
    stride = np.minimum(wanted, (room[:, :, None] - distance) / 2.25)
    fits = stride >= 0.5 * wanted
    stride = np.maximum(stride, 0.5 * wanted)
    probes = point[:, None] + side * (distance + stride * np.arange(3.0)[:, None, None, None])
    here, near, far = averager.around(probes, np.maximum(stride / 4, 0.5))
    slope = (far - near) / stride
    lift = here - (near - slope * stride)  # of the signal, over the line drawn back from further out
    depth = top - (near - slope * (distance + stride))  # of that line, under the apex
    height = np.maximum((top - here)[:, :, 4].mean(axis=0), noise)[:, None]

    tolerance = np.maximum(_STRAIGHT_OF_HEIGHT * height * (stride / wanted) ** 2, _STRAIGHT_OF_NOISE * noise)
    straight = fits & (lift < tolerance) & (lift > -0.02 * height - 5 * noise)
    # A long tail is straight for a moment at its inflection, high above the baseline.
    down = straight & (depth > 0.7 * height)
    step = np.where(down.any(axis=2), down.argmax(axis=2), straight.argmax(axis=2))
    landed = straight.any(axis=2)
    chosen = (np.arange(2)[:, None], np.arange(len(apexes)), step)
    reach = np.where(landed, (distance + stride)[chosen], np.clip(room, sigma, distance[:, -1]))
    feet = np.clip(point + side[:, :, 0] * reach, 0, length - 1).tolist()
    slopes = (side[:, :, 0] * slope[chosen]).tolist()
    fronts, backs = (map(Foot, feet[i], landed[i].tolist(), slopes[i]) for i in (0, 1))
    return list(map(Outline, apexes, height[:, 0].tolist(), fronts, backs))
