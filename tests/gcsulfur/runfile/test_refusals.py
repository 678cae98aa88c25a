import copy
import json
from datetime import datetime
from functools import reduce
from operator import getitem
from zoneinfo import ZoneInfo

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gcsulfur.errors import InputError
from gcsulfur.runfile import parse_run
from tests.run_documents import MIX, at, check, d5303, d5504, d6021, d6228, result_of, shot, x1


def changed(run, path, value):
    keys = [int(key) if key.isdigit() else key for key in path.split(".")]
    reduce(getitem, keys[:-1], run)[keys[-1]] = value
    return run


@pytest.mark.parametrize(
    ("day", "path", "value", "message"),
    [
        (d5504, "format", "labsys-run/2", "this version reads labsys-run/1"),
        (d5504, "method", "D9999", "method: must be one of D5504"),
        (d5504, "injections", None, "injections: is missing"),
        (d5504, "injections.4.dillution", 10, "injection 5: unknown key 'dillution'; did you mean 'dilution'"),
        (d5504, "injections.4.dilution", 0.1, "injection 5, dilution: must be at least 1"),
        (d5504, "injections.4.dilution", True, "must be a number"),
        (d5504, "injections.4.dilution", "1,5", "must be a number, not '1,5'"),
        (d5504, "injections.4.pressure_kpa", 0, "absolute pressure"),
        (d5504, "ambient", {"pressure_kpa": 14.7}, "barometer"),
        (d5504, "injections.4.peaks.1.area", -5, "injection 5, peak 2, area: must be above 0"),
        (d5504, "injections.4.peaks.1.area", 0, "must be above 0"),
        (d5504, "injections.4.peaks.1.area", float("nan"), "finite"),
        (d5504, "injections.4.peaks.1.area", None, "peak 2 needs its area"),
        (d5504, "injections.4.peaks.1.rt_min", None, "needs its retention time"),
        (d5504, "injections.4.peaks.1.compound", "C2H6S", "not a known compound"),
        (d5504, "injections.4.peaks", [{"area": 1, "compound": n} for n in ("COS", "OCS")], "two peaks are named COS"),
        (d5504, "settings", {"use_height": True}, "needs its height"),
        (d5504, "injections.4.at", "2026-03-02T09:20:00", "needs its offset"),
        (d5504, "injections.4.at", "02/03/2026", "must be a time such as"),
        (d5504, "injections.4.at", None, "needs at"),
        (d5504, "injections.4.at", at(days=-1), "before S1 was collected"),
        (d5504, "samples.S1.received_at", at(days=-1), "received_at is before collected_at"),
        (d5504, "injections.4.sample", "S9", "sample 'S9' is not in the run's samples"),
        (d5504, "injections.4.sample", None, "a sample injection needs sample"),
        (d5504, "injections.4.standard", "CAL", "takes no standard"),
        (d5504, "injections.6.sample_ml", None, "a spike injection needs sample_ml"),
        (d5504, "injections.7.role", "calibration", "injection 8 calibrates after the first sample"),
        (d5504, "injections.4.peaks", None, "needs either peaks or file"),
        (d5504, "injections.4.file", "a.cdf", "only one"),
        (d5504, "injections.4.channel", "SCD", "channel goes with file"),
        (d5504, "injections.4.areas", "own", "cannot share a calibration"),
        (d5504, "injections.0", {"role": "blank", "at": at(), "file": "a.cdf"}, "files cannot be read here"),
        (d5504, "injections.0", {"role": "blank", "at": at(), "reading": 3}, "takes peaks, not a reading"),
        (d5504, "retention_min.hydrogen sulphide", 3, "H2S is listed twice"),
        (d5504, "standards.CAL.components", {}, "either components or permeation"),
        (d5504, "standards.CAL.components.H2S", 2e6, "no gas holds more"),
        (d5504, "compounds", [{"code": "h2s", "name": "x", "formula": "H2S"}], "already names hydrogen sulfide"),
        (d5303, "standards.CAL.balance_gas", "nitrogn", "did you mean 'nitrogen'"),
        (d5303, "standards.CAL.balance_gas", 0.04, "between 2 and 200"),
        (d6021, "injections.3.vial", None, "needs vial"),
        (d6021, "injections.3.vial", "V1", "already holds something else"),
        (d6021, "injections.3.dilution", 2, "no allowance for a dilution"),
        (d6021, "vials.V1", {}, "needs volume_ml"),
        (d6021, "vials.V2", {"empty_g": 50}, "needs specimen_g"),
        (d6021, "vials.V2", {"empty_g": 50, "filled_g": 49}, "must be more than empty_g"),
        (d6021, "vials.V2", {"empty_g": 50, "filled_g": 51, "specimen_g": 2}, "is not filled_g less empty_g"),
        (d6021, "standards.CAL.components", {"COS": 1}, "must hold H2S"),
        (x1, "injections.0.analysis", None, "needs analysis"),
    ],
)
def test_impossible_input_is_refused_with_its_place_and_cause(day, path, value, message):
    with pytest.raises(InputError, match=message):
        parse_run(changed(day(), path, value))


