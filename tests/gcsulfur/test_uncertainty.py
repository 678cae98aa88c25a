import math

import pytest
from pytest import approx

from gcsulfur.statistics.student import t_quantile
from gcsulfur.uncertainty import Contribution, combine, coverage_factor, stated
from tests.run_documents import GAS, MIX, component, d5504, result_of, shot, shots
from tests.uncertainty_simulation import SCENARIOS, coverage


@pytest.mark.parametrize("dof", [1, 2, 3, 4, 5, 6, 9, 20, 60])
def test_the_coverage_factor_is_students_t(dof):
    assert coverage_factor(dof + 0.7) == approx(t_quantile(0.975, dof), abs=5e-4)


def test_effective_degrees_of_freedom_match_the_gums_example_g_4_1():
    inputs = (("a", 0.25, 9), ("b", 0.57, 4), ("c", 0.82, 14))
    budget = combine(100, [Contribution(name, {name: u}, "", dof) for name, u, dof in inputs])
    assert (budget["standard_uncertainty"], budget["degrees_of_freedom"]) == approx((1.03, 19.0), abs=0.005)


def test_a_shared_error_adds_up_and_separate_ones_add_in_squares():
    shared = combine(7, [stated("Standard", "one", 2, 3), stated("Standard", "one", 2, 4)])
    separate = combine(7, [stated("Standard", "one", 2, 3), stated("Standard", "other", 2, 4)])
    assert (shared["expanded_uncertainty"], separate["expanded_uncertainty"]) == approx((0.14, 0.10))


def test_the_total_is_no_better_known_than_the_standard_that_its_parts_share():
    standard = {"components": MIX, "uncertainty_pct": 2, "component_uncertainty_pct": {"cos": 4}}
    result = result_of(d5504(standards={"CAL": standard}))
    assert [component(result, code)["expanded_uncertainty"] for code in GAS] == approx([0.08, 0.24])
    assert result["samples"]["S1"]["total_sulfur"]["expanded_uncertainty"] == approx(0.32)


def test_calibration_and_repeatability_are_the_standard_errors_of_their_means():
    calibration = [shot("calibration", MIX, scale) for scale in (0.99, 1, 1.01)]
    run = d5504(calibration=calibration, samples=[shot("sample", GAS, scale) for scale in (0.98, 1.02)])
    terms = {term["name"]: term["relative_pct"] for term in component(result_of(run), "H2S")["uncertainty"]["terms"]}
    assert terms == approx({"Calibration": 1 / math.sqrt(3), "Repeatability": 2})


def test_what_is_not_known_is_named_and_not_taken_as_zero():
    run = d5504(calibration=shots(1, "calibration", MIX), samples=shots(1, "sample", {"THT": 1}, dilution=2))
    found = component(result_of(run), "THT")
    assert set(found["uncertainty"]["missing"]) == {
        "Standard",
        "Calibration",
        "Repeatability",
        "Dilution",
        "Borrowed response",
    }
    assert found["expanded_uncertainty"] is None


@pytest.mark.parametrize("scenario", SCENARIOS)
def test_the_interval_covers_the_truth_about_95_times_in_100(scenario):
    for share in coverage(scenario, days=200).values():
        assert 0.92 <= share <= 0.995
