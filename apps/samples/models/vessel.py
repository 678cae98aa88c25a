from django.conf import settings
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

from apps.core.models import Record
from apps.samples.models import choices


class Vessel(Record):
    """A passivated or lined container that is filled again and again."""

    serial_number = models.CharField(_("serial number"), max_length=40, unique=True)
    container = models.CharField(_("kind"), max_length=20, choices=choices.reusable_containers)
    lining = models.CharField(_("lining"), max_length=100, blank=True)
    volume_ml = models.FloatField(_("volume (mL)"), null=True, blank=True)
    owner = models.CharField(_("owner"), max_length=200, blank=True, help_text=_("If it is not the laboratory's."))
    check_interval_days = models.PositiveIntegerField(
        _("days between checks"),
        default=365,
        validators=[MinValueValidator(1), MaxValueValidator(3650)],
        help_text=_("Of stability and of carry-over (D5504 9.2.1)."),
    )
    retired_at = models.DateTimeField(_("retired"), null=True)

    lookup = "serial_number"
    searched = ("serial_number", "owner", "lining")
    frozen_fields = ("serial_number", "container")

    class Meta:
        verbose_name = _("vessel")
        verbose_name_plural = _("vessels")
        ordering = ["serial_number"]

    def __str__(self) -> str:
        return self.serial_number


class VesselCheck(Record):
    class Activity(models.TextChoices):
        CLEANING = "cleaning", _("Cleaning")
        STABILITY = "stability", _("Stability check")
        CARRY_OVER = "carry_over", _("Carry-over check")

    vessel = models.ForeignKey(Vessel, models.PROTECT, "checks", verbose_name=_("vessel"))
    activity = models.CharField(_("what was done"), max_length=20, choices=Activity.choices)
    at = models.DateTimeField(_("when"))
    performed_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, "+", verbose_name=_("by"))
    passed = models.BooleanField(_("passed"), null=True)
    recovery_pct = models.FloatField(_("recovery (%)"), null=True, blank=True)
    held_hours = models.FloatField(_("after holding for (h)"), null=True, blank=True)
    residue_ppmv = models.FloatField(_("sulfur in the blank (ppmv)"), null=True, blank=True)
    notes = models.TextField(_("notes"), blank=True)

    append_only = True

    class Meta:
        verbose_name = _("vessel check")
        verbose_name_plural = _("vessel checks")
        ordering = ["-at", "-id"]

    def __str__(self) -> str:
        return f"{self.get_activity_display()}, {self.vessel}"
