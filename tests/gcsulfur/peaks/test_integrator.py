import json
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gcsulfur.peaks import Integration, integrate
from gcsulfur.signals import Trace
from gcsulfur.simulate import SimulatedPeak, chromatogram
from tests.simulated_traces import FAMILIES, compare, simulated


def _scored(family, seeds):
    errors, false = [], 0
    for seed in seeds:
        trace, truth = simulated(family, seed)
        some, wrong = compare([(peak.rt_min, peak.area) for peak in integrate(trace).peaks], truth)
        errors, false = [*errors, *some], false + wrong
    return np.abs(errors), false


@pytest.mark.parametrize("family", [family for family in FAMILIES if family not in ("faint", "blank")])
def test_areas_come_out_true_in_every_family_of_chromatogram(family):
    errors, false = _scored(family, range(4))
    assert false == 0
    assert errors.max() < 0.1
    assert np.median(errors) < (0.02 if family == "near the limit" else 0.005)


def test_peaks_six_times_the_noise_are_found():
    errors, false = _scored("faint", range(6))
    assert (np.isfinite(errors).all(), false) == (True, 0)


def test_blanks_have_no_peaks_whatever_their_noise_and_drift():
    assert _scored("blank", range(60))[1] == 0


def test_a_gaussian_has_its_textbook_figures():
    truth = [SimulatedPeak(3, 10_000, 1.5, 0), SimulatedPeak(3.5, 5_000, 1.5, 0)]
    result = integrate(chromatogram(truth, noise=0.5))
    first, second = result.peaks
    assert result.noise == pytest.approx(0.5, rel=0.1)
    assert first.rt_min == pytest.approx(3, abs=2e-4)
    assert first.height == pytest.approx(10_000 / (1.5 * (2 * np.pi) ** 0.5), rel=0.002)
    assert first.width_min * 60 == pytest.approx(2.3548 * 1.5, rel=0.005)
    assert first.tailing == pytest.approx(1, abs=0.01)
    assert first.signal_to_noise == first.height / result.noise
    assert (first.baseline_start, first.baseline_end) == pytest.approx((50, 50), abs=1)
    assert (first.resolution, second.resolution) == (None, pytest.approx(30 / (4 * 1.5), rel=0.01))
    assert (first.flags, first.valley_after, result.warnings) == ((), 0, ())


@pytest.mark.parametrize("bleed", [1500, 5000, 20_000])
def test_the_last_peak_ends_on_steep_bleed_and_does_not_run_to_the_end_of_the_trace(bleed):
    (peak,) = integrate(chromatogram([SimulatedPeak(12, 3 * bleed, 4, 2)], bleed=bleed, noise=0.1)).peaks
    assert (peak.area, peak.flags) == (pytest.approx(3 * bleed, rel=0.03), ())


def test_a_long_tail_is_kept():
    (peak,) = integrate(chromatogram([SimulatedPeak(3, 100_000, 1, 10)])).peaks
    assert peak.area == pytest.approx(100_000, rel=0.005)
    assert peak.tailing > 4


def test_noise_is_measured_whole_when_it_has_been_filtered():
    assert integrate(chromatogram([], noise=2, noise_filter_s=0.4, drift=500)).noise == pytest.approx(2, rel=0.15)


@pytest.mark.parametrize(
    ("scale", "offset", "stretch", "delay"), [(1e-9, 0, 1, 0), (1e6, -3e9, 1, 0), (1, 1e6, 60, 0), (7, 0, 1 / 60, -5)]
)
@pytest.mark.parametrize("family", ["plain", "fused pairs", "coarse digits", "faint"])
def test_the_answer_is_the_same_at_any_scale_offset_or_unit_of_time(family, scale, offset, stretch, delay):
    trace, _ = simulated(family, 1)
    plain = integrate(trace).peaks
    other = integrate(Trace(trace.time_min * stretch + delay, trace.signal * scale + offset)).peaks
    assert [peak.area / scale / stretch for peak in other] == pytest.approx([peak.area for peak in plain], rel=1e-6)


def test_fused_peaks_share_a_baseline_and_a_drop_line():
    first, second = integrate(chromatogram([SimulatedPeak(3, 9000, 1.2, 0), SimulatedPeak(3.08, 7000, 1.2, 0)])).peaks
    assert (first.end_min, first.baseline_end) == (second.start_min, pytest.approx(50, abs=1))
    assert first.flags == second.flags == ("fused",)
    assert (first.area, second.area) == pytest.approx((9000, 7000), rel=0.01)


@pytest.mark.parametrize("area", [2e4, 1e5, 4e5])
def test_the_valley_beside_a_small_neighbour_is_not_taken_for_baseline(area):
    peaks = integrate(chromatogram([SimulatedPeak(2.89, 2e4, 2.2, 0), SimulatedPeak(3.02, area, 1.8, 0.6)])).peaks
    assert peaks[-1].area == pytest.approx(area, rel=0.05)
    assert peaks[-1].baseline_start == pytest.approx(50, abs=3)


def test_a_rider_is_skimmed_and_its_host_keeps_the_tail():
    host, rider = integrate(chromatogram([SimulatedPeak(3, 1e6, 4, 20), SimulatedPeak(4.2, 5000, 1, 0)])).peaks
    assert rider.flags == ("rider",)
    assert host.end_min > rider.end_min
    assert host.area == pytest.approx(1e6, rel=0.01)
    assert rider.area == pytest.approx(5000, rel=0.06)


