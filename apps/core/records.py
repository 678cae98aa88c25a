"""Saving a record and saying so in the audit trail, in one step."""

from collections.abc import Iterable
from datetime import date, datetime
from typing import Any, TypeVar

from django.db import models
from django.utils import timezone
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from apps.core import audit
from apps.core.audit import Change
from apps.core.models import Record
from apps.core.roles import Actor
from apps.core.sentences import translated
from apps.core.transactions import exclusive

RecordT = TypeVar("RecordT", bound=Record)


def add(
    actor: Actor | None,
    record: RecordT,
    action: str,
    summary: str,
    *,
    about: Iterable[Record] = (),
    changes: Iterable[Change] = (),
    reason: str = "",
) -> RecordT:
    """Store a new record. The event holds its first values, except those of fields marked `editable=False`."""
    with exclusive():
        record.save(force_insert=True)
        first = [Change(_label(field), "", _text(record, field)) for field in _audited(record)]
        entered = [*(change for change in first if change.new), *changes]
        audit.log(actor, action, summary, [record, *about], changes=entered, reason=reason)
    return record


def change(
    actor: Actor | None,
    record: RecordT,
    action: str,
    summary: str,
    values: dict[str, Any] | None = None,
    *,
    about: Iterable[Record] = (),
    changes: Iterable[Change] = (),
    reason: str = "",
) -> RecordT:
    """Set `values` and log old and new. With none it still moves the revision on, as when a part of it changed."""
    values = values or {}
    fields = [field for field in _audited(record) if field.name in values]
    before = [_text(record, field) for field in fields]
    with exclusive():
        for name, value in values.items():
            setattr(record, name, value)
        record.save(update_fields=list(values))
        pairs = [Change(_label(field), old, _text(record, field)) for field, old in zip(fields, before, strict=True)]
        differences = [*(pair for pair in pairs if pair.old != pair.new), *changes]
        audit.log(actor, action, summary, [record, *about], changes=differences, reason=reason)
    return record


def in_words(value: object) -> str:
    """A value as the audit trail keeps it: exact, and the same in any locale."""
    if value is None:
        return ""
    if isinstance(value, bool):
        return _("yes") if value else _("no")
    if isinstance(value, datetime):
        return timezone.localtime(value).isoformat(" ", "seconds")
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, dict):
        return "; ".join(f"{str(key).replace('_', ' ')}: {in_words(item)}" for key, item in sorted(value.items()))
    if isinstance(value, list | tuple):
        return ", ".join(f"({in_words(item)})" if isinstance(item, dict) else in_words(item) for item in value)
    return str(value)


def _audited(record: Record) -> list[models.Field]:
    return [f for f in record._meta.fields if f.editable and not f.primary_key and f.name != "password"]


def _label(field: models.Field) -> str:
    return str(capfirst(field.verbose_name))


def _text(record: Record, field: models.Field) -> str:
    if field.choices:
        return in_words(getattr(record, f"get_{field.name}_display")())
    text = in_words(getattr(record, field.name))
    return translated(text) if field.name in record.worded_by_gcsulfur else text
