from collections.abc import Mapping, Sequence
from copy import copy
from typing import Any

from django.utils.translation import gettext as _

from apps.accounts.models import Laboratory, User
from apps.clients.models import Client
from apps.core import records
from apps.core.numbering import next_number, next_numbers
from apps.core.refusals import Refusal
from apps.core.roles import DESK, Role, Roles
from apps.core.transactions import service
from apps.samples.entries import Entries, Faults
from apps.samples.holding import Limits
from apps.samples.models import Delivery, Sample

REGISTRARS: Roles = DESK | {Role.CLIENT}
_DELIVERY_PATTERN = "D{yy}-{n:4}"


@service(REGISTRARS)
def register_sample(*, actor: User, client: Client, **details: Any) -> Sample:
    require_may_register(actor, client)
    sample, faults = Entries(client).new(details)
    if faults:
        raise Refusal.invalid_fields(faults)
    _store(actor, [sample])
    return sample


@service(REGISTRARS)
def register_delivery(
    *, actor: User, client: Client, samples: Sequence[Mapping[str, Any]], order_reference: str = "", **shared: Any
) -> Delivery:
    """All the samples or none. `shared` fills whatever a sample leaves empty."""
    require_may_register(actor, client)
    if not samples:
        raise Refusal.invalid("samples", _("Enter at least one sample."))
    entries, checked = Entries(client), []
    faults: Faults = {}
    for index, row in enumerate(samples):
        own = {name: value for name, value in row.items() if value not in (None, "")}
        sample, found = entries.new({**shared, **own})
        checked.append(sample)
        for name, texts in found.items():
            is_shared = name not in own and shared.get(name) not in (None, "")
            faults[name if is_shared else f"samples[{index}].{name}"] = texts
    if faults:
        raise Refusal.invalid_fields(faults)
    return store_delivery(actor, client, checked, order_reference)


def store_delivery(actor: User, client: Client, samples: Sequence[Sample], order_reference: str) -> Delivery:
    number = next_number(Delivery, _DELIVERY_PATTERN)
    delivery = Delivery(number=number, client=client, order_reference=order_reference, sample_count=len(samples))
    records.add(actor, delivery, "delivery.registered", _("Logged the delivery %s") % number)
    _store(actor, samples, delivery)
    return delivery


def require_may_register(actor: User, client: Client) -> None:
    if actor.is_client and not client.logins.filter(pk=actor.pk).exists():
        raise Refusal("forbidden", _("You can register samples only for your own company."), status=403)
    if not client.is_active:
        raise Refusal.invalid("client", _("%s is no longer an active client.") % client)


def require_editable(*, actor: User, sample: Sample) -> None:
    if sample.status == Sample.Status.REPORTED and not actor.has_any_role({Role.SUPERVISOR}):
        remedy = _("A supervisor can correct it, and then amend its certificate.")
        raise Refusal("sample_reported", _("%s has been reported.") % sample, remedy)
    if sample.is_closed:
        raise Refusal("sample_closed", _("%s is closed.") % sample, _("Register a new sample."))


@service(DESK)
def edit_sample(*, actor: User, sample: Sample, reason: str = "", **details: Any) -> Sample:
    require_editable(actor=actor, sample=sample)
    edited = copy(sample)
    faults = Entries(sample.client).fill(edited, details)
    changed = {name for name in (*details, "container") if getattr(edited, name) != getattr(sample, name)}
    if sample.received_at and changed and not reason:
        faults["reason"] = [_("Say why: the sample has already been received.")]
    for name in changed & {"method", "container"}:
        if sample.analysed_at:
            faults[name] = [_("This cannot change once the sample has been analysed.")]
        elif sample.received_at and _asked_on_receipt(edited) - _asked_on_receipt(sample):
            faults[name] = [_("That has another receipt checklist. Reject this entry and register the sample anew.")]
    if faults:
        raise Refusal.invalid_fields(faults)
    if not changed:
        return sample
    if changed & {"method", "container"}:
        edited.stability_study = None
    values = {name: getattr(edited, name) for name in (*changed, "stability_study")}
    if changed & {"method", "container", "collected_at"}:
        values.update(Limits().clock_values(edited))
    return records.change(actor, sample, "sample.edited", _("Edited %s") % sample, values, reason=reason)


@service(REGISTRARS)
def cancel_sample(*, actor: User, sample: Sample, reason: str) -> Sample:
    if actor.is_client and not sample.client.logins.filter(pk=actor.pk).exists():
        raise Refusal("forbidden", _("You can cancel only your own company's samples."), status=403)
    if sample.status != Sample.Status.REGISTERED:
        message = _("Only a sample that is still expected can be cancelled.")
        raise Refusal("not_expected", message, _("One that has been received can be rejected."))
    values = {"status": Sample.Status.CANCELLED, "closing_reason": reason}
    return records.change(actor, sample, "sample.cancelled", _("Cancelled %s") % sample, values, reason=reason)


def _asked_on_receipt(sample: Sample) -> set[str]:
    return {item.key for item in sample.container_kind.checklist}


def _store(actor: User, samples: Sequence[Sample], delivery: Delivery | None = None) -> None:
    pattern, limits = Laboratory.current().sample_pattern, Limits()
    for sample, number in zip(samples, next_numbers(Sample, pattern, len(samples)), strict=True):
        sample.number, sample.delivery = number, delivery
        for name, value in limits.clock_values(sample).items():
            setattr(sample, name, value)
        about = [sample.vessel] if sample.vessel else []
        records.add(actor, sample, "sample.registered", _("Registered %s") % sample, about=about)
