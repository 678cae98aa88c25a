from datetime import datetime
from typing import Any

from django.utils.translation import gettext as _

from apps.accounts.models import User
from apps.core import clock, records
from apps.core.codes import require_free_code
from apps.core.refusals import Refusal
from apps.core.roles import BENCH, DESK
from apps.core.transactions import service
from apps.samples.entries import CLOCK_SLACK
from apps.samples.models import Vessel, VesselCheck


@service(DESK)
def add_vessel(*, actor: User, serial_number: str, container: str, **details: Any) -> Vessel:
    require_free_code(Vessel, serial_number)
    vessel = Vessel(serial_number=serial_number, container=container, **details)
    return records.add(actor, vessel, "vessel.added", _("Added the vessel %s") % vessel)


@service(DESK)
def edit_vessel(*, actor: User, vessel: Vessel, reason: str = "", **details: Any) -> Vessel:
    return records.change(actor, vessel, "vessel.edited", _("Edited the vessel %s") % vessel, details, reason=reason)


@service(DESK)
def retire_vessel(*, actor: User, vessel: Vessel, reason: str) -> Vessel:
    _require_in_use(vessel)
    summary = _("Retired the vessel %s") % vessel
    return records.change(actor, vessel, "vessel.retired", summary, {"retired_at": clock.now()}, reason=reason)


@service(DESK)
def record_cleaning(*, actor: User, vessel: Vessel, at: datetime | None = None, notes: str = "") -> Vessel:
    return _record(actor, vessel, at, activity=VesselCheck.Activity.CLEANING, notes=notes)


@service(BENCH)
def record_check(
    *, actor: User, vessel: Vessel, activity: str, passed: bool, at: datetime | None = None, **found: Any
) -> Vessel:
    """A stability or carry-over check. D5504 9.2.1 sets no limit for either, so the analyst gives the verdict."""
    if activity not in (VesselCheck.Activity.STABILITY, VesselCheck.Activity.CARRY_OVER):
        raise Refusal.invalid("activity", _("Choose a stability check or a carry-over check."))
    return _record(actor, vessel, at, activity=activity, passed=passed, **found)


def _record(actor: User, vessel: Vessel, at: datetime | None, **details: Any) -> Vessel:
    _require_in_use(vessel)
    if at and at > clock.now() + CLOCK_SLACK:
        raise Refusal.invalid("at", _("This is in the future."))
    check = VesselCheck(vessel=vessel, at=at or clock.now(), performed_by=actor, **details)
    verdict = {True: _("passed"), False: _("failed"), None: _("done")}[check.passed]
    records.add(actor, check, "vessel.checked", f"{check}: {verdict}", about=[vessel])
    vessel.save(update_fields=[])
    return vessel


def _require_in_use(vessel: Vessel) -> None:
    if vessel.retired_at:
        raise Refusal("vessel_retired", _("%s is retired.") % vessel)
