import json
from typing import Any

from django.db import models
from django.utils.translation import gettext_lazy as _

from apps.clients.models import Client
from apps.connections.models.outgoing import Outgoing
from apps.core import clock
from apps.core.models import Record


class EventType(models.TextChoices):
    """Each is also the name of the audit event that causes it."""

    SAMPLE_RECEIVED = "sample.received", _("Sample received")
    RUN_EVALUATED = "run.evaluated", _("Run evaluated")
    CERTIFICATE_ISSUED = "certificate.issued", _("Certificate issued")
    CERTIFICATE_AMENDED = "certificate.amended", _("Certificate amended")
    CERTIFICATE_WITHDRAWN = "certificate.withdrawn", _("Certificate withdrawn")
    TEST = "webhook.test", _("Test")

    @classmethod
    def offered(cls) -> list[tuple[str, Any]]:
        return [choice for choice in cls.choices if choice[0] != cls.TEST]


class Webhook(Record):
    name = models.CharField(_("name"), max_length=100, help_text=_("Which system is called."))
    # An address can hold a key, so, like the secret, it stays out of the audit trail that all staff read.
    url = models.CharField(_("address"), max_length=1000, editable=False)
    secret = models.CharField(max_length=100, editable=False)
    events = models.JSONField(_("events"), default=list)
    client = models.ForeignKey(
        Client,
        models.PROTECT,
        "+",
        null=True,
        blank=True,
        verbose_name=_("only for client"),
        help_text=_("It then hears only of this client's samples and certificates. This cannot be changed later."),
    )
    is_active = models.BooleanField(_("switched on"), default=True)

    searched = ("name",)
    frozen_fields = ("client",)

    class Meta:
        verbose_name = _("webhook")
        verbose_name_plural = _("webhooks")

    def __str__(self) -> str:
        return self.name

    @property
    def event_names(self) -> list[str]:
        return [str(event.label) for event in EventType if event in self.events]


class WebhookDelivery(Outgoing):
    """One event for one webhook. Its body is fixed when the event happens."""

    webhook = models.ForeignKey(Webhook, models.PROTECT, "deliveries", verbose_name=_("webhook"))
    message_id = models.CharField(_("message"), max_length=40, unique=True)
    event = models.CharField(_("event"), max_length=30, choices=EventType.choices)
    about = models.CharField(_("about"), max_length=100, blank=True)
    body = models.TextField(editable=False)

    searched = ("about",)
    frozen_fields = ("webhook", "message_id", "event", "body")

    class Meta:
        verbose_name = _("webhook delivery")
        verbose_name_plural = _("webhook deliveries")
        indexes = [models.Index(fields=[name, "id"]) for name in ("webhook", "status", "event")]

    def __str__(self) -> str:
        return f"{self.get_event_display()}: {self.about or self.webhook}"

    @property
    def indented_body(self) -> str:
        return json.dumps(json.loads(self.body), indent=2, ensure_ascii=False)


class WebhookAttempt(models.Model):
    delivery = models.ForeignKey(WebhookDelivery, models.PROTECT, "attempts")
    at = models.DateTimeField(default=clock.now)
    duration_ms = models.PositiveIntegerField()
    http_status = models.PositiveIntegerField(null=True)
    answer = models.TextField(blank=True)
    problem = models.TextField(blank=True)

    append_only = True

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return self.problem or str(self.http_status)
