"""Blends, cylinders certified here, and what withdrawing a standard does to them."""

from datetime import timedelta

import pytest

from apps.core import clock
from apps.core.refusals import Refusal
from apps.standards import cautions, queries, services
from apps.standards.models import Standard
from gcsulfur import evaluate
from gcsulfur.runfile import parse_run


def days_ago(days):
    return clock.now() - timedelta(days=days)


def status_of(standard):
    return Standard.objects.get(pk=standard.pk).status


@pytest.fixture
def reference(make_cylinder):
    return make_cylinder("REF", {"H2S": 10.0}, traceable_to="SRM 2730")


@pytest.fixture
def blend(analyst, cylinder):
    return services.create_blend(
        actor=analyst,
        code="MIX",
        recipe="One part in ten",
        parents=[{"standard": cylinder, "volume_ml": 100.0}],
        components={"H2S": 1.0},
        prepared_at=days_ago(9),
    )


@pytest.fixture
def assayed(analyst, blend, reference):
    return services.assay_blend(
        actor=analyst, standard=blend, components={"H2S": 0.97}, compared_with=reference, assayed_at=days_ago(8)
    )


def x1_figures(reference):
    """Both analyses of a cylinder whose H2S gives half the reference's area, and whose CS2 gives 0.8 of it."""
    shots = {
        "calibration": ({"standard": reference.code}, [(2.0, 1000.0)]),
        "sample": ({"sample": "candidate"}, [(2.0, 500.0), (9.0, 800.0)]),
    }
    injections = [
        {
            "role": role,
            **subject,
            "analysis": analysis,
            "at": (days_ago(days) + timedelta(minutes=100 * step + 20 * repeat)).isoformat(),
            "peaks": [{"rt_min": rt_min, "area": area + repeat - 1} for rt_min, area in peaks],
        }
        for analysis, days in ((1, 6), (2, 3))
        for step, (role, (subject, peaks)) in enumerate(shots.items())
        for repeat in range(3)
    ]
    document = {
        "format": "labsys-run/1",
        "method": "D5504-X1",
        "retention_min": {"H2S": 2.0, "COS": 3.0, "CS2": 9.0},
        "standards": {reference.code: reference.run_file_entry(days_ago(3))},
        "samples": {"candidate": {}},
        "injections": injections,
    }
    return evaluate(parse_run(document)).to_json()["samples"]["candidate"]


def certify(actor, reference, serial_number="SN-9"):
    return services.certify_cylinder(
        actor, figures=x1_figures(reference), reference=reference, analysis_number="R-7", serial_number=serial_number
    )


def test_a_blend_is_not_used_before_it_is_assayed(analyst, blend):
    assert blend not in queries.usable_standards()
    with pytest.raises(Refusal, match="has not been assayed"):
        queries.require_usable(blend)
    with pytest.raises(Refusal, match="has not been assayed"):
        services.create_blend(actor=analyst, recipe="Half", parents=[{"standard": blend}], components={"H2S": 0.5})


def test_an_assay_gives_the_values_from_its_own_time_on(assayed):
    queries.require_usable(assayed)
    early, late = (assayed.run_file_entry(days_ago(days)) for days in (8.5, 7))
    assert (early["blend"], "assayed_at" in early) == (True, False)
    assert (late["components"], "assayed_at" in late) == ({"H2S": 0.97}, True)
    assert [link["code"] for link in assayed.traceability()["rests_on"]] == ["CAL", "REF"]


def test_an_assay_needs_a_sound_reference_and_a_possible_time(analyst, blend, cylinder, make_cylinder):
    expired = make_cylinder(expires_on=clock.today() - timedelta(days=2))
    for fault, message in [
        ({}, "Choose the reference"),
        ({"compared_with": blend}, "against itself"),
        ({"compared_with": expired}, "had expired"),
        ({"traceable_to": "Titration", "assayed_at": days_ago(10)}, "before the blend was prepared"),
        ({"standard": cylinder}, "which is a cylinder"),
    ]:
        with pytest.raises(Refusal, match=message):
            services.assay_blend(**{"actor": analyst, "standard": blend, "components": {"H2S": 1.0}, **fault})


def test_a_blend_needs_distinct_parents_that_were_fit_when_it_was_made(analyst, cylinder, assayed):
    for fault, message in [
        ({"parents": [{"standard": cylinder}] * 2}, "listed twice"),
        ({"parents": [{"standard": assayed}], "prepared_at": days_ago(8.5)}, "not been assayed by then"),
        ({"expires_on": clock.today() - timedelta(days=1)}, "before the blend was prepared"),
    ]:
        with pytest.raises(Refusal, match=message):
            services.create_blend(actor=analyst, recipe="Half", components={"H2S": 0.5}, **fault)


