from collections.abc import Sequence
from functools import partial
from typing import Any

from apps.connections import certificate_mail, payloads
from apps.connections.delivering import announce
from apps.connections.models import EventType
from apps.core import audit
from apps.core.models import AuditEvent


@audit.listens_to(EventType.SAMPLE_RECEIVED)
def _announce_sample(event: AuditEvent, records: Sequence[Any]) -> None:
    announce(event.action, records[0].number, partial(payloads.of_sample, records[0]))


@audit.listens_to(EventType.RUN_EVALUATED)
def _announce_run(event: AuditEvent, records: Sequence[Any]) -> None:
    announce(event.action, records[0].number, partial(payloads.of_run, records[0]))


@audit.listens_to(EventType.CERTIFICATE_ISSUED, EventType.CERTIFICATE_AMENDED, EventType.CERTIFICATE_WITHDRAWN)
def _announce_certificate(event: AuditEvent, records: Sequence[Any]) -> None:
    announce(event.action, records[0].number, partial(payloads.of_certificate, records[0], event.reason))


@audit.listens_to(EventType.CERTIFICATE_ISSUED, EventType.CERTIFICATE_AMENDED)
def _mail_certificate(event: AuditEvent, records: Sequence[Any]) -> None:
    certificate_mail.mail_certificate(records[0])


@audit.listens_to(EventType.CERTIFICATE_WITHDRAWN)
def _mail_withdrawal(event: AuditEvent, records: Sequence[Any]) -> None:
    certificate_mail.mail_withdrawal(records[0], event.reason)
