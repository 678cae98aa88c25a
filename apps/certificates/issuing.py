"""From approved results to a numbered certificate. The callers hold the lock and have checked who asks."""

import json
import secrets
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext as _

from apps.accounts.models import Laboratory, Signature, User
from apps.certificates import evidence, sealing
from apps.certificates.models import Certificate, CertifiedResult, verification_url
from apps.certificates.particulars import instant, particulars_of, signature_entry
from apps.certificates.printing import print_certificate
from apps.core import audit, clock, files
from apps.core.numbering import next_number
from apps.runs.models import Evaluation, Result
from gcsulfur import reporting
from gcsulfur.evidence import CERTIFICATE_FORMAT, sha256, to_bytes
from gcsulfur.runfile import parse_run


@dataclass(frozen=True)
class Draft:
    evaluation: Evaluation
    results: Sequence[Result]
    content: dict[str, Any]
    replaces: Certificate | None = None

    def pdf(self) -> bytes:
        """Watermarked, with no number and no signature."""
        return print_certificate({**self.content, "issued_at": instant(clock.now())}, self.evaluation, draft=True)


@dataclass(frozen=True)
class Numbered:
    """All that is left to do is to sign it."""

    draft: Draft
    content: dict[str, Any]
    token: str
    packed_evidence: bytes


def draft_of(
    evaluation: Evaluation, results: Sequence[Result], particulars: dict[str, Any] | None = None, remark: str = ""
) -> Draft:
    for result in results:
        result.evaluation = evaluation  # One copy of its long texts serves them all.
    content = {**(particulars or particulars_of(evaluation, results, remark)), "amendment": None}
    catalogue = parse_run({**evaluation.document, "injections": []}).catalogue
    content["findings"] = reporting.findings(evaluation.result, content, catalogue)
    return Draft(evaluation, results, json.loads(json.dumps(content)))


def numbered(draft: Draft) -> Numbered:
    version = draft.replaces.version + 1 if draft.replaces else 1
    first = draft.replaces.content["first_number"] if draft.replaces else None
    if first is None:
        laboratory = Laboratory.current()
        with laboratory.in_effect():
            first = next_number(Certificate, laboratory.certificate_pattern)
    samples = [result.sample for result in draft.results]
    gathered = evidence.gather(draft.evaluation, samples[0].client, [sample.number for sample in samples])
    token = secrets.token_urlsafe(18)
    content = {
        "format": CERTIFICATE_FORMAT,
        "number": f"{first}-R{version}" if draft.replaces else first,
        "first_number": first,
        "version": version,
        "issued_at": instant(clock.now()),
        "verification_url": verification_url(token),
        "sealed": sealing.is_configured(),
        **draft.content,
        "evidence": gathered.entry,
    }
    return Numbered(draft, content, token, gathered.packed)


def issue(actor: User | None, ready: Numbered, amended_by: Signature | None = None, covers: str = "") -> Certificate:
    draft, head = ready.draft, audit.head()
    results, run, approval = draft.results, draft.evaluation.run, draft.results[0].signature
    assert approval is not None
    signatures = [signature_entry(approval, "evaluation")]
    if amended_by:
        signatures.append(signature_entry(amended_by, covers))
    content = {**ready.content, "signatures": signatures, "audit_head": head._asdict()}
    content_json = to_bytes(content)
    pdf = print_certificate(content, draft.evaluation)
    samples = [result.sample for result in results]
    certificate = Certificate(
        number=content["number"],
        version=content["version"],
        replaces=draft.replaces,
        client=samples[0].client,
        run=run,
        evaluation=draft.evaluation,
        method=run.method,
        issued_at=clock.now(),
        signature=amended_by or approval,
        sample_names=" ".join(f"{sample.number} {sample.client_reference}" for sample in samples),
        token=ready.token,
        content_text=content_json.decode(),
        pdf=files.store(sealing.seal(pdf) if content["sealed"] else pdf),
        evidence=files.store(ready.packed_evidence),
        is_sealed=content["sealed"],
        audit_sequence=head.sequence,
        audit_hash=head.hash,
    )
    # Whoever listens to the event must find the certificate whole, so it is logged last.
    certificate.save(force_insert=True)
    CertifiedResult.objects.bulk_create(
        CertifiedResult(certificate=certificate, sample=result.sample, result=result) for result in results
    )
    hashes = [
        audit.Change(_("SHA-256 of the PDF"), "", certificate.pdf.sha256),
        audit.Change(_("SHA-256 of its data"), "", sha256(content_json)),
    ]
    about = [certificate, run, *results, *samples]
    if draft.replaces is None:
        audit.log(actor, "certificate.issued", _("Issued certificate %s") % certificate, about, changes=hashes)
        return certificate
    names, reason = {"old": draft.replaces, "new": certificate}, content["amendment"]["reason"]
    changes = [*(audit.Change(**change) for change in content["amendment"]["changes"]), *hashes]
    summary = _("Issued certificate %(new)s in place of %(old)s") % names
    draft.replaces.save(update_fields=[])
    audit.log(actor, "certificate.amended", summary, [*about, draft.replaces], changes=changes, reason=reason)
    return certificate


def by_client(results: Sequence[Result]) -> list[list[Result]]:
    groups: dict[int, list[Result]] = {}
    for result in sorted(results, key=lambda result: result.sample_id):
        groups.setdefault(result.sample.client_id, []).append(result)
    return list(groups.values())