def test_a_certified_cylinder_holds_ppmv_of_each_compound_and_not_as_h2s(supervisor, reference):
    assert x1_figures(reference)["components"]["CS2"]["value"] == pytest.approx(8.0)
    standard = certify(supervisor, reference)
    queries.require_usable(standard)
    assert standard.run_file_entry()["components"] == pytest.approx({"H2S": 5.0, "CS2": 4.0})
    statement = standard.traceability()["statement"]
    assert "certified by D5504 X1 against REF" in statement
    assert "SRM 2730" in statement


def test_certifying_a_cylinder_that_is_in_the_store_gives_it_a_new_version(supervisor, reference, make_cylinder):
    known = make_cylinder("OLD", serial_number="sn-9")
    standard = certify(supervisor, reference)
    assert (standard, standard.current.number) == (known, 2)
    assert standard.run_file_entry(days_ago(4))["components"]["H2S"] == 10


def test_a_certified_cylinder_takes_an_expiry_but_not_other_values(analyst, reference):
    standard = certify(analyst, reference)
    standard = services.correct_values(
        actor=analyst, version=standard.current, expires_on=clock.today(), reason="Shelf life"
    )
    assert standard.current.compared_with == reference
    with pytest.raises(Refusal, match="were not typed"):
        services.correct_values(actor=analyst, version=standard.current, components={"H2S": 6.0}, reason="Nicer")


def test_withdrawal_reaches_through_blends_and_certified_cylinders(supervisor, cylinder, assayed, reference):
    certified = certify(supervisor, assayed)
    assert queries.descendants(cylinder) == queries.descendants(reference) == [assayed, certified]
    services.withdraw_standard(actor=supervisor, standard=cylinder, reason="Recalled")
    assert [status_of(one) for one in (assayed, certified, reference)] == ["suspended", "suspended", "in_use"]
    with pytest.raises(Refusal, match="Recalled"):
        queries.require_trusted(cylinder)
    with pytest.raises(Refusal, match="rests on CAL"):
        queries.require_trusted(Standard.objects.get(pk=certified.pk))
    services.reinstate_standard(actor=supervisor, standard=cylinder, reason="The recall was for another lot")
    assert {status_of(one) for one in (cylinder, assayed, certified)} == {"in_use"}


def test_a_new_assay_frees_a_blend_from_a_withdrawn_reference_but_not_its_past(supervisor, assayed, reference):
    services.withdraw_standard(actor=supervisor, standard=reference, reason="Recalled")
    services.assay_blend(actor=supervisor, standard=assayed, components={"H2S": 0.99}, traceable_to="Titration")
    queries.require_usable(assayed)
    with pytest.raises(Refusal, match="rests on REF"):
        queries.require_trusted(assayed, days_ago(1))


def test_only_a_manager_withdraws_and_only_once(analyst, supervisor, cylinder):
    with pytest.raises(Refusal, match="role"):
        services.withdraw_standard(actor=analyst, standard=cylinder, reason="Recalled")
    with pytest.raises(Refusal, match="neither retired nor withdrawn"):
        services.reinstate_standard(actor=supervisor, standard=cylinder, reason="No need")
    services.withdraw_standard(actor=supervisor, standard=cylinder, reason="Recalled")
    with pytest.raises(Refusal, match="already withdrawn"):
        services.withdraw_standard(actor=supervisor, standard=cylinder, reason="Recalled")
    with pytest.raises(Refusal, match="was withdrawn"):
        certify(supervisor, cylinder)


def test_withdrawing_leads_to_what_rested_on_it_on_the_page_in_the_api_and_as_a_file(
    api, pages, supervisor, cylinder, assayed
):
    browser = pages(supervisor)
    page = browser.post(f"{cylinder.get_absolute_url()}withdraw/", {"reason": "Recalled"}, follow=True)
    assert "What rested on CAL" in page.text
    assert f'href="{assayed.get_absolute_url()}">MIX' in page.text
    listed = api(supervisor).get("/api/v1/standards/CAL/reliance/").json()["results"]
    assert [(row["name"], row["description"]) for row in listed["standards"]] == [("MIX", "Suspended")]
    assert b"MIX,Suspended" in b"".join(browser.get("/standards/CAL/reliance-export/").streaming_content)


def test_a_certified_cylinder_traces_to_the_reference_as_it_was_when_analysed(analyst, reference):
    services.recertify_cylinder(actor=analyst, standard=reference, components={"H2S": 9.0}, valid_from=days_ago(1))
    assert [link["version"] for link in certify(analyst, reference).traceability()["rests_on"]] == [1]


def test_correcting_a_reference_warns_on_what_was_measured_against_it_until_that_is_measured_again(
    analyst, assayed, reference
):
    def warned():
        blend = Standard.objects.get(pk=assayed.pk)
        return any("were corrected" in caution.message for caution in cautions.about_standard(blend))

    reference = services.correct_values(actor=analyst, version=reference.current, traceable_to="X", reason="Misread")
    assert not warned()
    services.correct_values(actor=analyst, version=reference.current, components={"H2S": 10.1}, reason="Misread")
    assert warned()
    services.assay_blend(actor=analyst, standard=assayed, components={"H2S": 0.98}, compared_with=reference)
    assert not warned()
