from functools import cached_property
from typing import TYPE_CHECKING

from django.db import models
from django.utils.translation import gettext_lazy as _

from apps.accounts.models import Signature, User
from apps.calibrations.models import Calibration
from apps.chromatograms.models import Chromatogram, Upload
from apps.core.models import Record
from apps.instruments.models import Instrument
from apps.methods.models import MethodVersion, method_choices
from gcsulfur.methods import METHODS, Method

if TYPE_CHECKING:
    from apps.runs.models.injection import Injection


class Verdict(models.TextChoices):
    PASS = "pass", _("Passed")
    FAIL = "fail", _("Failed")


class Run(Record):
    """A sequence of injections on one instrument, under one method version and one calibration."""

    class Status(models.TextChoices):
        OPEN = "open", _("Waiting for data")
        MATCHED = "matched", _("Match to confirm")
        EVALUATING = "evaluating", _("Evaluating")
        BLOCKED = "blocked", _("Cannot be evaluated")
        EVALUATED = "evaluated", _("Evaluated")
        SUBMITTED = "submitted", _("In review")
        APPROVED = "approved", _("Approved")
        CLOSED = "closed", _("Closed")
        CANCELLED = "cancelled", _("Cancelled")

    AT_THE_BENCH = (Status.OPEN, Status.MATCHED, Status.EVALUATING, Status.BLOCKED, Status.EVALUATED)
    UNFINISHED = (*AT_THE_BENCH, Status.SUBMITTED)
    TONES = {
        **dict.fromkeys(("open", "evaluated"), "note"),
        **dict.fromkeys(("evaluating", "submitted"), "busy"),
        **{"matched": "warn", "blocked": "bad", "approved": "good"},
    }

    number = models.CharField(_("run"), max_length=60, unique=True)
    method = models.CharField(_("method"), max_length=20, choices=method_choices)
    method_version = models.ForeignKey(MethodVersion, models.PROTECT, "runs", verbose_name=_("method version"))
    instrument = models.ForeignKey(Instrument, models.PROTECT, "runs", verbose_name=_("instrument"))
    calibration = models.ForeignKey(
        Calibration, models.PROTECT, "reusing_runs", null=True, blank=True, verbose_name=_("existing calibration")
    )
    pressure_kpa = models.FloatField(_("barometric pressure (kPa)"), null=True, blank=True)
    temperature_c = models.FloatField(_("room temperature (°C)"), null=True, blank=True)
    note = models.TextField(_("note"), blank=True)
    analyst = models.ForeignKey(User, models.PROTECT, "+", verbose_name=_("started by"))
    workers = models.ManyToManyField(User, "+", verbose_name=_("worked on by"))
    uploads = models.ManyToManyField(Upload, "runs", verbose_name=_("files dropped on it"))
    set_aside = models.ManyToManyField(Chromatogram, "+", verbose_name=_("files taken off their injections"))
    refused_files = models.JSONField(default=list, editable=False)

    status = models.CharField(_("status"), max_length=12, choices=Status.choices, default=Status.OPEN)
    verdict = models.CharField(_("verdict"), max_length=4, choices=Verdict.choices, blank=True)
    evaluation = models.ForeignKey("Evaluation", models.PROTECT, "+", null=True, editable=False)
    problem = models.TextField(_("why it cannot be evaluated"), blank=True)
    started_at = models.DateTimeField(_("first injection"), null=True)
    submitted_by = models.ForeignKey(User, models.PROTECT, "+", null=True, verbose_name=_("submitted by"))
    submitted_at = models.DateTimeField(_("submitted"), null=True)
    signature = models.ForeignKey(Signature, models.PROTECT, "+", null=True, verbose_name=_("last signature"))
    sent_back_for = models.TextField(_("sent back for"), blank=True, editable=False)

    lookup = "number"
    searched = ("number", "method", "instrument.code", "note")
    frozen_fields = ("number", "method", "instrument")

    class Meta:
        verbose_name = _("run")
        verbose_name_plural = _("runs")
        indexes = [
            models.Index(fields=[name, "id"]) for name in ("status", "verdict", "method", "instrument", "started_at")
        ]

    def __str__(self) -> str:
        return self.number

    @property
    def definition(self) -> Method:
        return METHODS[self.method]

    @property
    def at_the_bench(self) -> bool:
        """Whether the analyst still has it."""
        return self.status in self.AT_THE_BENCH

    @property
    def status_tone(self) -> str:
        return self.TONES.get(self.status, "quiet")

    @property
    def shows_evaluation(self) -> bool:
        """Not while it is about to be replaced: an outdated verdict must not be taken for the new one."""
        return self.evaluation_id is not None and self.status not in (self.Status.EVALUATING, self.Status.MATCHED)

    @property
    def sequence(self) -> "models.QuerySet[Injection]":
        """Its injections in the planned order, without those that were taken out."""
        return (
            self.injections.filter(removed=False)
            .select_related("sample__stability_study", "standard__current", "vial", "chromatogram")
            .order_by("position")
        )

    @cached_property
    def sequence_shown(self) -> "list[Injection]":
        """Read once for all the parts of a page or an answer. Whatever changes the run asks `sequence`."""
        return list(self.sequence)
