from functools import cached_property

from django.conf import settings
from django.db import models
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from apps.core.models import Record
from apps.core.sentences import translated
from apps.instruments.models import Instrument
from apps.methods.models import method_choices
from apps.runs.models import Run
from gcsulfur.statistics.control_charts import ControlLimits
from gcsulfur.statistics.run_rules import RunRule


class Quantity(models.TextChoices):
    RESPONSE_FACTOR = "response_factor", _("Response factor")
    CLOSING_STANDARD = "closing_standard", _("Closing standard")
    SPIKE_RECOVERY = "spike_recovery", _("Spike recovery")
    DUPLICATE_DIFFERENCE = "duplicate_difference", _("Duplicate difference")
    BLANK = "blank", _("Blank")
    RETENTION_TIME = "retention_time", _("Retention time")


class ControlChart(Record):
    """One quantity of one compound on one instrument. The first run that gives it a point makes it."""

    instrument = models.ForeignKey(Instrument, models.PROTECT, "control_charts", verbose_name=_("instrument"))
    method = models.CharField(_("method"), max_length=20, choices=method_choices)
    quantity = models.CharField(_("quantity"), max_length=24, choices=Quantity.choices)
    compound = models.CharField(_("compound"), max_length=60)
    unit = models.CharField(_("unit"), max_length=40)
    centre = models.FloatField(_("centre"), null=True)
    sigma = models.FloatField(_("standard deviation"), null=True)
    baseline_points = models.PositiveIntegerField(_("points in the period"), null=True)
    baseline_from = models.DateTimeField(_("first point of the period"), null=True)
    baseline_to = models.DateTimeField(_("last point of the period"), null=True)

    searched = ("instrument.code", "method", "title")
    frozen_fields = ("instrument", "method", "quantity", "compound", "unit")

    class Meta:
        verbose_name = _("control chart")
        verbose_name_plural = _("control charts")
        constraints = [
            models.UniqueConstraint(fields=["instrument", "method", "quantity", "compound", "unit"], name="one_chart")
        ]

    def __str__(self) -> str:
        return gettext("%(title)s on %(instrument)s") % {"title": self.title, "instrument": self.instrument.code}

    @property
    def title(self) -> str:
        return f"{self.get_quantity_display()}, {self.compound}"

    @property
    def limits(self) -> ControlLimits | None:
        if self.centre is None or self.sigma is None:
            return None
        return ControlLimits(self.centre, self.sigma, self.baseline_points)

    @cached_property
    def has_open_signal(self) -> bool:
        """Lists annotate it."""
        return self.signals.filter(status=Signal.Status.OPEN).exists()

    @property
    def state(self) -> str:
        if self.has_open_signal:
            return gettext("Open signal")
        return gettext("No open signal") if self.limits else gettext("No limits yet")

    @property
    def is_one_sided(self) -> bool:
        """Whether only a rise is news."""
        return self.quantity in (Quantity.DUPLICATE_DIFFERENCE, Quantity.BLANK)


class ChartPoint(models.Model):
    """A copy from a run's latest evaluation, and so no record: it is replaced when the run is evaluated again."""

    chart = models.ForeignKey(ControlChart, models.PROTECT, "points", db_index=False)
    run = models.ForeignKey(Run, models.PROTECT, "chart_points", db_index=False)
    at = models.DateTimeField()
    value = models.FloatField(null=True)
    """None for a blank in which nothing was detected."""
    standard = models.TextField()
    rules = models.CharField(max_length=120, default="")
    """Those it broke when it was judged, with spaces between."""

    class Meta:
        indexes = [models.Index(fields=["chart", "at", "run"])]
        constraints = [models.UniqueConstraint(fields=["run", "chart"], name="one_point_of_a_run")]

    def __str__(self) -> str:
        return f"{self.chart}, {self.run}"


def rule_labels(rules: str) -> list[str]:
    return [translated(RunRule(rule).label) for rule in rules.split()]


class Signal(Record):
    """A point that broke a run rule. While it is open, it stands for the later such points of its chart too."""

    class Status(models.TextChoices):
        OPEN = "open", _("Open")
        CLOSED = "closed", _("Closed")
        WITHDRAWN = "withdrawn", _("Withdrawn")

    chart = models.ForeignKey(ControlChart, models.PROTECT, "signals", verbose_name=_("control chart"))
    run = models.ForeignKey(Run, models.PROTECT, "signals", verbose_name=_("run"))
    at = models.DateTimeField(_("measured"))
    value = models.FloatField(_("value"))
    rules = models.CharField(max_length=120, editable=False)
    message = models.TextField(_("finding"))
    status = models.CharField(_("status"), max_length=10, choices=Status.choices, default=Status.OPEN)
    cause = models.TextField(_("cause"), blank=True)
    action = models.TextField(_("action taken"), blank=True)
    closed_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, "+", null=True, verbose_name=_("closed by"))
    closed_at = models.DateTimeField(_("closed"), null=True)
    covers_until = models.DateTimeField(null=True, editable=False)
    """The chart's last point when it was closed."""

    searched = ("chart.instrument.code", "chart.title", "run.number", "cause", "action")
    frozen_fields = ("chart", "run")

    class Meta:
        verbose_name = _("signal")
        verbose_name_plural = _("signals")
        indexes = [
            models.Index(fields=["status", "id"]),
            models.Index(fields=["chart", "status", "at"]),
            models.Index(fields=["chart", "at"]),
            models.Index(fields=["at", "id"]),
        ]

    def __str__(self) -> str:
        return gettext("%(chart)s, in %(run)s") % {"chart": self.chart, "run": self.run}

    @property
    def is_open(self) -> bool:
        return self.status == self.Status.OPEN

    @property
    def rule_labels(self) -> list[str]:
        return rule_labels(self.rules)
