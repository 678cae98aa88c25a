from typing import Any

from django.conf import settings
from django.db import models
from django.utils.translation import gettext_lazy as _

from apps.clients.models import Client, SamplingPoint
from apps.core import clock
from apps.core.models import Record
from apps.samples.models import choices
from apps.samples.models.choices import worded
from apps.samples.models.delivery import Delivery
from apps.samples.models.study import StabilityStudy
from apps.samples.models.vessel import Vessel
from gcsulfur.methods import METHODS, Container, Method
from gcsulfur.units import BALANCE_GASES

_LISTED_BY = (
    *("client", "sampling_point", "delivery", "vessel", "holder", "status", "method", "priority", "custody"),
    *("collected_at", "received_at", "holding_deadline", "due_on", "client_reference"),
)


def _optional(model: Any, related_name: str, label: Any) -> Any:
    return models.ForeignKey(
        model, models.PROTECT, related_name, null=True, blank=True, verbose_name=label, db_index=False
    )


class Sample(Record):
    class Status(models.TextChoices):
        REGISTERED = "registered", _("Expected")
        RECEIVED = "received", _("Received")
        ANALYSED = "analysed", _("Analysed")
        REPORTED = "reported", _("Reported")
        REJECTED = "rejected", _("Rejected")
        CANCELLED = "cancelled", _("Cancelled")

    class Priority(models.TextChoices):
        NORMAL = "normal", _("Normal")
        URGENT = "urgent", _("Urgent")

    class Custody(models.TextChoices):
        AWAITED = "awaited", _("Not here")
        HELD = "held", _("With a person")
        STORED = "stored", _("In storage")
        RETURNED = "returned", _("Returned")
        DISPOSED = "disposed", _("Disposed of")

    number = models.CharField(_("number"), max_length=60, unique=True)
    client = models.ForeignKey(Client, models.PROTECT, "samples", verbose_name=_("client"), db_index=False)
    delivery = _optional(Delivery, "samples", _("delivery"))
    client_reference = models.CharField(_("client's reference"), max_length=100, blank=True)
    sampling_point = _optional(SamplingPoint, "samples", _("sampling point"))
    method = models.CharField(_("method"), max_length=20, choices=choices.methods)
    tests_wanted = models.CharField(_("tests wanted"), max_length=300, blank=True)
    container = models.CharField(_("container"), max_length=20, choices=choices.containers)
    vessel = _optional(Vessel, "samples", _("vessel"))
    matrix = models.CharField(_("matrix"), max_length=100, blank=True)
    sampler = models.CharField(_("sampled by"), max_length=140, blank=True)
    collected_at = models.DateTimeField(_("collected"))
    line_pressure_kpa = models.FloatField(_("line pressure (kPa abs)"), null=True, blank=True)
    line_temperature_c = models.FloatField(_("line temperature (°C)"), null=True, blank=True)
    gas_g_mol = models.FloatField(
        _("molar mass of the gas (g/mol)"), null=True, blank=True, help_text=_("Only for results in mg/kg.")
    )
    priority = models.CharField(_("priority"), max_length=10, choices=Priority.choices, default=Priority.NORMAL)
    due_on = models.DateField(_("due"), null=True, blank=True)
    remarks = models.TextField(_("remarks"), blank=True)
    # Of what it was first registered with, so that a repeated import knows it even after a correction.
    fingerprint = models.CharField(max_length=64, blank=True, db_index=True, editable=False)

    status = models.CharField(_("status"), max_length=20, choices=Status.choices, default=Status.REGISTERED)
    received_at = models.DateTimeField(_("received"), null=True)
    defects = models.JSONField(default=list, editable=False)
    qualifiers = models.JSONField(_("qualifiers"), default=list)
    closing_reason = models.TextField(_("why it was not analysed"), blank=True)

    holding_hours = models.FloatField(_("holding time (h)"), null=True)
    holding_deadline = models.DateTimeField(_("holding time ends"), null=True)
    stability_study = models.ForeignKey(
        StabilityStudy, models.PROTECT, "samples", null=True, verbose_name=_("stability study")
    )
    analysed_at = models.DateTimeField(_("analysed"), null=True)
    reported_at = models.DateTimeField(_("reported"), null=True, db_index=True)
    total_sulfur_ppmv = models.FloatField(null=True, editable=False)

    custody = models.CharField(_("custody"), max_length=10, choices=Custody.choices, default=Custody.AWAITED)
    holder = _optional(settings.AUTH_USER_MODEL, "samples_held", _("held by"))
    location = models.CharField(_("place"), max_length=100, blank=True)

    lookup = "number"
    searched = ("number", "client_reference", "client.code", "client.name", "sampling_point.name", "vessel")
    frozen_fields = ("number", "client", "fingerprint")

    class Meta:
        verbose_name = _("sample")
        verbose_name_plural = _("samples")
        indexes = [
            *(models.Index(fields=[name, "id"]) for name in _LISTED_BY),
            models.Index(fields=["status", "holding_deadline"]),
            models.Index(fields=["custody", "status"]),
            models.Index(fields=["sampling_point", "collected_at"]),
        ]

    def __str__(self) -> str:
        return self.number

    @property
    def option_label(self) -> str:
        return f"{self.number} · {self.client_reference}" if self.client_reference else self.number

    @property
    def definition(self) -> Method:
        return METHODS[self.method]

    @property
    def container_kind(self) -> Container:
        return self.definition.container(self.container) or self.definition.containers[0]

    @property
    def is_expected(self) -> bool:
        return self.status == self.Status.REGISTERED

    @property
    def is_closed(self) -> bool:
        """It will never be analysed."""
        return self.status in (self.Status.REJECTED, self.Status.CANCELLED)

    @property
    def is_here(self) -> bool:
        return self.custody in (self.Custody.HELD, self.Custody.STORED)

    @property
    def matrix_in_words(self) -> str:
        return worded(self.matrix)

    @property
    def qualifiers_in_words(self) -> list[str]:
        return [worded(qualifier) for qualifier in self.qualifiers]

    @property
    def other_defect(self) -> str:
        """The qualifier that was written by hand; those from the checklist come before it."""
        return " ".join(self.qualifiers[len(self.defects) :])

    @property
    def molar_mass(self) -> float | None:
        """Of the gas, in g/mol: as entered, or else that of a matrix that is a pure gas."""
        return self.gas_g_mol or BALANCE_GASES.get(self.matrix.strip().casefold())

    def run_file_entry(self) -> dict[str, Any]:
        """Its entry under a run file's `samples`."""
        entry: dict[str, Any] = {"container": self.container, "collected_at": clock.utc_text(self.collected_at)}
        if self.received_at:
            entry["received_at"] = clock.utc_text(self.received_at)
            if any(item.key == "refrigerated" for item in self.container_kind.checklist):
                entry["refrigerated"] = "refrigerated" not in self.defects
        if self.stability_study is not None:
            entry["holding_hours"] = self.stability_study.holding_hours
        return entry
