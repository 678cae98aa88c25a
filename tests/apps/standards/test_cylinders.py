from datetime import UTC, date, datetime, timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import IntegrityError, transaction

from apps.core import audit, clock
from apps.core.attachments import attachments_of
from apps.core.refusals import Refusal
from apps.standards import cautions, queries, services
from apps.standards.models import Standard, StandardVersion
from gcsulfur import run

URL = "/api/v1/standards/"
H2S = [{"compound": "H2S", "value": 5}]


def days_ago(days):
    return clock.now() - timedelta(days=days)


def warnings(standard):
    return " ".join(caution.message for caution in cautions.about_standard(standard))


def test_an_analyst_enters_a_cylinder_naming_compounds_in_any_way(api, analyst, reception):
    components = [{"compound": "hydrogen sulphide", "value": 5.02, "uncertainty_pct": 1}]
    body = {"components": [*components, {"compound": "463-58-1", "value": 4}], "uncertainty_pct": 2, "lot": "7"}
    assert api(reception).post(URL, body, format="json").status_code == 403
    made = api(analyst).post(URL, {**body, "expires_on": "2090-06-30"}, format="json")
    assert (made.status_code, made.data["code"], made.data["kind"]) == (201, "CYL-001", "cylinder")
    entry = api(analyst).get(f"{URL}CYL-001/as-of/").data["run_file_entry"]
    assert entry == {
        "id": "CYL-001",
        "unit": "ppmv",
        "components": {"H2S": 5.02, "COS": 4.0},
        "uncertainty_pct": 2.0,
        "component_uncertainty_pct": {"H2S": 1.0},
        "expires_at": "2090-06-30T21:59:59+00:00",
        "batch": "7",
    }
    assert run.Standard.model_validate(entry).expires_at == datetime(2090, 6, 30, 21, 59, 59, tzinfo=UTC)


@pytest.mark.parametrize(
    ("fault", "field"),
    [
        ({"components": []}, "components"),
        ({"components": [{"compound": "C2H6S", "value": 1}]}, "components[0].compound"),
        ({"components": [*H2S, {"compound": "hydrogen sulfide", "value": 1}]}, "components[1].compound"),
        ({"components": [{"compound": "H2S", "value": 0}]}, "components[0].value"),
        ({"components": [{"compound": "H2S", "value": 1e-30}]}, "components[0].value"),
        ({"components": [{"compound": "H2S", "value": 2e6}]}, "components"),
        ({"unit": "mg/kg"}, "balance_gas"),
        ({"balance_gas": "mixture"}, "balance_g_mol"),
        ({"balance_gas": "helium", "balance_g_mol": 20}, "balance_g_mol"),
        ({"certified_on": "2190-01-01"}, "certified_on"),
        ({"certified_on": "2020-02-01", "expires_on": "2020-01-01"}, "expires_on"),
        ({"expires_on": "9999-12-31"}, "expires_on"),
        ({"uncertainty_pct": -1}, "uncertainty_pct"),
        ({"code": "create-blend"}, "code"),
    ],
)
def test_a_faulty_cylinder_is_refused_by_field_and_nothing_is_kept(api, analyst, fault, field):
    answer = api(analyst).post(URL, {"components": H2S, **fault}, format="json")
    assert (answer.status_code, list(answer.data["error"]["fields"])) == (400, [field])
    assert not Standard.objects.exists()


def test_a_mixed_balance_gas_reaches_the_run_as_its_molar_mass(make_cylinder):
    standard = make_cylinder("", {"COS": 10}, unit="mg/kg", balance_gas="mixture", balance_g_mol=35.5)
    assert run.Standard.model_validate(standard.run_file_entry()).balance_gas == 35.5


def test_the_suppliers_certificate_is_attached_from_the_form(pages, analyst):
    form = {"components[0].compound": "h2s", "components[0].value": "5,5", "unit": "ppmv"}
    answer = pages(analyst).post("/standards/create/", {**form, "document": SimpleUploadedFile("coa.pdf", b"%PDF")})
    standard = Standard.objects.get()
    assert (answer.status_code, standard.run_file_entry()["components"]) == (302, {"H2S": 5.5})
    assert attachments_of(standard).get().file.read() == b"%PDF"


def test_recertification_leaves_earlier_injections_with_the_old_values(analyst, cylinder):
    before = cylinder.run_file_entry(days_ago(6))
    services.recertify_cylinder(actor=analyst, standard=cylinder, components={"H2S": 9.5}, valid_from=days_ago(5))
    assert cylinder.run_file_entry(days_ago(6)) == before
    now = cylinder.run_file_entry(days_ago(4))
    assert (now["components"], now["balance_gas"]) == ({"H2S": 9.5}, "nitrogen")
    assert not {"expires_at", "uncertainty_pct"} & set(now)
    with pytest.raises(Refusal, match="Version 2 came into force later"):
        services.recertify_cylinder(actor=analyst, standard=cylinder, components={"H2S": 9}, valid_from=days_ago(7))


