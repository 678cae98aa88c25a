from django.utils.translation import gettext as _

from apps.accounts.identity import Proof, sign
from apps.accounts.models import Signature, User
from apps.certificates import amending, issuing
from apps.certificates.models import Certificate, Withdrawal
from apps.core import records
from apps.core.refusals import Refusal, require_reason
from apps.core.roles import SUPERVISORS
from apps.core.transactions import service
from apps.runs.services import invalidate_result
from gcsulfur.evidence import sha256, signed_hash


def can_amend(*, actor: User, certificate: Certificate) -> None:
    """A withdrawn certificate can be issued anew, as long as one of its results stands."""
    _require_latest(certificate)
    results = amending.standing(certificate)
    if not results:
        message = _("Every result on %s has been invalidated.") % certificate
        raise Refusal("no_result", message, _("A new analysis gets a certificate of its own."))
    for result in results:
        if result.sample.run_file_entry() != certificate.evaluation.document["samples"][result.sample.number]:
            message = _("The times or the container of %s have changed since its holding time was checked.")
            remedy = _("Invalidate its result for rework, so that the run is evaluated and approved again.")
            raise Refusal("stale", message % result.sample, remedy)


@service(SUPERVISORS)
def amend_certificate(
    *, actor: User, certificate: Certificate, proof: Proof, reason: str, remark: str | None = None, seen: str = ""
) -> Certificate:
    """Issue the next revision from today's records. `seen` is the hash of the changes that the signer was shown."""
    can_amend(actor=actor, certificate=certificate)
    require_reason(reason)
    draft = amending.revised(certificate, reason, remark)
    if seen and seen != amending.records_hash(draft):
        message = _("The records behind %s have changed since you looked at them.") % certificate
        raise Refusal("stale", message, _("Nothing was signed. Open the amendment again."))
    if not draft.content["amendment"]["changes"] and certificate.status == Certificate.Status.CURRENT:
        message = _("The new revision would say the same as %s.") % certificate
        raise Refusal("unchanged", message, _("Correct the sample's or the client's record first, or add a remark."))
    ready = issuing.numbered(draft)
    signature = sign(actor, proof, certificate, _("Amendment authorised"), signed_hash(ready.content))
    return issuing.issue(actor, ready, signature, "certificate")


@service(SUPERVISORS)
def withdraw_certificate(
    *, actor: User, certificate: Certificate, proof: Proof, reason: str, invalidate_results: bool = False
) -> Certificate:
    """Its results stay approved unless they are invalidated too, which puts their samples back among the waiting."""
    _require_latest(certificate)
    if certificate.status == Certificate.Status.WITHDRAWN:
        raise Refusal("withdrawn", _("%s is already withdrawn.") % certificate)
    require_reason(reason)
    signature = sign(actor, proof, certificate, _("Withdrawn"), sha256(certificate.content_text.encode()))
    record_withdrawal(actor, certificate, signature, reason)
    for result in amending.standing(certificate) if invalidate_results else ():
        invalidate_result(actor=actor, result=result, proof=proof, reason=reason)
    return certificate


def record_withdrawal(actor: User | None, certificate: Certificate, signature: Signature, reason: str) -> None:
    Withdrawal(certificate=certificate, reason=reason, signature=signature).save()
    about = [certificate.run, *certificate.samples.all()]
    summary = _("Withdrew certificate %s") % certificate
    records.change(actor, certificate, "certificate.withdrawn", summary, about=about, reason=reason)


def _require_latest(certificate: Certificate) -> None:
    if later := Certificate.objects.filter(replaces=certificate).first():
        message = _("%(old)s has been replaced by %(new)s.") % {"old": certificate, "new": later}
        raise Refusal("superseded", message, _("Open the latest revision."))
