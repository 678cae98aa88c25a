import numpy as np
import pytest

from gcsulfur import trace_checks
from gcsulfur.peaks import integrate
from gcsulfur.signals import Trace
from gcsulfur.simulate import SimulatedPeak, chromatogram

BOTH = {0: "H2S", 1: "COS"}


def _integrated(*peaks, **options):
    return integrate(chromatogram([SimulatedPeak(*peak) for peak in peaks], **options))


def _breaches(findings):
    assert findings
    return [finding.compound for finding in findings if finding.breached]


@pytest.mark.parametrize("ceiling", [300, 10_000, 30_000])
@pytest.mark.parametrize("noise_after", [0, 1])
def test_a_flat_top_is_saturation_even_with_noise_on_it(ceiling, noise_after):
    trace = chromatogram([SimulatedPeak(3, 1e5), SimulatedPeak(5, 500)], saturate_at=ceiling)
    noisy = trace.signal + noise_after * np.random.default_rng(0).standard_normal(len(trace.signal))
    found = integrate(Trace(trace.time_min, noisy))
    assert _breaches(trace_checks.saturation(found, BOTH)) == ["H2S"]
    assert found.peaks[0].rt_min == pytest.approx(3, abs=0.01)
    assert _breaches(trace_checks.saturation(found, {1: "COS"})) == []


@pytest.mark.parametrize("area", [600, 6000, 60_000, 600_000])
def test_a_round_top_levelled_by_coarse_digits_is_not_saturation(area):
    trace = chromatogram([SimulatedPeak(3, area, 4)], rate_hz=20)
    found = integrate(Trace(trace.time_min, 4 * np.round(trace.signal / 4)))
    assert _breaches(trace_checks.saturation(found, {0: "H2S"})) == []


@pytest.mark.parametrize("area", [1.3e5, 2e5, 3e5, 4.5e5])
def test_an_m_shape_is_one_self_quenched_peak(area):
    found = _integrated((3, area), (5, 5000, 1.3), quench_above=1e4)
    assert len(found.peaks) == 2
    assert _breaches(trace_checks.self_quench(found, BOTH)) == ["H2S"]


@pytest.mark.parametrize("apart_min", [0.06, 0.08, 0.1, 0.14])
def test_two_compounds_of_one_height_are_not_an_m_shape(apart_min):
    found = _integrated((3, 1e5, 1.2, 0), (3 + apart_min, 1e5, 1.2, 0), (7, 5e4, 1.35, 0))
    assert len(found.peaks) == 3
    assert _breaches(trace_checks.self_quench(found, BOTH)) == []


@pytest.mark.parametrize(("sigmas_apart", "breached"), [(4, True), (5.4, True), (5.8, False), (20, False)])
def test_the_valley_is_judged_against_the_smaller_peak(sigmas_apart, breached):
    found = _integrated((3, 2e5, 1.2, 0), (3 + sigmas_apart * 0.02, 1e5, 1.2, 0))
    (finding,) = trace_checks.resolution(found, BOTH)
    between = np.linspace(0, sigmas_apart, 1000)
    valley = 100 * (2 * np.exp(-(between**2) / 2) + np.exp(-((between - sigmas_apart) ** 2) / 2)).min()
    assert (finding.breached, finding.value) == (breached, pytest.approx(valley, abs=0.2))


def test_a_small_peak_on_a_tail_is_not_resolved():
    found = _integrated((3, 1e6, 1.2, 1.2), (3.16, 1e4, 1.2, 1.2))
    assert _breaches(trace_checks.resolution(found, BOTH)) == ["COS"]


def test_a_neighbour_that_is_not_reported_does_not_fail_resolution():
    found = _integrated((3, 2e5), (3.08, 1e5), (5, 1e5))
    assert _breaches(trace_checks.resolution(found, {0: "H2S", 2: "DMS"})) == []


def test_noise_in_the_valley_of_faint_peaks_does_not_fail_resolution():
    for seed in range(10):
        assert _breaches(trace_checks.resolution(_integrated((3, 15), (3.15, 15), seed=seed), BOTH)) == []


def test_only_a_large_hydrocarbon_peak_at_the_same_time_quenches():
    sulfur = _integrated((2.5, 1000), (4, 1000), (6, 1000))
    hydrocarbons = _integrated((2.1, 1e7), (2.55, 5e5, 2), (4, 2e4))
    (finding,) = trace_checks.hydrocarbon_quench(sulfur, {0: "COS", 1: "MeSH", 2: "DMS"}, hydrocarbons)
    assert (finding.breached, finding.compound, finding.value) == (True, "COS", pytest.approx(4.75, abs=0.05))
    assert _breaches(trace_checks.hydrocarbon_quench(sulfur, {0: "COS"}, _integrated())) == []


@pytest.mark.parametrize(("noise", "height", "breached"), [(0.1, 1.2, False), (0.1, 1.19, True), (0, 1, False)])
def test_sensitivity_asks_for_twice_the_peak_to_peak_noise(noise, height, breached):
    assert trace_checks.sensitivity(noise, height)[0].breached is breached
