import pytest

from gcsulfur.errors import InputError
from gcsulfur.methods import METHODS
from gcsulfur.run import Ambient, Injection, Settings, Vial
from gcsulfur.runfile import parse_retention_table, parse_settings
from tests.run_documents import MIX, at, breached, check, d5504, document, peaks, result_of, shot

every_method = pytest.mark.parametrize("method", METHODS.values(), ids=METHODS)


@every_method
def test_a_methods_fields_and_settings_are_keys_of_the_run_file(method):
    described = ((method.settings, Settings), (method.injection_fields, Injection), (method.vial_fields, Vial))
    for parts, record in (*described, (method.run_fields, Ambient)):
        assert {part.key for part in parts} <= set(record.model_fields)


@every_method
def test_presets_are_valid_and_modify_nothing(method):
    for preset in method.presets:
        assert method.modifications(parse_settings(method.code, preset.settings)) == []
        assert parse_retention_table(preset.retention_min) == preset.retention_min


@every_method
@pytest.mark.parametrize("levels", [1, 3])
def test_the_proposed_sequence_passes_on_a_perfect_detector(method, levels):
    mix = {code: MIX[code] for code in method.analytes or ["H2S"]}
    injections, vials = method.sequence(["S1"], "CAL", levels=levels), {}
    for number, planned in enumerate(injections):
        k = planned.get("volume_ml", 1) * planned.get("pressure_kpa", 101.325) / 101.325 / planned.get("dilution", 1)
        share = {"blank": 0, "sample": 0.2, "spike": 0.6}.get(planned["role"], 1)
        if method.uses_vials:
            vials[planned["vial"]], k = {"volume_ml": 60, "specimen_g": 1}, 0.8 ** (number % 3)
        planned["peaks"] = peaks(mix, k * share) if share else []
        planned["at"] = at(minutes=20 * number, days=3 * (planned.get("analysis", 1) - 1))
    run = document(method.code, injections, standards={"CAL": {"components": mix}}, vials=vials)
    run["samples"]["S1"] = {"container": method.containers[0].key, "collected_at": at(hours=-2), "received_at": at()}
    run["history"] = {"linearity": {"at": at(days=-1)}}
    assert breached(result_of(run)) == set()


def test_a_run_on_an_existing_calibration_proposes_none_and_a_curve_gets_three_levels():
    d6228 = METHODS["D6228"]
    roles = [planned["role"] for planned in d6228.sequence(["S1"], "CAL", existing_calibration=True)]
    curved = d6228.sequence([], "CAL", settings=parse_settings("D6228", {"response": "power"}))
    assert (roles, len({planned["pressure_kpa"] for planned in curved})) == (["check", "sample", "sample", "check"], 3)


@pytest.mark.parametrize(
    ("settings", "status"),
    [
        ({}, "fail"),
        ({"rules": {"check_standard": "advisory"}}, "warn"),
        ({"rules": {"check_standard": "off"}}, "skipped"),
        ({"limits": {"check_standard": 15}}, "pass"),
    ],
)
def test_easing_a_rule_changes_its_status_and_is_listed_as_a_modification(settings, status):
    result = result_of(d5504(closing=[shot("check", MIX, 0.88)], settings=settings))
    assert check(result, "check_standard", compound="H2S")["status"] == status
    assert [found["key"] for found in result["modifications"]] == (["check_standard"] if settings else [])


@pytest.mark.parametrize(
    ("code", "settings", "keys"),
    [
        ("D5504", {"limits": {"spike": [85, 110], "duplicate": 5, "tube_fill": 5}}, {"spike", "tube_fill"}),
        ("D5504", {"holding_hours": {"bag": 48, "passivated": 24}}, {"holding_hours"}),
        ("D5504", {"response": "power", "rules": {"resolution": "required", "curve_fit": "off"}}, {"response"}),
        ("D6021", {"oven_tolerance_c": 1}, {"oven_tolerance_c"}),
    ],
)
def test_only_what_is_looser_than_the_standard_is_a_modification(code, settings, keys):
    assert {found["key"] for found in METHODS[code].modifications(parse_settings(code, settings))} == keys


@pytest.mark.parametrize(
    ("code", "settings", "message"),
    [
        ("D5504", {"loopml": 1}, "did you mean 'loop_ml'"),
        ("D5504", {"rules": {"spikes": "off"}}, "did you mean 'spike'"),
        ("D5504", {"rules": {"spike": "maybe"}}, "rules, spike: must be 'required'"),
        ("D5504", {"rules": {"calibrated": "off"}}, "always required"),
        ("D5504", {"limits": {"spike": 90}}, "two numbers"),
        ("D5504", {"limits": {"spike": [110, 90]}}, "the lower first"),
        ("D5504", {"limits": {"duplicate": -1}}, "one number"),
        ("D5504", {"limits": {"holding_time": 3}}, "use holding_hours"),
        ("D5504", {"reporting_limits": {"H2S": 0}}, "reporting_limits, H2S: must be above 0"),
        ("D5504", {"borrow_from": "gold"}, "borrow_from: 'gold' is not a known compound"),
        ("D6021", {"response": "power"}, "allows linear"),
        ("D6228", {"detector": "SCD"}, "allows FPD, PFPD"),
    ],
)
def test_bad_settings_are_refused_by_name(code, settings, message):
    with pytest.raises(InputError, match=message):
        parse_settings(code, settings)
