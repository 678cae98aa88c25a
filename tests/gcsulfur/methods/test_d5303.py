import pytest
from pytest import approx

from tests.run_documents import at, breached, check, component, d5303, result_of, shot, shots


def area(role, value, **keys):
    return shot(role, {}, peaks=[{"rt_min": 2.55, "area": value}], **keys)


def test_the_printed_table_2_and_appendix_x3():
    table = {3: (53, 51), 2.5: (39, 38), 2: (25, 23), 1.5: (18, 16), 1: (10, 9), 0.5: (3, 4)}
    run = d5303(
        calibration=[area("calibration", value, volume_ml=ml) for ml, values in table.items() for value in values],
        samples=[area("sample", 29), area("sample", 29)],
        standard={"unit": "ng S/mL", "components": {"COS": 3.0}},
        settings={"response": "power", "loop_ml": 5},
        ambient={"pressure_kpa": 98.659, "temperature_c": 30},
    )
    result = result_of(run)
    curve = result["calibration"]["COS"]
    assert (curve["exponent"], curve["coefficient"], curve["r"]) == approx((1.4920, 1.8394, 0.9952), abs=1e-4)
    assert (curve["amount_unit"], curve["points"][0]["amount"]) == ("ng S", approx(9.0))
    assert component(result, "COS")["value"] == approx(1.44, abs=0.005)


@pytest.mark.parametrize(("mean", "printed"), [(0.5, 0.11), (1, 0.15), (2, 0.21), (3, 0.26), (4, 0.30)])
def test_the_limit_on_duplicates_is_the_printed_repeatability(mean, printed):
    assert check(result_of(d5303(mean)), "duplicate")["limit"] == approx(printed, abs=0.005)


@pytest.mark.parametrize(
    ("standard", "mg_kg"),
    [
        ({}, 2),
        ({"balance_gas": "N2"}, 2 * 28.014 / 42.081),
        ({"balance_gas": 41.0}, 2 * 41 / 42.081),
        ({"unit": "ppmv"}, 2 * 60.07 / 42.081),
    ],
)
def test_a_standard_converts_through_its_own_balance_gas(standard, mg_kg):
    result = result_of(d5303(standard=standard))
    assert (result["verdict"], component(result, "COS")["value"]) == ("pass", approx(mg_kg))


def test_the_square_root_curve_reads_a_quadratic_detector():
    calibration = [shot("calibration", {"COS": 10}, ml, 2, volume_ml=ml) for ml in (0.1, 0.3, 0.5)]
    run = d5303(calibration=calibration, samples=shots(2, "sample", {"COS": 2}, 1, 2), settings={"response": "sqrt"})
    result = result_of(run)
    assert (component(result, "COS")["value"], result["calibration"]["COS"]["x_label"]) == (approx(2), "√area")


@pytest.mark.parametrize(
    ("changes", "rules"),
    [
        ({"samples": [shot("sample", {"COS": 1.89}), shot("sample", {"COS": 2.11})]}, {"duplicate"}),
        ({"samples": [shot("sample", {"COS": 2})]}, {"duplicate"}),
        ({"mg_kg": 5.1}, {"range", "method_range"}),
        ({"mg_kg": 0.3}, {"method_range"}),
        ({"settings": {"response": "sqrt"}}, {"calibrated", "curve_fit", "quantified"}),
        ({"settings": {"holding_hours": {"lined_cylinder": 2}}}, {"holding_time"}),
        ({"standard": {"blend": True}}, {"standard_assayed"}),
        ({"standard": {"blend": True, "assayed_at": at(hours=1)}}, {"standard_assayed"}),
        ({"standard": {"blend": True, "assayed_at": at(hours=-1)}}, set()),
        ({"samples": shots(2, "sample", {2.62: 2})}, {"near_miss"}),
    ],
)
def test_each_fault_breaches_just_its_rules(changes, rules):
    assert breached(result_of(d5303(**changes))) == rules


def test_the_holding_time_is_shown_without_a_limit():
    holding = check(result_of(d5303()), "holding_time")
    assert (holding["status"], holding["value"], holding["limit"]) == ("skipped", approx(4), None)
