"""What applies to a standard of any kind: editing, retiring and withdrawing it."""

from typing import Any

from django.utils.translation import gettext as _

from apps.accounts.models import User
from apps.core import audit, records
from apps.core.models import AuditSubject, Record
from apps.core.refusals import Refusal, require_reason
from apps.core.roles import KEEPERS, MANAGERS
from apps.core.transactions import service
from apps.standards.models import Standard, StandardVersion
from apps.standards.queries import descendants
from apps.standards.services._common import require_open
from apps.standards.services._versions import standing_under

_IDENTITY = ("supplier", "lot", "serial_number", "recipe")


@service(KEEPERS)
def edit_standard(*, actor: User, standard: Standard, reason: str = "", **details: Any) -> Standard:
    if any(details[name] != getattr(standard, name) for name in _IDENTITY if name in details):
        require_reason(reason)
    return records.change(actor, standard, "standard.edited", _("Edited %s") % standard, details, reason=reason)


@service(KEEPERS)
def retire_standard(*, actor: User, standard: Standard, reason: str) -> Standard:
    """For one that is empty or no longer wanted. The work done with it stands."""
    require_open(standard)
    values = {"status": Standard.Status.RETIRED, "status_reason": reason}
    return records.change(actor, standard, "standard.retired", _("Retired %s") % standard, values, reason=reason)


@service(MANAGERS)
def withdraw_standard(*, actor: User, standard: Standard, reason: str) -> Standard:
    """For one whose values cannot be trusted. The standards that rest on it are suspended."""
    if standard.status == Standard.Status.WITHDRAWN:
        raise Refusal("closed", _("%s is already withdrawn.") % standard)
    require_reason(reason)
    values = {"status": Standard.Status.WITHDRAWN, "status_reason": reason}
    records.change(actor, standard, "standard.withdrawn", _("Withdrew %s") % standard, values, reason=reason)
    _review_descendants(actor, standard)
    return standard


def revoke_certification(actor: User, *, result: Record, reason: str) -> None:
    """Withdraw the cylinder, if any, whose `certify_cylinder` was about this result. For its invalidation to call."""
    events = audit.history(result).filter(action="standard.certified")
    versions = AuditSubject.objects.filter(event__in=events, kind=StandardVersion.record_kind()).values("record_id")
    certified = Standard.objects.filter(versions__in=versions)
    for standard in certified.exclude(status=Standard.Status.WITHDRAWN).distinct():
        why = _("The analysis that certified it was invalidated: %s") % reason
        withdraw_standard(actor=actor, standard=standard, reason=why)


@service(MANAGERS)
def reinstate_standard(*, actor: User, standard: Standard, reason: str) -> Standard:
    if standard.is_open:
        raise Refusal("open", _("%s is neither retired nor withdrawn.") % standard)
    require_reason(reason)
    values = standing_under(standard.current)
    records.change(actor, standard, "standard.reinstated", _("Reinstated %s") % standard, values, reason=reason)
    _review_descendants(actor, standard)
    return standard


def _review_descendants(actor: User, standard: Standard) -> None:
    for other in descendants(standard):
        values = standing_under(other.current)
        if not other.is_open or values == {"status": other.status, "status_reason": other.status_reason}:
            continue
        if values["status"] == Standard.Status.SUSPENDED:
            action, summary = "standard.suspended", _("Suspended %s")
        else:
            action, summary = "standard.reinstated", _("Reinstated %s")
        records.change(actor, other, action, summary % other, values, about=[standard], reason=values["status_reason"])
