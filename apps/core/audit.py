"""The append-only, hash-chained audit trail."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from itertools import islice
from typing import Any, NamedTuple

from django.db import connection
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from apps.core.models import AuditEvent, AuditSubject, Origin, Record, StoredFile
from apps.core.models.record import insert_rows
from apps.core.refusals import Refusal
from apps.core.roles import Actor
from apps.core.transactions import exclusive
from apps.core.words import storable

Listener = Callable[[AuditEvent, Sequence[Record]], None]
Verifier = Callable[[], Iterable[str]]

_BATCH = 500
_BEFORE_FIRST = "0" * 64
_origin: ContextVar[Origin] = ContextVar("origin", default=Origin.COMMAND)
_listeners: dict[str, list[Listener]] = {}
_verifiers: list[Verifier] = []


class Change(NamedTuple):
    """An old and a new value, in the words a person would read."""

    field: str
    old: str
    new: str


class Head(NamedTuple):
    sequence: int
    hash: str


@contextmanager
def coming_from(origin: Origin) -> Iterator[None]:
    token = _origin.set(origin)
    try:
        yield
    finally:
        _origin.reset(token)


def head() -> Head:
    # Asked before every event, so it is spared the ORM.
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT id, hash FROM {AuditEvent._meta.db_table} ORDER BY id DESC LIMIT 1")
        last = cursor.fetchone()
    return Head(*last) if last else Head(0, _BEFORE_FIRST)


def log(
    actor: Actor | None,
    action: str,
    summary: str,
    about: Iterable[Record] = (),
    *,
    changes: Iterable[Change] = (),
    reason: str = "",
) -> AuditEvent:
    """Append an event, such as `sample.received`, to the history of each record in `about`. No actor is the system."""
    records = list(dict.fromkeys(about))
    with exclusive():
        previous = head()
        event = AuditEvent(
            pk=previous.sequence + 1,
            actor_id=actor.pk if actor else None,
            actor_name=actor.display_name if actor else "labsys",
            origin=_origin.get().value,
            action=action,
            summary=storable(str(summary)),
            changes=[{key: storable(str(text)) for key, text in change._asdict().items()} for change in changes],
            reason=storable(str(reason)),
            previous_hash=previous.hash,
        )
        subjects = [
            AuditSubject(event=event, kind=record.record_kind(), record_id=record.pk, label=storable(str(record)))
            for record in records
        ]
        event.hash = event.compute_hash(subjects)
        event.save(force_insert=True)
        rows = [(event.pk, subject.kind, subject.record_id, subject.label) for subject in subjects]
        insert_rows(AuditSubject, ("event_id", "kind", "record_id", "label"), rows)
        for listener in _listeners.get(action, ()):
            listener(event, records)
    return event


def listens_to(*actions: str) -> Callable[[Listener], Listener]:
    """Call a function, in the same transaction, with each such event and its records. Put it in `listeners.py`."""

    def register(listener: Listener) -> Listener:
        for action in actions:
            _listeners.setdefault(action, []).append(listener)
        return listener

    return register


def history(record: Record) -> QuerySet[AuditEvent]:
    """The events that touched a record, newest first."""
    touched = AuditSubject.objects.filter(kind=record.record_kind(), record_id=record.pk).values("event_id")
    return AuditEvent.objects.filter(pk__in=touched).order_by("-pk")


def verifier(function: Verifier) -> Verifier:
    """Add an app's own checks to `verify`. Put it in `listeners.py`."""
    _verifiers.append(function)
    return function


def verify() -> Iterator[str]:
    """One sentence for each thing that was changed behind the application's back."""
    yield from _verify_chain()
    for stored in StoredFile.objects.order_by("pk").iterator():
        try:
            stored.read()
        except Refusal as damage:
            yield damage.message
    for check in _verifiers:
        yield from check()


def _events_with_subjects() -> Iterator[tuple[AuditEvent, list[Any]]]:
    """In batches. Prefetching would cost several times as much as the hashing."""
    events = AuditEvent.objects.order_by("pk").iterator(chunk_size=_BATCH)
    while batch := list(islice(events, _BATCH)):
        subjects = defaultdict(list)
        named = AuditSubject.objects.filter(event__gte=batch[0].pk, event__lte=batch[-1].pk)
        for subject in named.values_list("event_id", "kind", "record_id", "label", named=True):
            subjects[subject.event_id].append(subject)
        yield from ((event, subjects[event.pk]) for event in batch)


def _verify_chain() -> Iterator[str]:
    previous = Head(0, _BEFORE_FIRST)
    for event, subjects in _events_with_subjects():
        if event.pk != previous.sequence + 1:
            gap = {"first": previous.sequence + 1, "last": event.pk - 1}
            if gap["first"] == gap["last"]:
                yield _("Audit event %(first)d is missing.") % gap
            else:
                yield _("Audit events %(first)d to %(last)d are missing.") % gap
        elif event.previous_hash != previous.hash:
            yield _("Audit event %d does not follow from the one before it: one of them was rewritten.") % event.pk
        if event.compute_hash(subjects) != event.hash:
            yield _("Audit event %d was changed after it was written.") % event.pk
        previous = Head(event.pk, event.hash)
