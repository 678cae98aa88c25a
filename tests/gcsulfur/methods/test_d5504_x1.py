import pytest
from pytest import approx

from gcsulfur.conformity import Limit, Specification, judge
from tests.run_documents import breached, check, component, result_of, shot, shots, x1

GAS = {"H2S": 8.0, "CS2": 2.0, 7.4: 0.5}


def second(gas=GAS, scale=1.0):
    return shots(3, "sample", gas, 0.9 * scale, analysis=2)


def test_components_are_stated_as_h2s_from_the_second_analysis():
    result = result_of(x1(second=second(scale=1.01)))
    cs2, total = component(result, "CS2"), result["samples"]["S1"]["total_sulfur"]
    assert (result["verdict"], result["basis"], cs2["flags"]) == ("pass", "as H2S", [])
    assert (cs2["value"], cs2["ppmv"], total["ppmv"], total["unknown_ppmv"]) == approx((4.04, 2.02, 12.625, 0.505))


def test_both_analyses_are_reported_with_their_dates_and_reference():
    first, later = result_of(x1())["samples"]["S1"]["analyses"]
    assert (first["analysed_at"][:10], later["analysed_at"][:10]) == ("2026-03-02", "2026-03-04")
    assert [first["components"], later["components"]] == [approx({"H2S": 8, "CS2": 4})] * 2
    assert (later["reference_ppmv"], later["reference_cylinder_number"], later["reference_batch"]) == (10, "FF-1", "B7")


@pytest.mark.parametrize(
    ("changes", "rules"),
    [
        ({"hours": 48}, set()),
        ({"hours": 47.9}, {"incubation"}),
        ({"second": second(scale=1.0199)}, set()),
        ({"second": second(scale=1.02)}, {"stability"}),
        ({"second": second({**GAS, "DMDS": 0.01})}, {"stability"}),
        ({"second": second()[:2]}, {"rsd"}),
        ({"first": [shot("sample", GAS, scale, analysis=1) for scale in (0.989, 1, 1.011)]}, {"rsd"}),
    ],
)
def test_each_fault_breaches_just_its_rule(changes, rules):
    assert breached(result_of(x1(**changes))) == rules


def test_the_reference_must_be_steady_too():
    run = x1()
    run["injections"][0]["peaks"][0]["area"] *= 1.03
    assert check(result_of(run), "rsd", standard="CAL", analysis=1)["status"] == "fail"


def test_a_first_analysis_alone_is_shown_but_certifies_nothing():
    run = x1()
    del run["injections"][6:]
    sample = result_of(run)["samples"]["S1"]
    assert (sample["verdict"], sample["components"], len(sample["analyses"])) == ("fail", {}, 1)


def test_a_specification_on_a_disulfide_does_not_count_its_sulfur_twice():
    specification = Specification("Blend", (Limit(on="CS2", unit="ppmv", maximum="3.0"),))
    assert judge(result_of(x1())["samples"]["S1"], specification).judgements[0].value == approx(2)
