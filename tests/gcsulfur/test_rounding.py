import math
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gcsulfur.errors import InputError
from gcsulfur.rounding import format_significant, format_to_place, format_with_uncertainty, round_significant


@pytest.mark.parametrize(
    ("value", "text"),
    [(45.75, "45.8"), (45.45, "45.4"), (45.45001, "45.5"), (0.1 + 0.05 + 0.1, "0.2"), (0.35, "0.4"), (-0.04, "0.0")],
)
def test_a_tie_in_the_decimal_value_goes_to_the_even_digit(value, text):
    assert format_to_place(value, 1) == text


@pytest.mark.parametrize(
    ("value", "text"),
    [(101.123, "101"), (0.09996, "0.100"), (999.5, "1000"), (12345, "12300"), (1.2e-7, "0.000000120"), (0, "0")],
)
def test_three_figures_are_written_out_with_their_trailing_zeros(value, text):
    assert format_significant(value) == text


@pytest.mark.parametrize(
    ("value", "uncertainty", "texts"),
    [
        (1.2345, 0.123, ("1.23", "0.12")),
        (1.2345, 0.034, ("1.23", "0.03")),
        (5.678, 2.34, ("5.7", "2.3")),
        (101.123, 0.04, ("101.12", "0.04")),
        (1234, 156, ("1230", "160")),
    ],
)
def test_a_result_and_its_uncertainty_end_at_the_same_place(value, uncertainty, texts):
    assert format_with_uncertainty(value, uncertainty) == texts


@pytest.mark.parametrize(
    "call",
    [
        lambda: format_significant(math.nan),
        lambda: format_to_place(math.inf, 1),
        lambda: format_significant(1, 0),
        lambda: format_with_uncertainty(1, -1),
    ],
)
def test_what_cannot_be_rounded_is_refused(call):
    with pytest.raises(InputError):
        call()


@settings(derandomize=True, deadline=None)
@given(st.floats(1e-300, 1e300), st.integers(1, 8))
def test_rounding_keeps_the_figures_asked_for_and_moves_at_most_half_a_unit(value, digits):
    rounded = round_significant(value, digits)
    assert len(rounded.as_tuple().digits) == digits
    assert abs(rounded - Decimal(value)) <= Decimal("0.500001").scaleb(rounded.as_tuple().exponent)
    assert round_significant(rounded, digits) == rounded
