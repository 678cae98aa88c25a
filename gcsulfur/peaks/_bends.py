"""Caps: stretches where the signal bends downwards by more than its noise can, at any width.

The signal is smoothed ever more widely, each level twice the last. Each level measures its own noise, so filtered
noise and a wandering baseline raise the threshold at just the widths where they could pass for peaks.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from gcsulfur.peaks._noise import Noise, quantile
from gcsulfur.signals import Floats

_LIGHT = np.array([0.25, 0.5, 0.25])
_GAUSSIAN = np.exp(-0.5 * (np.arange(-5, 6) / 1.8) ** 2)
_GAUSSIAN /= _GAUSSIAN.sum()
# The smoothing's standard deviation in a level's own samples: the first level's, and every other's.
_LIGHT_BLUR, _BLUR = 0.8, 2.1
_BEND = np.array([-1.0, 2.0, -1.0])
_GUARD = np.ones(11)
_MIN_SAMPLES = 60
_NEIGHBOURHOOD = np.arange(-48, 49, 2)
# Ripple that grows with the signal bends it by no more than this share of its level.
_RIPPLE_OF_LEVEL = 2e-4
# A bump with no summit must change the slope by at least this share of the slope that it stands on.
_STEEP = 0.3


class Cap(NamedTuple):
    """The stretch between two inflections. Positions and widths are in points of the trace."""

    blur: float  # of the level that shows it
    start: float
    end: float
    sigma: float  # half its length, less the blur
    significance: float  # its bend, in standard deviations of the noise
    depth: float  # the height of a Gaussian that bends as much
    peaked: float  # 1 with a rise before it and a fall after it; 0 for a shoulder or the knee of a step


def find_caps(signal: Floats, noise: Noise, threshold: float) -> list[Cap]:
    """From the finest level to the coarsest. The levels lie end to end in one array, to be searched in one go."""
    levels = _levels(signal)
    bounds = np.cumsum([0, *map(len, levels)])
    spacings = [1, *(2**power for power in range(len(levels) - 1))]
    blurs = [_LIGHT_BLUR, *[_BLUR] * (len(levels) - 1)]
    values = np.concatenate(levels)
    bend = np.correlate(values, _BEND, "same")
    bend[bounds[:-1]] = bend[bounds[1:] - 1] = 0
    bends = [bend[low:high] for low, high in pairwise(bounds)]
    quiet = [_level_noise(*level, noise) for level in zip(bends, spacings, blurs, strict=True)]
    loud = np.concatenate([own > threshold * sigma for own, sigma in zip(bends, quiet, strict=True)])
    onsets = (loud[1:] > loud[:-1]).nonzero()[0]
    if not len(onsets):
        return []

    concave = bend > 0
    turns = (concave[1:] != concave[:-1]).nonzero()[0]
    opening = turns.searchsorted(onsets, side="right") - 1
    opening = opening[np.append(True, opening[1:] > opening[:-1])]
    before, after = turns[opening], turns[opening + 1]
    strength = np.maximum.reduceat(bend, np.array([before, after]).T.ravel() + 1)[::2]
    level = bounds.searchsorted(before, side="right") - 1
    first, last = bounds[level], bounds[level + 1] - 1
    spacing, blur, sigma = np.array([spacings, blurs, quiet])[:, level]

    middle = (before + after + 1) // 2
    around = np.abs(bend[(middle[:, None] + _NEIGHBOURHOOD).clip(first[:, None] + 1, last[:, None] - 1)])
    ripple = np.sort(around)[:, len(_NEIGHBOURHOOD) // 3] / 0.43  # the lower third of |x| for a normal x
    ground = quantile(signal[:: 1 + len(signal) // 500], 0.1)
    ripple = np.minimum(ripple, _RIPPLE_OF_LEVEL * (values[middle] - ground))
    sigma = np.maximum(sigma * noise.excess_at((middle - first) * spacing), ripple)

    rise, fall = values[before + 1] - values[before], values[after] - values[after + 1]
    summit = np.minimum(rise, fall) > 2 * blur * sigma
    # On a slope a peak need have no summit. Then the slope must be gentler on both sides of it than at its inflections.
    steep = rise + fall > _STEEP * np.abs(rise - fall)
    for edge, stride in ((before, before - after), (after + 1, after - before)):
        near, far = values[(edge + stride * np.array([[1], [2]])).clip(first, last)]
        slope = (far - near) / stride
        steep &= np.minimum(rise - slope, fall + slope) > 0.15 * (rise + fall)

    start = before - first + bend[before] / (bend[before] - bend[before + 1])
    end = after - first + bend[after] / (bend[after] - bend[after + 1])
    half = (end - start) / 2
    own = np.maximum(np.sqrt(np.maximum(half**2 - blur**2, half**2 / 4)) * spacing, 1)
    depth = 0.82 * (rise + fall) * half
    caps = np.array([blur * spacing, start * spacing, end * spacing, own, strength / sigma, depth, summit | steep])
    whole = (before > first) & (after + 1 < last)
    return list(map(Cap._make, caps[:, whole & (strength > threshold * sigma)].T.tolist()))


def _levels(signal: Floats) -> list[Floats]:
    levels = [_smooth(signal, _LIGHT)]
    while len(signal) >= _MIN_SAMPLES:
        levels.append(_smooth(signal, _GAUSSIAN))
        signal = levels[-1][::2]
    return levels


def _smooth(values: Floats, kernel: Floats) -> Floats:
    half = len(kernel) // 2
    return np.correlate(np.concatenate((values[half:0:-1], values, values[-2 : -half - 2 : -1])), kernel)


def _level_noise(bend: Floats, spacing: int, blur: float, noise: Noise) -> float:
    """Root mean square of the bend away from peaks, raised when there is little to estimate it from."""
    sample = np.abs(bend[:: 1 + len(bend) // 2000])
    sigma = quantile(sample, 0.25) / 0.319  # the lower quartile of |x| for a normal x
    loud = sample > 4 * sigma
    quiet = sample[~loud if len(sample) < len(bend) else np.correlate(loud, _GUARD, "same") == 0]
    if len(quiet) >= 20:
        sigma = (float(quiet.dot(quiet)) / len(quiet)) ** 0.5
    sigma *= 1 + 20 / max(len(quiet), 20)
    if 8 * spacing <= noise.window:
        # In a crowded trace the peaks pass for noise. No noise of the quiet windows' size can bend more than this.
        sigma = min(sigma, noise.sigma / blur**2)
    return max(sigma, noise.floor / blur**2)
