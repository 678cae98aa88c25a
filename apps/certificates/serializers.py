from typing import Any

from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from apps.certificates.models import Certificate
from apps.clients.models import Client
from apps.core.web import Input, Moment, RecordOutput, Ref, long_text, reason_field
from apps.samples.models import Sample


class CertificateSummaryOutput(RecordOutput):
    status = serializers.ChoiceField(Certificate.Status.choices)
    samples = Ref(Sample, many=True, read_only=True)
    replaced_by = Ref(Certificate, read_only=True, allow_null=True)
    authorised_by = serializers.CharField(source="signature.name")
    withdrawn_at = Moment(source="withdrawal.signature.at", allow_null=True)
    withdrawal_reason = serializers.CharField(source="withdrawal.reason", allow_null=True)
    pdf_sha256 = serializers.CharField(source="pdf.sha256")
    pdf_url = serializers.SerializerMethodField()
    evidence_url = serializers.SerializerMethodField()
    verification_url = serializers.URLField()

    class Meta:
        model = Certificate
        fields = (
            *("number", "version", "status", "client", "run", "method", "samples", "issued_at", "authorised_by"),
            *("replaces", "replaced_by", "withdrawn_at", "withdrawal_reason", "is_sealed"),
            *("pdf_sha256", "pdf_url", "evidence_url", "verification_url"),
        )

    def get_pdf_url(self, certificate: Certificate) -> str:
        return reverse("api:certificates:pdf", args=[certificate.pk])

    def get_evidence_url(self, certificate: Certificate) -> str:
        return reverse("api:certificates:evidence", args=[certificate.pk])


class CertificateOutput(CertificateSummaryOutput):
    content = serializers.DictField(help_text="All that it states, as in the evidence bundle's certificate.json.")

    class Meta:
        model = Certificate
        fields = (*CertificateSummaryOutput.Meta.fields, "content")


class CertifiedFigureOutput(serializers.Serializer):
    sample = serializers.CharField()
    client_reference = serializers.CharField()
    sampling_point = serializers.CharField()
    collected_at = Moment()
    analysed_at = Moment(allow_null=True)
    component = serializers.CharField(help_text="A compound's code, `unknown N`, `unknowns` or `total`.")
    name = serializers.CharField()
    cas = serializers.CharField()
    text = serializers.CharField(help_text="As printed.")
    value = serializers.FloatField(allow_null=True, help_text="Unrounded. Null unless at or above the reporting limit.")
    unit = serializers.CharField()
    basis = serializers.CharField()
    expanded_uncertainty = serializers.FloatField(allow_null=True)
    reporting_limit = serializers.FloatField(allow_null=True)
    flags = serializers.ListField(child=serializers.CharField())


class CertifiedResultsOutput(serializers.Serializer):
    certificate = serializers.CharField()
    status = serializers.ChoiceField(Certificate.Status.choices)
    is_demo = serializers.BooleanField()
    results = CertifiedFigureOutput(many=True)


def _remark() -> Any:
    help_text = _("Printed on the certificate.")
    return long_text(_("Remark"), required=False, allow_blank=True, help_text=help_text)


class AmendCertificateInput(Input):
    reason = reason_field(help_text=_("Printed on the new revision, and kept in the audit trail."))
    remark = _remark()
    seen = serializers.CharField(
        required=False,
        allow_blank=True,
        max_length=64,
        style={"input_type": "hidden"},
        help_text="The hash that `changes` gave. The amendment is refused if the records have changed since.",
    )


class CertificateChangeOutput(serializers.Serializer):
    field = serializers.CharField()
    old = serializers.CharField()
    new = serializers.CharField()


class CertificateChangesOutput(serializers.Serializer):
    changes = CertificateChangeOutput(many=True)
    seen = serializers.CharField()


class WithdrawCertificateInput(Input):
    reason = reason_field(help_text=_("The client's users can read it, and it is kept in the audit trail."))
    invalidate_results = serializers.BooleanField(
        label=_("The results are wrong: invalidate them too"),
        required=False,
        help_text=_("The samples then wait for a new analysis."),
    )


class DraftCertificateInput(Input):
    client = Ref(Client, label=_("Client"), required=False, help_text="Needed when the run has several.")
