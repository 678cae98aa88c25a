import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from gcsulfur.errors import InputError
from gcsulfur.statistics.regression import fit_line, fit_through_zero
from gcsulfur.statistics.student import t_quantile


@pytest.mark.parametrize(
    ("x", "y", "certified"),
    [
        (range(60, 71), range(130, 141), (2.07438016528926, 0.0165289256198347, 3.56753034006338)),
        ([4, 5, 6], [3, 4, 4], (0.727272727272727, 0.0420827318078432, 0.369274472937998)),
    ],
)
def test_a_line_through_zero_matches_the_nist_certified_values(x, y, certified):
    line = fit_through_zero(x, y)
    assert (line.slope, line.slope_sd, line.residual_sd) == approx(certified, rel=1e-13)


def test_reading_from_a_line_matches_the_eurachem_cadmium_example():
    absorbance = [28, 29, 29, 84, 83, 81, 135, 131, 133, 180, 181, 183, 215, 230, 216]
    line = fit_line([x for x in (0.1, 0.3, 0.5, 0.7, 0.9) for _ in range(3)], [a / 1000 for a in absorbance])
    read = line.read([0.0712, 0.0716])
    assert (line.intercept, line.slope) == approx((0.0087, 0.2410), abs=5e-5)
    assert (read.value, read.standard_uncertainty) == approx((0.260, 0.018), abs=5e-4)


def test_a_fit_with_no_spare_point_has_unknown_scatter_rather_than_none_at_all():
    assert fit_through_zero([2], [6]).read([3]).standard_uncertainty is None
    assert fit_line([1, 2], [3, 5]).slope_sd is None


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: fit_line([1, 1], [2, 3]), "two different levels"),
        (lambda: fit_through_zero([0], [1]), "away from zero"),
        (lambda: fit_line([1, 2], [1]), "one y for each x"),
        (lambda: fit_line([1, 2], [1, math.nan]), "value 2"),
        (lambda: fit_line([1e200, 2e200], [1, 2]), "too large"),
        (lambda: fit_line([1, 2, 3], [0.1] * 3).read([1]), "flat"),
        (lambda: fit_line([1, 2], [1, 2]).read([]), "one reading"),
        (lambda: t_quantile(1, 5), "probability"),
        (lambda: t_quantile(0.99, 0), "degrees of freedom"),
    ],
)
def test_impossible_input_is_refused(call, cause):
    with pytest.raises(InputError, match=cause):
        call()


def test_students_t_matches_the_table_of_40_cfr_136():
    assert [t_quantile(0.99, n - 1) for n in range(7, 12)] == approx([3.143, 2.998, 2.896, 2.821, 2.764], abs=5e-4)


@settings(derandomize=True, deadline=None)
@given(st.lists(st.integers(0, 1000), min_size=3, unique=True), st.floats(0.01, 1e6), st.floats(-100, 100))
def test_points_on_a_line_are_read_back(xs, slope, intercept):
    line = fit_line(xs, [intercept + slope * x for x in xs])
    assert line.read([intercept + slope * 7]).value == approx(7)
    assert line.r == approx(1)
