import pytest
from pytest import approx

from tests.run_documents import (
    GAS,
    MIX,
    at,
    breached,
    check,
    checks,
    component,
    d5504,
    document,
    result_of,
    shot,
    shots,
    spike,
)


def levels(*scales):
    return [i for d, s in zip((10, 2, 1), scales, strict=True) for i in shots(3, "calibration", MIX, s / d, dilution=d)]


def test_the_printed_example_of_10_1():
    peak = {"peaks": [{"rt_min": 5.1, "area": 15850}]}
    injections = [*shots(3, "calibration", {}, **peak), *shots(2, "sample", {}, **peak)]
    result = result_of(document("D5504", injections, standards={"CAL": {"components": {"DMS": 1.0}}}))
    assert result["calibration"]["DMS"]["response_factor"] == approx(63e-6, abs=0.5e-6)
    assert result["calibration"]["DMS"]["pg_s_per_area"] == approx(8.27e-2, abs=0.005e-2)
    assert component(result, "DMS")["mg_m3"] == approx(2.54, abs=0.005)
    assert result["samples"]["S1"]["total_sulfur"]["pg"] == approx(1310, abs=1)


def test_the_printed_table_4_fails_the_standards_own_rule():
    printed = {"H2S": (1.461, 0.91, 59.60e-6), "COS": (1.595, 0.261, 36.92e-6), "MTM": (2.861, 0.357, 50.11e-6)}
    table = [{"rt_min": time, "area": ppmv / factor} for time, ppmv, factor in printed.values()]
    run = document("D5504", shots(3, "calibration", {}, peaks=table), samples={})
    run["retention_min"] = {name: row[0] for name, row in printed.items()}
    run["standards"]["CAL"]["components"] = {name: row[1] for name, row in printed.items()}
    equimolar = check(result_of(run), "equimolar", compound="COS")
    assert (equimolar["status"], equimolar["value"]) == ("fail", approx(-38.05, abs=0.01))


def test_a_healthy_day_passes_with_the_amounts_put_in():
    result = result_of(d5504({"H2S": 4, "DMDS": 1.5, "CS2": 2, 7.4: 0.5}))
    total = result["samples"]["S1"]["total_sulfur"]
    assert (result["verdict"], breached(result)) == ("pass", set())
    assert {code: c["value"] for code, c in result["samples"]["S1"]["components"].items()} == approx(
        {"H2S": 4, "COS": None, "DMS": None, "CS2": 2, "DMDS": 1.5}
    )
    assert (total["ppmv"], total["unknown_ppmv"]) == approx((11.5, 0.5))
    assert (component(result, "CS2")["flags"], component(result, "CS2")["borrowed_from"]) == (["estimated"], "H2S")
    assert result["calibration"]["DMDS"]["response_factor"] == approx(0.5e-4)


FAULTS = {
    "standard_peaks": {"calibration": [*shots(2, "calibration", MIX), shot("calibration", {**MIX, "DMS": 1e-9})]},
    "replicates": {"calibration": [shot("calibration", MIX, scale) for scale in (0.97, 1, 1.03)]},
    "linearity": {"calibration": levels(1.08, 1, 1), "history": {}},
    "linearity_current": {"history": {"linearity": {"at": at(days=-32)}}},
    "equimolar": {"standards": {"CAL": {"components": {**MIX, "DMS": 10.6}}}},
    "calibration_age": {"closing": [shot("check", MIX, at=at(hours=25, minutes=1))]},
    "blank": {"blank": [shot("blank", {"THT": 0.008})]},
    "duplicate": {"samples": [shot("sample", GAS, 0.95), shot("sample", GAS, 1.05)]},
    "spike": {"spikes": [spike(scale=0.89)]},
    "dilution": {"samples": [*shots(2, "sample", GAS), *shots(2, "sample", GAS, 0.12, dilution=10)]},
    "check_standard": {"closing": [shot("check", MIX, 1.101)]},
    "range": {"gas": {"H2S": 51}},
    "standard_valid": {"standards": {"CAL": {"components": MIX, "expires_at": at(hours=2)}}},
}
del FAULTS["standard_peaks"]["calibration"][2]["peaks"][2]


@pytest.mark.parametrize("rule", FAULTS)
def test_a_planted_fault_fails_its_rule_and_the_sample(rule):
    result = result_of(d5504(**FAULTS[rule]))
    assert breached(result) - {"replicates"} == {rule} - {"replicates"}
    assert any(found["status"] == "fail" for found in checks(result, rule))
    assert result["verdict"] == result["samples"]["S1"]["verdict"] == "fail"


@pytest.mark.parametrize(("part", "rule"), [("blank", "blank"), ("spikes", "spike"), ("closing", "check_standard")])
def test_a_missing_qc_injection_is_a_breach_with_no_value(part, rule):
    found = check(result_of(d5504(**{part: []})), rule)
    assert (found["status"], found["value"]) == ("fail", None)


