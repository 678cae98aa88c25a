"""Really doing what a route is for, on whichever of the lab's records it can be done."""

import traceback
from dataclasses import dataclass
from itertools import islice
from typing import Any

from django.db import connection, transaction

from apps.core import audit
from apps.core.models import AuditEvent
from apps.core.web.buttons import refusal_of
from apps.core.web.declarations import Action
from apps.core.web.perform import Target
from tests.routes.inputs import input_for
from tests.routes.special_inputs import AFTER, ONLY
from tests.routes.url_table import served
from tests.routes.who_may import WHO_MAY

_MOST_RECORDS_TRIED = 12
_ORDER = ("supervisor", "analyst", "admin", "reception", "client")


class CannotPerform(Exception):
    pass


@dataclass
class Performance:
    visitor: Any
    record: Any
    response: Any
    events: list
    statements: list

    @property
    def writes(self):
        writing = [sql for sql in self.statements if sql.startswith(("INSERT", "UPDATE", "DELETE"))]
        return [sql for sql in writing if "django_session" not in sql]


def observed(visitor, route, record, data=None):
    head, statements = audit.head().sequence, []

    def note(execute, sql, *others):
        statements.append(sql)
        return execute(sql, *others)

    with connection.execute_wrapper(note):
        response = visitor.send(route, record, data)
    return Performance(visitor, record, response, list(AuditEvent.objects.filter(pk__gt=head)), statements)


def perform(route, people, name=None):
    """Its changes are kept. Those of attempts that were refused are not."""
    try:
        return _perform(route, people, name)
    except CannotPerform:
        raise
    except Exception as error:
        # So that one walk reports every route that is broken.
        place = traceback.extract_tb(error.__traceback__)[-1]
        raise CannotPerform(f"{route}: {error!r} at {place.filename}:{place.lineno}") from error


def _perform(route, people, name):
    for earlier in AFTER.get(route.name, ()):
        earlier() if callable(earlier) else perform(api_route(earlier), people)
    visitor = people[name or next(name for name in _ORDER if name in WHO_MAY[route.name])]
    answers = []
    for record in islice(_candidates(route, visitor.user), _MOST_RECORDS_TRIED):
        with transaction.atomic():
            opens_a_form = route.method == "GET" and isinstance(route.declared, Action)
            data = {} if opens_a_form else input_for(route, visitor.user, record)
            done = observed(visitor, route, record, data)
            if _succeeded(route, done.response):
                return done
            transaction.set_rollback(True)
        answers.append(f"{record or ''} {done.response.status_code} {_complaint(done.response)}")
    raise CannotPerform(f"{route} as {visitor.name}: {' | '.join(answers[:2]) or 'it applies to no record'}")


def api_route(name):
    return next(route for route in served("POST", "PATCH") if route.is_api and route.name == name)


def _candidates(route, user):
    if not route.needs_record:
        yield None
        return
    applies = getattr(route.declared, "applies", None)
    records = route.section.visible_to(user).filter(**ONLY.get(route.name, {})).order_by("-pk")
    for record in records.iterator(chunk_size=20):
        if (not applies or applies(record)) and not refusal_of(Target(route.section, user, record), route.declared):
            yield record
    # A button can be hidden where the route still works, as with choosing the channel of a file that has one.
    yield from records[:1]


def _succeeded(route, response):
    if response.status_code == 302:
        return not response.url.startswith("/sign-in/")
    return response.status_code in (200, 201)


def _complaint(response):
    if response.get("Content-Type") == "application/json":
        error = response.json()["error"]
        return error["fields"] or error["message"]
    refusal = response.context and response.context.get("refusal")
    return refusal and (refusal.fields or refusal.message)
