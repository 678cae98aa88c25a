from collections.abc import Collection
from typing import Any

from django.utils.translation import gettext as _

from apps.accounts.models import User
from apps.clients.models import Client
from apps.connections import destinations, outbox
from apps.connections.delivering import add_delivery
from apps.connections.models import EventType, Webhook, WebhookDelivery
from apps.connections.signing import new_secret
from apps.core import records
from apps.core.audit import Change
from apps.core.refusals import Refusal
from apps.core.roles import ADMINISTRATORS
from apps.core.transactions import service

MAX_ACTIVE_WEBHOOKS = 200
MAX_REDELIVERED_AT_ONCE = 500


def require_allowed_hosts(**_arguments: Any) -> None:
    if not destinations.allowed_origins():
        remedy = _("Whoever runs it names the hosts in LABSYS_WEBHOOK_HOSTS.")
        raise Refusal("no_hosts", _("This server may not call any host."), remedy)


def require_callable(*, webhook: Webhook, **_arguments: Any) -> None:
    if not webhook.is_active:
        raise Refusal("webhook_off", _("%s is switched off.") % webhook, _("Edit it to switch it on."))
    try:
        destinations.require_allowed(webhook.url)
    except Refusal as refusal:
        raise Refusal("host_not_allowed", refusal.message) from None


@service(ADMINISTRATORS)
def create_webhook(
    *, actor: User, name: str, url: str, events: Collection[str], client: Client | None = None
) -> Webhook:
    origin = destinations.require_allowed(url).origin
    _require_room()
    webhook = Webhook(name=name, url=url, events=_in_order(events), client=client, secret=new_secret())
    summary = _("Added the webhook %s") % webhook
    return records.add(actor, webhook, "webhook.created", summary, changes=[Change(_("Host"), "", origin)])


@service(ADMINISTRATORS)
def edit_webhook(*, actor: User, webhook: Webhook, **values: Any) -> Webhook:
    if "events" in values:
        values["events"] = _in_order(values["events"])
    values = {name: value for name, value in values.items() if value != getattr(webhook, name)}
    if not values:
        return webhook
    changes = []
    if values.get("is_active"):
        _require_room()
    if "url" in values:
        old, new = destinations.parse(webhook.url), destinations.require_allowed(values["url"])
        changes = [Change(_("Address"), f"{old.origin if old else ''}/…", f"{new.origin}/…")]
    return records.change(actor, webhook, "webhook.edited", _("Edited %s") % webhook, values, changes=changes)


@service(ADMINISTRATORS)
def replace_secret(*, actor: User, webhook: Webhook) -> Webhook:
    summary = _("Replaced the secret of %s") % webhook
    return records.change(actor, webhook, "webhook.secret_replaced", summary, {"secret": new_secret()})


@service(ADMINISTRATORS)
def send_test(*, actor: User, webhook: Webhook) -> WebhookDelivery:
    require_callable(webhook=webhook)
    records.change(actor, webhook, "webhook.tested", _("Sent a test to %s") % webhook)
    return add_delivery(webhook, EventType.TEST, "", {})


@service(ADMINISTRATORS)
def redeliver(*, actor: User, delivery: WebhookDelivery) -> WebhookDelivery:
    """The same message under the same id, to the webhook's present address."""
    require_callable(webhook=delivery.webhook)
    outbox.send_again(actor, delivery, "webhookdelivery.redelivered")
    return delivery


@service(ADMINISTRATORS)
def redeliver_failed(*, actor: User, webhook: Webhook) -> Webhook:
    require_callable(webhook=webhook)
    failed = webhook.deliveries.filter(status=WebhookDelivery.Status.FAILED).order_by("pk")
    if not failed.exists():
        raise Refusal("none_failed", _("No delivery to %s has failed.") % webhook)
    for delivery in failed[:MAX_REDELIVERED_AT_ONCE]:
        outbox.send_again(actor, delivery, "webhookdelivery.redelivered", [webhook])
    return webhook


def _in_order(events: Collection[str]) -> list[str]:
    known = [event for event, _label in EventType.offered() if event in events]
    if not known or len(known) < len(set(events)):
        raise Refusal.invalid("events", _("Choose at least one event, from those offered."))
    return known


def _require_room() -> None:
    if Webhook.objects.filter(is_active=True).count() >= MAX_ACTIVE_WEBHOOKS:
        message = _("At most %d webhooks can be switched on.") % MAX_ACTIVE_WEBHOOKS
        raise Refusal("too_many_webhooks", message, _("Switch one off first."))
