"""Every change takes one laboratory-wide lock.

The audit chain has a single head, so writers must queue in any case. Queuing from the start of the transaction
leaves no lock order to get wrong, and makes PostgreSQL behave as SQLite does. Slow work belongs before the lock.
"""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from functools import wraps
from typing import Any, ParamSpec, TypeVar

from django.db import connection, models, transaction

from apps.core.refusals import require_role
from apps.core.roles import Roles

P = ParamSpec("P")
R = TypeVar("R")

_ADVISORY_KEY = 0x6C6162737973
# SQLite's waiting writers poll, so one can starve; this makes the threads of a process queue instead.
_sqlite_queue = threading.RLock()
_state = threading.local()


@contextmanager
def exclusive() -> Iterator[None]:
    """A transaction during which nobody else changes anything.

    It nests, but an error inside spoils the whole transaction. Only a service's refusal can be caught and got over.
    """
    if getattr(_state, "held", False):
        with transaction.atomic(savepoint=False):
            yield
        return
    queues = connection.vendor == "sqlite" and not connection.in_atomic_block
    with _sqlite_queue if queues else nullcontext(), transaction.atomic():
        if connection.vendor == "postgresql":
            with connection.cursor() as cursor:
                cursor.execute("SELECT pg_advisory_xact_lock(%s)", [_ADVISORY_KEY])
        _state.held = True
        try:
            yield
        finally:
            _state.held = False
        # Django would roll a spoiled transaction back without a word, and the caller would report success.
        connection.validate_no_broken_transaction()


def service(roles: Roles) -> Callable[[Callable[P, R]], Callable[P, R]]:
    """Make a keyword-only function a laboratory action.

    It runs under the lock, on freshly reloaded copies of the records passed to it, and only for an `actor` in `roles`.
    """

    def decorate(function: Callable[P, R]) -> Callable[P, R]:
        @wraps(function)
        def locked(*args: P.args, **kwargs: P.kwargs) -> R:
            with transaction.atomic() if getattr(_state, "held", False) else exclusive():
                _reload(list(kwargs.values()))
                actor: Any = kwargs["actor"]
                require_role(actor, roles)
                return function(*args, **kwargs)

        locked.roles = roles  # type: ignore[attr-defined]
        return locked

    return decorate


def _reload(value: object) -> None:
    if isinstance(value, models.Model):
        if value.pk is not None and not getattr(value, "append_only", False):
            value.refresh_from_db()
    elif isinstance(value, list | tuple):
        for item in value:
            _reload(item)
