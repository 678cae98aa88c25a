import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from gcsulfur.conformity import EXAMPLE_SPECIFICATIONS, Limit, Outcome, Specification, judge
from gcsulfur.errors import InputError

AT_MOST_4 = Limit("H2S", "ppmv", "4")
ODORANT = Limit("THT", "ppmv", minimum="4")


def result(value, *flags, unit="ppmv", reporting_limit=0.01, u=None):
    return {"value": value, "unit": unit, "flags": flags, "reporting_limit": reporting_limit, "expanded_uncertainty": u}


def absent(reporting_limit):
    return result(None, "not_detected", reporting_limit=reporting_limit)


def judged(limit, components, total=None, **rule):
    sample = {"components": components, "total_sulfur": total}
    return judge(sample, Specification("Contract", (limit,), **rule)).judgements[0]


def test_the_rounding_method_tells_4_from_4_point_0():
    sample = {"H2S": result(4.25)}
    assert judged(AT_MOST_4, sample, comparison="rounding").outcome is Outcome.CONFORMS
    assert judged(Limit("H2S", "ppmv", "4.0"), sample, comparison="rounding").outcome is Outcome.OUT
    assert judged(AT_MOST_4, sample).outcome is Outcome.OUT


def test_a_result_on_the_limit_conforms_despite_binary_dust():
    assert judged(Limit("H2S + COS", "ppmv", "0.3"), {"H2S": result(0.1), "COS": result(0.2)}).outcome == "conforms"


def test_a_result_just_outside_is_not_printed_as_the_limit():
    assert judged(AT_MOST_4, {"H2S": result(4.004)}).result_text == "4.004 ppmv"


@pytest.mark.parametrize(
    ("excess", "outcome"),
    [
        (-0.5, Outcome.CONFORMS),
        (-0.49, Outcome.CONDITIONALLY_CONFORMS),
        (0, Outcome.CONDITIONALLY_CONFORMS),
        (0.5, Outcome.CONDITIONALLY_OUT),
        (0.51, Outcome.OUT),
    ],
)
def test_a_guard_band_gives_four_zones_about_a_maximum_and_a_minimum(excess, outcome):
    assert judged(AT_MOST_4, {"H2S": result(4 + excess, u=0.5)}, decision_rule="guard_band").outcome is outcome
    assert judged(ODORANT, {"THT": result(4 - excess, u=0.5)}, decision_rule="guard_band").outcome is outcome


@pytest.mark.parametrize(
    ("limit", "components", "rule", "reason"),
    [
        (AT_MOST_4, {"H2S": absent(5)}, {}, "reporting limit is above"),
        (AT_MOST_4, {"H2S": absent(4.2)}, {"comparison": "rounding"}, "reporting limit is above"),
        (AT_MOST_4, {"H2S": result(1, "below_limit", reporting_limit=5)}, {}, "reporting limit is above"),
        (Limit("total sulfur", "ppmv", "4"), {"H2S": absent(5)}, {}, "reporting limit is above"),
        (AT_MOST_4, {"H2S": absent(None)}, {}, "no reporting limit"),
        (AT_MOST_4, {"H2S": result(None)}, {}, "no result"),
        (AT_MOST_4, {"COS": result(1)}, {}, "H2S was not measured"),
        (AT_MOST_4, {"H2S": result(3, "over_range")}, {}, "above the calibrated range"),
        (Limit("total", "ppmv", "4"), {"H2S": result(3, "over_range")}, {}, "above the calibrated range"),
        (AT_MOST_4, {"H2S": result(1)}, {"decision_rule": "guard_band"}, "uncertainty"),
        (AT_MOST_4, {"H2S": result(1, unit="µg/g")}, {}, "cannot be turned into"),
        (Limit("H2S", "mg/kg", "4"), {"H2S": result(1)}, {}, "molar mass"),
        (Limit("H2S + COS", "ppmv", "4"), {"H2S": result(3.5), "COS": absent(1)}, {}, "either way"),
        (Limit("mercaptans", "ppmv", "4"), {"H2S": result(1)}, {}, "none of its compounds"),
        (Limit("total sulfur", "mg/kg", "4"), {"COS": result(1, unit="mg/kg")}, {}, "does not measure total"),
        (ODORANT, {"THT": absent(5)}, {}, "either way"),
    ],
)
def test_what_the_analysis_cannot_show_does_not_conform(limit, components, rule, reason):
    found = judged(limit, components, **rule)
    assert found.outcome is Outcome.UNDETERMINED
    assert reason in found.message


def test_a_non_detect_meets_a_maximum_and_misses_a_minimum():
    found = judged(AT_MOST_4, {"H2S": absent(0.01)})
    assert (found.outcome, found.value, found.result_text) == (Outcome.CONFORMS, None, "< 0.0100 ppmv")
    assert judged(ODORANT, {"THT": absent(0.01)}).outcome is Outcome.OUT


def test_a_group_is_out_when_its_measured_part_already_is():
    assert judged(Limit("H2S + COS", "ppmv", "4"), {"H2S": result(5)}).outcome is Outcome.OUT


