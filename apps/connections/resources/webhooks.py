from typing import Any

from django.utils.translation import gettext_lazy as _

from apps.connections import serializers as api
from apps.connections import services
from apps.connections.destinations import allowed_origins
from apps.connections.models import Outgoing, Webhook, WebhookDelivery
from apps.connections.services.webhooks import require_allowed_hosts, require_callable
from apps.core.roles import ADMINISTRATORS
from apps.core.web import Action, Column, Filter, Menu, Panel, Resource, badge, register

_SHOWN = 10
_STATUS = Column("status", tones=Outgoing.TONES)
_SWITCH = Column(
    "is_active",
    _("status"),
    html=lambda webhook: badge(_("On"), "good") if webhook.is_active else badge(_("Off"), "quiet"),
)
_EVENTS = Column("event_names", _("events"))


def _latest_deliveries(webhook: Webhook, actor: Any) -> dict[str, Any]:
    latest = webhook.deliveries.defer("body").order_by("-pk")[:_SHOWN]
    return {"deliveries": [(delivery, _STATUS.cell(delivery)) for delivery in latest]}


def _hosts(record: Any, actor: Any) -> dict[str, Any]:
    return {"origins": allowed_origins()}


register(
    Resource(
        path="webhooks",
        model=Webhook,
        output=api.WebhookOutput,
        example={"name": "Billing", "url": "https://erp.example.org/hooks", "events": ["certificate.issued"]},
        readers=ADMINISTRATORS,
        menu=Menu.SETUP,
        menu_order=40,
        ordering="name",
        queryset=lambda: Webhook.objects.select_related("client"),
        columns=[Column("name"), Column("url"), _EVENTS, Column("client"), _SWITCH],
        facts=[Column("url"), _EVENTS, Column("client")],
        filters=[Filter("client", label=_("Client")), Filter("is_active")],
        status=_SWITCH,
        empty=_("A webhook calls another system when a sample arrives, a run is evaluated or a certificate changes."),
        panels=[Panel("connections/deliveries.html", _latest_deliveries)],
        actions=[
            Action(
                "create",
                _("Add a webhook"),
                services.create_webhook,
                api.NewWebhookInput,
                guard=require_allowed_hosts,
                output=api.WebhookSecretOutput,
                secret=True,
                template="connections/webhook_form.html",
                context=_hosts,
                result_template="connections/secret.html",
                example={"name": "Billing", "url": "https://erp.example.org/hooks", "events": ["certificate.issued"]},
            ),
            Action(
                "test",
                _("Send a test"),
                services.send_test,
                guard=require_callable,
                output=api.WebhookDeliveryOutput,
                creates=True,
                tone="primary",
                done=_("A test is on its way."),
            ),
            Action(
                "edit",
                _("Edit"),
                services.edit_webhook,
                api.WebhookEditInput,
                template="connections/webhook_form.html",
                context=_hosts,
            ),
            Action(
                "redeliver-failed",
                _("Send the failed ones again"),
                services.redeliver_failed,
                applies=lambda webhook: webhook.deliveries.filter(status=Outgoing.Status.FAILED).exists(),
                guard=require_callable,
                done=_("They are on their way."),
            ),
            Action(
                "replace-secret",
                _("Replace the secret"),
                services.replace_secret,
                help=_("The old one stops at once. What the receiver refuses until it has the new one is tried again."),
                output=api.WebhookSecretOutput,
                secret=True,
                tone="danger",
                result_template="connections/secret.html",
            ),
        ],
    )
)

register(
    Resource(
        path="webhook-deliveries",
        model=WebhookDelivery,
        argument="delivery",
        output=api.WebhookDeliveryOutput,
        list_output=api.WebhookDeliverySummaryOutput,
        readers=ADMINISTRATORS,
        menu=Menu.SETUP,
        menu_order=41,
        queryset=lambda: WebhookDelivery.objects.select_related("webhook").defer("body"),
        columns=[
            Column("event"),
            Column("about", sort=""),
            Column("webhook"),
            Column("created_at", _("when"), sort="id"),
            _STATUS,
            Column("problem", sort=""),
        ],
        facts=[Column(name) for name in ("webhook", "created_at", "sent_at", "next_try_at", "message_id")],
        filters=[Filter("webhook"), Filter("status"), Filter("event")],
        status=_STATUS,
        empty=_("Each call to a webhook is listed here."),
        panels=[Panel("connections/progress.html", order=-10), Panel("connections/attempts.html")],
        actions=[
            Action(
                "redeliver",
                _("Send again"),
                services.redeliver,
                guard=lambda actor, delivery: require_callable(webhook=delivery.webhook),
                tone="primary",
                done=_("It is on its way."),
            )
        ],
    )
)
