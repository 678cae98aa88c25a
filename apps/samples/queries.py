"""What other apps may ask about samples."""

from collections.abc import Iterable
from datetime import datetime

from django.db.models import F, QuerySet
from django.utils.translation import gettext as _

from apps.core import clock
from apps.core.conventions import duration_text, moment_text
from apps.core.refusals import Refusal
from apps.samples.holding import LONGEST_WARNING, HoldingClock, holding_clock
from apps.samples.models import Sample
from apps.samples.warnings import sample_warnings

__all__ = [
    "HoldingClock",
    "holding_clock",
    "reached_too_late",
    "require_analysable",
    "running_clocks",
    "running_out",
    "sample_warnings",
    "waiting_for_analysis",
]

_SOONEST_FIRST = (F("holding_deadline").asc(nulls_last=True), "pk")
_GONE = (Sample.Custody.RETURNED, Sample.Custody.DISPOSED)


def running_clocks() -> QuerySet[Sample]:
    """Samples that are expected or wait for analysis, those with the least time left first."""
    waiting = Sample.objects.filter(status__in=[Sample.Status.REGISTERED, Sample.Status.RECEIVED])
    return waiting.exclude(custody__in=_GONE).select_related("client", "sampling_point").order_by(*_SOONEST_FIRST)


def waiting_for_analysis(method: str | None = None) -> QuerySet[Sample]:
    received = running_clocks().filter(status=Sample.Status.RECEIVED)
    return received.filter(method=method) if method else received


def running_out() -> list[Sample]:
    """Samples whose clock is in its last quarter (at most its last day), and has not yet run out."""
    now = clock.now()
    near = running_clocks().filter(holding_deadline__range=(now, now + LONGEST_WARNING))
    return [sample for sample in near if holding_clock(sample).state == "running_out"]


def reached_too_late(planned: Iterable[tuple[Sample, datetime]]) -> list[str]:
    """A warning for each sample whose last injection, at the time expected, would come after its deadline."""
    last: dict[Sample, datetime] = {}
    for sample, at in planned:
        last[sample] = max(at, last.get(sample, at))
    return [
        _("%(sample)s would be injected at about %(at)s, %(late)s after its holding time ends.")
        % {"sample": sample, "at": moment_text(at), "late": duration_text(at - sample.holding_deadline)}
        for sample, at in last.items()
        if sample.holding_deadline and at > sample.holding_deadline
    ]


def require_analysable(sample: Sample) -> None:
    """Refuse a sample that has not been received, or was rejected or cancelled."""
    if sample.status == Sample.Status.REGISTERED:
        raise Refusal("not_received", _("%s has not been received.") % sample, _("Receive it first."))
    if sample.is_closed:
        message = _("%(sample)s is %(status)s.") % {"sample": sample, "status": sample.get_status_display().lower()}
        raise Refusal("sample_closed", message, _("Ask the client for a new sample."))
