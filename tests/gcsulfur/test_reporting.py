import pytest
from hypothesis import given, settings, strategies

from gcsulfur.compounds import COMPOUNDS
from gcsulfur.reporting import findings
from gcsulfur.units import GAS_UNITS
from tests import run_documents as runs


def stated(document, units=(), gas_g_mol=None, **wishes):
    presentation = {"units": units, "reference_c": None, "as_sulfur": False, "uncertainty": False, **wishes}
    sample = {"number": "S1", "gas_g_mol": gas_g_mol, "specifications": []}
    return findings(runs.result_of(document), {"presentation": presentation, "samples": [sample]}, COMPOUNDS)


def values(document, key, *arguments, **wishes):
    figures = stated(document, *arguments, **wishes)["samples"]["S1"]["figures"]
    return next(figure for figure in figures if figure["key"] == key)["values"]


def texts(*arguments, **wishes):
    return [value["text"] for value in values(*arguments, **wishes)]


def test_a_disulfide_is_stated_in_every_unit_as_the_compound_or_as_sulfur():
    # DMDS is 94.20 g/mol with 64.12 of sulfur; a mole is 22.414 L at 0 °C, 23.690 at 60 °F and 24.465 at 25 °C.
    day, wishes = runs.d5504({"DMDS": 2.0}), {"units": GAS_UNITS, "reference_c": 0, "gas_g_mol": 16.04}
    assert texts(day, "DMDS", **wishes) == ["2.00", "2000", "8.40", "0.347", "11.7", "5240"]
    as_sulfur = ["4.00", "4000", "5.72", "0.237", "8.00", "5240"]
    assert texts(day, "DMDS", as_sulfur=True, **wishes) == texts(day, "total", **wishes) == as_sulfur


def test_each_method_starts_from_its_own_unit_and_basis():
    assert texts(runs.d5303(2.0), "COS", ["mg/kg", "ppmv"]) == ["2.00", "1.40"]
    assert texts(runs.d5303(2.0), "COS", as_sulfur=True) == ["1.07"]
    assert texts(runs.x1(), "CS2", ["ppbv"], as_sulfur=True) == ["4000"]
    (compound,), (sulfur,) = (values(runs.d6021(), "H2S", ["mg/kg"], as_sulfur=wanted) for wanted in (False, True))
    assert compound["value"] == runs.component(runs.result_of(runs.d6021()), "H2S")["value"]
    assert sulfur["value"] / compound["value"] == pytest.approx(32.06 / 34.08, rel=1e-3)


def test_a_unit_that_cannot_be_given_falls_back_to_the_methods_own():
    assert [value["unit"] for value in values(runs.d6021(), "H2S", ["ppmv"])] == ["µg/g"]
    assert [value["unit"] for value in values(runs.d5504(), "H2S", ["mg/kg"])] == ["ppmv"]


def test_three_figures_keep_their_zeros():
    assert texts(runs.d5504({"H2S": 101.123}), "H2S") + texts(runs.d5504({"H2S": 0.09996}), "H2S") == ["101", "0.100"]


def test_nothing_below_the_reporting_limit_gets_a_number_and_no_detections_total_not_detected():
    (low,) = values(runs.d5504({"H2S": 0.005}), "H2S", ["ppbv"], uncertainty=True)
    assert (low["value"], low["text"], low["expanded_uncertainty"], low["limit_text"]) == (None, None, None, "7.63")
    total = stated(runs.d5504({}))["samples"]["S1"]["figures"][-1]
    assert (total["flags"], total["values"][0]["text"]) == (["not_detected"], None)


def test_several_unknowns_are_summed():
    assert texts(runs.d5504({7.4: 0.5, 8.0: 0.25}), "unknowns") == ["0.750"]


@settings(derandomize=True, deadline=None, max_examples=20)
@given(strategies.floats(0.01, 500))
def test_a_result_and_its_uncertainty_end_at_the_same_place_in_every_unit(ppmv):
    day = runs.d5504({"H2S": ppmv}, standards={"CAL": {"components": runs.MIX, "uncertainty_pct": 3}})
    for value in values(day, "H2S", GAS_UNITS, 16.04, uncertainty=True):
        assert len(value["text"].partition(".")[2]) == len(value["uncertainty_text"].partition(".")[2])
        assert value["expanded_uncertainty"] / value["value"] == pytest.approx(0.03, rel=0.05)


def test_a_near_miss_does_not_print_as_its_limit():
    day = runs.d5504(samples=[runs.shot("sample", {"H2S": 4.0}), runs.shot("sample", {"H2S": 4.4001})])
    line = next(line for line in stated(day)["quality"] if line["rule"] == "duplicate")
    assert line["status"] == "fail" and 10 < float(line["highest"]) < 10.01
