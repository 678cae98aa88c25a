"""The trace's own noise, measured where nothing elutes."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from gcsulfur.signals import Floats

_WINDOWS = 64
_ROUGHNESS_BLOCK = 64
# A sixth difference sees noise but hardly any peak that is a few points wide. Scaled to pass white noise unchanged.
_SIXTH_DIFFERENCE = np.array([1, -6, 15, -20, 15, -6, 1]) / np.sqrt(924)
_SECOND_DIFFERENCE = np.array([1, -2, 1]) / np.sqrt(6)


@dataclass(frozen=True, eq=False)
class Noise:
    sigma: float  # standard deviation of the quiet baseline
    least: float  # the same in the very quietest stretch; far lower where small peaks crowd the rest
    window: int  # points over which it was measured
    floor: float  # what rounding of the recorded values alone can do
    excess: Floats  # block by block, how many times rougher than the quiet baseline the signal is; at least 1

    def excess_at(self, points: Floats) -> Floats:
        return self.excess[np.clip(points // _ROUGHNESS_BLOCK, 0, len(self.excess) - 1).astype(np.intp)]


def measure_noise(signal: Floats) -> Noise:
    floor = _rounding_floor(signal)
    window = min(max(len(signal) // _WINDOWS, 12), 4096)
    sigma, least = _quiet_sigmas(signal, window)
    return Noise(max(sigma, floor), max(least, floor), window, floor, _excess_roughness(signal, floor))


def quantile(values: Floats, fraction: float) -> float:
    """As numpy's, without the interpolation that makes it ten times slower on short arrays."""
    rank = int(fraction * len(values))
    ordered = values.copy()
    ordered.partition(rank)
    return float(ordered[rank])


def _rounding_floor(signal: Floats) -> float:
    steps = np.abs(signal[1:] - signal[:-1])
    single_precision = 1e-7 * float(np.ptp(signal))
    if not 0 < np.count_nonzero(steps) < 0.7 * len(steps):
        return single_precision
    # A signal that often stands still is rounded more coarsely than its noise, and blips by whole steps.
    return max(float(steps[steps > 0].min()) / 12**0.5, single_precision)


def _quiet_sigmas(signal: Floats, length: int) -> tuple[float, float]:
    """Scatter about a parabola in the quieter windows. Point-to-point differences would miss filtered noise."""
    windows = signal[: len(signal) // length * length].reshape(-1, length)
    basis = _parabolas(length)
    residuals = windows - np.einsum("wk,kp->wp", np.einsum("wp,kp->wk", windows, basis), basis)
    variances = np.einsum("wp,wp->w", residuals, residuals) / (length - 3)
    sigma = float(variances[variances <= 3 * quantile(variances, 0.2)].mean() ** 0.5)
    return sigma, min(sigma, 2 * float(variances.min(initial=sigma**2, where=variances > 1e-6 * sigma**2)) ** 0.5)


@lru_cache(maxsize=16)
def _parabolas(length: int) -> Floats:
    line = np.linspace(-1, 1, length)
    basis = np.array([np.ones(length), line, line**2 - (line**2).mean()])
    return basis / np.linalg.norm(basis, axis=1, keepdims=True)


def _block_medians(signal: Floats, kernel: Floats, count: int) -> Floats:
    blocks = np.correlate(signal, kernel, "same")[: count * _ROUGHNESS_BLOCK].reshape(count, -1)
    np.abs(blocks, out=blocks).sort()
    return blocks[:, _ROUGHNESS_BLOCK // 2]


def _excess_roughness(signal: Floats, floor: float) -> Floats:
    """A photomultiplier is noisier under a peak or on column bleed, and thresholds have to follow."""
    count = len(signal) // _ROUGHNESS_BLOCK
    if count < 4:
        return np.ones(1)
    rough, bent = (_block_medians(signal, kernel, count) for kernel in (_SIXTH_DIFFERENCE, _SECOND_DIFFERENCE))
    ratio = rough / max(quantile(rough, 0.3), floor)
    # Below 1.5 the ratio is only the scatter of a median. Crowded narrow peaks are far more bent than rough.
    return np.where((ratio > 1.5) & (rough > 0.3 * bent), ratio, 1.0)
