import json
from functools import cached_property
from typing import Any

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from apps.core import conventions
from apps.core.models import CompressedText, Record
from apps.core.models.record import PAGE_PATHS
from apps.instruments.models import Instrument
from apps.methods.models import MethodVersion, method_choices
from apps.standards.models import Standard


class Calibration(Record):
    """What one evaluation of a run found of the instrument's response. Only its status ever changes."""

    class Status(models.TextChoices):
        CURRENT = "current", _("Current")
        SUPERSEDED = "superseded", _("Superseded")
        VOID = "void", _("Void")

    class Verdict(models.TextChoices):
        PASS = "pass", _("Passed")
        FAIL = "fail", _("Failed")

    class Linearity(models.TextChoices):
        NOT_TESTED = "not_tested", _("Not established")
        ESTABLISHED = "established", _("Established")
        NOT_LINEAR = "not_linear", _("Not linear")

    instrument = models.ForeignKey(
        Instrument, models.PROTECT, verbose_name=_("instrument"), related_name="calibrations"
    )
    method = models.CharField(_("method"), max_length=20, choices=method_choices)
    method_version = models.ForeignKey(
        MethodVersion, models.PROTECT, verbose_name=_("method version"), related_name="calibrations"
    )
    calibrated_at = models.DateTimeField(_("calibrated"))
    standards = models.ManyToManyField(Standard, verbose_name=_("standards"), related_name="calibrations")
    run_id = models.BigIntegerField(editable=False, db_index=True)
    run_number = models.CharField(_("run"), max_length=60)
    verdict = models.CharField(_("verdict"), max_length=4, choices=Verdict)
    linearity = models.CharField(_("linearity"), max_length=12, choices=Linearity)
    levels = models.PositiveIntegerField(_("levels"))
    response_factors = models.JSONField(editable=False)
    factor_unit = models.CharField(max_length=60, default="", editable=False)
    # Factors and linearity carry over between method versions only while this stays the same.
    response_basis = models.CharField(max_length=64, editable=False)
    result_text = CompressedText(editable=False)
    fingerprint = models.CharField(max_length=64, editable=False)
    supersedes = models.OneToOneField(
        "self", models.PROTECT, null=True, verbose_name=_("supersedes"), related_name="superseded_by"
    )
    status = models.CharField(_("status"), max_length=12, choices=Status, default=Status.CURRENT)

    searched = ("run_number", "instrument.code", "method")
    frozen_fields = (
        "instrument",
        "method",
        "method_version",
        "calibrated_at",
        "run_id",
        "run_number",
        "verdict",
        "linearity",
        "levels",
        "response_factors",
        "factor_unit",
        "response_basis",
        "result_text",
        "fingerprint",
        "supersedes",
    )

    class Meta:
        verbose_name = _("calibration")
        verbose_name_plural = _("calibrations")
        constraints = [
            models.UniqueConstraint(
                fields=["run_id"], condition=models.Q(status="current"), name="one_current_calibration"
            )
        ]
        indexes = [
            models.Index(fields=["calibrated_at", "id"]),
            models.Index(fields=["instrument", "calibrated_at", "id"]),
            models.Index(fields=["instrument", "linearity", "calibrated_at"]),
            *(
                models.Index(fields=[name, "calibrated_at", "id"])
                for name in ("method", "verdict", "linearity", "status")
            ),
        ]

    def __str__(self) -> str:
        return self.title

    @property
    def title(self) -> str:
        return gettext("Calibration of %s") % self.run_number

    @property
    def option_label(self) -> str:
        return f"{self.run_number}, {conventions.moment_text(self.calibrated_at)}"

    @cached_property
    def result(self) -> dict[str, Any]:
        """Its part of the evaluation, in the keys of `gcsulfur.results.Result`. Injections are by position, as text."""
        return json.loads(self.result_text)

    @property
    def run_url(self) -> str:
        path = PAGE_PATHS.get("runs.run")
        return reverse(f"{path}:detail", args=[self.run_id]) if path else ""
