"""The trace made ready: evenly spaced, near zero, and free of spikes. Later steps count in points, not minutes."""

from dataclasses import dataclass

import numpy as np

from gcsulfur.peaks._dips import bridge_dips
from gcsulfur.peaks._noise import Noise, measure_noise, quantile
from gcsulfur.signals import Floats, Trace

MIN_POINTS = 20
_MAX_SPIKE_POINTS = 3
_SPIKE_SIGMAS = 9.0
# A spike leaps this many times further than the points beside it move. No peak over a point wide does.
_SPIKE_ABRUPTNESS = 6.0


@dataclass(frozen=True, eq=False)
class Grid:
    signal: Floats  # less `offset`
    offset: float
    first_min: float
    step_min: float
    noise: Noise
    spikes: int

    def time(self, point: float) -> float:
        return float(self.first_min + point * self.step_min)

    def point(self, time_min: float) -> int:
        """The nearest point that the trace has."""
        return round(min(max((time_min - self.first_min) / self.step_min, 0), len(self.signal) - 1))


def prepare(trace: Trace, remove_spikes: bool) -> Grid:
    time, offset = trace.time_min, float(trace.signal.min())
    signal = np.asarray(trace.signal, dtype=np.float64) - offset
    noise = measure_noise(signal)
    span = float(time[-1] - time[0])
    step = span / (len(time) - 1)
    even = _is_even(time, step)
    spikes = _bridge_spikes(signal, noise.sigma, even) if remove_spikes else 0
    if not even:
        count = min(round(span / quantile(np.diff(time), 0.25)), 8 * len(time))
        step = span / count
        signal = _resample(time, signal, np.linspace(time[0], time[-1], count + 1))
    if (spikes or not even) and np.ptp(signal) > 0:
        noise = measure_noise(signal)
    bridge_dips(signal, noise.sigma)
    return Grid(signal, offset, float(time[0]), step, noise, spikes)


def _is_even(time: Floats, step: float) -> bool:
    """Times printed to a few decimals are uneven only by their rounding."""
    astray = np.arange(len(time), dtype=np.float64)
    astray *= step
    astray -= time
    return bool(astray.max() - astray.min() <= 0.6 * step)


def _resample(time: Floats, signal: Floats, even: Floats) -> Floats:
    # Imported here because it is slow to load and few traces are uneven.
    from scipy.interpolate import Akima1DInterpolator

    return np.asarray(Akima1DInterpolator(time, signal, method="makima")(even))


def _bridge_spikes(signal: Floats, sigma: float, even: bool) -> int:
    """Replace, in place, each jump that comes straight back; return how many there were."""
    steps = signal[1:] - signal[:-1]
    signed = steps[1:] - steps[:-1]
    bends = np.abs(signed)
    least = _SPIKE_SIGMAS * sigma
    at = np.flatnonzero(bends[2:-5] > least) + 4
    # The bend into a spike comes from nowhere and reverses at once. Testing that first spares most traces the rest.
    at = at[signed[at - 1] / signed[at - 2] < -0.3]
    at = at[bends[at - 2] > 4 * (np.maximum(bends[at - 3], bends[at - 4]) - 5 * sigma)]
    count = 0
    for length in range(1, _MAX_SPIKE_POINTS + 1):
        at = at[at + length + 2 < len(signal)]
        if not len(at):
            break
        known = np.array([-2, -1, length, length + 1])
        inside = np.arange(length)
        bridge = signal[at[:, None] + known] @ _CUBICS[length]
        leap = signal[at[:, None] + inside] - bridge
        restless = bends.take(np.add.outer(at, [-4, -3, length, length + 1]), mode="clip").max(axis=1)
        if not even:  # then any slope looks jagged from point to point
            restless += np.abs(steps[at - 2]) + np.abs(steps[at + length])
        size = np.abs(leap)
        # A corner, as at the edge of a flat top, bends once; a spike bends going in and again coming out.
        bent = (bends[at - 2] > 0.7 * size[:, 0]) & (bends[at + length - 1] > 0.7 * size[:, -1])
        spike = (
            bent
            & (size.min(axis=1) > np.maximum(least, _SPIKE_ABRUPTNESS * (restless - 5 * sigma)))
            & (np.abs(leap.sum(axis=1)) >= 0.999 * size.sum(axis=1))
        )
        # A narrow peak rises to its middle point; a spike is at full height at once.
        spike &= size.min(axis=1) > (0.5 if length == _MAX_SPIKE_POINTS else 0) * size.max(axis=1)
        signal[at[spike, None] + inside] = bridge[spike]
        count += int(spike.sum())
        at = at[~spike]
    return count


def _cubic_weights(length: int) -> Floats:
    """Weights that carry two points on either side across a gap of this length."""
    known = np.vander([-2.0, -1.0, length, length + 1.0], 4)
    return (np.vander(np.arange(length), 4) @ np.linalg.inv(known)).T


_CUBICS = {length: _cubic_weights(length) for length in range(1, _MAX_SPIKE_POINTS + 1)}
