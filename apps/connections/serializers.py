from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from apps.connections.models import EventType, Mail, NoticeChoice, Webhook, WebhookAttempt, WebhookDelivery
from apps.core.web import Moment, RecordInput, RecordOutput

_PROGRESS = ["status", "tries", "next_try_at", "sent_at", "problem"]


class _WebhookInput(RecordInput):
    url = serializers.CharField(label=_("Address"), max_length=1000, style={"wide": True})
    events = serializers.MultipleChoiceField(label=_("Call it on"), choices=EventType.offered(), allow_empty=False)


class NewWebhookInput(_WebhookInput):
    class Meta:
        model = Webhook
        fields = ["name", "client", "url", "events"]


class WebhookEditInput(_WebhookInput):
    class Meta:
        model = Webhook
        fields = ["name", "url", "events", "is_active"]


class WebhookOutput(RecordOutput):
    events = serializers.ListField(child=serializers.ChoiceField(EventType.offered()))

    class Meta:
        model = Webhook
        fields = ["name", "url", "events", "client", "is_active"]


class WebhookSecretOutput(serializers.Serializer):
    webhook = WebhookOutput(source="*")
    secret = serializers.CharField(help_text="Shown this once. The receiver checks signatures with it.")


class WebhookAttemptOutput(serializers.ModelSerializer):
    at = Moment(read_only=True)

    class Meta:
        model = WebhookAttempt
        fields = read_only_fields = ["at", "duration_ms", "http_status", "answer", "problem"]


class WebhookDeliverySummaryOutput(RecordOutput):
    class Meta:
        model = WebhookDelivery
        fields = ["webhook", "message_id", "event", "about", *_PROGRESS]


class WebhookDeliveryOutput(RecordOutput):
    attempts = WebhookAttemptOutput(many=True, help_text="The latest first.")

    class Meta:
        model = WebhookDelivery
        fields = [*WebhookDeliverySummaryOutput.Meta.fields, "body", "attempts"]


class EmailOutput(RecordOutput):
    class Meta:
        model = Mail
        fields = ["purpose", "recipient", "subject", "certificate", "body", *_PROGRESS]


class NoticesInput(RecordInput):
    class Meta:
        model = NoticeChoice
        fields = NoticeChoice.TOPICS


class NoticesOutput(serializers.ModelSerializer):
    class Meta:
        model = NoticeChoice
        fields = read_only_fields = NoticeChoice.TOPICS
