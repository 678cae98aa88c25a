import pytest
from django.db import IntegrityError, transaction

from apps.core import audit
from apps.core.refusals import Refusal
from apps.methods import services
from apps.methods.models import MethodVersion
from apps.methods.queries import current_version, require_current
from gcsulfur.methods import METHODS
from gcsulfur.runfile import parse_run

PRESETS = [(method.code, preset.key) for method in METHODS.values() for preset in method.presets]


@pytest.fixture
def revise(supervisor, method_version):
    def revised(version=method_version, **changes):
        return services.revise_method_version(actor=supervisor, method_version=version, **{"reason": "Why"} | changes)

    return revised


def test_every_preset_gives_keys_that_a_run_file_accepts_and_no_modification(make_method_version):
    for method, preset in PRESETS:
        version = make_method_version(method, preset=preset)
        blank = {"role": "blank", "at": "2026-03-02T08:00:00+01:00", "peaks": []}
        run = parse_run({"format": "labsys-run/1", **version.run_file_keys(), "injections": [blank]})
        assert run.settings == version.parsed_settings
        assert version.modifications == []


def test_an_instrument_and_a_method_are_enough_over_the_api(api, supervisor, instrument):
    answer = api(supervisor).post("/api/v1/method-versions/", {"instrument": "GC-1", "method": "D5504"}, format="json")
    assert answer.status_code == 201
    made = answer.json()
    assert (made["version"], made["status"], made["retention_min"]["H2S"]) == (1, "current", 2.053)
    assert made["rules"]["spike"] == {"severity": "required", "limit": [90, 110]}


def test_the_preset_and_the_loop_and_carrier_follow_the_instrument(make_instrument, make_method_version):
    pulsed = make_instrument("GC-2", detector="PFPD", loop_ml=0.25, carrier_gas="hydrogen")
    settings = make_method_version("D6228", pulsed).settings
    assert (settings["detector"], settings["loop_ml"], settings["carrier_gas"]) == ("PFPD", 0.25, "hydrogen")


def test_a_chromatograph_does_not_start_from_an_analysers_preset(make_instrument, make_method_version):
    assert make_method_version("D6021", make_instrument("GC-2", detector="FPD")).settings["detector"] != "lead_acetate"
    analyser = make_instrument("LA-1", detector="lead_acetate")
    assert make_method_version("D6021", analyser).settings["detector"] == "lead_acetate"


def test_a_loop_that_is_not_the_instruments_is_pointed_out(make_method_version, api, pages, analyst):
    def warnings(version):
        return api(analyst).get(f"/api/v1/method-versions/{version.pk}/").json()["warnings"]

    assert warnings(make_method_version()) == []
    version = make_method_version(settings={"loop_ml": 0.5})
    assert warnings(version) == ["Sample loop: 0.5 mL in this version, but 1 mL on the instrument's record."]
    assert "0.5 mL in this version" in pages(analyst).get(version.get_absolute_url()).content.decode()


def test_only_a_supervisor_sets_up_revises_or_retires(api, analyst, method_version):
    bodies = {
        "": {"instrument": "GC-1", "method": "D6228"},
        f"{method_version.pk}/revise/": {"reason": "x", "name": "y"},
        f"{method_version.pk}/retire/": {"reason": "x"},
    }
    for route, body in bodies.items():
        assert api(analyst).post(f"/api/v1/method-versions/{route}", body, format="json").status_code == 403


def test_a_version_in_use_is_not_replaced_without_a_reason(make_method_version, method_version):
    with pytest.raises(Refusal, match="is in use"):
        make_method_version(preset="table-4", reason="")
    assert make_method_version(preset="table-4").version == 2


def test_a_change_is_a_new_version_with_a_readable_difference_and_the_old_one_stays(
    api, supervisor, method_version, instrument
):
    before = method_version.run_file_keys()
    body = {
        "reason": "New loop",
        "settings": {
            "loop_ml": 0.5,
            "areas": "vendor",
            "integration": {"events": [{"action": "off", "start_min": 20}]},
        },
        "retention_min": method_version.retention_min | {"H2S": 2.1},
        "rules": {"duplicate": {"limit": 8}},
    }
    answer = api(supervisor).post(f"/api/v1/method-versions/{method_version.pk}/revise/", body, format="json")
    assert answer.status_code == 201
    assert {tuple(change.values()) for change in answer.json()["differences"]} == {
        ("Sample loop", "1 mL", "0.5 mL"),
        ("Peak areas", "Integrated here", "The vendor's"),
        ("Timed events", "", "Integration off from 20 min on"),
        ("Duplicates agree", "Required, at most 10 %", "Required, at most 8 %"),
        ("Retention time of H2S", "2.053 min", "2.1 min"),
    }
    method_version.refresh_from_db()
    assert (method_version.status, method_version.run_file_keys()) == ("superseded", before)
    event = audit.history(current_version(instrument, "D5504")).first()
    assert event.reason == "New loop"
    assert {"field": "Sample loop", "old": "1 mL", "new": "0.5 mL"} in event.changes


