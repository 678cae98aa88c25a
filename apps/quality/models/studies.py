import json
from typing import Any

from django.conf import settings
from django.db import models
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from apps.clients.models import SamplingPoint
from apps.core import clock, conventions
from apps.core.models import Record
from apps.instruments.models import Instrument
from apps.methods.models import MethodVersion, method_choices
from apps.runs.models import Run
from apps.standards.models import Standard
from gcsulfur.methods import METHODS


class Reading(models.Model):
    """A blank, or an injection of a standard after a sound calibration. Like a chart's point, it is a copy."""

    run = models.ForeignKey(Run, models.PROTECT, "+")
    instrument = models.ForeignKey(Instrument, models.PROTECT, "+", db_index=False)
    method = models.CharField(max_length=20)
    standard = models.CharField(max_length=100)
    """Its code; empty for a blank."""
    at = models.DateTimeField()
    amounts_text = models.TextField()

    class Meta:
        indexes = [models.Index(fields=["instrument", "method", "standard", "at"])]

    def __str__(self) -> str:
        return f"{self.run}, {self.at}"


class DetectionLimitStudy(Record):
    """Low spikes and blanks from an instrument's runs, and the limits that they give (40 CFR 136 Appendix B)."""

    class Status(models.TextChoices):
        OPEN = "open", _("Gathering results")
        ADOPTED = "adopted", _("Adopted")
        SUPERSEDED = "superseded", _("Superseded")
        ABANDONED = "abandoned", _("Abandoned")

    instrument = models.ForeignKey(Instrument, models.PROTECT, "detection_limit_studies", verbose_name=_("instrument"))
    method = models.CharField(_("method"), max_length=20, choices=method_choices)
    standard = models.ForeignKey(
        Standard,
        models.PROTECT,
        "+",
        null=True,
        blank=True,
        verbose_name=_("spikes of the standard"),
        help_text=_("Its spike and check injections are the low spikes."),
    )
    sampling_point = models.ForeignKey(
        SamplingPoint,
        models.PROTECT,
        "+",
        null=True,
        blank=True,
        verbose_name=_("or spikes logged as samples of"),
        help_text=_("A sampling point that you keep for this. Each of its results is one low spike."),
    )
    level = models.FloatField(
        _("spike level"),
        null=True,
        blank=True,
        help_text=_("In the method's unit. Injections of the standard at over twice this are passed over."),
    )
    compounds = models.JSONField(_("compounds"), default=list)
    first_day = models.DateField(_("first day"))
    last_day = models.DateField(_("last day"), null=True, blank=True, help_text=_("Leave it empty to keep gathering."))
    left_out = models.ManyToManyField(Run, "+", verbose_name=_("runs left out"))

    status = models.CharField(_("status"), max_length=12, choices=Status.choices, default=Status.OPEN)
    findings_text = models.TextField(editable=False)
    method_version = models.ForeignKey(MethodVersion, models.PROTECT, "+", null=True, verbose_name=_("adopted into"))
    adopted_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, "+", null=True, verbose_name=_("adopted by")
    )
    adopted_limits = models.JSONField(_("limits adopted"), default=dict)
    due_on = models.DateField(_("due again"), null=True)

    searched = ("instrument.code", "method")
    frozen_fields = ("instrument", "method", "standard", "sampling_point")

    class Meta:
        verbose_name = _("detection limit study")
        verbose_name_plural = _("detection limit studies")

    def __str__(self) -> str:
        day = conventions.date_text(self.first_day)
        words = {"method": self.method, "instrument": self.instrument.code, "day": day}
        return gettext("Detection limits of %(method)s on %(instrument)s, from %(day)s") % words

    @property
    def is_open(self) -> bool:
        return self.status == self.Status.OPEN

    @property
    def is_overdue(self) -> bool:
        return self.status == self.Status.ADOPTED and self.due_on is not None and self.due_on < clock.today()

    @property
    def unit(self) -> str:
        return METHODS[self.method].unit

    @property
    def adopted_findings(self) -> list[dict[str, Any]]:
        return json.loads(self.findings_text or "[]")
