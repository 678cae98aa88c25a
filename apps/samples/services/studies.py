from collections.abc import Iterable
from copy import copy
from typing import Any

from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _

from apps.accounts.models import User
from apps.core import clock, records
from apps.core.refusals import Refusal
from apps.core.roles import BENCH, SUPERVISORS, Actor
from apps.core.transactions import service
from apps.samples.holding import Limits
from apps.samples.models import Sample, StabilityStudy
from gcsulfur.methods import METHODS

_LONGEST_HOURS = 366 * 24
NOT_YET_REPORTED = (Sample.Status.REGISTERED, Sample.Status.RECEIVED, Sample.Status.ANALYSED)


@service(SUPERVISORS)
def record_study(*, actor: User, **details: Any) -> StabilityStudy:
    study = StabilityStudy(**details)
    if METHODS[study.method].container(study.container) is None:
        raise Refusal.invalid("container", _("%s does not use this container.") % study.method)
    if not 0 < study.holding_hours <= _LONGEST_HOURS:
        raise Refusal.invalid("holding_hours", _("It must be more than zero, and at most a year."))
    if study.concluded_on > clock.today():
        raise Refusal.invalid("concluded_on", _("This is in the future."))
    return records.add(actor, study, "stability_study.recorded", _("Recorded the stability study %s") % study)


@service(SUPERVISORS)
def withdraw_study(*, actor: User, study: StabilityStudy, reason: str) -> StabilityStudy:
    """Samples not yet reported go back to the method's holding time."""
    if study.withdrawn_at:
        raise Refusal("already_withdrawn", _("This study has already been withdrawn."))
    summary = _("Withdrew the stability study %s") % study
    records.change(actor, study, "stability_study.withdrawn", summary, {"withdrawn_at": clock.now()}, reason=reason)
    reset_clocks(actor, study.samples.filter(status__in=NOT_YET_REPORTED), summary, stability_study=None)
    return study


def studies_for(sample: Sample) -> QuerySet[StabilityStudy]:
    alike = StabilityStudy.objects.filter(method=sample.method, container=sample.container, withdrawn_at=None)
    return alike.filter(Q(client=None) | Q(client=sample.client_id))


def require_extendable(*, actor: User, sample: Sample) -> None:
    if sample.status not in NOT_YET_REPORTED:
        raise Refusal("clock_closed", _("The holding time of %s can no longer change.") % sample)
    if not studies_for(sample).exists():
        message = _("No stability study covers this method, container and client.")
        raise Refusal("no_study", message, _("A supervisor can record one."))


@service(BENCH)
def extend_holding_time(*, actor: User, sample: Sample, study: StabilityStudy, reason: str = "") -> Sample:
    require_extendable(actor=actor, sample=sample)
    if not studies_for(sample).filter(pk=study.pk).exists():
        raise Refusal.invalid("study", _("It is withdrawn, or is of another method, container or client."))
    hours = sample.stability_study.holding_hours if sample.stability_study else Limits().hours(sample)
    if hours is None or study.holding_hours <= hours:
        raise Refusal.invalid("study", _("It proves no longer a time than this sample already has."))
    reset_clocks(actor, [sample], reason or _("Extended by the stability study %s") % study, stability_study=study)
    return sample


def reset_clocks(actor: Actor | None, samples: Iterable[Sample], reason: str, **changes: Any) -> None:
    """Work the deadlines out again, after `changes` or after the laboratory changed a holding time."""
    limits = Limits()
    for sample in samples:
        changed = copy(sample)
        for name, value in changes.items():
            setattr(changed, name, value)
        values = {**changes, **limits.clock_values(changed)}
        if any(getattr(sample, name) != value for name, value in values.items()):
            summary = _("Changed the holding time of %s") % sample
            about = filter(None, [changed.stability_study or sample.stability_study])
            records.change(actor, sample, "sample.holding_changed", summary, values, about=about, reason=reason)