def test_a_check_standard_before_the_last_sample_does_not_close_the_run():
    result = result_of(d5504(closing=[shot("check", MIX), shot("sample", GAS)]))
    assert breached(result) == {"check_standard"}


def test_exactly_ten_per_cent_passes_despite_floating_point_dust():
    result = result_of(
        d5504(samples=[shot("sample", GAS), shot("sample", GAS, 1.1)], closing=[shot("check", MIX, 0.9)])
    )
    assert breached(result) == set()
    assert check(result, "check_standard", compound="H2S")["recovery_pct"] == approx(90)


def test_earlier_injections_of_a_level_only_condition_the_system():
    result = result_of(d5504(calibration=[shot("calibration", {"H2S": 3}), *shots(3, "calibration", MIX)]))
    assert breached(result) == set()
    assert [point["used"] for point in result["calibration"]["H2S"]["points"]] == [False, True, True, True]


def test_two_injections_of_the_standard_are_too_few():
    assert breached(result_of(d5504(calibration=shots(2, "calibration", MIX)))) == {"replicates"}


def test_wandering_retention_times_fail():
    run = d5504()
    run["injections"][1]["peaks"][3]["rt_min"] += 0.06
    assert breached(result_of(run)) == {"retention"}


def test_an_excluded_injection_is_shown_and_used_for_nothing():
    result = result_of(d5504(samples=[shot("sample", GAS, 9, excluded="leak", id=7), *shots(2, "sample", GAS)]))
    shown = result["injections"][4]
    assert (result["verdict"], component(result, "H2S")["injections"]) == ("pass", [5, 6])
    assert (shown["id"], shown["used"], shown["note"]) == (7, False, "Excluded: leak")
    assert [(peak["compound"], peak["used"]) for peak in shown["peaks"]] == [("H2S", False), ("COS", False)]


def test_three_good_levels_establish_linearity_and_need_no_study():
    result = result_of(d5504(calibration=levels(1, 1, 1), history={}))
    assert (result["verdict"], result["linearity"]["top_ppmv"]) == ("pass", approx(MIX))
    assert result_of(d5504(calibration=levels(1.08, 1, 1)))["linearity"] is None


def test_a_run_that_only_calibrates_needs_no_daily_qc():
    assert result_of(document("D5504", levels(1, 1, 1), samples={}))["verdict"] == "pass"


def test_segments_read_a_bent_response_at_its_levels():
    result = result_of(d5504({"H2S": 4.5}, calibration=levels(0.8, 0.9, 1), settings={"response": "segments"}))
    assert component(result, "H2S")["value"] == approx(5)


@pytest.mark.parametrize("history", [{}, {"maintenance_at": at(days=-1)}, {"linearity": {"at": at(days=1)}}])
def test_a_linearity_study_that_is_not_in_force_does_not_extend_the_range(history):
    run = d5504({"H2S": 20})
    run["history"] = {**run["history"], **history} if history else {}
    assert breached(result_of(run)) == {"linearity_current", "range"}


def test_service_after_the_calibration_ends_it():
    run = d5504()
    run["history"]["maintenance_at"] = at(minutes=70)
    assert check(result_of(run), "calibration_age")["status"] == "fail"


def test_a_borrower_has_its_lenders_top_as_sulfur():
    assert breached(result_of(d5504({"CS2": 25}))) == set()
    assert check(result_of(d5504({"CS2": 26})), "range", compound="CS2")["limit"] == approx(25)
    assert check(result_of(d5504({7.4: 51})), "range", compound="unknown")["status"] == "fail"


@pytest.mark.parametrize("smaller", [{"dilution": 10}, {"split_ratio": 10}, {"volume_ml": 0.1}])
def test_each_compound_takes_the_least_diluted_group_in_which_it_is_in_range(smaller):
    gas = {"H2S": 200, "COS": 6, 7.4: 0.5}
    result = result_of(d5504(gas, samples=[*shots(2, "sample", gas), *shots(2, "sample", gas, 0.102, **smaller)]))
    h2s, cos = component(result, "H2S"), component(result, "COS")
    assert (h2s["value"], cos["value"], result["samples"]["S1"]["unknowns"][0]["value"]) == approx((204, 6, 0.5))
    assert (h2s["flags"], h2s["reporting_limit"]) == (["diluted"], approx(10 * cos["reporting_limit"]))
    assert check(result, "dilution")["value"] == approx(102)


def test_a_peak_over_range_is_not_lost_by_being_absent_from_a_dilution():
    samples = [*shots(2, "sample", {"H2S": 60}), *shots(2, "sample", {}, dilution=10)]
    h2s = component(result_of(d5504(samples=samples)), "H2S")
    assert (h2s["value"], h2s["flags"]) == (approx(60), ["over_range"])


