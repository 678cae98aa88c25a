import numpy as np
import pytest

from gcsulfur.simulate import SimulatedPeak, chromatogram


@pytest.mark.parametrize(("tail_s", "exponent"), [(0, 1), (5, 1), (0.4, 1.85)])
def test_a_peak_has_the_area_and_apex_asked_for(tail_s, exponent):
    trace = chromatogram([SimulatedPeak(3, 1234, 1.2, tail_s)], noise=0, offset=0, exponent=exponent)
    assert np.trapezoid(trace.signal, trace.time_min * 60) == pytest.approx(1234, rel=1e-4)
    assert trace.time_min[trace.signal.argmax()] == pytest.approx(3)


def test_the_seed_alone_decides_the_noise():
    one, again, other = (chromatogram([], seed=seed, spikes=3, wander=2).signal for seed in (1, 1, 2))
    assert (one == again).all() and (one != other).all()


def test_filtering_keeps_the_noise_as_large_but_makes_it_smooth():
    signal = chromatogram([], noise=2, noise_filter_s=0.5).signal
    assert signal.std() == pytest.approx(2, rel=0.1)
    assert np.corrcoef(signal[1:], signal[:-1])[0, 1] == pytest.approx(np.exp(-1 / 5), abs=0.03)


@pytest.mark.parametrize("fault", ["saturate_at", "quench_above"])
def test_a_planted_overload_tops_out_at_its_height(fault):
    signal = chromatogram([SimulatedPeak(3, 1e5)], noise=0, offset=0, **{fault: 2000}).signal
    assert signal.max() == pytest.approx(2000, rel=0.01)
    assert (signal[1800] < 1000) == (fault == "quench_above")
