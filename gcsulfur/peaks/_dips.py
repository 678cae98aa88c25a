"""Negative dips, as a valve switch or a quenching hydrocarbon leaves them. No baseline may be anchored in one."""

import numpy as np

from gcsulfur.peaks._noise import quantile
from gcsulfur.signals import Floats

# The trace is looked at as this many samples, for narrow dips and then for wide ones.
_SAMPLES = (768, 256)
_WINDOW = 64
_HOP = 8
_DEEP_SIGMAS = 8.0
# On a plain slope the lowest sample lies 1.25 of these spreads under the lower quartile.
_DEEP_SPREADS = 6.0


def bridge_dips(signal: Floats, sigma: float) -> None:
    """Fill, in place, each trough that falls far below a level stretch of baseline and soon comes back."""
    for samples in _SAMPLES:
        _bridge(signal, sigma, max(len(signal) // samples, 1))


def _bridge(signal: Floats, sigma: float, bunch: int) -> None:
    coarse = signal[: len(signal) // bunch * bunch].reshape(-1, bunch).dot(np.full(bunch, 1 / bunch))
    if len(coarse) < 2 * _WINDOW:
        return
    ordered = np.sort(coarse[np.arange(0, len(coarse) - _WINDOW + 1, _HOP)[:, None] + np.arange(_WINDOW)])
    lowest, level, above = ordered[:, 0], ordered[:, _WINDOW // 4], ordered[:, _WINDOW * 9 // 20]
    depth = np.maximum(_DEEP_SIGMAS * sigma, _DEEP_SPREADS * (above - level))
    # A level stretch above nearly all the trace is the flat top of a peak.
    for index in np.flatnonzero((level - lowest > depth) & (level <= quantile(coarse, 0.9))).tolist():
        first = index * _HOP * bunch
        window = signal[first : first + _WINDOW * bunch]
        bottom = int(window.argmin())
        # On a slope, only a window that is centred on the dip knows the level there.
        if bottom > 0.6 * len(window) and index < len(ordered) - 1:
            continue
        back = window >= level[index]
        if level[index] - window[bottom] > depth[index] and back[:bottom].any() and back[bottom:].any():
            start, end = bottom - int(back[bottom::-1].argmax()), bottom + int(back[bottom:].argmax())
            # Its shallow rims go too, or they would leave two notches.
            rim = (end - start) // 2
            start, end = max(first + start - rim, 0), min(first + end + rim, len(signal) - 1)
            ends = [float(signal[max(at - rim // 4, 0) : at + rim // 4 + 1].mean()) for at in (start, end)]
            highest = above[index] + depth[index]
            before, after = (rest if rest < highest else float(above[index]) for rest in ends)
            line = np.linspace(before, after, end + 1 - start)
            # A peak's foot that reaches into the stretch is kept, and blended in so that it leaves no step.
            over = np.maximum(signal[start : end + 1] - line, 0)
            signal[start : end + 1] = line + over**3 / (over**2 + (3 * sigma) ** 2)