def test_a_compound_seen_only_on_dilution_is_pointed_out():
    samples = [*shots(2, "sample", GAS), *shots(2, "sample", {**GAS, "DMS": 5}, 0.1, dilution=10)]
    assert check(result_of(d5504(samples=samples)), "dilution", compound="DMS")["status"] == "warn"


@pytest.mark.parametrize(("recovered", "verdict", "h2s"), [(1.0, "pass", 4.0), (0.8, "fail", 3.2)])
def test_only_a_passing_spike_of_the_dilution_supersedes_matrix_interference(recovered, verdict, h2s):
    samples = [*shots(2, "sample", GAS, 0.8), *shots(2, "sample", GAS, 0.1, dilution=10)]
    result = result_of(d5504(samples=samples, spikes=[spike(scale=0.8), spike(scale=recovered, dilution=10)]))
    assert (result["verdict"], component(result, "H2S")["value"]) == (verdict, approx(h2s))
    assert ("superseded" in check(result, "dilution", compound="H2S")["message"]) == (verdict == "pass")


def test_a_passing_diluted_spike_changes_nothing_where_nothing_failed():
    samples = [*shots(2, "sample", GAS), *shots(2, "sample", GAS, 0.105, dilution=10)]
    result = result_of(d5504(samples=samples, spikes=[spike(dilution=10)]))
    assert (result["verdict"], component(result, "H2S")["value"]) == ("pass", approx(4))


def test_a_diluted_spike_is_no_remedy_unless_that_dilution_was_analysed():
    assert breached(result_of(d5504(spikes=[spike(scale=0.8), spike(dilution=10)]))) == {"spike"}


def test_a_small_spike_is_shown_but_only_the_total_is_judged():
    result = result_of(d5504({"CS2": 24, "TBM": 49, "MeSH": 49, "THT": 49}, spikes=None))
    statuses = {found["compound"]: found["status"] for found in checks(result, "spike")}
    assert statuses == {"H2S": "skipped", "COS": "pass", "DMS": "skipped", "DMDS": "skipped", "total": "pass"}
    assert [row["recovery_pct"] for row in result["spikes"]] == approx([100] * 5)


@pytest.mark.parametrize(
    ("samples", "status"),
    [
        ([{"H2S": 0.5}, {"H2S": 0.9}], "skipped"),
        ([{"H2S": 0.8}, {"H2S": 1.0}], "fail"),
        ([{}, {"H2S": 2}], "fail"),
        ([{"H2S": 2}, {}], "fail"),
        ([{"H2S": 2}], "fail"),
        ([{"H2S": 2}, {"H2S": 2.1}, {"H2S": 2.3}], "fail"),
    ],
)
def test_duplicates_are_judged_where_either_reaches_one_ppmv(samples, status):
    assert check(result_of(d5504(samples=[shot("sample", gas) for gas in samples])), "duplicate")["status"] == status


@pytest.mark.parametrize(
    ("sample", "hours", "status"),
    [
        ({"container": "bag"}, 24, "pass"),
        ({"container": "bag"}, 24.1, "fail"),
        ({}, 24.1, "fail"),
        ({"container": "passivated"}, 168, "pass"),
        ({"container": "lined_cylinder"}, 169, "fail"),
        ({"container": "bag", "holding_hours": 48}, 47, "pass"),
    ],
)
def test_the_holding_clock_stops_at_the_last_injection_used(sample, hours, status):
    run = d5504(samples=[*shots(2, "sample", GAS), *shots(2, "sample", GAS, 0.5, dilution=2)])
    run["samples"]["S1"] = {**sample, "collected_at": at(hours=-hours, minutes=100)}
    result = result_of(run)
    assert (check(result, "holding_time")["status"], check(result, "holding_time")["value"]) == (status, approx(hours))
    assert ("holding_time_exceeded" in component(result, "H2S")["flags"]) == (status == "fail")


def test_an_unknown_time_of_collection_fails_the_holding_time():
    run = d5504()
    run["samples"]["S1"] = {"container": "bag"}
    assert breached(result_of(run)) == {"holding_time"}


def test_one_samples_own_failure_leaves_the_other_passing():
    run = d5504(samples=[*shots(2, "sample", GAS), shot("sample", GAS, sample="S2")])
    run["samples"]["S2"] = run["samples"]["S1"]
    result = result_of(run)
    assert (result["verdict"], [s["verdict"] for s in result["samples"].values()]) == ("fail", ["pass", "fail"])
    assert result["calibration_verdict"] == "pass"


