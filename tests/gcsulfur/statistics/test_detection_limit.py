from dataclasses import replace
from datetime import date
from statistics import stdev

import pytest
from pytest import approx

from gcsulfur.errors import InputError
from gcsulfur.statistics.detection_limit import (
    Measurement,
    design_shortfalls,
    method_detection_limit,
    verification_due,
    verify_detection_limit,
)


def results(values, days=3):
    return [Measurement(value, f"run {i % days}", date(2026, 3, 1 + i % days)) for i, value in enumerate(values)]


VALUES = [1.38, 1.39, 1.45, 1.35, 1.28, 1.35, 1.42]
SPIKES, CLEAN = results(VALUES), results([None] * 7)
MDL = 3.1427 * stdev(VALUES)


@pytest.mark.parametrize(
    ("blanks", "from_blanks"),
    [
        ([None] * 7, None),
        ([None] * 5 + [0.62, 0.21], 0.62),
        (VALUES, sum(VALUES) / 7 + MDL),
        ([-value for value in VALUES], MDL),
        ([None] * 159 + [1.5, 1.7, 1.9, 5.0, 10], 1.9),
        ([None] * 163 + [10], None),
    ],
)
def test_the_limit_is_the_greater_of_those_from_spikes_and_blanks(blanks, from_blanks):
    limit = method_detection_limit(SPIKES, results(blanks))
    assert limit.from_spikes == approx(MDL, rel=1e-4)
    assert limit.from_blanks == (from_blanks and approx(from_blanks, rel=1e-4))
    assert limit.mdl == approx(max(MDL, from_blanks or 0), rel=1e-4)


@pytest.mark.parametrize(
    ("spikes", "blanks", "sentence"),
    [
        (SPIKES[:5], CLEAN, "needs 7 spikes and has 5. Run 2 more"),
        (SPIKES, [], "needs 7 blanks and has 0"),
        ([replace(spike, batch="one") for spike in SPIKES], CLEAN, "3 batches and cover 1"),
        (SPIKES, results([None] * 7, days=2), "blanks must be spread over 3 dates"),
        (results([*VALUES, None]), CLEAN, "higher level"),
        (results([1.0] * 7), CLEAN, "same result"),
        ([replace(spike, level=1 + i % 2) for i, spike in enumerate(SPIKES)], CLEAN, "one level"),
    ],
)
def test_an_insufficient_design_is_refused_with_what_it_lacks(spikes, blanks, sentence):
    with pytest.raises(InputError, match=sentence):
        method_detection_limit(spikes, blanks)


def test_results_last_24_months():
    assert not design_shortfalls(SPIKES, CLEAN, today=date(2028, 3, 1))
    assert "24 months" in design_shortfalls(SPIKES, CLEAN, today=date(2028, 3, 2))[0]


def test_ongoing_data_may_miss_one_spike_in_twenty():
    assert not design_shortfalls(results([None, *(VALUES * 3)[:19]]), CLEAN, ongoing=True)
    assert design_shortfalls(results([None, *(VALUES * 3)[:18]]), CLEAN, ongoing=True)


@pytest.mark.parametrize(("ratio", "may_keep"), [(0.49, False), (0.51, True), (1.99, True), (2.01, False)])
def test_the_old_limit_may_stay_within_a_factor_of_two(ratio, may_keep):
    assert verify_detection_limit(MDL / ratio, SPIKES, CLEAN).may_keep is may_keep


@pytest.mark.parametrize(("high", "may_keep"), [(2, True), (3, False)])
def test_the_old_limit_goes_when_three_percent_of_blanks_exceed_it(high, may_keep):
    blanks = results([None] * (100 - high) + [1.1 * MDL] * high)
    assert verify_detection_limit(MDL, SPIKES, blanks).may_keep is may_keep


def test_impossible_numbers_are_refused():
    with pytest.raises(InputError, match="above zero"):
        verify_detection_limit(0, SPIKES, CLEAN)
    with pytest.raises(InputError, match="finite"):
        results([float("nan")])


def test_verification_is_due_after_thirteen_months():
    assert verification_due(date(2026, 1, 31)) == date(2027, 2, 28)
    assert verification_due(date(2026, 12, 5)) == date(2028, 1, 5)
