from collections.abc import Iterator, Sequence

from django.db.models import QuerySet
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from apps.accounts.models import Signature
from apps.certificates import amending, issuing, queries
from apps.certificates.models import Certificate
from apps.certificates.particulars import other_clients_names
from apps.certificates.services import record_withdrawal
from apps.core import audit
from apps.core.models import AuditEvent, Record
from apps.runs.models import Result
from apps.runs.queries import evaluations_resting_on
from apps.standards import reliance
from apps.standards.models import Standard
from gcsulfur.evidence import renamed, sha256


@audit.listens_to("run.approved")
def issue_on_approval(event: AuditEvent, records: Sequence[Record]) -> None:
    results = [record for record in records if isinstance(record, Result)]
    for group in issuing.by_client(results):
        issuing.issue(event.actor, issuing.numbered(issuing.draft_of(results[0].evaluation, group)))


@audit.listens_to("result.invalidated")
def stop_certifying(event: AuditEvent, records: Sequence[Record]) -> None:
    """No current certificate states an invalid result. Its other samples go on, in a new revision."""
    for result in (record for record in records if isinstance(record, Result)):
        certificate = queries.current_certificates().filter(pk__in=result.certified.values("certificate")).first()
        if certificate is None:
            continue
        signature = Signature.objects.filter(subject_kind=result.record_kind(), subject_id=result.pk).latest("pk")
        why = renamed(event.reason, other_clients_names(certificate.evaluation, certificate.client))
        reason = _("The result of %(sample)s was invalidated: %(why)s") % {"sample": result.sample, "why": why}
        if not amending.standing(certificate):
            record_withdrawal(event.actor, certificate, signature, reason)
            continue
        ready = issuing.numbered(amending.without_invalidated(certificate, reason))
        issuing.issue(event.actor, ready, signature, "evaluation")


@audit.verifier
def verify_certificates() -> Iterator[str]:
    """A chain that lost its tail still holds together. Only something outside it can tell."""
    for certificate in Certificate.objects.select_related("pdf", "withdrawal").order_by("pk").iterator(chunk_size=50):
        names = {"certificate": certificate, "event": certificate.audit_sequence}
        if not AuditEvent.objects.filter(pk=certificate.audit_sequence, hash=certificate.audit_hash).exists():
            yield _("The trail no longer holds event %(event)d as certificate %(certificate)s recorded it.") % names
        events = list(audit.history(certificate).filter(action__startswith="certificate."))
        logged = {change["new"] for event in events[-1:] for change in event.changes}
        if not events:
            yield _("The trail no longer holds the issue of certificate %s.") % certificate
        elif not {certificate.pdf.sha256, sha256(certificate.content_text.encode())} <= logged:
            yield _("Certificate %s was changed after it was issued.") % certificate
        if any(event.action == "certificate.withdrawn" for event in events) != hasattr(certificate, "withdrawal"):
            yield _("Certificate %s and the trail disagree on whether it was withdrawn.") % certificate
    issues = AuditEvent.objects.filter(action__in=("certificate.issued", "certificate.amended"))
    if issues.count() > Certificate.objects.count():
        kept = set(Certificate.objects.values_list("pk", flat=True))
        named = issues.filter(subjects__kind=Certificate.record_kind()).values_list(
            "subjects__record_id", "subjects__label"
        )
        yield from sorted(
            {_("Certificate %s was issued, and is gone.") % label for pk, label in named if pk not in kept}
        )


def _resting_on(standards: Sequence[Standard]) -> QuerySet[Certificate]:
    return queries.certificates().filter(evaluation__in=evaluations_resting_on(standards).values("pk"))


reliance.register(
    "certificates",
    gettext_lazy("Certificates"),
    find=_resting_on,
    describe=lambda certificate: f"{certificate.get_status_display()}, {certificate.client}",
)