def test_not_detected_below_the_limit_and_a_number_are_three_things():
    settings = {"reporting_limits": {"cos": 0.1, "DMS": 0.1}, "detection_limits": {"COS": 0.03, "DMS": 0.03}}
    result = result_of(d5504({"COS": 0.05, "DMS": 0.02, "DMDS": 1}, settings=settings))
    assert [(c["value"], c["flags"]) for c in result["samples"]["S1"]["components"].values()] == [
        (None, ["not_detected"]),
        (approx(0.05), ["below_limit", "above_detection_limit"]),
        (approx(0.02), ["below_limit"]),
        (approx(1), []),
    ]
    assert result["samples"]["S1"]["total_sulfur"]["ppmv"] == approx(2.07)


def test_a_sample_with_no_peak_totals_not_detected():
    total = result_of(d5504({}))["samples"]["S1"]["total_sulfur"]
    assert (total["ppmv"], total["flags"]) == (None, ["not_detected"])


def test_a_compound_in_the_blank_is_flagged_in_the_sample():
    assert component(result_of(d5504(blank=[shot("blank", {"COS": 0.1})])), "COS")["flags"] == ["in_blank"]


def test_methane_stays_out_of_the_total_and_is_told_of():
    run = d5504({**GAS, 2.09: 3})
    run["retention_min"]["methane"] = 2.09
    result = result_of(run)
    assert (result["samples"]["S1"]["total_sulfur"]["ppmv"], breached(result)) == (approx(10), {"methane_breakthrough"})


def test_a_peak_just_outside_its_window_is_pointed_out():
    result = result_of(d5504({5.17: 3}))
    assert (component(result, "DMS")["value"], check(result, "near_miss")["status"]) == (None, "warn")


def test_relative_retention_follows_the_reference_peak():
    late = shots(2, "sample", {2.45 * 1.03: 4, 5.1 * 1.03: 2, 9.0 * 1.03: 2})
    result = result_of(d5504(samples=late, settings={"retention_reference": "DMS"}))
    assert [component(result, code)["value"] for code in MIX] == approx([4, None, 2, 1])


def test_a_name_given_with_a_peak_wins():
    named = [
        {"rt_min": 2.45, "area": 1e4, "compound": "thiophane"},
        {"rt_min": 2.55, "area": 1e4, "compound": "Unknown"},
    ]
    sample = result_of(d5504(samples=shots(2, "sample", {}, peaks=named)))["samples"]["S1"]
    assert [code for code, found in sample["components"].items() if found["value"]] == ["THT"]
    assert len(sample["unknowns"]) == 1


def test_heights_can_stand_in_for_areas():
    run = d5504(settings={"use_height": True})
    for peak in (peak for injection in run["injections"] for peak in injection["peaks"]):
        peak.update(height=peak["area"] / 3, area=1)
    assert component(result_of(run), "COS")["value"] == approx(6)


def test_the_lender_is_a_setting_and_otherwise_the_nearest():
    gas, standards = {"THT": 1}, {"CAL": {"components": {"COS": 12, "DMS": 10, "DMDS": 5}}}
    assert component(result_of(d5504(gas, settings={"borrow_from": "COS"})), "THT")["borrowed_from"] == "COS"
    assert component(result_of(d5504(gas, standards=standards)), "THT")["borrowed_from"] == "DMDS"


def test_a_laboratorys_own_compound_travels_in_the_run():
    run = d5504({12.0: 3}, compounds=[{"code": "EDT", "name": "1,2-ethanedithiol", "formula": "C2H6S2"}])
    run["retention_min"]["edt"] = 12.0
    assert component(result_of(run), "EDT")["value"] == approx(1.5)


def test_no_setting_lets_a_run_pass_without_a_calibration_or_an_injection():
    off = {"rules": dict.fromkeys(("standard_peaks", "spike", "check_standard", "duplicate"), "off")}
    uncalibrated = result_of(d5504(calibration=[], settings=off))
    assert breached(uncalibrated) == {"calibrated", "quantified"}
    assert (component(uncalibrated, "H2S")["value"], component(uncalibrated, "H2S")["flags"]) == (None, ["no_result"])
    assert breached(result_of(d5504(samples=[], settings=off))) == {"quantified"}


def test_the_working_of_a_result_leads_to_its_peaks_calibration_and_standard():
    run = d5504({"DMDS": 1.5})
    run["injections"][4]["id"] = "first"
    first, _, last = component(result_of(run), "DMDS")["working"]
    assert (first["numbers"], last["numbers"], last["value"]) == ("30000 × 0.0001", "mean of 3, 3 / 1 / 2", approx(1.5))
    assert first["references"] == [
        {"injection": 4, "injection_id": "first", "peak": 0},
        {"calibration": "DMDS"},
        {"standard": "CAL"},
    ]


def test_a_value_just_over_its_limit_is_not_rounded_onto_it():
    result = result_of(d5504(samples=[shot("sample", GAS), shot("sample", GAS, 1.10002)]))
    assert "is 10.002 %, and must be at most 10 %" in check(result, "duplicate", compound="H2S")["message"]
