"""What other apps may ask about standards."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import Any

from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _

from apps.core import clock
from apps.core.refusals import Refusal
from apps.standards.models import PermeationTube, Standard, StandardVersion

EXPIRING_DAYS = 30
WEIGHING_NOTICE_DAYS = 7


def usable_standards() -> QuerySet[Standard]:
    """Those to offer for a new run. One past its date is left out, though a run of an earlier day may name it."""
    in_use = Standard.objects.filter(status=Standard.Status.IN_USE).select_related("current")
    unfit = PermeationTube.objects.exclude(status=PermeationTube.Status.READY)
    return in_use.exclude(current__expires_at__lt=clock.now()).exclude(current__tubes__in=unfit).order_by("code")


def standards_expiring(within_days: int = EXPIRING_DAYS) -> QuerySet[Standard]:
    """Those in use that have expired or soon will, the soonest first. The date is `current.expires_on`."""
    in_use = Standard.objects.filter(status=Standard.Status.IN_USE).select_related("current")
    soon = clock.now() + timedelta(days=within_days)
    return in_use.filter(current__expires_at__lte=soon).order_by("current__expires_at", "pk")


def tubes_to_weigh(within_days: int = WEIGHING_NOTICE_DAYS) -> QuerySet[PermeationTube]:
    soon = clock.now() + timedelta(days=within_days)
    return PermeationTube.objects.filter(weighing_due_at__lte=soon).order_by("weighing_due_at", "pk")


def tubes_to_replace(within_days: int = EXPIRING_DAYS) -> QuerySet[PermeationTube]:
    """Those that failed an inspection, or will soon expire or be down to 10 % of their liquid."""
    soon = clock.now() + timedelta(days=within_days)
    ending = Q(status=PermeationTube.Status.COMPROMISED) | Q(spent_at__lte=soon) | Q(expires_at__lte=soon)
    return PermeationTube.objects.filter(ending, discarded_at=None).order_by("code")


def require_trusted(standard: Standard, at: datetime | None = None) -> None:
    """For signing work done with it then: refuse if it or its basis is withdrawn, or a tube had not settled."""
    remedy = _("Use another standard.")
    if standard.status == Standard.Status.WITHDRAWN:
        message = _("%(standard)s was withdrawn: %(reason)s") % {"standard": standard, "reason": standard.status_reason}
        raise Refusal("standard_withdrawn", message, remedy)
    version = standard.version_at(at)
    for tube in version.tube_list:
        if at and not tube.is_steady(at):
            message = _("The tube %(tube)s in %(standard)s was not yet in equilibrium when it was injected.")
            raise Refusal("tube_unfit", message % {"tube": tube, "standard": standard}, remedy)
    if withdrawn := withdrawn_basis(version):
        message = _("%(standard)s rests on %(other)s, which was withdrawn.")
        raise Refusal("standard_withdrawn", message % {"standard": standard, "other": withdrawn}, remedy)


def withdrawn_basis(version: StandardVersion) -> Standard | None:
    earlier = (one.standard for one in version.basis()[1:])
    return next((standard for standard in earlier if standard.status == Standard.Status.WITHDRAWN), None)


def corrected_reference(version: StandardVersion) -> Standard | None:
    """The reference, if it is now known to have held something else than was thought when these values were found."""
    reference = version.compared_with
    if reference is None:
        return None
    found = version
    while found.corrects and found.corrects.contents == version.contents:
        found = found.corrects
    known_now = known_then = reference.version_at(version.valid_from or version.compared_at)
    while known_then.corrects and known_then.pk > found.pk:
        known_then = known_then.corrects
    return None if known_then.contents == known_now.contents else reference


def require_usable(standard: Standard) -> None:
    """Refuse a standard that may not enter new work. Its date is judged at the injection, by the method's own rule."""
    require_trusted(standard)
    if standard.status == Standard.Status.AWAITING_ASSAY:
        message = _("The blend %s has not been assayed.") % standard
        raise Refusal("standard_not_assayed", message, _("Record its assay first."))
    if standard.status != Standard.Status.IN_USE:
        values = {"standard": standard, "status": standard.get_status_display().lower()}
        raise Refusal("standard_not_in_use", _("%(standard)s is %(status)s.") % values, _("Use another standard."))
    for tube in standard.current.tube_list:
        if tube.status != PermeationTube.Status.READY:
            values = {"tube": tube, "standard": standard, "status": tube.get_status_display().lower()}
            message = _("The tube %(tube)s in %(standard)s is not fit for use (%(status)s).") % values
            raise Refusal("tube_unfit", message, _("Change the generator's setting to other tubes."))


def descendants(standard: Standard) -> list[Standard]:
    """Every standard that was blended from it, or assayed or certified against it, at any remove."""
    found, latest = {standard.pk: standard}, [standard]
    while latest:
        children = Standard.objects.filter(Q(parts__parent__in=latest) | Q(versions__compared_with__in=latest))
        latest = list(children.exclude(pk__in=list(found)).distinct().order_by("pk"))
        found.update({child.pk: child for child in latest})
    return list(found.values())[1:]


def run_file_standards(uses: Sequence[tuple[Standard, datetime]]) -> tuple[dict[str, dict[str, Any]], list[str]]:
    """A run file's `standards` for these injections, and the name by which each injection refers to its own.

    A name is the standard's code. Where another version came into force between injections, as when a generator's
    flow is changed for the next level, the later ones are named like `GEN-1 v3`. Each entry's `id` is the code.
    """
    versions = [standard.version_at(at) for standard, at in uses]
    last_used: dict[StandardVersion, datetime] = {}
    for version, (_standard, at) in zip(versions, uses, strict=True):
        last_used[version] = max(at, last_used.get(version, at))
    names: dict[StandardVersion, str] = {}
    for version in sorted(last_used, key=lambda one: (one.standard_id, one.place)):
        code = version.standard.code
        names[version] = f"{code} v{version.number}" if code in names.values() else code
    entries = {name: version.run_file_entry(last_used[version]) for version, name in names.items()}
    return entries, [names[version] for version in versions]