def test_a_glitch_on_a_flank_does_not_cut_the_peak():
    truth = [SimulatedPeak(3, 1e5, 4, 0), SimulatedPeak(3.07, 30, 0.2, 0)]
    assert max(peak.area for peak in integrate(chromatogram(truth)).peaks) == pytest.approx(1e5, rel=0.002)


def test_a_dip_beside_a_peak_adds_nothing_to_it():
    (peak,) = integrate(chromatogram([SimulatedPeak(3, 2000), SimulatedPeak(2.85, -1500)])).peaks
    assert peak.area == pytest.approx(2000, rel=0.01)


@pytest.mark.parametrize("rise", [400, -400])
def test_a_step_in_the_baseline_is_no_peak(rise):
    trace = chromatogram([], drift=-20)
    assert integrate(Trace(trace.time_min, trace.signal + rise * np.tanh((trace.time_min - 6) * 40))).peaks == ()


@pytest.mark.parametrize("points", [1, 2, 3])
def test_a_spike_is_left_out_and_reported(points):
    trace = chromatogram([SimulatedPeak(3, 1000)])
    trace.signal[1803 : 1803 + points] += 900
    trace.signal[5000 : 5000 + points] -= 200
    before = trace.signal.copy()
    result = integrate(trace)
    assert [peak.area for peak in result.peaks] == pytest.approx([1000], rel=0.01)
    assert result.warnings == ("2 spikes were left out of the signal.",)
    assert (trace.signal == before).all()


def test_a_shoulder_is_reported():
    result = integrate(chromatogram([SimulatedPeak(3, 1e6, 1.2, 0), SimulatedPeak(3.05, 3e5, 1.2, 0)]))
    assert [peak.flags for peak in result.peaks] == [("shoulder",)]
    assert "shoulder" in result.warnings[0]


def test_a_peak_cut_by_the_end_of_the_trace_is_reported():
    result = integrate(chromatogram([SimulatedPeak(3, 1e4, 2, 0)], length_min=3.06))
    assert [peak.flags for peak in result.peaks] == [("truncated",)]
    assert result.peaks[0].baseline_end == pytest.approx(50, abs=1)
    assert "cut short" in result.warnings[0]


def test_a_trace_that_ends_while_a_peak_is_still_rising_is_reported():
    result = integrate(chromatogram([SimulatedPeak(1, 1e3), SimulatedPeak(3, 1e4, 2, 0)], length_min=3))
    assert "ends on a peak" in result.warnings[0]


def test_a_trace_with_no_noise_is_integrated():
    (peak,) = integrate(chromatogram([SimulatedPeak(3, 1000)], noise=0)).peaks
    assert peak.area == pytest.approx(1000, rel=0.001)


@pytest.mark.parametrize(
    ("trace", "warning"),
    [
        (Trace(np.array([]), np.array([])), "too few"),
        (Trace(np.arange(5.0), np.array([0, 1, 9, 1, 0.0])), "too few"),
        (Trace(np.arange(500.0), np.full(500, 3.0)), "flat"),
        (chromatogram([SimulatedPeak(3, 1e4), SimulatedPeak(5, 1e4)], rate_hz=0.9), "data rate"),
    ],
)
def test_a_flat_or_sparse_trace_gives_a_plain_warning(trace, warning):
    assert warning in " ".join(integrate(trace).warnings)


def test_a_flat_trace_with_one_spike_has_no_peaks():
    signal = np.zeros(1000)
    signal[500] = 1
    assert integrate(Trace(np.arange(1000.0), signal)).peaks == ()


def test_an_integration_survives_json():
    result = integrate(simulated("fused pairs", 0)[0])
    assert Integration.from_json(json.loads(json.dumps(result.to_json()))) == result


@settings(derandomize=True, deadline=None, max_examples=150)
@given(
    knots=st.lists(st.floats(-1e6, 1e6), min_size=2, max_size=60),
    points=st.integers(1, 2000),
    noise=st.sampled_from([0, 1e-3, 1, 1e4]),
    uneven=st.booleans(),
)
def test_any_signal_gives_ordered_finite_peaks_inside_the_trace(knots, points, noise, uneven):
    random = np.random.default_rng(points)
    time = np.cumsum(random.exponential(size=points) + 1e-3 if uneven else np.ones(points)) / 100
    signal = np.interp(np.linspace(0, len(knots) - 1, points), np.arange(len(knots)), knots)
    with np.errstate(divide="raise", invalid="raise", over="raise"):
        result = integrate(Trace(time, signal + noise * random.standard_normal(points)))
    json.dumps(result.to_json(), allow_nan=False)
    assert [peak.rt_min for peak in result.peaks] == sorted(peak.rt_min for peak in result.peaks)
    grounded = [peak for peak in result.peaks if "rider" not in peak.flags]
    assert all(first.end_min <= second.start_min for first, second in pairwise(grounded))
    for peak in result.peaks:
        assert time[0] - 1e-9 <= peak.start_min <= peak.rt_min <= peak.end_min <= time[-1] + 1e-9
        assert min(peak.area, peak.height, peak.width_min) > 0
