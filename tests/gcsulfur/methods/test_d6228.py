import pytest
from pytest import approx

from tests.run_documents import GAS, MIX, at, breached, check, component, d6228, result_of, shot, shots

POWER = {"response": "power"}


def pressures(exponent=1.0, scales=(1, 1, 1)):
    pairs = zip((26.6, 66.5, 133), scales, strict=True)
    return [shot("calibration", MIX, scale * kpa / 101.325, exponent, pressure_kpa=kpa) for kpa, scale in pairs]


def test_the_printed_example_of_8_2_2():
    peak = {"peaks": [{"rt_min": 5.1, "area": 15850}]}
    standards = {"CAL": {"components": {"DMS": 1.0}}}
    run = d6228(
        calibration=[shot("calibration", {}, **peak)], samples=[shot("sample", {}, **peak)], standards=standards
    )
    result = result_of(run)
    assert result["calibration"]["DMS"]["response_factor"] == approx(63e-6, abs=0.5e-6)
    assert result["calibration"]["DMS"]["pg_s_per_area"] == approx(9.02e-2, abs=0.005e-2)
    assert component(result, "DMS")["mg_m3"] == approx(2.772, abs=0.0005)
    assert result["samples"]["S1"]["total_sulfur"]["pg"] == approx(1430, abs=1)
    assert check(result, "replicates")["status"] == check(result, "duplicate")["status"] == "skipped"


def test_the_factor_is_per_sulfur_atom_and_a_sample_is_corrected_for_its_pressure():
    samples = shots(2, "sample", {"DMDS": 3}, 60 / 98, pressure_kpa=60)
    result = result_of(d6228(samples=samples, ambient={"pressure_kpa": 98}))
    assert (result["verdict"], result["calibration"]["DMDS"]["response_factor"]) == ("pass", approx(1e-4))
    assert component(result, "DMDS")["value"] == approx(3)


def test_a_calibration_from_another_day_keeps_its_own_ambient_pressure():
    calibration = shots(2, "calibration", MIX, pressure_kpa=95, ambient={"pressure_kpa": 95})
    assert component(result_of(d6228(calibration=calibration)), "H2S")["value"] == approx(4)


def test_a_raw_detector_is_read_on_its_power_law():
    result = result_of(d6228(calibration=pressures(1.9), exponent=1.9, settings=POWER))
    curve = result["calibration"]["H2S"]
    assert (result["verdict"], curve["exponent"], component(result, "COS")["value"]) == ("pass", approx(1.9), approx(6))
    assert (curve["x_label"], [point["residual"] for point in curve["points"]]) == (
        "ln amount (ppmv S)",
        approx([0] * 3),
    )
    assert check(result, "equimolar")["status"] == check(result, "daily_drift")["status"] == "skipped"


def test_one_level_makes_a_power_law_only_with_a_given_exponent():
    assert {"calibrated", "curve_fit"} <= breached(result_of(d6228(exponent=2, settings=POWER)))
    result = result_of(d6228(exponent=2, settings={**POWER, "exponent": 2}))
    assert (result["verdict"], component(result, "H2S")["value"]) == ("pass", approx(4))


@pytest.mark.parametrize(
    ("rule", "status", "changes"),
    [
        ("exponent", "warn", {"calibration": pressures(1.5), "exponent": 1.5, "settings": POWER}),
        ("curve_fit", "fail", {"calibration": pressures(2, (1, 1.4, 0.9)), "exponent": 2, "settings": POWER}),
        ("calibrated", "fail", {"calibration": pressures(1, (9, 1, 0.1)), "settings": POWER}),
        ("linearity", "warn", {"calibration": pressures(1, (1.1, 1, 1))}),
        ("replicates", "fail", {"calibration": [shot("calibration", MIX, s) for s in (0.94, 1, 1, 1)]}),
        ("daily_drift", "fail", {"history": {"response_factors": {"H2S": 1.06e-4}}}),
        ("equimolar", "fail", {"standards": {"CAL": {"components": {**MIX, "H2S": 11.1}}}}),
        ("check_standard", "fail", {"closing": [shot("check", MIX, 0.94)]}),
        ("duplicate", "fail", {"samples": [shot("sample", GAS), shot("sample", GAS, 1.06)]}),
        ("range", "fail", {"gas": {"H2S": 10.1}}),
        ("method_range", "warn", {"gas": {"H2S": 15}}),
        ("blank", "fail", {"closing": [shot("blank", {"H2S": 0.1}), shot("check", MIX)]}),
        ("injection_pressure", "warn", {"samples": shots(2, "sample", GAS, 0.05, pressure_kpa=5)}),
    ],
)
def test_a_planted_fault_breaches_its_rule(rule, status, changes):
    result = result_of(d6228(**changes))
    assert status in {found["status"] for found in result["checks"] if found["rule"] == rule}


@pytest.mark.parametrize(
    ("history", "status"),
    [
        ({"maintenance_at": at(hours=-5)}, "skipped"),
        ({"maintenance_at": at(hours=-5), "calibrated_at": at(days=-1)}, "skipped"),
        ({"maintenance_at": at(days=-5), "calibrated_at": at(days=-1)}, "fail"),
    ],
)
def test_drift_is_excused_only_by_service_since_the_previous_calibration(history, status):
    result = result_of(d6228(history={"response_factors": {"DMS": 2e-4}, **history}))
    assert check(result, "daily_drift", compound="DMS")["status"] == status


def test_duplicates_near_the_reporting_limit_are_not_judged():
    samples = [shot("sample", {"H2S": 0.05}), shot("sample", {"H2S": 0.07})]
    assert check(result_of(d6228(samples=samples)), "duplicate")["status"] == "skipped"


def test_the_nearest_compound_lends_its_curve_unless_its_peak_is_misshapen():
    run = d6228({"THT": 1})
    tht = component(result_of(run), "THT")
    assert (tht["borrowed_from"], tht["flags"]) == ("DMDS", ["estimated", "tentative"])
    run["injections"][0]["peaks"][3]["flags"] = ["m_shaped"]
    assert component(result_of(run), "THT")["borrowed_from"] == "DMS"


@pytest.mark.parametrize(
    ("detector", "gas", "flow", "status"),
    [
        ("PFPD", "nitrogen", None, "fail"),
        ("PFPD", "helium", 2.1, "fail"),
        ("PFPD", "helium", 2.0, "pass"),
        ("PFPD", "hydrogen", 4, "pass"),
        ("PFPD", None, None, "skipped"),
        ("FPD", "nitrogen", 11, "skipped"),
    ],
)
def test_a_pulsed_detector_limits_the_carrier_gas(detector, gas, flow, status):
    settings = {"detector": detector, "carrier_gas": gas, "carrier_flow_ml_min": flow}
    assert check(result_of(d6228(settings=settings)), "carrier")["status"] == status
