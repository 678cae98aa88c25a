"""The store as runs and certificates use it."""

from datetime import timedelta

import pytest

from apps.calibrations.queries import calibration_of
from apps.core import clock
from apps.core.refusals import Refusal
from apps.runs.services import invalidate_result
from apps.standards import queries, services
from apps.standards.models import Standard
from tests.fixtures.accounts import PASSWORD


def test_withdrawing_a_parent_lists_the_calibration_run_and_certificate_made_with_its_blend(
    api, analyst, supervisor, make_cylinder, bench, make_run
):
    parent, (_version, usual) = make_cylinder("PARENT"), bench("D5504")
    made_up = {"components": usual.current.components, "uncertainty_pct": 2.0}
    with clock.pretend(clock.now() - timedelta(days=2)):
        blend = services.create_blend(actor=analyst, recipe="As it is", parents=[{"standard": parent}], **made_up)
        services.assay_blend(actor=analyst, standard=blend, traceable_to="Titration", **made_up)
    run = make_run(until="approved", standard=blend)
    services.withdraw_standard(actor=supervisor, standard=parent, reason="Recalled")

    def rested_on(standard):
        listed = api(supervisor).get(f"/api/v1/standards/{standard.code}/reliance/").json()["results"]
        return {kind: [row["id"] for row in rows] for kind, rows in listed.items()}

    assert rested_on(parent) == {
        "detection-limits": [],
        "standards": [blend.pk],
        "calibrations": [calibration_of(run.pk).pk],
        "runs": [run.pk],
        "certificates": [run.certificates.get().pk],
    }
    assert not any(rested_on(usual).values())


def test_an_approved_x1_result_is_a_standard_until_it_is_invalidated(supervisor, make_run):
    result, other = make_run("D5504-X1", until="approved", samples=2).results.all()
    standard, neighbour = (Standard.objects.get(serial_number=one.sample.number) for one in (result, other))
    queries.require_usable(standard)
    invalidate_result(actor=supervisor, result=result, proof=supervisor.prove_identity(PASSWORD), reason="A leak")
    with pytest.raises(Refusal, match="invalidated: A leak"):
        queries.require_usable(Standard.objects.get(pk=standard.pk))
    queries.require_usable(Standard.objects.get(pk=neighbour.pk))


def test_the_review_warns_of_a_standard_whose_reference_was_corrected(
    client, analyst, supervisor, make_cylinder, bench, make_run
):
    reference, (_version, usual) = make_cylinder("REF", {"H2S": 10.0}), bench("D5303")
    made_up = {"components": usual.current.components, "unit": "mg/kg"}
    with clock.pretend(clock.now() - timedelta(days=2)):
        blend = services.create_blend(actor=analyst, recipe="In propylene", balance_gas="propylene", **made_up)
        services.assay_blend(actor=analyst, standard=blend, compared_with=reference, **made_up)
    review = f"{make_run('D5303', 'submitted', standard=blend).get_absolute_url()}approve/"
    client.force_login(supervisor)
    assert "Standard in doubt" not in client.get(review).text
    services.correct_values(actor=analyst, version=reference.current, components={"H2S": 1.0}, reason="Mistyped")
    assert "Standard in doubt" in client.get(review).text
