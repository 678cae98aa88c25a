"""Riders: a peak on another's slow flank gets a tangent for its baseline, and the other keeps the area under it."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from gcsulfur.peaks._regions import Region
from gcsulfur.peaks._results import PeakFlag
from gcsulfur.signals import Floats

_LOWER = 4.0
_NARROWER = 3.0
# A flank is slow when it takes more than this many of the small peak's sigmas to fall by a factor of e.
_SLOW_SIGMAS = 1.2
# A bump under this share of the flank that it stands on is ripple, and stays part of that peak.
_RIPPLE = 0.02


class Part(NamedTuple):
    """A peak between its drop lines."""

    region: Region
    top: int
    sigma: float
    height: float


def skim_riders(view: Floats, first: int, run: list[Part], forced: Callable[[float], bool]) -> list[Region]:
    """`view` is the smoothed signal from point `first` on; `run` is neighbours on one straight baseline."""
    if len(run) == 1:
        return [run[0].region]
    regions = {index: part.region for index, part in enumerate(run)}
    riders = []
    for host in sorted(regions, key=lambda index: -run[index].height * run[index].sigma ** 2):
        for direction in (1, -1):
            index = host + direction
            while host in regions and index in regions and regions[index] is run[index].region:
                guest = run[index]
                earlier, later = (regions[host], guest.region)[::direction]
                if earlier.end != later.start:
                    break
                ordered = guest.height < run[host].height and forced(guest.top)
                if not (ordered or _rides(view, first, guest, run[host], earlier.end)):
                    break
                rider = _tangent(view, first, guest)
                own = float((view[rider.start - first : rider.end + 1 - first] - rider.baseline()).max())
                if own > _RIPPLE * (guest.height - own):
                    riders.append(rider)
                regions[host] = Region(earlier.start, later.end, earlier.level_start, later.level_end)
                del regions[index]
                index += direction
    return [*regions.values(), *riders]


def _rides(view: Floats, first: int, guest: Part, host: Part, valley: int) -> bool:
    def net(point: int) -> float:
        return view.item(point - first) - guest.region.level_at(point)

    floor = net(valley)
    narrower = _NARROWER * guest.sigma < host.sigma
    if floor <= 0:
        return False
    if floor > guest.height / 2 and narrower and guest.height < host.height:
        return True
    if abs(valley - host.top) <= 4 * guest.sigma or not (narrower or _LOWER * guest.height < host.height):
        return False
    step = round(math.copysign(guest.sigma, host.top - valley))
    return net(valley + 2 * step) < math.exp(1 / _SLOW_SIGMAS) * net(valley + step)


def _tangent(view: Floats, first: int, part: Part) -> Region:
    """The line that a string pulled tight under the signal would take beneath this apex."""
    start = part.region.start
    values = view[start - first : part.region.end + 1 - first]
    top = min(max(part.top - start, 1), len(values) - 2)
    a = b = 0
    for _ in range(4):
        b = top + 1 + int(((values[top + 1 :] - values[a]) / np.arange(top + 1 - a, len(values) - a)).argmin())
        a = int(((values[b] - values[:top]) / np.arange(b, b - top, -1)).argmax())
    return Region(start + a, start + b, float(values[a]), float(values[b]), (PeakFlag.RIDER,))