def test_mercaptan_sulfur_counts_only_thiols_and_owns_up_to_unknowns():
    components = {code: result(1) for code in ("H2S", "MeSH", "TBM", "DMS", "THT")}
    found = judged(Limit("Mercaptan sulphur", "mg/m3", "6", reference_c=0), components, {"unknown_ppmv": 1})
    assert found.value == approx(2 * 32.06 / 22.414, rel=1e-4)
    assert "unidentified" in found.message and "as sulfur, at 0 °C" in found.message


@pytest.mark.parametrize(
    ("limit", "components", "value"),
    [
        (Limit("H2S", "gr/100 scf", "9"), {"H2S": result(15.907)}, 1),
        (Limit("H2S", "gr/100 scf", "9", reference_kpa=101.5598), {"H2S": result(15.870)}, 1),
        (Limit("H2S", "mg/kg", "9", gas_g_mol=16.043), {"H2S": result(1)}, 2.124),
        (Limit("CS2", "ppbv", "9", as_sulfur=True), {"CS2": result(1)}, 2000),
        (Limit("H2S", "mg/kg", "9"), {"H2S": result(1.66, unit="µg/g")}, 1.66),
        (Limit("COS", "mg/kg", "9", as_sulfur=True), {"COS": result(1, unit="mg/kg")}, 0.5337),
        (Limit("COS", "ppmv", "9"), {"COS": result(1, unit="mg/kg")}, 42.081 / 60.07),
    ],
)
def test_results_are_turned_into_the_limits_unit(limit, components, value):
    assert judged(limit, components).value == approx(value, rel=2e-4)


def test_the_statement_names_the_specification_the_deciding_limit_and_the_rule():
    found = judge({"components": {"H2S": result(1)}, "total_sulfur": {"ppmv": 40}}, EXAMPLE_SPECIFICATIONS["uk_gsmr"])
    assert found.judgements[1].value == approx(40 * 32.06 / 23.645, rel=1e-4)
    assert "does not conform to UK GS(M)R sulfur limits (example) (Total sulfur)" in found.statement
    assert "simple acceptance" in found.statement and "absolute method" in found.statement


def test_a_decimal_comma_is_understood_and_zero_is_a_limit():
    assert Limit("H2S", "ppmv", "0,250").maximum == "0.250"
    assert judged(Limit("H2S", "ppmv", "0"), {"H2S": result(1)}).outcome is Outcome.OUT


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: Limit("H2S", "ppmv"), "a minimum, a maximum"),
        (lambda: Limit("H2S", "ppmv", 4.0), "as text"),
        (lambda: Limit("H2S", "ppmv", "1,000"), "plain number"),
        (lambda: Limit("H2S", "ppmv", "-1"), "plain number"),
        (lambda: Limit("H2S", "ppmv", "4", "5"), "above the maximum"),
        (lambda: Limit("H2S", "ppm", "4"), "not one of"),
        (lambda: Limit("H2S", "mg/m³", "4"), "needs its reference temperature"),
        (lambda: Limit("H2S", "mg/m³", "4", reference_c=60), "0 to 40"),
        (lambda: Limit("H2S", "gr/100 scf", "4", reference_kpa=14.73), "90 to 110"),
        (lambda: Limit("H2S", "mg/kg", "4", gas_g_mol=0), "molar mass"),
        (lambda: Limit("H2S + hydrogen sulfide", "ppmv", "4").compounds(), "twice"),
        (lambda: Limit("H2SS", "ppmv", "4").compounds(), "not a known compound"),
        (lambda: Specification("Contract", ()), "at least one"),
        (lambda: Specification("Contract", (AT_MOST_4,), decision_rule="guard band"), "not one of"),
        (lambda: Specification("Contract", (AT_MOST_4,), guard_band_factor=0), "factor"),
    ],
)
def test_an_unusable_specification_is_refused(call, cause):
    with pytest.raises(InputError, match=cause):
        call()


@settings(derandomize=True, deadline=None)
@given(
    st.lists(st.floats(0.01, 8), min_size=2, max_size=2),
    st.floats(0, 2),
    st.sampled_from(["simple", "guard_band"]),
    st.sampled_from(["absolute", "rounding"]),
)
def test_more_sulfur_is_never_judged_better_against_a_maximum(values, u, rule, comparison):
    less, more = (
        judged(AT_MOST_4, {"H2S": result(value, u=u)}, decision_rule=rule, comparison=comparison).outcome
        for value in sorted(values)
    )
    assert list(Outcome).index(less) <= list(Outcome).index(more)


def test_a_guard_band_from_an_incomplete_budget_says_so():
    sample = {"components": {"H2S": result(1, u=0.1) | {"uncertainty": {"missing": ["standard"]}}}}
    assert "too narrow" in judge(sample, Specification("Contract", (AT_MOST_4,), "guard_band")).statement
    assert "too narrow" not in judge(sample, Specification("Contract", (AT_MOST_4,))).statement


def test_a_total_with_an_unknown_above_the_range_does_not_conform():
    found = judged(Limit("total", "ppmv", "4"), {"H2S": result(1)}, {"ppmv": 3, "flags": ["over_range"]})
    assert (found.outcome, found.result_text) == (Outcome.UNDETERMINED, "≥ 3.00 ppmv")
