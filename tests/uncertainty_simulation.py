"""Simulated days with known truths, to see how often the 95 % intervals cover them.

`python -m tests.uncertainty_simulation` prints the figures that docs/uncertainty.md gives.
"""

import random
from collections import Counter

from gcsulfur.headspace import h2s_ug
from tests.run_documents import GAS, MIX, component, d5303, d5504, d6021, d6228, result_of, shot, x1


def _noisy(rng, role, gas, scale=1.0, exponent=1.0, noise=0.007, **keys):
    """Part of the noise is common to an injection's peaks, and part is each peak's own."""
    common = scale * rng.gauss(1, noise)
    return shot(role, {code: value * rng.gauss(1, noise) for code, value in gas.items()}, common, exponent, **keys)


def _standard(rng, components, expanded_pct):
    """What the cylinder truly holds, and its certificate."""
    error = rng.gauss(1, expanded_pct / 200)
    true = {code: value * error for code, value in components.items()}
    return true, {"CAL": {"components": components, "uncertainty_pct": expanded_pct}}


def _gas_outcomes(result, h2s, total):
    found = result["samples"]["S1"]["total_sulfur"]
    return {"H2S": (component(result, "H2S"), "value", h2s), "total": (found, "ppmv", total)}


def _d5504(rng, expanded_pct=2.0, dilution=1):
    true, standards = _standard(rng, MIX, expanded_pct)
    diluted = rng.gauss(1, 0.015) if dilution > 1 else 1
    run = d5504(
        calibration=[_noisy(rng, "calibration", true) for _ in range(3)],
        samples=[_noisy(rng, "sample", GAS, diluted, dilution=dilution) for _ in range(2)],
        blank=[],
        spikes=[],
        closing=[],
        standards=standards,
        settings={"uncertainty_pct": {"dilution": 3}},
    )
    return _gas_outcomes(result_of(run), 4 * dilution, 10 * dilution)


def _d6228(rng):
    true, standards = _standard(rng, MIX, 2.0)
    calibration = []
    for kpa in (26.6, 66.5, 133):
        k = kpa / 101.325 * rng.gauss(1, 0.0025)
        calibration += [_noisy(rng, "calibration", true, k, 1.9, pressure_kpa=kpa) for _ in range(2)]
    samples = [_noisy(rng, "sample", GAS, 1, 1.9) for _ in range(2)]
    settings = {"response": "power", "uncertainty_pct": {"pressure": 0.5}}
    run = d6228(calibration=calibration, samples=samples, closing=[], standards=standards, settings=settings)
    return _gas_outcomes(result_of(run), 4, 10)


def _d5303(rng):
    true, _ = _standard(rng, {"COS": 10}, 2.0)
    calibration = []
    for ml in (0.1, 0.3, 0.5):
        k = ml * rng.gauss(1, 0.005)
        calibration += [_noisy(rng, "calibration", true, k, 2, volume_ml=ml) for _ in range(2)]
    samples = [_noisy(rng, "sample", {"COS": 2}, 1, 2) for _ in range(2)]
    settings = {"response": "sqrt", "uncertainty_pct": {"volume": 1}}
    run = d5303(calibration=calibration, samples=samples, standard={"uncertainty_pct": 2}, settings=settings)
    return {"COS": (component(result_of(run), "COS"), "value", 2)}


def _d6021(rng):
    true, standards = _standard(rng, {"H2S": 10}, 2.0)
    standard_ug = h2s_ug(true["H2S"], 60 * rng.gauss(1, 0.005), 101.325, 25)

    def readings(ug, kept):
        return [1e4 * ug * (1 - kept) * kept**n * rng.gauss(1, 0.005) for n in range(3)]

    settings = {"uncertainty_pct": {"vial_volume": 1, "specimen_mass": 0, "ambient": 0}}
    run = d6021(readings(0.5, 0.82), standard=readings(standard_ug, 0.8), standards=standards, settings=settings)
    return {"H2S": (component(result_of(run), "H2S"), "value", 1.0)}


def _x1(rng):
    true, standards = _standard(rng, {"H2S": 10}, 1.0)
    run = x1(second=[_noisy(rng, "sample", GAS, noise=0.003, analysis=2) for _ in range(3)], standards=standards)
    for injection in run["injections"][6:9]:
        injection["peaks"] = _noisy(rng, "calibration", true, noise=0.003)["peaks"]
    return _gas_outcomes(result_of(run), 4, 10)


SCENARIOS = {
    "D5504, standard known to 2 %": _d5504,
    "D5504, standard known to 0.2 %": lambda rng: _d5504(rng, 0.2),
    "D5504, diluted tenfold": lambda rng: _d5504(rng, dilution=10),
    "D6228, power law from three pressures": _d6228,
    "D5303, square root from three volumes": _d5303,
    "D6021": _d6021,
    "D5504-X1": _x1,
}


def coverage(scenario, days, seed=1):
    """The share of days on which each result's interval holds the truth."""
    rng, covered = random.Random(seed), Counter()
    for _ in range(days):
        for name, (found, key, truth) in SCENARIOS[scenario](rng).items():
            assert not found["uncertainty"]["missing"]
            covered[name] += abs(found[key] - truth) <= found["expanded_uncertainty"]
    return {name: count / days for name, count in covered.items()}


if __name__ == "__main__":
    for title in SCENARIOS:
        print(title, {name: f"{100 * share:.1f} %" for name, share in coverage(title, 2000).items()})
