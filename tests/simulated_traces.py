"""Families of random chromatograms with known areas, for the integrator's tests and its benchmark."""

import zlib

import numpy as np

from gcsulfur.signals import Trace
from gcsulfur.simulate import SimulatedPeak, chromatogram

FAMILIES = (
    "plain",
    "tailing",
    "filtered noise",
    "shot noise",
    "coarse digits",
    "slow sampling",
    "uneven sampling",
    "five decades",
    "spikes",
    "dips",
    "bleed",
    "power law",
    "crowded",
    "fused pairs",
    "near the limit",
    "faint",
    "blank",
)
_HEIGHTS = {"five decades": (300, 3e7), "near the limit": (30, 80), "faint": (6, 12), "slow sampling": (600, 2e4)}
_SPACINGS = {"tailing": 90, "five decades": 21, "crowded": 13.5}


def simulated(family, seed):
    """A trace and its true peaks. Heights are in standard deviations of the noise, spacings in peak sigmas."""
    random = np.random.default_rng([seed, zlib.crc32(family.encode())])
    between = random.uniform
    sigma = float(np.exp(between(np.log(0.6), np.log(3))))
    tail = between(1, 4) if family == "tailing" else between(0, 0.6)
    options = {"rate_hz": random.choice([5, 10, 20]), "drift": between(-30, 60), "bleed": between(0, 80)}
    options |= {"seed": seed, "noise": 1, "wander": between(0, 3)}
    options |= {
        "filtered noise": {"noise_filter_s": between(0.1, 0.6) * sigma},
        "slow sampling": {"rate_hz": between(1.5, 2.5) / sigma},
        "spikes": {"spikes": 12},
        "bleed": {"bleed": between(300, 1500), "wander": between(3, 15)},
        "power law": {"exponent": between(1.7, 2)},
        "blank": {
            "noise_filter_s": random.choice([0, 0.2, 1, 3]),
            "spikes": random.choice([0, 5]),
            "wander": between(0, 10),
            "bleed": between(0, 500),
        },
    }.get(family, {})

    peaks, dips = [], []
    times = [] if family == "blank" else np.arange(60, 780, _SPACINGS.get(family, 37.5) * sigma)[:30]
    for number, time in enumerate(times):
        width = sigma * (1 + time / 1600)
        area = np.exp(between(*np.log(_HEIGHTS.get(family, (300, 2e4))))) * 2.5 * width * (1 + tail**2) ** 0.35
        rt = (time + between(-0.4, 0.4) * sigma) / 60
        peaks.append(SimulatedPeak(rt, area, width, tail * width))
        if family == "fused pairs":
            peaks.append(SimulatedPeak(rt + between(4, 7) * width / 60, area * between(0.5, 2), width, tail * width))
        if family == "dips" and number % 2:
            beside = random.choice([-1, 1]) * between(7, 12) * width / 60
            dips.append(SimulatedPeak(rt + beside, -between(50, 750) * width, width, 0))

    trace = chromatogram(peaks + dips, **options)
    time, signal = trace.time_min, trace.signal
    if family == "shot noise":
        signal = signal + 0.2 * np.sqrt(np.maximum(signal - 50, 0)) * random.standard_normal(len(signal))
    if family == "coarse digits":
        signal = 4 * np.round(signal / 4)
    if family == "uneven sampling":
        kept = random.random(len(signal)) < 0.7
        time, signal = time[kept], signal[kept]
    return Trace(time, signal), peaks


def compare(found, truth):
    """The relative area error of each true peak (infinite if missed), and how many of `found` are not there.

    `found` is pairs of retention time and area.
    """
    errors, matched = [], set()
    for peak in truth:
        near = [pair for pair in found if abs(pair[0] - peak.rt_min) * 60 < 1.5 * peak.sigma_s]
        best = max(near, key=lambda pair: pair[1], default=None)
        matched.add(best)
        errors.append(best[1] / peak.area - 1 if best else np.inf)
    return np.array(errors), sum(pair not in matched for pair in found)
