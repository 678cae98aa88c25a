from typing import Any

from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from apps.core.attachments import allow_attachments
from apps.core.roles import DESK
from apps.core.web import Action, Column, Filter, Menu, Panel, Query, ReasonInput, Resource, badge, register
from apps.samples import services
from apps.samples.models import Sample, Vessel, VesselCheck
from apps.samples.serializers import vessels as api
from apps.samples.warnings import vessel_warnings

_SHOWN = 15
_LISTED = 500


def _standing(vessel: Vessel) -> str:
    if vessel.retired_at:
        return badge(_("Retired"), "quiet")
    return badge(_("Needs a check"), "warn") if vessel_warnings(vessel) else badge(_("Checked"), "good")


def _fillings(vessel: Vessel) -> Any:
    filled = vessel.samples.exclude(status=Sample.Status.CANCELLED)
    return filled.select_related("client").order_by("-collected_at", "-pk")


def _life(vessel: Vessel, _actor: Any) -> dict[str, Any]:
    return {"fillings": _fillings(vessel)[:_SHOWN], "checks": vessel.checks.select_related("performed_by")[:_SHOWN]}


def _in_use(vessel: Vessel) -> bool:
    return vessel.retired_at is None


_STANDING = Column("retired_at", _("standing"), html=_standing, sort="")

register(
    Resource(
        path="vessels",
        model=Vessel,
        output=api.VesselOutput,
        queryset=lambda: Vessel.objects.prefetch_related("checks"),
        menu=Menu.WORK,
        menu_order=85,
        ordering="serial_number",
        columns=[*(Column(name) for name in ("serial_number", "container", "lining", "volume_ml", "owner")), _STANDING],
        facts=[
            Column(name) for name in ("container", "lining", "volume_ml", "owner", "check_interval_days", "retired_at")
        ],
        filters=[
            Filter("container"),
            Filter(
                "is_retired",
                field=serializers.BooleanField(label=_("Retired"), required=False, allow_null=True),
                apply=lambda vessels, retired: vessels.filter(retired_at__isnull=not retired),
            ),
        ],
        status=_STANDING,
        empty=_("Add each passivated or lined vessel, to keep its checks and what it held."),
        panels=[
            Panel(
                "samples/warnings.html",
                lambda vessel, _actor: {"warnings": vessel_warnings(vessel) if _in_use(vessel) else []},
                -10,
            ),
            Panel("samples/vessel.html", _life),
        ],
        actions=[
            Action("create", _("Add a vessel"), services.add_vessel, api.VesselInput),
            Action("edit", _("Edit"), services.edit_vessel, api.VesselEditInput),
            Action(
                "check",
                _("Record a check"),
                services.record_check,
                api.VesselCheckInput,
                help=_("Of stability or of carry-over (D5504 9.2.1). The laboratory sets its own limits."),
                applies=_in_use,
            ),
            Action(
                "clean",
                _("Record a cleaning"),
                services.record_cleaning,
                api.CleaningInput,
                applies=_in_use,
                tone="primary",
            ),
            Action("retire", _("Retire"), services.retire_vessel, ReasonInput, applies=_in_use, tone="danger"),
        ],
        queries=[
            Query(
                "fillings",
                _("What it held"),
                lambda actor, vessel: {"results": _fillings(vessel)[:_LISTED]},
                output=api.VesselFillingsOutput,
                tone="hidden",
            )
        ],
    )
)
allow_attachments(Vessel, DESK)

register(
    Resource(
        path="vessel-checks",
        model=VesselCheck,
        output=api.VesselCheckOutput,
        queryset=lambda: VesselCheck.objects.select_related("vessel", "performed_by"),
        columns=[
            Column("at", sort="id"),
            *(Column(name, sort="") for name in ("vessel", "activity", "passed", "recovery_pct", "held_hours")),
            Column("residue_ppmv", sort=""),
            Column("performed_by.full_name", _("by"), sort=""),
            Column("notes", sort=""),
        ],
        filters=[Filter("vessel"), Filter("activity")],
        empty=_("Cleanings and checks are recorded on a vessel's page."),
    )
)
