from apps.connections.models.mail import Mail, Notice, NoticeChoice
from apps.connections.models.outgoing import Outgoing
from apps.connections.models.webhook import EventType, Webhook, WebhookAttempt, WebhookDelivery

__all__ = ["EventType", "Mail", "Notice", "NoticeChoice", "Outgoing", "Webhook", "WebhookAttempt", "WebhookDelivery"]
