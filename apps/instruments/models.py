from django.conf import settings
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

from apps.core.models import Record


class Instrument(Record):
    class Detector(models.TextChoices):
        SCD = "SCD", _("Chemiluminescence (SCD)")
        FPD = "FPD", _("Flame photometric (FPD)")
        PFPD = "PFPD", _("Pulsed flame photometric (PFPD)")
        LEAD_ACETATE = "lead_acetate", _("Lead-acetate analyser")

    class Carrier(models.TextChoices):
        HELIUM = "helium", _("Helium")
        HYDROGEN = "hydrogen", _("Hydrogen")
        NITROGEN = "nitrogen", _("Nitrogen")

    code = models.CharField(_("code"), max_length=40, unique=True, help_text=_("Such as GC-1. It cannot be changed."))
    name = models.CharField(_("name"), max_length=120)
    detector = models.CharField(_("detector"), max_length=20, choices=Detector)
    make = models.CharField(_("make and model"), max_length=200, blank=True)
    serial_number = models.CharField(_("serial number"), max_length=80, blank=True)
    location = models.CharField(_("location"), max_length=120, blank=True)
    column = models.CharField(_("column"), max_length=200, blank=True)
    elutes_propyl_sulfide = models.BooleanField(
        _("column elutes di-n-propyl sulfide"),
        null=True,
        blank=True,
        help_text=_("D5504 6.2.6 asks that this be shown. Leave it empty until it has been tried."),
    )
    loop_ml = models.FloatField(_("loop (mL)"), null=True, blank=True)
    carrier_gas = models.CharField(_("carrier gas"), max_length=20, choices=Carrier, blank=True)
    carrier_flow_ml_min = models.FloatField(_("carrier flow (mL/min)"), null=True, blank=True)
    conditions = models.TextField(
        _("conditions"), blank=True, help_text=_("The oven's programme, the inlet, and the detector's gas flows.")
    )
    minutes_per_injection = models.FloatField(
        _("minutes per injection"),
        default=20.0,
        help_text=_("From one injection to the next. It tells when a sequence will reach each sample."),
    )
    in_service = models.BooleanField(_("in service"), default=True)
    out_of_service_reason = models.TextField(_("out of service because"), blank=True)
    read_options = models.JSONField(_("how its files are read"), default=dict, blank=True)
    sulfur_channel = models.CharField(_("sulfur channel"), max_length=120, blank=True)
    hydrocarbon_channel = models.CharField(_("hydrocarbon channel"), max_length=120, blank=True)

    lookup = "code"
    are_few = True
    searched = ("code", "name", "detector", "make", "serial_number", "location", "column")
    frozen_fields = ("code",)

    class Meta:
        verbose_name = _("instrument")
        verbose_name_plural = _("instruments")

    def __str__(self) -> str:
        return self.code


class MaintenanceTask(Record):
    """Work that an instrument needs at intervals."""

    instrument = models.ForeignKey(Instrument, models.PROTECT, related_name="tasks", verbose_name=_("instrument"))
    name = models.CharField(_("task"), max_length=120)
    interval_days = models.PositiveIntegerField(
        _("interval (days)"), validators=[MinValueValidator(1), MaxValueValidator(3660)]
    )
    first_due_on = models.DateField(_("first due"))
    due_on = models.DateField(_("next due"), db_index=True)
    is_active = models.BooleanField(_("scheduled"), default=True)

    searched = ("instrument.code", "name")
    frozen_fields = ("instrument",)

    class Meta:
        verbose_name = _("maintenance task")
        verbose_name_plural = _("maintenance tasks")

    def __str__(self) -> str:
        return f"{self.name} ({self.instrument})"


class Maintenance(Record):
    """Work done on an instrument. It ends the linearity that was in force (D5504 8.2)."""

    instrument = models.ForeignKey(Instrument, models.PROTECT, related_name="maintenance", verbose_name=_("instrument"))
    at = models.DateTimeField(_("finished"))
    description = models.TextField(_("work done"))
    task = models.ForeignKey(
        MaintenanceTask, models.PROTECT, null=True, blank=True, related_name="done", verbose_name=_("scheduled task")
    )
    performed_by = models.CharField(_("done by"), max_length=150)
    recorded_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, related_name="+", verbose_name=_("recorded by"), editable=False
    )
    is_void = models.BooleanField(_("void"), default=False)

    searched = ("instrument.code", "description", "performed_by")
    frozen_fields = ("instrument", "at", "description", "task", "performed_by", "recorded_by")

    class Meta:
        verbose_name = _("maintenance entry")
        verbose_name_plural = _("maintenance log")
        indexes = [models.Index(fields=["instrument", "at"]), models.Index(fields=["at", "id"])]

    def __str__(self) -> str:
        return str(_("Maintenance of %s")) % self.instrument
