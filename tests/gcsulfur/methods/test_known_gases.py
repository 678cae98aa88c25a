"""A simulated detector is given gases of known composition, injected in every way at once, and must give them back."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from tests.run_documents import (
    GAS,
    MIX,
    TIMES,
    at,
    breached,
    check,
    checks,
    component,
    d5303,
    d5504,
    d6021,
    d6228,
    document,
    result_of,
    shot,
    shots,
)

ATOMS = {"CS2": 2, "DMDS": 2}
AMBIENT_KPA, LOOP_ML, SPLIT = 84.0, 0.5, 10.0
RESPONSES = {
    "linear": lambda x: 900 * x,
    "segments": lambda x: 900 * x,
    "power": lambda x: 40 * x**1.83,
    "sqrt": lambda x: 40 * x**2,
}
ways = st.fixed_dictionaries(
    {},
    optional={
        "dilution": st.floats(1, 50),
        "pressure_kpa": st.floats(14, 130),
        "volume_ml": st.floats(0.05, 2),
        "split_ratio": st.floats(1, 50),
    },
)


def relative_amount(way):
    pressure, volume = way.get("pressure_kpa", AMBIENT_KPA) / AMBIENT_KPA, way.get("volume_ml", LOOP_ML) / LOOP_ML
    return pressure * volume * SPLIT / way.get("split_ratio", SPLIT) / way.get("dilution", 1)


@pytest.mark.parametrize("model", RESPONSES)
@pytest.mark.parametrize(("method", "limit_pg", "litres"), [("D5504", 10, 24.4654), ("D6228", 20, 22.4140)])
@settings(derandomize=True, deadline=None, max_examples=8)
@given(ways, ways, ways, st.booleans())
def test_every_way_of_injecting_gives_the_gas_back(method, limit_pg, litres, model, one, other, sample, heights):
    standards = {"A": {"H2S": 10.0, "DMDS": 4.0}, "B": {"COS": 7.0, "DMS": 12.0}}
    gas = {"H2S": 3.0, "DMS": 1.5, "CS2": 0.8, "DMDS": 2.0, 7.4: 0.6}

    def injection(role, ppmv, way, **names):
        signal = "height" if heights else "area"
        responses = {key: RESPONSES[model](c * ATOMS.get(key, 1) * relative_amount(way)) for key, c in ppmv.items()}
        late = [{"rt_min": TIMES.get(key, key) * 1.01 + 0.02, "area": 1, signal: a} for key, a in responses.items()]
        return {"role": role, **names, **way, "peaks": late}

    injections = [
        injection("calibration", standards[name], {**way, "dilution": way.get("dilution", 1) * times}, standard=name)
        for name, way in (("A", one), ("B", other))
        for times in (1, 2, 5)
    ]
    injections += [
        injection("sample", gas, sample, sample="S1"),
        injection("check", standards["A"], other, standard="A"),
    ]
    result = result_of(
        document(
            method,
            injections,
            settings={"response": model, "loop_ml": LOOP_ML, "split_ratio": SPLIT, "use_height": heights},
            ambient={"pressure_kpa": AMBIENT_KPA},
            standards={name: {"components": components} for name, components in standards.items()},
        )
    )
    found, total = result["samples"]["S1"], 3 + 1.5 + 2 * 0.8 + 2 * 2 + 0.6
    values = {code: each["value"] for code, each in found["components"].items()}
    assert values == approx({"COS": None, **{code: c for code, c in gas.items() if code != 7.4}})
    assert (found["total_sulfur"]["ppmv"], found["total_sulfur"]["unknown_ppmv"]) == approx((total, 0.6))
    assert found["total_sulfur"]["pg"] == approx(total * 32.06 / litres * LOOP_ML * 1000, rel=1e-5)
    assert component(result, "CS2")["mg_m3"] == approx(0.8 * 76.13 / litres, rel=1e-3)
    limit_ppmv = limit_pg / (32.06 / litres * LOOP_ML * 1000) / 2 / relative_amount(sample)
    assert component(result, "DMDS")["reporting_limit"] == approx(limit_ppmv, rel=1e-5)
    assert [c["value"] for c in checks(result, "check_standard")] == approx([0, 0], abs=1e-6)


def test_a_peak_that_slips_out_of_its_window_in_one_duplicate_is_told_of():
    slipped = shot("sample", {3.7: 2.0, 5.17: 0.8})
    result = result_of(d5504(samples=[shot("sample", {3.7: 2.0, "DMS": 0.8}), slipped]))
    assert component(result, "DMS")["value"] == approx(0.4)
    assert check(result, "near_miss", sample="S1", compound="DMS")["value"] == approx(0.07)


def test_limits_that_are_met_exactly_pass_and_strict_ones_do_not():
    later = shot("sample", GAS, 1.1, at=at(hours=21))
    closing = [shot("check", MIX, 0.9, at=at(hours=25))]
    result = result_of(d5504(samples=[shot("sample", GAS), later], closing=closing))
    for rule, value in (("duplicate", 10), ("holding_time", 24), ("calibration_age", 24), ("check_standard", 10)):
        assert next((c["status"], c["value"]) for c in checks(result, rule)) == ("pass", approx(value))
    limit_ppmv = component(result, "H2S")["reporting_limit"]
    assert check(result_of(d5504(blank=[shot("blank", {"H2S": limit_ppmv})])), "blank")["status"] == "fail"


@pytest.mark.parametrize(
    ("run", "said"),
    [
        (d6021(), "101.325 kPa and a room temperature of 25 °C."),
        (d5303(standard={"unit": "ng S/mL"}), "101.325 kPa and a room temperature of 25 °C."),
        (d6228(samples=shots(2, "sample", GAS, pressure_kpa=84)), "101.325 kPa."),
    ],
)
def test_room_conditions_that_reach_the_results_are_not_assumed_in_silence(run, said):
    assumed = result_of({**run, "ambient": {}})
    assert said in check(assumed, "ambient", status="warn")["message"]
    assert "ambient" not in breached(result_of({**run, "ambient": {"pressure_kpa": 84, "temperature_c": 21}}))


def test_one_samples_pressure_does_not_touch_the_checks_of_the_run():
    """Or another client's evidence, which leaves that sample's particulars out, would not verify."""
    result = result_of(d6228(samples=shots(2, "sample", GAS, pressure_kpa=84), ambient={}))
    assert [(c["scope"], c["status"]) for c in checks(result, "ambient")] == [("sample", "warn")]


def test_the_barometer_is_not_asked_for_where_it_cancels():
    run = d6228()
    assert checks(result_of(run), "ambient") == []
    for injection in run["injections"]:
        injection["pressure_kpa"] = 90
    assert checks(result_of(run), "ambient") == []
