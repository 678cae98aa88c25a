import json
from functools import cached_property
from typing import Any

from django.db import models
from django.utils.translation import gettext_lazy as _

from apps.accounts.models import Signature, User
from apps.clients.models import Client
from apps.core.models import CompressedText, Record
from apps.methods.models import method_choices
from apps.runs.models.evaluation import Evaluation
from apps.runs.models.run import Run, Verdict
from apps.samples.models import Sample
from gcsulfur import results


class Result(Record):
    """One sample in one run. A draft follows the run's evaluations; from its submission on it keeps the one it has."""

    class Status(models.TextChoices):
        DRAFT = "draft", _("Not yet submitted")
        SUBMITTED = "submitted", _("In review")
        APPROVED = "approved", _("Approved")
        SENT_BACK = "sent_back", _("Sent back")
        RETEST = "retest", _("Retest ordered")
        INVALIDATED = "invalidated", _("Invalidated")
        DROPPED = "dropped", _("Dropped")

    STANDING = (Status.DRAFT, Status.SUBMITTED, Status.APPROVED)
    LOCKED = (Status.SUBMITTED, Status.APPROVED)
    TONES = {"submitted": "busy", "approved": "good", "sent_back": "warn", "retest": "warn", "invalidated": "bad"}

    run = models.ForeignKey(Run, models.PROTECT, "results", verbose_name=_("run"))
    sample = models.ForeignKey(Sample, models.PROTECT, "results", verbose_name=_("sample"))
    # The run's and the sample's, which never change. They are repeated here so that an index can filter by them.
    method = models.CharField(_("method"), max_length=20, choices=method_choices)
    client = models.ForeignKey(Client, models.PROTECT, "+", verbose_name=_("client"), db_index=False)
    evaluation = models.ForeignKey(Evaluation, models.PROTECT, "results", verbose_name=_("evaluation"))
    status = models.CharField(_("status"), max_length=12, choices=Status.choices, default=Status.DRAFT)
    verdict = models.CharField(_("verdict"), max_length=4, choices=Verdict.choices)
    analysed_at = models.DateTimeField(_("analysed"), null=True)
    total_sulfur_ppmv = models.FloatField(_("total sulfur (ppmv)"), null=True)
    summary_text = CompressedText(editable=False)
    submitted_by = models.ForeignKey(User, models.PROTECT, "+", null=True, verbose_name=_("submitted by"))
    signature = models.ForeignKey(Signature, models.PROTECT, "+", null=True, verbose_name=_("signature"))
    self_approved = models.BooleanField(_("approved by someone who worked on it"), default=False)
    reason = models.TextField(_("reason"), blank=True, editable=False)

    searched = ("sample.number", "run.number")
    frozen_fields = ("run", "sample", "method", "client")

    class Meta:
        verbose_name = _("result")
        verbose_name_plural = _("results")
        indexes = [
            models.Index(fields=[name, "id"]) for name in ("status", "verdict", "analysed_at", "method", "client")
        ]
        constraints = [
            models.UniqueConstraint(
                fields=["run", "sample"],
                condition=models.Q(status__in=["draft", "submitted", "approved"]),
                name="one_standing_result_of_a_sample_in_a_run",
            )
        ]

    def __str__(self) -> str:
        return _("%(sample)s in %(run)s") % {"sample": self.sample.number, "run": self.run.number}

    @property
    def status_tone(self) -> str:
        return self.TONES.get(self.status, "quiet")

    @property
    def verdict_tone(self) -> str:
        return "good" if self.verdict == Verdict.PASS else "bad"

    @property
    def figures(self) -> results.SampleResult:
        return self.evaluation.result["samples"][self.sample.number]

    @cached_property
    def summary(self) -> dict[str, Any]:
        """`figures` without working and budgets, for lists: it does not load the evaluation."""
        return json.loads(self.summary_text)

    @property
    def in_words(self) -> str:
        """Every figure on one line, for exports."""
        from apps.runs.panels.figures import figures_of

        return "; ".join(figure.in_words for figure in figures_of(self))

    @property
    def checks(self) -> list[results.Check]:
        """The run's checks and the sample's own."""
        return self.evaluation.checks_for(self.sample.number)

    @property
    def failures(self) -> list[results.Check]:
        return [check for check in self.checks if check["status"] == "fail"]


class Deviation(Record):
    """A failed check in spite of which a result was released."""

    result = models.ForeignKey(Result, models.PROTECT, "deviations", verbose_name=_("result"))
    rule = models.CharField(max_length=60, editable=False)
    title = models.CharField(_("check"), max_length=200)
    clause = models.CharField(_("clause"), max_length=100, blank=True)
    message = models.TextField(_("finding"))
    reason = models.TextField(_("reason for release"))

    append_only = True
    worded_by_gcsulfur = ("title", "clause", "message")

    class Meta:
        verbose_name = _("deviation")
        ordering = ["id"]

    def __str__(self) -> str:
        return self.title
