from datetime import timedelta

import pytest

from apps.certificates import services
from apps.certificates.models import Certificate
from apps.clients.services import edit_client
from apps.core import audit
from apps.core.refusals import Refusal
from apps.instruments.services import edit_instrument, log_maintenance
from apps.runs.services import invalidate_result
from apps.samples.services import edit_sample
from apps.standards.services import correct_values
from gcsulfur.evidence import verify
from tests.fixtures.accounts import PASSWORD
from tests.fixtures.certificates import bundle_bytes, pdf_text, printed


@pytest.fixture
def signed(supervisor):
    return lambda service, **keys: service(actor=supervisor, proof=supervisor.prove_identity(PASSWORD), **keys)


def status_of(certificate):
    return Certificate.objects.get(pk=certificate.pk).status


def refusal_of(signed, service, **keys):
    with pytest.raises(Refusal) as refused:
        signed(service, **keys)
    return refused.value.code


def test_an_amendment_names_the_old_one_and_says_what_changed_and_why(certificate, api, supervisor):
    sample, rest, before = certificate.samples.get(), api(supervisor), certificate.pdf.read()
    edit_sample(actor=supervisor, sample=sample, client_reference="Meter 7", reason="Left off the form")
    address = f"/api/v1/certificates/{certificate.pk}/"
    shown = rest.get(address + "changes/").json()
    assert shown["changes"] == [{"field": f"{sample}: client's reference", "old": "", "new": "Meter 7"}]
    assert "DRAFT" in pdf_text(rest.get(address + "amendment-draft/").content)
    answer = rest.post(address + "amend/", {"reason": "Reference added", "seen": shown["seen"], "password": PASSWORD})
    assert answer.status_code == 201
    new = Certificate.objects.get(pk=answer.json()["id"])
    assert (new.number, new.status) == (f"{certificate}-R2", "current")
    for wanted in (f"replaces certificate {certificate}", "Reason: Reference added", "client's reference — Meter 7"):
        assert wanted in printed(new)
    old = rest.get(address).json()
    assert (old["status"], old["replaced_by"]) == ("superseded", new.number) and old["revision"] > certificate.revision
    assert rest.get(address + "pdf/").content == before
    checked = verify(bundle_bytes(new))
    assert checked.agrees and sum("binds to this" in line for line in checked.confirmed) == 2
    assert list(audit.verify()) == []


def test_an_amendment_is_refused_unless_it_is_sound(certificate, signed, reception, supervisor, demo_client):
    def refusal(**keys):
        return refusal_of(signed, services.amend_certificate, certificate=certificate, **{"reason": "Why", **keys})

    assert refusal() == "unchanged"
    assert refusal(reason=" ", remark="A remark") == "invalid"
    edit_client(actor=reception, client=demo_client, name="Renamed Gas")
    assert refusal(seen="0" * 64) == "stale"
    second = signed(services.amend_certificate, certificate=certificate, reason="New name")
    assert refusal(remark="Again") == "superseded"
    assert refusal_of(signed, services.withdraw_certificate, certificate=certificate, reason="Why") == "superseded"
    third = signed(services.amend_certificate, certificate=second, reason="Asked for", remark="Sampled in rain")
    assert third.number == f"{certificate}-R3" and "Remark Sampled in rain" in printed(third)

    sample = third.samples.get()
    edit_sample(actor=supervisor, sample=sample, collected_at=sample.collected_at - timedelta(days=2), reason="Typo")
    assert refusal_of(signed, services.amend_certificate, certificate=third, reason="New time") == "stale"


@pytest.mark.parametrize("action", ["amend", "withdraw"])
def test_only_a_supervisor_with_their_password_amends_or_withdraws(certificate, api, analyst, supervisor, action):
    address = f"/api/v1/certificates/{certificate.pk}/{action}/"
    assert api(analyst).post(address, {"reason": "Why", "password": PASSWORD}).status_code == 403
    assert api(supervisor).post(address, {"reason": "Why", "password": "wrong"}).status_code == 403
    assert api(supervisor).post(address, {"reason": "Why"}).status_code == 400
    assert status_of(certificate) == "current"


