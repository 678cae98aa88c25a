from datetime import timedelta

import pytest
from pytest import approx

from gcsulfur import permeation
from gcsulfur.compounds import COMPOUNDS
from gcsulfur.errors import InputError
from gcsulfur.run import Tube
from tests.run_documents import START, at, breached, check, component, d5504, result_of

GRAMS_A_DAY = 1440e-6  # at 1000 ng/min


def tube(days=(-50, -30, -10), **keys):
    weighings = [{"at": at(days=day), "mass_g": 8.0 - GRAMS_A_DAY * day} for day in days]
    return {"compound": "H2S", "weighings": weighings, "full_g": 9.0, "empty_g": 7.0, "certified_c": 30.0, **keys}


def day_with(*tubes, **generator):
    flow = permeation.flow_for(COMPOUNDS["H2S"], 1000, 10)
    return d5504(standards={"CAL": {"permeation": {"flow_ml_min": flow, "oven_c": 30.1, "tubes": tubes, **generator}}})


def test_sulfur_dioxide_has_its_published_permeation_constant():
    assert permeation.ppmv(COMPOUNDS["SO2"], 1, 1) == approx(0.382, abs=0.0005)


def test_the_fitted_rate_leaves_out_weighings_before_equilibrium():
    weighed = tube()
    weighed["weighings"].append({"at": at(days=-60), "mass_g": 9.0, "before_equilibrium": True})
    fitted = permeation.fit_rate(Tube(**weighed).weighings)
    assert (fitted.rate_ng_min, fitted.mass_g(START), fitted.degrees_of_freedom) == approx((1000, 8.0, 1))
    assert permeation.fit_rate(Tube(**tube(days=(-30, -10))).weighings).standard_uncertainty_ng_min is None


@pytest.mark.parametrize(("impurity_pct", "rate"), [(0.1, 1000), (2, 1000 / 1.02)])
def test_only_an_impurity_above_a_tenth_of_a_per_cent_lowers_the_rate(impurity_pct, rate):
    assert permeation.rate_ng_min(Tube(**tube(impurity_pct=impurity_pct))) == approx(rate)


def test_the_liquid_is_projected_to_the_day_of_use_and_to_its_end():
    weighed = Tube(**tube())
    assert permeation.liquid_left_pct(weighed, START) == approx(50)
    assert (permeation.spent_at(weighed) - START) / timedelta(days=1) == approx(0.8 / GRAMS_A_DAY)
    assert permeation.spent_at(Tube(compound="H2S", rate_ng_min=5)) is None


def test_tubes_of_one_compound_add_up_and_a_certified_rate_comes_first():
    result = result_of(day_with(tube(), tube(rate_ng_min=500)))
    assert result["standards"]["CAL"]["H2S"] == approx(15)


@pytest.mark.parametrize(
    ("tubes", "generator", "rules"),
    [
        ([tube()], {"flow_uncertainty_pct": 2}, set()),
        ([tube(days=(-70, -50, -31))], {}, {"tube_weighing"}),
        ([tube(empty_g=7.9)], {}, {"tube_fill"}),
        ([tube()], {"oven_c": 29.8}, {"tube_temperature"}),
        ([tube()], {"flow_uncertainty_pct": 3}, {"tube_flow"}),
    ],
)
def test_each_fault_of_a_generator_fails_its_rule(tubes, generator, rules):
    assert breached(result_of(day_with(*tubes, **generator))) == rules


def test_a_tube_that_was_never_weighed_only_warns():
    assert check(result_of(day_with(tube(days=(), rate_ng_min=1000))), "tube_weighing")["status"] == "warn"


def test_a_tubes_budget_has_its_rate_flow_and_temperature():
    known = day_with(tube(temperature_coefficient_pct=10), flow_uncertainty_pct=2, oven_uncertainty_c=0.05)
    terms = {term["name"]: term["relative_pct"] for term in component(result_of(known), "H2S")["uncertainty"]["terms"]}
    assert (terms["Diluent flow"], terms["Tube temperature"], terms["Permeation rate"]) == approx(
        (1, 0.25, 0), abs=1e-6
    )
    assert component(result_of(day_with(tube())), "H2S")["uncertainty"]["missing"] == [
        "Diluent flow",
        "Tube temperature",
    ]


@pytest.mark.parametrize(
    ("unusable", "message"),
    [
        (tube(days=(-10,)), "needs a certified rate, or two weighings"),
        (tube(weighings=[{"at": at(days=day), "mass_g": 8 + day / 100} for day in (-9, -1)]), "show no loss"),
        (tube(full_g=6), "must be more than empty_g"),
    ],
)
def test_a_tube_without_a_rate_is_refused(unusable, message):
    with pytest.raises(InputError, match=message):
        result_of(day_with(unusable))


@pytest.mark.parametrize("function", [permeation.ppmv, permeation.flow_for])
def test_no_flow_and_no_concentration_are_refused(function):
    with pytest.raises(InputError, match="above zero"):
        function(COMPOUNDS["H2S"], 1000, 0)
