"""The integrator."""

import numpy as np

from gcsulfur.peaks._results import Integration, Peak
from gcsulfur.peaks._settings import IntegrationSettings
from gcsulfur.signals import Trace


def integrate(trace: Trace, settings: IntegrationSettings | None = None) -> Integration:
    time, signal = trace.time_min, trace.signal
    if len(time) < 50:
        return Integration((), 0.0, ("The trace has too few points to integrate.",))
    blocks = np.array_split(signal, 25)
    centres = [block.mean() for block in np.array_split(time, 25)]
    base = np.interp(time, centres, [np.median(block) for block in blocks])
    net = signal - base
    noise = float(1.48 * np.median(np.abs(net))) or 1e-12
    above = np.r_[False, np.convolve(net, np.ones(5) / 5, "same") > noise / 2, False]
    peaks = []
    for a, b in np.flatnonzero(np.diff(above)).reshape(-1, 2):
        top = a + int(net[a:b].argmax())
        if net[top] > 8 * noise and b - a > 6:
            area, height = float(np.trapezoid(net[a:b], time[a:b]) * 60), float(net[top])
            limits = float(time[a]), float(time[b - 1]), float(base[a]), float(base[b - 1])
            peaks.append(Peak(float(time[top]), area, height, *limits, area / height / 64, height / noise))
    return Integration(tuple(peaks), noise)
