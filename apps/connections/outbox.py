"""What webhook deliveries and e-mails share: queuing, back-off and giving up."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import timedelta
from typing import Any

from django.utils.translation import gettext as _

from apps.connections.models import Outgoing
from apps.core import clock, jobs, records
from apps.core.models import Record
from apps.core.roles import Actor
from apps.core.transactions import exclusive
from apps.core.words import storable

BACK_OFF = (
    timedelta(seconds=5),
    *(timedelta(minutes=minutes) for minutes in (5, 30)),
    *(timedelta(hours=hours) for hours in (2, 5, 10, 14, 20, 24)),
)
_Status = Outgoing.Status


@dataclass(frozen=True)
class Outcome:
    """How one try went. `PENDING` asks for another, no sooner than `wait`."""

    status: Outgoing.Status
    problem: str = ""
    wait: timedelta = timedelta()


def queue(message: Outgoing) -> None:
    jobs.enqueue(message.record_kind(), message, _("Send: %s") % message, sending=message.sending)


def send_again(actor: Actor, message: Outgoing, action: str, about: Sequence[Record] = ()) -> None:
    values = {"status": _Status.PENDING, "sending": message.sending + 1, "tries": 0, "next_try_at": None, "problem": ""}
    records.change(actor, message, action, _("Sent again: %s") % message, values, about=about)
    queue(message)


def try_once(
    message: Outgoing, sending: int, send: Callable[[Any], Outcome], back_off: Sequence[timedelta] = BACK_OFF
) -> None:
    """The body of a job. `send` runs outside the laboratory's lock."""
    if not _is_wanted(message, sending):
        return
    outcome = send(message)
    with exclusive():
        message.refresh_from_db()
        if not _is_wanted(message, sending):
            return
        delay = _settle(message, outcome, back_off)
    if delay:
        raise jobs.RetryLater(delay, outcome.problem)


def _is_wanted(message: Outgoing, sending: int) -> bool:
    return message.status == _Status.PENDING and message.sending == sending


def _settle(message: Outgoing, outcome: Outcome, back_off: Sequence[timedelta]) -> timedelta | None:
    status, delay = outcome.status, None
    if status == _Status.PENDING and message.tries < len(back_off):
        delay = max(back_off[message.tries], min(outcome.wait, back_off[-1]))
    elif status == _Status.PENDING:
        status = _Status.FAILED
    message.tries += status != _Status.DROPPED
    message.problem = storable(outcome.problem)
    message.next_try_at = clock.now() + delay if delay else None
    message.sent_at = clock.now() if status == _Status.SENT else message.sent_at
    message.status = status
    message.save()
    if status == _Status.FAILED:
        action = f"{message._meta.model_name}.failed"
        records.change(None, message, action, _("Could not be sent: %s") % message, reason=message.problem)
    return delay
