import pytest
from django.db import DatabaseError, connection, transaction

from apps.accounts.services import edit_laboratory
from apps.certificates.models import Certificate, CertifiedResult, Withdrawal
from apps.certificates.services import withdraw_certificate
from apps.clients.services import edit_client
from apps.core import audit, triggers
from apps.samples.services import edit_sample
from apps.standards.services import withdraw_standard
from tests.fixtures.accounts import PASSWORD
from tests.fixtures.certificates import bundle_bytes

BOOKKEEPING = {"revision", "updated_at", "search_text"}


def sql(*statements):
    with connection.cursor() as cursor:
        for statement in statements:
            cursor.execute(statement)


def test_no_page_route_orm_call_or_statement_changes_it(certificate, api, pages, supervisor):
    proof = supervisor.prove_identity(PASSWORD)
    withdraw_certificate(actor=supervisor, certificate=certificate, proof=proof, reason="A test")
    before, address = list(Certificate.objects.values()), f"/certificates/{certificate.pk}/"
    for verb in ("post", "put", "patch", "delete"):
        assert getattr(api(supervisor), verb)(f"/api/v1{address}", {"number": "X"}).status_code == 405
        assert getattr(pages(supervisor), verb)(address).status_code == 405
    assert api(supervisor).post("/api/v1/certificates/", {}).status_code == 405

    def save():
        certificate.content_text = "{}"
        certificate.save()

    tables = [model._meta.db_table for model in (Certificate, CertifiedResult, Withdrawal)]
    columns = [field.column for field in Certificate._meta.fields if field.name not in BOOKKEEPING]
    statements = [
        *(f"DELETE FROM {table}" for table in tables),
        *(
            f"UPDATE {tables[0]} SET {name} = {'id + 1' if name in ('id', 'replaces_id') else 'NULL'}"
            for name in columns
        ),
        f"UPDATE {tables[1]} SET result_id = result_id",
        f"UPDATE {tables[2]} SET reason = ''",
        "UPDATE core_storedfile SET sha256 = size",
    ]
    attempts = [save, lambda: Certificate.objects.update(number="X"), lambda: Withdrawal.objects.all().delete()]
    for attempt in (*attempts, *(lambda statement=statement: sql(statement) for statement in statements)):
        with pytest.raises(DatabaseError, match="cannot be deleted or rewritten"), transaction.atomic():
            attempt()
    assert list(Certificate.objects.values()) == before


def test_it_stays_byte_for_byte_whatever_is_edited_later(certificate, supervisor, administrator, laboratory, bench):
    before = bundle_bytes(certificate)
    edit_laboratory(actor=administrator, laboratory=laboratory, name="Another", decimal_mark=",", time_zone="UTC")
    edit_client(actor=supervisor, client=certificate.client, name="Renamed", report_units=["ppbv"])
    edit_sample(actor=supervisor, sample=certificate.samples.get(), sampler="Someone", reason="Found out")
    withdraw_standard(actor=supervisor, standard=bench()[1], reason="Recalled")
    assert bundle_bytes(Certificate.objects.get()) == before


def test_the_audit_finds_what_was_done_behind_the_triggers(certificate, supervisor):
    def cut_after(sequence):
        subjects = f"DELETE FROM core_auditsubject WHERE event_id > {sequence}"
        return [subjects, f"DELETE FROM core_auditevent WHERE id > {sequence}"]

    def findings(statements):
        with transaction.atomic():
            connection.check_constraints()
            triggers.remove()
            sql(*statements)
            found = " ".join(audit.verify())
            transaction.set_rollback(True)
        return found

    proof = supervisor.prove_identity(PASSWORD)
    withdraw_certificate(actor=supervisor, certificate=certificate, proof=proof, reason="A test")
    head, gone = certificate.audit_sequence, ["DELETE FROM certificates_withdrawal"]
    assert list(audit.verify()) == []
    assert f"no longer holds event {head} as certificate {certificate}" in findings(cut_after(head - 1))
    assert f"no longer holds the issue of certificate {certificate}" in findings(cut_after(head))
    assert f"{certificate} was changed" in findings(["UPDATE certificates_certificate SET content_text = '{}'"])
    assert "whether it was withdrawn" in findings(gone)
    gone += ["DELETE FROM certificates_certifiedresult", "DELETE FROM certificates_certificate"]
    assert f"{certificate} was issued, and is gone" in findings(gone)
