"""Simulated sulfur chromatograms whose true areas are known. The same arguments give the same trace."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from gcsulfur.signals import Floats, Trace


@dataclass(frozen=True)
class SimulatedPeak:
    """A Gaussian band with an exponential tail. Its apex is at `rt_min`; a negative area makes a dip."""

    rt_min: float
    area: float  # signal × seconds, before any planted fault
    sigma_s: float = 1.2
    tail_s: float = 0.4


def chromatogram(
    peaks: Iterable[SimulatedPeak],
    *,
    seed: int = 0,
    length_min: float = 14.0,
    rate_hz: float = 10.0,
    offset: float = 50.0,
    noise: float = 0.5,
    noise_filter_s: float = 0.0,
    drift: float = 0.0,
    bleed: float = 0.0,
    wander: float = 0.0,
    spikes: int = 0,
    exponent: float = 1.0,
    saturate_at: float | None = None,
    quench_above: float | None = None,
) -> Trace:
    """A detector's signal for these peaks.

    `noise` is a standard deviation, after a first-order filter of time constant `noise_filter_s`. Over the run the
    baseline rises by `drift` in a line and by `bleed` in a curve, and swings slowly by `wander`. `exponent` raises the
    bands to a power, as a raw flame photometric detector does, keeping each lone peak's area. Two faults can be
    planted, both as heights above the baseline: `saturate_at` cuts peaks flat, and above `quench_above` more sulfur
    gives less light, so that a peak turns into an M.
    """
    random = np.random.default_rng(seed)
    seconds = np.arange(round(length_min * 60 * rate_hz)) / rate_hz
    response = _response(peaks, seconds, exponent)
    if quench_above is not None:
        load = np.maximum(response, 0) / (math.e * quench_above)
        response = response * np.exp(-load)
    progress = seconds / (length_min * 60)
    signal = offset + response + drift * progress + bleed * progress**3
    signal += wander * np.sin(2 * np.pi * (random.uniform(1, 3) * progress + random.uniform()))
    signal += noise * _unit_noise(random, len(seconds), noise_filter_s * rate_hz)
    signal[random.integers(len(seconds), size=spikes)] += noise * random.uniform(20, 200, size=spikes)
    if saturate_at is not None:
        signal = np.minimum(signal, offset + saturate_at)
    return Trace(seconds / 60, signal)


def _response(peaks: Iterable[SimulatedPeak], seconds: Floats, exponent: float) -> Floats:
    amount = np.zeros(len(seconds))
    for peak in peaks:
        offsets, shape = _band(peak.sigma_s, peak.tail_s)
        size = (abs(peak.area) / np.trapezoid(shape**exponent, offsets)) ** (1 / exponent)
        times = offsets + 60 * peak.rt_min
        span = slice(*np.searchsorted(seconds, times[[0, -1]]))
        amount[span] += math.copysign(size, peak.area) * np.interp(seconds[span], times, shape)
    return np.sign(amount) * np.abs(amount) ** exponent


def _band(sigma_s: float, tail_s: float) -> tuple[Floats, Floats]:
    """A finely sampled shape, and each sample's seconds from the apex."""
    step = sigma_s / 50
    shape = np.exp(-0.5 * np.linspace(-7, 7, 701) ** 2)
    if tail_s > 0:
        shape = np.convolve(shape, np.exp(-np.arange(0, 20 * tail_s, step) / tail_s))
    return (np.arange(len(shape)) - shape.argmax()) * step, shape / shape.max()


def _unit_noise(random: np.random.Generator, count: int, filter_points: float) -> Floats:
    if filter_points <= 0:
        return random.standard_normal(count)
    kernel = np.exp(-np.arange(math.ceil(8 * filter_points) + 1) / filter_points)
    return np.convolve(random.standard_normal(count + len(kernel) - 1), kernel / np.linalg.norm(kernel), "valid")