def test_what_the_api_gives_can_be_sent_back_and_is_no_change(api, supervisor, make_method_version):
    version = make_method_version(rules={"spike": {"limit": [80, 120]}}, settings={"holding_hours": {"bag": 12}})
    client, address = api(supervisor), f"/api/v1/method-versions/{version.pk}/"
    shown = client.get(address).json()
    body = {"reason": "None", **{key: shown[key] for key in ("name", "settings", "retention_min", "rules")}}
    answer = client.post(f"{address}revise/", body, format="json")
    assert answer.status_code == 409
    assert "Nothing differs" in answer.content.decode()


def test_a_looser_limit_or_severity_is_a_modification_and_a_stricter_one_is_not(revise):
    rules = {"duplicate": {"limit": 15}, "blank": "advisory", "replicates": {"limit": 3}}
    version = revise(rules=rules, settings={"holding_hours": {"bag": 48}})
    assert {found["key"] for found in version.modifications} == {"duplicate", "blank", "holding_hours"}
    restored = revise(version, rules={"duplicate": {"limit": None}, "blank": None}, settings={"holding_hours": None})
    assert restored.modifications == []
    assert restored.settings["limits"] == {"replicates": 3}


@pytest.mark.parametrize(
    ("changes", "field", "words"),
    [
        ({"reason": " ", "name": "x"}, "reason", "Say why"),
        ({"settings": {"loop": 1}}, "settings.loop", "no such setting"),
        ({"settings": {"carrier_gas": "helium"}}, "settings.carrier_gas", "no such setting"),
        ({"settings": {"loop_ml": 0}}, "settings.loop_ml", "must be above 0"),
        ({"settings": {"loop_ml": "1"}}, "settings.loop_ml", "must be a number"),
        ({"settings": {"holding_hours": {"bottle": 5}}}, "settings.holding_hours", "does not apply"),
        ({"settings": {"retention_reference": "THT"}}, "settings.retention_reference", "not in the retention table"),
        ({"settings": {"integration": {"min_area": -1}}}, "settings.integration", "at least 0"),
        ({"retention_min": {"H2Z": 1}}, "retention_min", "not a known compound"),
        ({"retention_min": {"H2S": 1, "hydrogen sulfide": 2}}, "retention_min", "listed twice"),
        ({"retention_min": {"H2S": -1}}, "retention_min", "must be above 0"),
        ({"retention_min": {"H2S": 2000}}, "retention_min", "in minutes"),
        ({"rules": {"daily_drift": "off"}}, "rules.daily_drift", "no such rule"),
        ({"rules": {"calibrated": "off"}}, "rules.calibrated", "always required"),
        ({"rules": {"blank": {"limt": 2}}}, "rules.blank", "severity"),
        ({"rules": {"blank": "never"}}, "rules.blank", "must be"),
        ({"rules": {"spike": {"limit": [110, 90]}}}, "rules.spike", "the lower first"),
    ],
)
def test_a_fault_is_refused_at_its_field_and_nothing_is_stored(revise, changes, field, words):
    with pytest.raises(Refusal) as refused:
        revise(**changes)
    assert words in refused.value.fields[field][0]
    assert MethodVersion.objects.get().is_current


def test_an_unknown_method_or_preset_is_refused(make_method_version):
    with pytest.raises(Refusal, match="table-1, table-4"):
        make_method_version(preset="fpd")
    with pytest.raises(Refusal, match="Choose one of"):
        make_method_version("D0000")


def test_a_superseded_version_cannot_be_revised(revise):
    revise(name="First")
    with pytest.raises(Refusal, match="Use version 2"):
        revise(name="Second")


def test_the_database_refuses_to_rewrite_a_version(method_version):
    with pytest.raises(IntegrityError), transaction.atomic():
        MethodVersion.objects.update(retention_text="{}")


def test_a_retired_method_is_not_offered_and_can_be_set_up_again(supervisor, method_version, make_method_version):
    services.retire_method_version(actor=supervisor, method_version=method_version, reason="Sold")
    assert current_version(method_version.instrument, "D5504") is None
    with pytest.raises(Refusal, match="no longer in use"):
        require_current(method_version)
    assert make_method_version(reason="").version == 2


def test_adopted_times_and_limits_join_those_already_there(supervisor, make_method_version):
    version = make_method_version(settings={"detection_limits": {"COS": 0.004, "H2S": 0.009}})
    version = services.adopt_retention_times(
        actor=supervisor, method_version=version, retention_min={"hydrogen sulfide": 2.10449, "THT": 16}, reason="Run"
    )
    assert [version.retention_min[code] for code in ("H2S", "COS", "THT")] == [2.104, 2.586, 16]
    version = services.adopt_detection_limits(
        actor=supervisor, method_version=version, detection_limits={"7783-06-4": 0.003}, reason="Study"
    )
    assert (version.version, version.settings["detection_limits"]) == (3, {"COS": 0.004, "H2S": 0.003})


def test_the_api_describes_each_methods_presets_settings_and_rules(api, analyst):
    described = {method["code"]: method for method in api(analyst).get("/api/v1/methods/").json()["results"]}
    assert described.keys() == METHODS.keys()
    spike = next(rule for rule in described["D5504"]["rules"] if rule["key"] == "spike")
    assert (spike["limit"], spike["clause"]) == ([90, 110], "D5504 9.6.1, 10.2")
