from datetime import datetime
from typing import TYPE_CHECKING, Any

from django.db import models
from django.utils.translation import gettext_lazy as _

from apps.core import clock
from apps.core.models import Record

if TYPE_CHECKING:
    from apps.standards.models.version import StandardVersion

_KPA_PER_UNIT = {"bar": 100.0, "psi": 6.894757293168, "kPa": 1.0}


class Standard(Record):
    """A gas that runs are calibrated and checked with. What it holds is in its versions."""

    class Kind(models.TextChoices):
        CYLINDER = "cylinder", _("Cylinder")
        BLEND = "blend", _("Blend")
        GENERATOR = "generator", _("Permeation generator")

    class Status(models.TextChoices):
        IN_USE = "in_use", _("In use")
        AWAITING_ASSAY = "awaiting_assay", _("Awaiting assay")
        SUSPENDED = "suspended", _("Suspended")
        RETIRED = "retired", _("Retired")
        WITHDRAWN = "withdrawn", _("Withdrawn")

    code = models.CharField(_("code"), max_length=40, unique=True)
    kind = models.CharField(_("kind"), max_length=20, choices=Kind)
    name = models.CharField(_("description"), max_length=120, blank=True)
    status = models.CharField(_("status"), max_length=20, choices=Status, default=Status.IN_USE, db_index=True)
    supplier = models.CharField(_("supplier"), max_length=120, blank=True)
    lot = models.CharField(_("lot or batch"), max_length=80, blank=True)
    serial_number = models.CharField(_("serial number"), max_length=80, blank=True)
    location = models.CharField(_("location"), max_length=120, blank=True)
    minimum_pressure_kpa = models.FloatField(
        _("lowest usable pressure (kPa)"), null=True, blank=True, help_text=_("1 bar is 100 kPa; 100 psi is 689 kPa.")
    )
    prepared_at = models.DateTimeField(_("prepared"), null=True, blank=True)
    recipe = models.TextField(_("recipe"), blank=True)
    status_reason = models.TextField(_("because"), blank=True, editable=False)
    # Empty only inside the transaction that enters the standard.
    current: "models.ForeignKey[Any, StandardVersion]" = models.ForeignKey(  # type: ignore[assignment]
        "StandardVersion", models.PROTECT, null=True, related_name="+", editable=False
    )

    lookup = "code"
    searched = ("code", "name", "supplier", "lot", "serial_number", "location", "current.compounds")
    frozen_fields = ("code", "kind")

    class Meta:
        verbose_name = _("standard")
        verbose_name_plural = _("standards")

    def __str__(self) -> str:
        return self.code

    @property
    def option_label(self) -> str:
        return f"{self.code} · {self.name}" if self.name else self.code

    @property
    def is_generator(self) -> bool:
        return self.kind == self.Kind.GENERATOR

    @property
    def is_blend(self) -> bool:
        return self.kind == self.Kind.BLEND

    @property
    def is_cylinder(self) -> bool:
        return self.kind == self.Kind.CYLINDER

    @property
    def is_open(self) -> bool:
        return self.status not in (self.Status.RETIRED, self.Status.WITHDRAWN)

    @property
    def is_expired(self) -> bool:
        return self.current.expires_at is not None and self.current.expires_at < clock.now()

    def version_at(self, at: datetime | None = None) -> "StandardVersion":
        """The version in force then. The first reaches back for ever, and a correction stands for what it mends."""
        at = at or clock.now()
        if self.current.valid_from is None or self.current.valid_from <= at:
            self.current.standard = self
            return self.current
        standing = self.versions.filter(correction__isnull=True)
        return standing.filter(models.Q(valid_from__isnull=True) | models.Q(valid_from__lte=at)).latest("place")

    def run_file_entry(self, at: datetime | None = None) -> dict[str, Any]:
        """Its entry under a run file's `standards`. Nothing that happened after `at` changes it."""
        at = at or clock.now()
        return self.version_at(at).run_file_entry(at)

    def traceability(self, at: datetime | None = None) -> dict[str, Any]:
        """Where its values came from, as plain data for a certificate. `statement` says it in words."""
        at = at or clock.now()
        return self.version_at(at).traceability(at)


class BlendPart(Record):
    blend = models.ForeignKey(Standard, models.PROTECT, related_name="parts", verbose_name=_("blend"))
    parent = models.ForeignKey(Standard, models.PROTECT, related_name="blended_into", verbose_name=_("standard"))
    volume_ml = models.FloatField(_("volume taken (mL)"), null=True, blank=True)

    append_only = True

    def __str__(self) -> str:
        return f"{self.parent} → {self.blend}"


class PressureReading(Record):
    class Unit(models.TextChoices):
        BAR = "bar", "bar"
        PSI = "psi", "psi"
        KPA = "kPa", "kPa"

    standard = models.ForeignKey(Standard, models.PROTECT, related_name="pressures", verbose_name=_("standard"))
    at = models.DateTimeField(_("read"))
    pressure = models.FloatField(_("pressure on the gauge"))
    unit = models.CharField(_("unit"), max_length=3, choices=Unit)
    note = models.CharField(_("note"), max_length=200, blank=True)
    is_void = models.BooleanField(_("void"), default=False)

    searched = ("standard.code", "note")
    frozen_fields = ("standard", "at", "pressure", "unit", "note")

    class Meta:
        verbose_name = _("pressure reading")
        verbose_name_plural = _("pressure readings")

    def __str__(self) -> str:
        return str(_("Pressure of %s")) % self.standard

    @property
    def kpa_per_unit(self) -> float:
        return _KPA_PER_UNIT[self.unit]

    @property
    def pressure_kpa(self) -> float:
        return self.pressure * self.kpa_per_unit
