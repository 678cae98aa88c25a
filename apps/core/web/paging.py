"""Paging by position rather than by count: any page costs the same, and new records shift nothing."""

import base64
import json
from dataclasses import dataclass
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import F, Q, QuerySet
from django.utils.translation import gettext as _

from apps.core.models.record import follow
from apps.core.refusals import Refusal
from apps.core.web.columns import model_field
from apps.core.web.fields import MAX_ID
from apps.core.words import storable


@dataclass(frozen=True)
class Page:
    records: list[Any]
    next_cursor: str | None
    previous_cursor: str | None


def in_order(records: QuerySet[Any], field: str, descending: bool) -> QuerySet[Any]:
    """Sorted by the field and then by id. Empty values count as the highest, on both databases."""
    value = F(field.replace(".", "__"))
    empties = _may_be_empty(records, field) or None
    if descending:
        return records.order_by(*([value.desc(nulls_first=empties)] if field != "id" else []), "-pk")
    return records.order_by(*([value.asc(nulls_last=empties)] if field != "id" else []), "pk")


def page_of(records: QuerySet[Any], field: str, descending: bool, cursor: str | None, size: int) -> Page:
    backwards = False
    if cursor:
        backwards, value, pk = _decode(cursor, records, field)
        records = records.filter(_beyond(records, field, descending != backwards, value, pk))
    rows = list(in_order(records, field, descending != backwards)[: size + 1])
    more, rows = len(rows) > size, rows[:size]
    if not rows:
        return Page([], None, None)
    if backwards:
        rows.reverse()
    has_next, has_previous = (True, more) if backwards else (more, bool(cursor))
    return Page(
        rows,
        _encode(False, rows[-1], field) if has_next else None,
        _encode(True, rows[0], field) if has_previous else None,
    )


def _may_be_empty(records: QuerySet[Any], field: str) -> bool:
    steps = field.split(".")
    return any(model_field(records.model, ".".join(steps[: n + 1])).null for n in range(len(steps)))


def _beyond(records: QuerySet[Any], field: str, descending: bool, value: Any, pk: int) -> Q:
    path, past = field.replace(".", "__"), "lt" if descending else "gt"
    later_id, empty = Q(**{f"pk__{past}": pk}), Q(**{f"{path}__isnull": True})
    if value is None:
        return (empty & later_id) | ~empty if descending else empty & later_id
    beyond = Q(**{f"{path}__{past}e": value}) & (Q(**{f"{path}__{past}": value}) | later_id)
    return beyond | empty if not descending and _may_be_empty(records, field) else beyond


def _encode(backwards: bool, record: Any, field: str) -> str:
    position = json.dumps([backwards, follow(record, field), record.pk], default=str)
    return base64.urlsafe_b64encode(position.encode()).decode()


def _decode(cursor: str, records: QuerySet[Any], field: str) -> tuple[bool, Any, int]:
    try:
        backwards, value, pk = json.loads(base64.urlsafe_b64decode(cursor))
        if type(pk) is not int or not 0 < pk <= MAX_ID or (isinstance(value, str) and value != storable(value)):
            raise ValueError(cursor)
        return bool(backwards), model_field(records.model, field).to_python(value), pk
    except (ValueError, TypeError, OverflowError, RecursionError, ValidationError):
        raise Refusal.invalid(
            "cursor", _("This is not a place in this list. Start again from its first page.")
        ) from None
