"""A permeation tube's life, from arrival to discard (D5504 6.1.1.3)."""

from datetime import datetime, timedelta
from typing import Any

from django.utils.translation import gettext as _

from apps.accounts.models import User
from apps.core import records
from apps.core.audit import Change
from apps.core.refusals import Refusal, require_reason
from apps.core.roles import KEEPERS
from apps.core.transactions import service
from apps.methods.queries import catalogue
from apps.standards import tube_state
from apps.standards.models import Inspection, PermeationTube, Standard, Weighing
from apps.standards.services._common import (
    by_now,
    compound_code,
    expiry_of,
    new_code,
    require_open,
)

_WEIGHING_INTERVAL = timedelta(days=31)


@service(KEEPERS)
def create_tube(
    *,
    actor: User,
    compound: str,
    certified_c: float,
    received_at: datetime | None = None,
    code: str = "",
    **details: Any,
) -> PermeationTube:
    tube = PermeationTube(
        code=new_code(PermeationTube, code, "TUBE"),
        compound=compound_code(catalogue(), compound, "compound"),
        certified_c=certified_c,
        received_at=by_now(received_at),
        expires_at=expiry_of(details.get("expires_on")),
        **details,
    )
    _check(tube)
    tube.status = PermeationTube.Status.READY if tube.equilibrated_at else PermeationTube.Status.EQUILIBRATING
    tube.weighing_due_at = tube.received_at
    return records.add(actor, tube, "tube.created", _("Entered the permeation tube %s") % tube)


@service(KEEPERS)
def edit_tube(*, actor: User, tube: PermeationTube, reason: str = "", **details: Any) -> PermeationTube:
    """Mend a typing error, for every injection that the tube served."""
    require_reason(reason)
    if "compound" in details:
        details["compound"] = compound_code(catalogue(), details["compound"], "compound")
    if details.get("expires_on", tube.expires_on) != tube.expires_on:
        details["expires_at"] = expiry_of(details["expires_on"])
    return _change(actor, tube, "tube.edited", _("Corrected %s") % tube, details, reason=reason)


@service(KEEPERS)
def record_equilibrium(*, actor: User, tube: PermeationTube, equilibrated_at: datetime | None = None) -> PermeationTube:
    """From then on it loses mass steadily. Earlier weighings stay out of the fitted rate."""
    require_open(tube)
    if tube.equilibrated_at:
        raise Refusal("equilibrated", _("%s is already in equilibrium.") % tube, _("Edit it to change the time."))
    values = {"equilibrated_at": by_now(equilibrated_at)}
    return _change(actor, tube, "tube.equilibrated", _("Recorded that %s is in equilibrium") % tube, values)


@service(KEEPERS)
def weigh_tube(
    *,
    actor: User,
    tube: PermeationTube,
    mass_g: float,
    balance: str,
    at: datetime | None = None,
    finding: str = "",
    explanation: str = "",
) -> Weighing:
    """An implausible mass is queried, and kept only with an `explanation`. A `finding` records an inspection too."""
    require_open(tube)
    at = _since_arrival(tube, at)
    doubt = tube_state.doubt_about(tube, at, mass_g)
    if doubt and not explanation.strip():
        remedy = _("Weigh it again and check the time. If the mass is right, say why it should be kept.")
        raise Refusal("implausible_weighing", doubt, remedy, fields={"explanation": [_("Needed to keep this mass.")]})
    weighing = Weighing(
        tube=tube,
        at=at,
        mass_g=mass_g,
        balance=balance,
        weighed_by=actor.display_name,
        doubt=doubt,
        explanation=explanation,
    )
    weighing.save()
    if finding:
        inspect_tube(actor=actor, tube=tube, finding=finding, at=at, note=explanation)
    tube.refresh_from_db()
    entered = [Change(_("Mass (g)"), "", records.in_words(mass_g)), Change(_("Balance"), "", balance)]
    entered += [Change(_("Weighed"), "", records.in_words(at))] + ([Change(_("Queried"), "", doubt)] if doubt else [])
    _change(actor, tube, "tube.weighed", _("Weighed %s") % tube, about=[weighing], changes=entered, reason=explanation)
    return weighing


