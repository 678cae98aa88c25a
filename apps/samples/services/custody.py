"""A sample is with one person or in one place. Only whoever has it can pass it on."""

from collections.abc import Sequence
from datetime import datetime
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from apps.accounts.models import User
from apps.core import clock, records
from apps.core.refusals import Refusal
from apps.core.roles import DESK, SUPERVISORS
from apps.core.transactions import service
from apps.samples.models import CustodyEvent, Sample

_Step = CustodyEvent.Step
_LEAVES_IT = {
    _Step.STORED: Sample.Custody.STORED,
    _Step.RETURNED: Sample.Custody.RETURNED,
    _Step.DISPOSED: Sample.Custody.DISPOSED,
}
_USUAL_REASON = {
    _Step.RECEIVED: gettext_lazy("Delivery"),
    _Step.HANDED_OVER: gettext_lazy("For analysis"),
    _Step.TAKEN: gettext_lazy("For analysis"),
    _Step.STORED: gettext_lazy("Safe keeping"),
    _Step.RETURNED: gettext_lazy("No longer needed"),
    _Step.DISPOSED: gettext_lazy("No longer needed"),
}


def require_may_move(*, actor: User, sample: Sample) -> None:
    _require_here(sample)
    if sample.holder and sample.holder != actor and not actor.has_any_role(SUPERVISORS):
        raise _held_by_another(sample)


def require_may_take(*, actor: User, sample: Sample) -> None:
    _require_here(sample)
    if sample.holder == actor:
        raise Refusal("already_held", _("You already have %s.") % sample)
    if sample.holder:
        raise _held_by_another(sample)


@service(DESK)
def take(*, actor: User, sample: Sample, location: str = "", reason: str = "") -> Sample:
    require_may_take(actor=actor, sample=sample)
    summary = _("Took %(sample)s from %(place)s") % {"sample": sample, "place": sample.location}
    return _move(actor, sample, _Step.TAKEN, summary, reason, holder=actor, location=location)


@service(DESK)
def hand_over(*, actor: User, sample: Sample, to: User | None = None, location: str = "", reason: str = "") -> Sample:
    _require_entitled(actor, sample, reason)
    if to is None or not to.has_any_role(DESK):
        raise Refusal.invalid("to", _("Name someone active in reception, an analyst or a supervisor."))
    if to == sample.holder:
        raise Refusal.invalid("to", _("%(holder)s already has %(sample)s.") % {"holder": to, "sample": sample})
    summary = _("Handed %(sample)s to %(holder)s") % {"sample": sample, "holder": to}
    return _move(actor, sample, _Step.HANDED_OVER, summary, reason, holder=to, location=location)


@service(DESK)
def store(*, actor: User, sample: Sample, location: str = "", reason: str = "") -> Sample:
    _require_entitled(actor, sample, reason)
    if not location:
        raise Refusal.invalid("location", _("Say where it is put."))
    summary = _("Put %(sample)s in %(place)s") % {"sample": sample, "place": location}
    return _move(actor, sample, _Step.STORED, summary, reason, location=location)


@service(DESK)
def return_to_client(
    *, actor: User, sample: Sample, recipient: str = "", location: str = "", reason: str = ""
) -> Sample:
    _require_may_leave(actor, sample, reason)
    party = recipient or sample.client.name
    summary = _("Returned %(sample)s to %(party)s") % {"sample": sample, "party": party}
    return _move(actor, sample, _Step.RETURNED, summary, reason, party=party, location=location)


@service(DESK)
def dispose_of(*, actor: User, sample: Sample, location: str = "", reason: str = "") -> Sample:
    _require_may_leave(actor, sample, reason)
    return _move(actor, sample, _Step.DISPOSED, _("Disposed of %s") % sample, reason, location=location)


@service(DESK)
def move_samples(
    *, actor: User, samples: Sequence[Sample], step: str, to: User | None = None, recipient: str = "", **details: str
) -> list[Sample]:
    """The same step for all of them, or for none."""
    steps: dict[str, tuple[Any, dict[str, Any]]] = {
        "take": (take, {}),
        "hand_over": (hand_over, {"to": to}),
        "store": (store, {}),
        "return": (return_to_client, {"recipient": recipient}),
        "dispose": (dispose_of, {}),
    }
    move, particular = steps[step]
    moved, refused = [], []
    for sample in dict.fromkeys(samples):
        try:
            moved.append(move(actor=actor, sample=sample, **particular, **details))
        except Refusal as refusal:
            if refusal.fields:
                raise
            refused.append(refusal.message)
    if refused:
        remedy = _("Take those named below off the list, or have them handed over.")
        raise Refusal("not_moved", _("No sample was moved."), remedy, fields={"samples": refused})
    return moved


def require_finished_with(*, actor: User, sample: Sample) -> None:
    require_may_move(actor=actor, sample=sample)
    if sample.status == Sample.Status.RECEIVED:
        remedy = _("If it will not be analysed, reject it first.")
        raise Refusal("still_waiting", _("%s still waits for analysis.") % sample, remedy)


def add_link(
    actor: User,
    sample: Sample,
    step: CustodyEvent.Step,
    *,
    holder: User | None = None,
    location: str = "",
    party: str = "",
    reason: str = "",
    at: datetime | None = None,
) -> dict[str, Any]:
    """Lengthen the chain, and give the sample's values that follow from it. `party` is someone outside."""
    last = CustodyEvent.objects.filter(sample=sample).order_by("-sequence").first()
    at = at or clock.now()
    CustodyEvent.objects.create(
        sample=sample,
        sequence=last.sequence + 1 if last else 1,
        step=step,
        at=max(at, last.at) if last else at,
        recorded_by=actor,
        released_by=last.accepted_by if last else party or sample.client.name,
        accepted_by=holder.display_name if holder else location if step == _Step.STORED else party,
        location=location or (_("Reception") if step == _Step.RECEIVED else _("Laboratory")),
        reason=reason or str(_USUAL_REASON[step]),
    )
    return {"custody": _LEAVES_IT.get(step, Sample.Custody.HELD), "holder": holder, "location": location}


def _move(actor: User, sample: Sample, step: CustodyEvent.Step, summary: str, reason: str, **link: Any) -> Sample:
    values = add_link(actor, sample, step, reason=reason, **link)
    return records.change(actor, sample, f"sample.{step.value}", summary, values, reason=reason)


def _require_here(sample: Sample) -> None:
    if sample.custody == Sample.Custody.AWAITED:
        raise Refusal("not_received", _("%s has not been received.") % sample, _("Receive it first."))
    if not sample.is_here:
        words = {"sample": sample, "custody": sample.get_custody_display().lower()}
        raise Refusal("sample_gone", _("%(sample)s has been %(custody)s.") % words)


def _require_entitled(actor: User, sample: Sample, reason: str) -> None:
    require_may_move(actor=actor, sample=sample)
    if sample.holder and sample.holder != actor and not reason:
        message = _("%(holder)s has %(sample)s. Say why you are moving it in their place.")
        raise Refusal.invalid("reason", message % {"holder": sample.holder, "sample": sample})


def _require_may_leave(actor: User, sample: Sample, reason: str) -> None:
    require_finished_with(actor=actor, sample=sample)
    _require_entitled(actor, sample, reason)


def _held_by_another(sample: Sample) -> Refusal:
    message = _("%(holder)s has %(sample)s.") % {"holder": sample.holder, "sample": sample}
    return Refusal("held_by_another", message, _("They, or a supervisor, can hand it over."))