def test_a_withdrawn_certificate_stays_withdrawn_when_it_is_issued_anew(certificate, signed):
    assert refusal_of(signed, services.withdraw_certificate, certificate=certificate, reason="") == "invalid"
    signed(services.withdraw_certificate, certificate=certificate, reason="Under investigation")
    assert refusal_of(signed, services.withdraw_certificate, certificate=certificate, reason="Again") == "withdrawn"
    anew = signed(services.amend_certificate, certificate=certificate, reason="The results were confirmed")
    assert (status_of(certificate), status_of(anew)) == ("withdrawn", "current")
    assert list(audit.verify()) == []


def test_a_withdrawal_can_invalidate_the_results_too(make_run, signed):
    certificate = make_run(until="approved", samples=2).certificates.get()
    signed(services.withdraw_certificate, certificate=certificate, reason="A leak", invalidate_results=True)
    assert [(result.status, result.sample.status) for result in certificate.results] == [
        ("invalidated", "received")
    ] * 2
    assert Certificate.objects.count() == 1
    assert refusal_of(signed, services.amend_certificate, certificate=certificate, reason="Why") == "no_result"


def test_an_invalidated_result_leaves_its_certificate_and_a_retest_names_it(make_run, signed, reception, demo_client):
    first = make_run(until="approved", samples=2).certificates.get()
    spiked, other = first.results
    edit_client(actor=reception, client=demo_client, name="Renamed Gas")
    signed(invalidate_result, result=spiked, reason="The wrong bag")
    second = Certificate.objects.get(replaces=first)
    assert (status_of(first), list(second.samples.all())) == ("superseded", [other.sample])
    assert f"Results of {spiked.sample} reported withdrawn" in printed(second) and "The wrong bag" in printed(second)
    assert "Renamed" not in printed(second) and verify(bundle_bytes(second)).agrees

    signed(invalidate_result, result=other, reason="That one too")
    assert status_of(second) == "withdrawn"
    retested = make_run(until="approved", samples=[other.sample]).certificates.get()
    assert f"replace those given for this sample in certificate {second}" in printed(retested)


def correct_the_standard(actor, run, **values):
    version = run.evaluation.standards.get().current
    correct_values(actor=actor, version=version, reason="Mistyped", **values)


def test_a_standards_certificate_number_is_printed_as_last_corrected(submitted_run, supervisor, approve, signed):
    correct_the_standard(supervisor, submitted_run, certificate_number="NPL-471")
    certificate = approve(submitted_run).certificates.get()
    assert "certificate NPL-471" in printed(certificate)
    correct_the_standard(supervisor, submitted_run, certificate_number="NPL-417")
    amended = printed(signed(services.amend_certificate, certificate=certificate, reason="A mistyped number"))
    assert "certificate NPL-417" in amended and "has been corrected" not in amended


def test_an_amendment_says_that_its_standard_has_other_values_now(certificate, supervisor, signed):
    correct_the_standard(supervisor, certificate.run, components={"H2S": 12, "COS": 10, "MeSH": 10, "DMS": 10})
    amended = signed(services.amend_certificate, certificate=certificate, reason="Order", remark="PO 4471")
    assert amended.content["findings"] == certificate.content["findings"]
    for wanted in ("in ppmv: H2S 10.00;", "STD-D5504 has been corrected since these results were computed."):
        assert wanted in printed(amended)


@pytest.mark.parametrize("replaced", [False, True])
def test_an_amendment_takes_a_corrected_column_but_not_one_fitted_since(certificate, supervisor, signed, replaced):
    instrument = certificate.run.instrument
    edit_instrument(actor=supervisor, instrument=instrument, column="PLOT Q, 30 m")
    if replaced:
        log_maintenance(actor=supervisor, instrument=instrument, description="Fitted a new column")
    amended = signed(services.amend_certificate, certificate=certificate, reason="Order", remark="PO 4471")
    assert ("PLOT Q" in printed(amended)) != replaced