def test_signals_in_different_units_never_share_a_calibration():
    run = changed(changed(d5504(), "injections.1.signal_unit", "µV"), "injections.2.signal_unit", "uV")
    assert result_of(run)["verdict"] == "pass"
    with pytest.raises(InputError, match="injection 5 is in mV, but injection 2 is in uV"):
        parse_run(changed(run, "injections.4.signal_unit", "mV"))


def test_an_analysis_has_one_reference():
    run = changed(changed(x1(), "standards.OTHER", {"components": {"H2S": 5}}), "injections.0.standard", "OTHER")
    with pytest.raises(InputError, match="more than one reference"):
        parse_run(run)


def test_a_holding_time_across_a_clock_change_is_elapsed_time():
    berlin, run = ZoneInfo("Europe/Berlin"), d5504()
    run["samples"]["S1"]["collected_at"] = datetime(2026, 3, 28, 12, tzinfo=berlin)
    for injection in run["injections"]:
        injection["at"] = datetime(2026, 3, 29, 12, 30, tzinfo=berlin)
    assert check(result_of(run), "holding_time")["value"] == 23.5


def test_the_order_of_keys_changes_no_number():
    def reversed_keys(value):
        if isinstance(value, dict):
            return {key: reversed_keys(value[key]) for key in reversed(value)}
        return [reversed_keys(item) for item in value] if isinstance(value, list) else value

    run = d5504({"H2S": 1 / 3, "COS": 2 / 7, "DMDS": 0.1, 7.4: 1 / 9})
    assert result_of(reversed_keys(run)) == result_of(run)


def _paths(value, path=()):
    items = value.items() if isinstance(value, dict) else enumerate(value) if isinstance(value, list) else ()
    for key, item in items:
        yield (*path, key)
        yield from _paths(item, (*path, key))


def _curved(response):
    calibration = [shot("calibration", MIX, 1 / dilution, 2, dilution=dilution) for dilution in (9, 3, 1)]
    return d6228(calibration=calibration, exponent=2, settings={"response": response})


DAYS = [d5504(), d5303(), d6021(), x1(), *map(_curved, ("power", "sqrt", "segments"))]
ODD = [None, 0, -1, 1, 3, 1e-19, 1e19, 1e308, 10**400, "", "S1", "check", "blank", "sample", at(days=9), [], {}, True]


@settings(derandomize=True, deadline=None, max_examples=400)
@given(st.data())
def test_any_damage_gives_finite_results_or_a_one_line_refusal(data):
    run = copy.deepcopy(data.draw(st.sampled_from(DAYS)))
    for _ in range(data.draw(st.integers(1, 2))):
        *parents, key = data.draw(st.sampled_from(list(_paths(run))))
        owner = reduce(getitem, parents, run)
        if data.draw(st.booleans()):
            owner[key] = copy.deepcopy(data.draw(st.sampled_from(ODD)))
        else:
            del owner[key]
    try:
        result = result_of(run)
    except InputError as error:
        assert "\n" not in str(error)
        assert error.__cause__ is None or isinstance(error.__cause__, OverflowError)
    else:
        assert json.loads(json.dumps(result, allow_nan=False)) == result


def test_a_message_calls_an_injection_by_its_label():
    run = changed(d5504(), "injections.1.label", "Monday's first standard")
    del run["injections"][1]["peaks"][0]
    assert "H2S in Monday's first standard" in check(result_of(run), "standard_peaks")["message"]
