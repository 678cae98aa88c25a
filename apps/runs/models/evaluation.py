import hashlib
import json
from functools import cached_property
from typing import Any

from django.db import models
from django.utils.translation import gettext_lazy as _

from apps.calibrations.models import Calibration
from apps.core.models import CompressedText, Record
from apps.runs.models.run import Run, Verdict
from apps.standards.models import Standard
from gcsulfur.results import Check, Result


def sha256(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()


class Evaluation(Record):
    """A run file and what was computed from it. Samples are named by number, standards by code, injections by id."""

    run = models.ForeignKey(Run, models.PROTECT, "evaluations", verbose_name=_("run"))
    version = models.PositiveIntegerField(_("version"))
    verdict = models.CharField(_("verdict"), max_length=4, choices=Verdict.choices)
    algorithm = models.CharField(_("algorithm"), max_length=40)
    content_hash = models.CharField(_("hash"), max_length=64)
    document_hash = models.CharField(max_length=64, editable=False)
    document_text = CompressedText(editable=False)
    result_text = CompressedText(editable=False)
    sources_text = models.TextField(editable=False)
    method_version = models.ForeignKey("methods.MethodVersion", models.PROTECT, "+", editable=False)
    calibration = models.ForeignKey(Calibration, models.PROTECT, "evaluations", null=True, editable=False)
    linearity_study = models.ForeignKey(
        Calibration, models.PROTECT, "+", null=True, editable=False, verbose_name=_("linearity study")
    )
    standards = models.ManyToManyField(Standard, "evaluations", verbose_name=_("standards"))

    TEXTS = ("document_text", "result_text", "sources_text")
    append_only = True

    class Meta:
        verbose_name = _("evaluation")
        verbose_name_plural = _("evaluations")
        constraints = [models.UniqueConstraint(fields=["run", "version"], name="one_evaluation_of_a_version")]

    def __str__(self) -> str:
        return _("%(run)s, evaluation %(version)d") % {"run": self.run, "version": self.version}

    @cached_property
    def document(self) -> dict[str, Any]:
        """The run file, with every injection's peaks inline."""
        return json.loads(self.document_text)

    @cached_property
    def result(self) -> Result:
        return json.loads(self.result_text)

    @cached_property
    def sources(self) -> dict[int, dict[str, int | None]]:
        """An injection's id -> the ids of the `chromatogram` and the `integration` that gave its peaks."""
        return {int(key): source for key, source in json.loads(self.sources_text).items()}

    def compute_hash(self) -> str:
        """The SHA-256 of the run file, a line feed, and the result."""
        return sha256(f"{self.document_text}\n{self.result_text}")

    def checks_for(self, sample_number: str) -> list[Check]:
        """The run's checks and that sample's own."""
        return [c for c in self.result["checks"] if c["scope"] == "run" or c.get("sample") == sample_number]
