"""What each event tells a webhook: enough to know the record, and its address in the API for the rest."""

from typing import Any

from django.conf import settings

from apps.certificates.models import Certificate
from apps.core import clock
from apps.core.models import Record
from apps.core.models.record import PAGE_PATHS
from apps.runs.models import Result, Run
from apps.samples.models import Sample

Data = dict[str, Any]


def of_sample(sample: Sample, client_id: int | None) -> Data | None:
    if client_id not in (None, sample.client_id):
        return None
    return {
        **_record(sample),
        "client": sample.client.code,
        "client_reference": sample.client_reference,
        "method": sample.method,
        "received_at": clock.utc_text(sample.received_at),
        "holding_deadline": clock.utc_text(sample.holding_deadline),
    }


def of_run(run: Run, client_id: int | None) -> Data | None:
    """A client learns that its samples were analysed. Verdicts are the laboratory's until a certificate is signed."""
    results = run.results.filter(status__in=Result.STANDING).select_related("sample__client").order_by("pk")
    if client_id is None:
        samples = [{**_sample(result.sample), "verdict": result.verdict} for result in results]
        instrument = run.instrument.code
        return {
            **_record(run),
            "method": run.method,
            "instrument": instrument,
            "verdict": run.verdict,
            "samples": samples,
        }
    own = [_sample(result.sample) for result in results.filter(sample__client=client_id)]
    return {"number": run.number, "method": run.method, "samples": own} if own else None


def of_certificate(certificate: Certificate, reason: str, client_id: int | None) -> Data | None:
    if client_id not in (None, certificate.client_id):
        return None
    samples = certificate.samples.order_by("pk")
    return {
        **_record(certificate),
        "client": certificate.client.code,
        "samples": [{"number": sample.number, "client_reference": sample.client_reference} for sample in samples],
        "issued_at": clock.utc_text(certificate.issued_at),
        "replaces": certificate.replaces.number if certificate.replaces else None,
        "reason": reason or None,
        "pdf_sha256": certificate.pdf.sha256,
        "verification_url": certificate.verification_url,
    }


def _sample(sample: Sample) -> Data:
    return {"number": sample.number, "client": sample.client.code, "client_reference": sample.client_reference}


def _record(record: Record) -> Data:
    url = f"{settings.BASE_URL}/api/v1/{PAGE_PATHS[record.record_kind()]}/{record.pk}/"
    return {"id": record.pk, "number": record.reference, "url": url}