@service(KEEPERS)
def void_weighing(*, actor: User, weighing: Weighing, reason: str) -> Weighing:
    if weighing.is_void:
        raise Refusal("void", _("This weighing is already void."))
    weighing.is_void = True
    weighing.save(update_fields=["is_void"])
    tube = PermeationTube.objects.get(pk=weighing.tube_id)
    gone = [Change(_("Mass (g)"), records.in_words(weighing.mass_g), "")]
    summary = _("Voided a weighing of %s") % tube
    _change(actor, tube, "weighing.voided", summary, about=[weighing], changes=gone, reason=reason)
    return weighing


@service(KEEPERS)
def inspect_tube(
    *, actor: User, tube: PermeationTube, finding: str, at: datetime | None = None, note: str = ""
) -> PermeationTube:
    require_open(tube)
    inspection = Inspection(
        tube=tube, at=_since_arrival(tube, at), finding=finding, note=note, inspected_by=actor.display_name
    )
    if inspection.is_sound and tube.status == PermeationTube.Status.COMPROMISED and not note.strip():
        message = _("%s failed its last inspection.") % tube
        raise Refusal("failed_inspection", message, _("Discard it, or say why that finding was wrong."))
    inspection.save()
    found = [Change(_("Permeation surface"), "", inspection.get_finding_display())]
    return _change(actor, tube, "tube.inspected", _("Inspected %s") % tube, changes=found, reason=note)


@service(KEEPERS)
def discard_tube(*, actor: User, tube: PermeationTube, reason: str) -> PermeationTube:
    """The work done with it stands. If its rate was wrong, withdraw the generators that held it."""
    require_open(tube)
    values = {"discarded_at": by_now(None)}
    return _change(actor, tube, "tube.discarded", _("Discarded %s") % tube, values, reason=reason)


def _change(
    actor: User, tube: PermeationTube, action: str, summary: str, values: dict[str, Any] | None = None, **event: Any
) -> PermeationTube:
    """Change a tube, and with it all that follows from its weighings and inspections."""
    values = values or {}
    changed = PermeationTube.objects.get(pk=tube.pk)
    for name, value in values.items():
        setattr(changed, name, value)
    _check(changed)
    weighings = changed.standing_weighings()
    due_at = weighings[-1].at + _WEIGHING_INTERVAL if weighings else changed.received_at
    derived = {
        "status": _status(changed),
        "weighing_due_at": None if changed.discarded_at else due_at,
        "spent_at": tube_state.spent_at(changed),
    }
    about = [*event.pop("about", ()), *Standard.objects.filter(versions__tubes=tube).distinct()]
    return records.change(actor, tube, action, summary, values | derived, about=about, **event)


def _status(tube: PermeationTube) -> str:
    inspection = tube.inspections.order_by("at", "pk").last()
    if tube.discarded_at:
        return PermeationTube.Status.DISCARDED
    if inspection and not inspection.is_sound:
        return PermeationTube.Status.COMPROMISED
    return PermeationTube.Status.READY if tube.equilibrated_at else PermeationTube.Status.EQUILIBRATING


def _check(tube: PermeationTube) -> None:
    if tube.full_g is not None and tube.empty_g is not None and tube.full_g <= tube.empty_g:
        raise Refusal.invalid("empty_g", _("It must be less than the mass when full."))
    if tube.rate_uncertainty_pct is not None and tube.rate_ng_min is None:
        raise Refusal.invalid("rate_ng_min", _("Give the rate that the uncertainty belongs to."))
    if tube.equilibrated_at:
        _since_arrival(tube, tube.equilibrated_at, "equilibrated_at")


def _since_arrival(tube: PermeationTube, at: datetime | None, field: str = "at") -> datetime:
    at = by_now(at)
    # A form shows no seconds, so what is typed in the minute of arrival may lie just before it.
    if at < tube.received_at.replace(second=0, microsecond=0):
        raise Refusal.invalid(field, _("This is before the tube was received."))
    return at
