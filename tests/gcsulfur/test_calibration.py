import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from gcsulfur.calibration import fit_curve
from gcsulfur.errors import InputError


@settings(derandomize=True, deadline=None)
@given(
    st.sampled_from([("linear", 1), ("segments", 1), ("power", 1.8), ("sqrt", 2)]),
    st.floats(1e-3, 1e9),
    st.floats(0.1, 20),
)
def test_each_model_reads_back_the_detector_it_describes_at_any_scale(kind, gain, amount):
    model, exponent = kind
    curve = fit_curve(model, [(x, [gain * x**exponent]) for x in (1, 4, 10)])
    assert curve.amount(gain * amount**exponent) == approx(amount)
    assert curve.amount(curve.response(amount)) == approx(amount)


def test_a_line_is_fitted_to_the_means_of_levels_however_many_injections_each_has():
    assert fit_curve("linear", [(4, [3]), (5, [3, 4, 5]), (6, [4])]).slope == approx(0.727272727272727)


def test_segments_start_at_zero_and_the_last_is_extended():
    curve = fit_curve("segments", [(1, [10]), (3, [20])])
    assert [curve.amount(area) for area in (5, 15, 25)] == approx([0.5, 2, 4])


def test_a_square_root_curve_reads_no_negative_amount():
    assert fit_curve("sqrt", [(1, [4]), (2, [9])]).amount(0.25) == 0


@pytest.mark.parametrize("model", ["segments", "power", "sqrt"])
@pytest.mark.parametrize("second", [5, 10])
def test_a_response_that_does_not_rise_is_no_curve(model, second):
    with pytest.raises(InputError, match="does not follow the amount"):
        fit_curve(model, [(1, [10]), (2, [second])])
