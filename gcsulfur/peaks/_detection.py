"""Finding peaks: stretches where the signal bends downwards by more than its noise can, at any width.

The signal is smoothed ever more widely, each level twice the last. Each level measures its own noise, so filtered
noise and a wandering baseline raise the threshold at just the widths where they could pass for peaks.
"""

from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from gcsulfur.peaks._noise import Noise, quantile
from gcsulfur.signals import Floats

_LIGHT = np.array([0.25, 0.5, 0.25])
_GAUSSIAN = np.exp(-0.5 * (np.arange(-6, 7) / 1.8) ** 2)
_GAUSSIAN /= _GAUSSIAN.sum()
_BEND = np.array([-1.0, 2.0, -1.0])
_GUARD = np.ones(11)
_MIN_SAMPLES = 60
# From this many standard deviations on, noise no longer disturbs a peak's position or width.
_CLEAR = 25.0
# Bumps on a peak's top that are under this share of its depth are ripple, not peaks.
_RIPPLE = 0.06
# A bump with no summit must change the slope by at least this share of the slope that it stands on.
_STEEP = 0.3
# Ripple that grows with the signal bends it by no more than this share of its level.
_RIPPLE_OF_LEVEL = 2e-4
_NEIGHBOURHOOD = np.arange(-48, 49, 2)


@dataclass
class Apex:
    point: float
    sigma: float  # half the distance between the inflections, in points
    significance: float
    depth: float  # the height of a Gaussian that bends as much


@dataclass(frozen=True, eq=False)
class _Level:
    values: Floats
    spacing: int
    ground: float  # the signal's usual low level
    blur: float  # standard deviation of the smoothing, in samples of this level


def find_apexes(signal: Floats, noise: Noise, threshold: float, max_sigma: float) -> list[Apex]:
    """In order of time. A peak is taken from the finest level that shows it clearly."""
    apexes: list[Apex] = []
    for level in _levels(signal):
        points, fresh = [apex.point for apex in apexes], []
        for found, start, end in _caps(level, noise, threshold):
            reach = level.blur * level.spacing
            inside = apexes[bisect_left(points, start - reach) : bisect_left(points, end + reach)]
            if found.sigma > max_sigma:
                continue
            if all(_gives_way(known, found, len(inside)) for known in inside):
                for known in inside:
                    known.depth = 0.0
                fresh.append(found)
        apexes = [apex for apex in apexes if apex.depth] + fresh
        apexes.sort(key=lambda apex: apex.point)
    return apexes


def _gives_way(known: Apex, found: Apex, rivals: int) -> bool:
    """Whether what a finer level showed is only ripple on this peak, or a poorer view of it."""
    if known.depth < _RIPPLE * found.depth and (known.significance < _CLEAR or found.sigma < 8 * known.sigma):
        return True
    same = rivals == 1 and abs(known.point - found.point) < found.sigma
    poorer = known.significance < min(_CLEAR, found.significance)
    return same and (poorer or (found.depth > 2 * known.depth and found.sigma < 4 * known.sigma))


def _levels(signal: Floats) -> Iterator[_Level]:
    ground = quantile(signal[:: 1 + len(signal) // 500], 0.1)
    yield _Level(_smooth(signal, _LIGHT), 1, ground, 0.8)
    spacing = 1
    while len(signal) >= _MIN_SAMPLES:
        signal = _smooth(signal, _GAUSSIAN)
        yield _Level(signal, spacing, ground, 2.1)
        signal, spacing = signal[::2], 2 * spacing


def _smooth(values: Floats, kernel: Floats) -> Floats:
    half = len(kernel) // 2
    return np.correlate(np.concatenate((values[half:0:-1], values, values[-2 : -half - 2 : -1])), kernel)


def _bend_noise(size: Floats) -> float:
    """Root mean square of the bend away from peaks, raised when there is little to estimate it from."""
    sample = size[:: 1 + len(size) // 2000]
    sigma = quantile(sample, 0.25) / 0.319  # the lower quartile of |x| for a normal x
    if len(sample) < len(size):
        quiet = sample[sample <= 4 * sigma]
    else:
        quiet = size[np.correlate(size > 4 * sigma, _GUARD, "same") == 0]
    if len(quiet) >= 20:
        sigma = float(quiet @ quiet / len(quiet)) ** 0.5
    return sigma * (1 + 20 / max(len(quiet), 20))


def _caps(level: _Level, noise: Noise, threshold: float) -> Iterator[tuple[Apex, float, float]]:
    """Each significant stretch between two inflections that has a rise before it and a fall after it."""
    values = level.values
    bend = np.correlate(values, _BEND)  # bend[i] belongs to values[i + 1]
    size = np.abs(bend)
    sigma = _bend_noise(size)
    if 8 * level.spacing <= noise.window:
        # In a crowded trace the peaks pass for noise. No noise of the quiet windows' size can bend more than this.
        sigma = min(sigma, noise.sigma / level.blur**2)
    sigma = max(sigma, noise.floor / level.blur**2)
    if bend.max() <= threshold * sigma:
        return
    concave = bend > 0
    turns = np.flatnonzero(concave[1:] != concave[:-1])[int(concave[0]) :]
    turns = turns[: len(turns) // 2 * 2]
    if not len(turns):
        return
    strength = np.maximum.reduceat(bend, turns + 1)[::2]
    strong = np.flatnonzero(strength > threshold * sigma)
    before, after = turns[2 * strong], turns[2 * strong + 1]
    local = sigma * noise.excess_at((before + after + 3) / 2 * level.spacing)
    middle = (before + after) // 2 + 1
    around = np.sort(size.take(np.abs(middle[:, None] + _NEIGHBOURHOOD), mode="clip"))[:, len(_NEIGHBOURHOOD) // 3]
    local = np.maximum(local, np.minimum(around / 0.43, _RIPPLE_OF_LEVEL * (values[middle] - level.ground)))
    significance = strength[strong] / local
    rise, fall = values[before + 2] - values[before + 1], values[after + 1] - values[after + 2]
    margin = 2 * level.blur * local
    summit = np.minimum(rise, fall) > margin
    # On a slope a peak need have no summit. Then the slope must be gentler on both sides of it than at its inflections.
    length = after - before
    steep = rise + fall > _STEEP * np.abs(rise - fall)
    for near, far in ((before + 1 - length, before + 1 - 2 * length), (after + 2 + length, after + 2 + 2 * length)):
        slope = (values.take(far, mode="clip") - values.take(near, mode="clip")) / (far - near)
        steep &= np.minimum(rise - slope, fall + slope) > 0.15 * (rise + fall)
    chosen = (significance > threshold) & (summit | steep)
    before, after = before[chosen], after[chosen]
    starts = before + 1 + bend[before] / (bend[before] - bend[before + 1])
    ends = after + 1 + bend[after] / (bend[after] - bend[after + 1])
    facts = np.array([starts, ends, significance[chosen], (rise + fall)[chosen]])
    for start, end, sigmas, turn in facts.T.tolist():
        half = (end - start) / 2
        own = max(half**2 - level.blur**2, half**2 / 4) ** 0.5
        apex = Apex((start + half) * level.spacing, max(own * level.spacing, 1.0), sigmas, 0.82 * turn * half)
        yield apex, start * level.spacing, end * level.spacing
