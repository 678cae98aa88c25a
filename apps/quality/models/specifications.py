import json
from functools import cached_property
from typing import Any

from django.conf import settings
from django.db import models
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from apps.clients.models import Client, SamplingPoint
from apps.core.models import Record
from apps.methods.models import method_choices
from apps.runs.models import Result
from gcsulfur import conformity
from gcsulfur.conformity import Comparison, DecisionRule, Outcome

# None of them is `bad`, which is kept for failed QA.
OUTCOME_TONES = {
    Outcome.CONFORMS: "note",
    Outcome.CONDITIONALLY_CONFORMS: "note",
    Outcome.UNDETERMINED: "quiet",
    Outcome.CONDITIONALLY_OUT: "outside",
    Outcome.OUT: "outside",
}
DECISION_RULES = [(DecisionRule.SIMPLE.value, _("Simple acceptance")), (DecisionRule.GUARD_BAND.value, _("Guard band"))]
COMPARISONS = [
    (Comparison.ABSOLUTE.value, _("Unrounded result")),
    (Comparison.ROUNDING.value, _("Rounded to the limit's last place")),
]


class Specification(Record):
    """What a client's samples, or those of one of its sampling points, have to meet."""

    client = models.ForeignKey(Client, models.PROTECT, "specifications", verbose_name=_("client"))
    sampling_point = models.ForeignKey(
        SamplingPoint,
        models.PROTECT,
        "specifications",
        null=True,
        blank=True,
        verbose_name=_("sampling point"),
        help_text=_("Leave it empty for all of the client's samples."),
    )
    method = models.CharField(
        _("method"),
        max_length=20,
        blank=True,
        choices=method_choices,
        help_text=_("Leave it empty for every method."),
    )
    name = models.CharField(_("name"), max_length=140, help_text=_("As certificates will name it."))
    is_active = models.BooleanField(_("in force"), default=True)
    current = models.ForeignKey("SpecificationVersion", models.PROTECT, "+", null=True, editable=False)

    searched = ("name", "client.code", "client.name", "sampling_point.name")
    frozen_fields = ("client", "sampling_point", "method")

    class Meta:
        verbose_name = _("specification")
        verbose_name_plural = _("specifications")

    def __str__(self) -> str:
        return self.name

    @property
    def latest(self) -> "SpecificationVersion":
        assert self.current is not None
        return self.current


class SpecificationVersion(Record):
    specification = models.ForeignKey(Specification, models.PROTECT, "versions", editable=False)
    version = models.PositiveIntegerField(_("version"))
    name = models.CharField(_("name"), max_length=140)
    limits_text = models.TextField(editable=False)
    decision_rule = models.CharField(_("decision rule"), max_length=12, choices=DECISION_RULES)
    comparison = models.CharField(_("compared"), max_length=12, choices=COMPARISONS)
    guard_band_factor = models.FloatField(_("guard band, in expanded uncertainties"))
    author = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, "+", verbose_name=_("made by"))
    reason = models.TextField(_("reason"), blank=True)

    append_only = True

    class Meta:
        verbose_name = _("specification version")
        constraints = [models.UniqueConstraint(fields=["specification", "version"], name="specification_version")]

    def __str__(self) -> str:
        return gettext("%(name)s, version %(version)d") % {"name": self.name, "version": self.version}

    @property
    def limits(self) -> list[dict[str, Any]]:
        return json.loads(self.limits_text)

    @cached_property
    def definition(self) -> conformity.Specification:
        return conformity.Specification(
            str(self),
            tuple(conformity.Limit(**limit) for limit in self.limits),
            DecisionRule(self.decision_rule),
            Comparison(self.comparison),
            self.guard_band_factor,
        )


class Assessment(Record):
    """An approved result's conformity with one specification, as it was stated then."""

    result = models.ForeignKey(Result, models.PROTECT, "assessments", verbose_name=_("result"))
    specification = models.ForeignKey(Specification, models.PROTECT, "assessments", verbose_name=_("specification"))
    statement_text = models.TextField(editable=False)
    is_current = models.BooleanField(default=True)

    frozen_fields = ("result", "specification", "statement_text")

    class Meta:
        verbose_name = _("conformity statement")
        indexes = [models.Index(fields=["specification", "id"])]

    def __str__(self) -> str:
        return self.statement["statement"]

    @cached_property
    def statement(self) -> dict[str, Any]:
        return json.loads(self.statement_text)
