"""Turning an event into deliveries, and one try at a delivery."""

import json
import ssl
import time
import uuid
from collections.abc import Callable
from datetime import timedelta
from http.client import HTTPException
from typing import Any

from django.utils.translation import gettext as _

from apps.connections import calling, outbox
from apps.connections.destinations import require_allowed
from apps.connections.models import Outgoing, Webhook, WebhookAttempt, WebhookDelivery
from apps.connections.outbox import Outcome
from apps.connections.signing import signed_headers
from apps.core import clock, records
from apps.core.refusals import Refusal
from apps.core.transactions import exclusive

_Status = Outgoing.Status
_GONE = 410


def announce(event: str, about: str, data_for: Callable[[int | None], dict[str, Any] | None]) -> None:
    """`data_for(client's id)` is what that client may hear, or None for nothing. No client is the whole lab."""
    for webhook in Webhook.objects.filter(is_active=True).order_by("pk"):
        if event in webhook.events and (data := data_for(webhook.client_id)) is not None:
            add_delivery(webhook, event, about, data)


def add_delivery(webhook: Webhook, event: str, about: str, data: dict[str, Any]) -> WebhookDelivery:
    body = {"type": event, "timestamp": clock.utc_text(clock.now()), "data": data}
    delivery = WebhookDelivery.objects.create(
        webhook=webhook,
        message_id=f"msg_{uuid.uuid4().hex}",
        event=event,
        about=about,
        body=json.dumps(body, separators=(",", ":")),
    )
    outbox.queue(delivery)
    return delivery


def deliver(delivery: WebhookDelivery) -> Outcome:
    if not delivery.webhook.is_active:
        return Outcome(_Status.DROPPED, _("The webhook was switched off."))
    started = time.monotonic()
    answer, outcome = _call(delivery)
    with exclusive():
        WebhookAttempt.objects.create(
            delivery=delivery,
            duration_ms=round((time.monotonic() - started) * 1000),
            http_status=answer.status if answer else None,
            answer=answer.text if answer else "",
            problem=outcome.problem,
        )
        if answer and answer.status == _GONE:
            webhook = Webhook.objects.get(pk=delivery.webhook_id)
            summary = _("Switched %s off") % webhook
            records.change(None, webhook, "webhook.edited", summary, {"is_active": False}, reason=outcome.problem)
    return outcome


def _call(delivery: WebhookDelivery) -> tuple[calling.Answer | None, Outcome]:
    webhook, body = delivery.webhook, delivery.body.encode()
    headers = {"Content-Type": "application/json", "User-Agent": "labsys"}
    headers |= signed_headers(webhook.secret, delivery.message_id, body)
    try:
        answer = calling.post(require_allowed(webhook.url), body, headers)
    except Refusal as refusal:
        return None, Outcome(_Status.FAILED, refusal.message)
    except (OSError, HTTPException, ValueError) as error:
        return None, Outcome(_Status.PENDING, _in_words(error))
    return answer, _judge(answer)


def _judge(answer: calling.Answer) -> Outcome:
    if 200 <= answer.status < 300:
        return Outcome(_Status.SENT)
    if answer.status == _GONE:
        return Outcome(_Status.FAILED, _("The receiver answered 410: it wants no more."))
    problem = _("The receiver answered %d.") % answer.status
    if 300 <= answer.status < 400:
        problem = _("The receiver answered %d. Redirects are not followed: give its final address.") % answer.status
    return Outcome(_Status.PENDING, problem, timedelta(seconds=answer.retry_after_s))


def _in_words(error: Exception) -> str:
    if isinstance(error, TimeoutError):
        return _("The receiver did not answer within %g s.") % calling.TIME_LIMIT_S
    if isinstance(error, ssl.SSLCertVerificationError):
        return _("The receiver's TLS certificate is not trusted: %s.") % error.verify_message
    if isinstance(error, OSError):
        return _("The receiver could not be reached: %s.") % (error.strerror or type(error).__name__)
    return _("The receiver's answer was not HTTP.")
