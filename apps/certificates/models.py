import json
from functools import cached_property
from typing import Any

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from apps.accounts.models import Signature
from apps.clients.models import Client
from apps.core.models import CompressedText, Record, StoredFile
from apps.methods.models import method_choices
from apps.runs.models import Evaluation, Result, Run
from apps.samples.models import Sample


def verification_url(token: str) -> str:
    return settings.BASE_URL + reverse("verify", args=[token])


class Certificate(Record):
    """It holds its own data and never changes. Its status follows from the records that came after it."""

    class Status(models.TextChoices):
        CURRENT = "current", _("Current")
        SUPERSEDED = "superseded", _("Superseded")
        WITHDRAWN = "withdrawn", _("Withdrawn")

    number = models.CharField(_("number"), max_length=80, unique=True)
    version = models.PositiveIntegerField(_("revision"), editable=False)
    replaces = models.OneToOneField(
        "self", models.PROTECT, related_name="replaced_by", null=True, verbose_name=_("replaces")
    )
    client = models.ForeignKey(Client, models.PROTECT, "certificates", verbose_name=_("client"), db_index=False)
    run = models.ForeignKey(Run, models.PROTECT, "certificates", verbose_name=_("run"))
    evaluation = models.ForeignKey(Evaluation, models.PROTECT, "certificates", editable=False)
    method = models.CharField(_("method"), max_length=20, choices=method_choices)
    issued_at = models.DateTimeField(_("issued"))
    signature = models.ForeignKey(Signature, models.PROTECT, "+", verbose_name=_("authorised by"))
    samples = models.ManyToManyField(Sample, "certificates", through="CertifiedResult", verbose_name=_("samples"))
    sample_names = models.TextField(editable=False)
    token = models.CharField(max_length=40, unique=True, editable=False)
    content_text = CompressedText(editable=False)
    pdf = models.ForeignKey(StoredFile, models.PROTECT, "+", verbose_name=_("SHA-256 of the PDF"))
    evidence = models.ForeignKey(StoredFile, models.PROTECT, "+", editable=False)
    is_sealed = models.BooleanField(_("sealed"))
    audit_sequence = models.PositiveBigIntegerField(editable=False)
    audit_hash = models.CharField(max_length=64, editable=False)

    lookup = "number"
    searched = ("number", "client.code", "client.name", "run.number", "sample_names")
    # All but the bookkeeping by which other systems learn that it was superseded or withdrawn.
    frozen_fields = (
        *("id", "created_at", "number", "version", "replaces", "client", "run", "evaluation", "method", "issued_at"),
        *("signature", "sample_names", "token", "content_text", "pdf", "evidence", "is_sealed"),
        *("audit_sequence", "audit_hash"),
    )

    class Meta:
        verbose_name = _("certificate")
        verbose_name_plural = _("certificates")
        indexes = [models.Index(fields=[name, "id"]) for name in ("client", "method", "issued_at")]

    def __str__(self) -> str:
        return self.number

    @cached_property
    def content(self) -> dict[str, Any]:
        """All that it states, as in an evidence bundle's `certificate.json`."""
        return json.loads(self.content_text)

    @property
    def status(self) -> str:
        if hasattr(self, "withdrawal"):
            return self.Status.WITHDRAWN
        return self.Status.SUPERSEDED if hasattr(self, "replaced_by") else self.Status.CURRENT

    def get_status_display(self) -> str:
        return str(self.Status(self.status).label)

    @property
    def verification_url(self) -> str:
        return verification_url(self.token)

    @property
    def results(self) -> list[Result]:
        on_it = Result.objects.filter(certified__certificate=self)
        return list(on_it.select_related("sample__client", "run", "signature").order_by("sample_id"))


class CertifiedResult(models.Model):
    certificate = models.ForeignKey(Certificate, models.PROTECT, related_name="+")
    sample = models.ForeignKey(Sample, models.PROTECT, related_name="+")
    result = models.ForeignKey(Result, models.PROTECT, related_name="certified")

    append_only = True

    class Meta:
        constraints = [models.UniqueConstraint(fields=["certificate", "sample"], name="sample_once_on_a_certificate")]

    def __str__(self) -> str:
        return f"{self.certificate}: {self.sample}"


class Withdrawal(Record):
    certificate = models.OneToOneField(
        Certificate, models.PROTECT, related_name="withdrawal", verbose_name=_("certificate")
    )
    reason = models.TextField(_("reason"), editable=False)
    signature = models.ForeignKey(Signature, models.PROTECT, "+", verbose_name=_("signature"))

    append_only = True

    class Meta:
        verbose_name = _("withdrawal")

    def __str__(self) -> str:
        return gettext("Withdrawal of %s") % self.certificate

    def get_absolute_url(self) -> str:
        return self.certificate.get_absolute_url()
