from datetime import datetime
from typing import Any

from django.db import models
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from apps.core import clock
from apps.core.models import Record
from gcsulfur import run


class PermeationTube(Record):
    class Status(models.TextChoices):
        EQUILIBRATING = "equilibrating", _("Equilibrating")
        READY = "ready", _("Ready")
        COMPROMISED = "compromised", _("Failed inspection")
        DISCARDED = "discarded", _("Discarded")

    code = models.CharField(_("code"), max_length=40, unique=True)
    compound = models.CharField(_("compound"), max_length=200)
    status = models.CharField(_("status"), max_length=20, choices=Status, default=Status.EQUILIBRATING)
    supplier = models.CharField(_("supplier"), max_length=120, blank=True)
    serial_number = models.CharField(_("serial number"), max_length=80, blank=True)
    certificate_number = models.CharField(_("certificate number"), max_length=80, blank=True)
    traceable_to = models.CharField(_("traceable to"), max_length=300, blank=True)
    rate_ng_min = models.FloatField(
        _("certified rate (ng/min)"), null=True, blank=True, help_text=_("Without one, the weighings give the rate.")
    )
    rate_uncertainty_pct = models.FloatField(
        _("uncertainty of the rate (%)"), null=True, blank=True, help_text=_("Expanded, k = 2.")
    )
    certified_c = models.FloatField(
        _("temperature (°C)"), help_text=_("At which the rate is certified, and the tube is kept between weighings.")
    )
    temperature_coefficient_pct = models.FloatField(_("change of the rate (% per °C)"), null=True, blank=True)
    impurity_pct = models.FloatField(
        _("impurities (%)"), default=0.0, help_text=_("Above 0.1 % the rate is corrected for them.")
    )
    full_g = models.FloatField(_("mass when full (g)"), null=True, blank=True)
    empty_g = models.FloatField(
        _("mass when empty (g)"), null=True, blank=True, help_text=_("The two masses tell how much liquid is left.")
    )
    received_at = models.DateTimeField(_("received"))
    equilibrated_at = models.DateTimeField(_("in equilibrium from"), null=True, blank=True)
    expires_on = models.DateField(_("last day of use"), null=True, blank=True)
    expires_at = models.DateTimeField(null=True, editable=False)
    discarded_at = models.DateTimeField(_("discarded"), null=True)
    weighing_due_at = models.DateTimeField(_("next weighing due"), null=True, editable=False)
    spent_at = models.DateTimeField(_("down to 10 %"), null=True, editable=False)

    lookup = "code"
    searched = ("code", "compound", "supplier", "serial_number", "certificate_number")
    frozen_fields = ("code",)

    class Meta:
        verbose_name = _("permeation tube")
        verbose_name_plural = _("permeation tubes")

    def __str__(self) -> str:
        return self.code

    @property
    def option_label(self) -> str:
        return f"{self.code} · {self.compound}"

    @property
    def is_open(self) -> bool:
        return self.status != self.Status.DISCARDED

    @property
    def statement(self) -> str:
        phrases = [
            ("%s", self.compound),
            (gettext("from %s"), self.supplier),
            (gettext("serial number %s"), self.serial_number),
            (gettext("certificate %s"), self.certificate_number),
            (gettext("traceable to %s"), self.traceable_to),
        ]
        details = ", ".join(phrase % value for phrase, value in phrases if value)
        return gettext("tube %(code)s (%(details)s)") % {"code": self.code, "details": details}

    def is_steady(self, at: datetime) -> bool:
        return self.equilibrated_at is not None and self.equilibrated_at <= at

    def standing_weighings(self, until: datetime | None = None) -> list["Weighing"]:
        """Those that are not void, the oldest first."""
        standing = (one for one in self.weighings.all() if not one.is_void and (until is None or one.at <= until))
        return sorted(standing, key=lambda one: (one.at, one.pk))

    def usable_until(self, as_of: datetime) -> datetime | None:
        """Its expiry or, if by then it was discarded or had failed its last inspection, that time."""
        inspection = self.inspections.filter(at__lte=as_of).order_by("at", "pk").last()
        failed_at = inspection.at if inspection and not inspection.is_sound else None
        discarded_at = self.discarded_at if self.discarded_at and self.discarded_at <= as_of else None
        return min(filter(None, [self.expires_at, failed_at, discarded_at]), default=None)

    def run_file_entry(self, until: datetime | None = None, *, weighed: bool = False) -> dict[str, Any]:
        """With `weighed` the certified rate is left out, so that the weighings give it."""
        names = ["compound", "full_g", "empty_g", "certified_c", "temperature_coefficient_pct", "impurity_pct"]
        names += [] if weighed else ["rate_ng_min", "rate_uncertainty_pct"]
        weighings = [
            {"at": clock.utc_text(w.at), "mass_g": w.mass_g, "before_equilibrium": not self.is_steady(w.at)}
            for w in self.standing_weighings(until)
        ]
        stated = {name: getattr(self, name) for name in names if getattr(self, name) is not None}
        return {"id": self.code, **stated, "weighings": weighings}

    def described(self, until: datetime | None = None, *, weighed: bool = False) -> run.Tube:
        """As `gcsulfur.permeation` takes it."""
        return run.Tube.model_validate(self.run_file_entry(until, weighed=weighed))


class Weighing(Record):
    tube = models.ForeignKey(PermeationTube, models.PROTECT, related_name="weighings", verbose_name=_("tube"))
    at = models.DateTimeField(_("weighed"))
    mass_g = models.FloatField(_("mass (g)"))
    balance = models.CharField(_("balance"), max_length=120)
    weighed_by = models.CharField(_("weighed by"), max_length=150)
    doubt = models.TextField(_("queried because"), blank=True)
    explanation = models.TextField(_("kept because"), blank=True)
    is_void = models.BooleanField(_("void"), default=False)

    searched = ("tube.code", "balance", "weighed_by")
    frozen_fields = ("tube", "at", "mass_g", "balance", "weighed_by", "doubt", "explanation")

    class Meta:
        verbose_name = _("weighing")
        verbose_name_plural = _("weighings")

    def __str__(self) -> str:
        return gettext("Weighing of %s") % self.tube

    @property
    def before_equilibrium(self) -> bool:
        return not self.tube.is_steady(self.at)


class Inspection(Record):
    class Finding(models.TextChoices):
        SOUND = "sound", _("Sound")
        DISCOLOURED = "discoloured", _("Unusually discoloured")
        DAMAGED = "damaged", _("Damaged or otherwise compromised")

    tube = models.ForeignKey(PermeationTube, models.PROTECT, related_name="inspections", verbose_name=_("tube"))
    at = models.DateTimeField(_("inspected"))
    finding = models.CharField(_("permeation surface"), max_length=20, choices=Finding)
    note = models.TextField(_("note"), blank=True)
    inspected_by = models.CharField(_("inspected by"), max_length=150)

    append_only = True

    def __str__(self) -> str:
        return gettext("Inspection of %s") % self.tube

    @property
    def is_sound(self) -> bool:
        return self.finding == self.Finding.SOUND
