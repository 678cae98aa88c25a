from collections.abc import Mapping, Sequence
from copy import copy
from datetime import datetime
from typing import Any

from django.utils.translation import gettext as _

from apps.accounts.models import User
from apps.core import clock, records
from apps.core.audit import Change
from apps.core.conventions import moment_text
from apps.core.refusals import Refusal, require_reason
from apps.core.roles import DESK
from apps.core.sentences import translated
from apps.core.transactions import service
from apps.samples.entries import CLOCK_SLACK, Faults
from apps.samples.holding import Limits
from apps.samples.models import CustodyEvent, Delivery, Sample
from apps.samples.services.custody import add_link
from apps.samples.services.registration import require_editable


@service(DESK)
def receive_sample(*, actor: User, sample: Sample, **receipt: Any) -> Sample:
    """`defects` names the items of the method's checklist that were not met; each becomes a qualifier."""
    _receive(actor, sample, Limits(), **receipt)
    return sample


@service(DESK)
def receive_delivery(
    *, actor: User, delivery: Delivery, samples: Sequence[Mapping[str, Any]] | None = None, **shared: Any
) -> Delivery:
    """Receive the samples listed, each with its own findings, or else all that are expected."""
    own = {sample.pk: sample for sample in delivery.samples.select_related("client").order_by("pk")}
    if samples is None:
        samples = [{"sample": sample} for sample in own.values() if sample.status == Sample.Status.REGISTERED]
    arrived = {index: row for index, row in enumerate(samples) if row.get("arrived", True)}
    if not arrived:
        raise Refusal("nothing_expected", _("There is no sample of %s to receive.") % delivery)
    limits = Limits()
    faults: Faults = {}
    for index, row in arrived.items():
        findings = {name: value for name, value in row.items() if name not in ("sample", "arrived")}
        try:
            if row["sample"].pk not in own:
                raise Refusal.invalid("sample", _("%s is not part of this delivery.") % row["sample"])
            _receive(actor, own[row["sample"].pk], limits, **shared, **findings)
        except Refusal as refusal:
            for name, texts in (refusal.fields or {"sample": [refusal.message]}).items():
                faults.setdefault(name if name == "received_at" else f"samples[{index}].{name}", texts)
    if faults:
        raise Refusal.invalid_fields(faults)
    summary = _("Received %(count)d of the samples of %(delivery)s") % {"count": len(arrived), "delivery": delivery}
    return records.change(actor, delivery, "delivery.received", summary)


@service(DESK)
def reject_sample(*, actor: User, sample: Sample, reason: str) -> Sample:
    """One that is still expected is taken into custody too: it is here, and has to be returned or disposed of."""
    require_reason(reason, _("Say why it is rejected."))
    if sample.status == Sample.Status.REGISTERED:
        _receive(actor, sample, Limits(), rejection_reason=reason)
        return sample
    if sample.status != Sample.Status.RECEIVED:
        message = _("Only a sample that waits for analysis can be rejected.")
        raise Refusal("not_waiting", message, _("If it has been analysed, have its result invalidated first."))
    values = {"status": Sample.Status.REJECTED, "closing_reason": reason}
    return records.change(actor, sample, "sample.rejected", _("Rejected %s") % sample, values, reason=reason)


@service(DESK)
def correct_receipt(
    *,
    actor: User,
    sample: Sample,
    reason: str,
    received_at: datetime | None = None,
    defects: Sequence[str] | None = None,
    other_defect: str | None = None,
) -> Sample:
    """For a mistake, or a defect found later. What is not given stays as it is."""
    require_editable(actor=actor, sample=sample)
    if sample.received_at is None:
        raise Refusal("not_received", _("%s has not been received.") % sample, _("Receive it first."))
    values: dict[str, Any] = _condition(
        sample,
        sample.defects if defects is None else defects,
        sample.other_defect if other_defect is None else other_defect,
    )
    if received_at and received_at != sample.received_at:
        corrected = copy(sample)
        corrected.received_at = _time_of_receipt(sample, received_at)
        links = list(sample.custody_events.all())
        used = [link.at for link in links if link.at > links[0].at] + [sample.analysed_at or received_at]
        if received_at > min(used):
            raise Refusal.invalid("received_at", _("It was already in use at %s.") % moment_text(min(used)))
        values.update(Limits().clock_values(corrected), received_at=received_at)
    summary = _("Corrected the receipt of %s") % sample
    return records.change(actor, sample, "sample.receipt_corrected", summary, values, reason=reason)


def _receive(
    actor: User,
    sample: Sample,
    limits: Limits,
    *,
    received_at: datetime | None = None,
    defects: Sequence[str] = (),
    other_defect: str = "",
    rejection_reason: str = "",
    delivered_by: str = "",
    location: str = "",
) -> None:
    if sample.status != Sample.Status.REGISTERED:
        words = {"sample": sample, "status": sample.get_status_display().lower()}
        raise Refusal("not_expected", _("%(sample)s is already %(status)s.") % words)
    arrived = copy(sample)
    arrived.received_at = at = _time_of_receipt(sample, received_at)
    values = {"received_at": at, **limits.clock_values(arrived), **_condition(sample, defects, other_defect)}
    link = add_link(actor, sample, CustodyEvent.Step.RECEIVED, holder=actor, at=at, party=delivered_by)
    if location:
        arrived.holder, arrived.custody = actor, Sample.Custody.HELD
        link = add_link(actor, arrived, CustodyEvent.Step.STORED, location=location, at=at)
    if rejection_reason:
        values.update(link, status=Sample.Status.REJECTED, closing_reason=rejection_reason)
        records.change(actor, sample, "sample.rejected", _("Rejected %s") % sample, values, reason=rejection_reason)
        return
    values.update(link, status=Sample.Status.RECEIVED)
    answers = [
        Change(translated(item.label), "", _("no") if item.key in defects else _("yes"))
        for item in sample.container_kind.checklist
    ]
    records.change(actor, sample, "sample.received", _("Received %s") % sample, values, changes=answers)


def _time_of_receipt(sample: Sample, given: datetime | None) -> datetime:
    if given is None:
        return max(clock.now(), sample.collected_at)
    if given > clock.now() + CLOCK_SLACK:
        raise Refusal.invalid("received_at", _("This is in the future."))
    if given < sample.collected_at:
        words = {"sample": sample, "at": moment_text(sample.collected_at)}
        raise Refusal.invalid("received_at", _("This is before %(sample)s was collected, at %(at)s.") % words)
    return given


def _condition(sample: Sample, defects: Sequence[str], other_defect: str) -> dict[str, list[str]]:
    checklist = {item.key: item for item in sample.container_kind.checklist}
    if unknown := sorted(set(defects) - set(checklist)):
        words = {"unknown": ", ".join(unknown), "known": ", ".join(checklist)}
        raise Refusal.invalid("defects", _("Its checklist has no “%(unknown)s”, only: %(known)s.") % words)
    unmet = [item for item in checklist.values() if item.key in defects]
    qualifiers = [item.qualifier for item in unmet]
    return {"defects": [item.key for item in unmet], "qualifiers": [*qualifiers, *filter(None, [other_defect])]}