def test_a_correction_stands_for_the_version_it_mends_and_for_no_other(analyst, cylinder):
    services.recertify_cylinder(actor=analyst, standard=cylinder, components={"H2S": 95}, valid_from=days_ago(9))
    cylinder = services.correct_values(
        actor=analyst,
        version=cylinder.current,
        components={"H2S": 9.5},
        valid_from=days_ago(5),
        reason="Lost the point",
    )
    assert [cylinder.run_file_entry(days_ago(days))["components"]["H2S"] for days in (10, 7, 4)] == [10, 10, 9.5]
    event = audit.history(cylinder).first()
    assert event.reason == "Lost the point"
    assert {"field": "Components", "old": "H2S 95.0", "new": "H2S 9.5"} in event.changes


def test_a_correction_needs_a_reason_and_a_change(analyst, cylinder):
    with pytest.raises(Refusal, match="Say why"):
        services.correct_values(actor=analyst, version=cylinder.current, uncertainty_pct=3.0, reason=" ")
    with pytest.raises(Refusal, match="Nothing was changed"):
        services.correct_values(actor=analyst, version=cylinder.current, reason="None")
    with pytest.raises(Refusal, match="Say why"):
        services.edit_standard(actor=analyst, standard=cylinder, lot="L-2")
    assert services.edit_standard(actor=analyst, standard=cylinder, location="Cage").current.number == 1


def test_correcting_one_value_over_the_api_keeps_the_rest(api, analyst, make_cylinder):
    standard = make_cylinder("C", {"COS": 3}, unit="mg/kg")
    before = standard.run_file_entry()
    api(analyst).post(
        f"/api/v1/standard-versions/{standard.current_id}/correct-values/",
        {"uncertainty_pct": 3, "reason": "Misread"},
        format="json",
    )
    assert Standard.objects.get().run_file_entry() == {**before, "uncertainty_pct": 3.0}


def test_the_database_refuses_to_rewrite_a_version(cylinder):
    with pytest.raises(IntegrityError), transaction.atomic():
        StandardVersion.objects.update(components=[])


@pytest.mark.parametrize(
    ("components", "warned"),
    [({"H2S": 1, "DMDS": 1}, True), ({"H2S": 1, "CS2": 1}, True), ({"DMDS": 1}, False), ({"H2S": 1, "DMS": 1}, False)],
)
def test_disulfides_are_warned_of_only_in_a_mixed_standard(make_cylinder, components, warned):
    assert ("6.2.4" in warnings(make_cylinder("", components))) == warned


def test_a_cylinder_is_good_through_its_last_day_and_is_announced_before(make_cylinder):
    today, yesterday, _later = (make_cylinder(expires_on=clock.today() + timedelta(days=days)) for days in (0, -1, 60))
    assert list(queries.standards_expiring()) == [yesterday, today]
    assert today in queries.usable_standards()
    assert yesterday not in queries.usable_standards()
    assert "expired on" in warnings(yesterday)


def test_low_pressure_is_warned_of_in_any_unit_until_the_reading_is_voided(analyst, make_cylinder):
    standard = make_cylinder(minimum_pressure_kpa=1000.0)
    services.log_pressure(actor=analyst, standard=standard, pressure=100.0, unit="bar", at=days_ago(3))
    low = services.log_pressure(actor=analyst, standard=standard, pressure=140.0, unit="psi")
    assert "140 psi" in warnings(standard)
    services.void_pressure(actor=analyst, reading=low, reason="It was 1400")
    assert warnings(standard) == ""
    with pytest.raises(Refusal, match="already void"):
        services.void_pressure(actor=analyst, reading=low, reason="Again")
    with pytest.raises(Refusal, match="No cylinder holds"):
        services.log_pressure(actor=analyst, standard=standard, pressure=2000.0, unit="bar")


def test_a_retired_cylinder_enters_no_new_work_but_its_old_work_stands(analyst, cylinder):
    services.retire_standard(actor=analyst, standard=cylinder, reason="Empty")
    queries.require_trusted(cylinder)
    with pytest.raises(Refusal, match="CAL is retired"):
        queries.require_usable(cylinder)
    with pytest.raises(Refusal, match="CAL is retired"):
        services.recertify_cylinder(actor=analyst, standard=cylinder, components={"H2S": 1})


def test_traceability_names_the_certificate_in_force_at_the_injection(analyst, make_cylinder):
    standard = make_cylinder("C", certificate_number="A-1", traceable_to="SRM 2730", expires_on=date(2090, 1, 31))
    services.recertify_cylinder(actor=analyst, standard=standard, components={"H2S": 9}, certificate_number="A-2")
    assert standard.traceability(days_ago(1))["statement"] == (
        "C: cylinder, from Test Gases, lot L-1, certificate A-1, traceable to SRM 2730, for use until 2090-01-31."
    )
    assert standard.traceability()["certificate_number"] == "A-2"
