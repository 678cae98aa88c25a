"""How a value is shown in lists, on a record's page and in exports, and how lists are filtered."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from decimal import Decimal
from typing import Any

from django.core.exceptions import FieldDoesNotExist
from django.db import models
from django.utils.html import format_html
from django.utils.safestring import SafeString
from django.utils.text import capfirst
from django.utils.translation import gettext as _
from django_stubs_ext import StrOrPromise
from rest_framework.fields import Field

from apps.core import conventions
from apps.core.models.record import follow

_UNBROKEN = SafeString(' class="code"')


def badge(text: object, tone: str) -> SafeString:
    """A status in words, with a mark as well as a colour: `good`, `bad`, `warn`, `busy`, `note` or `quiet`."""
    return format_html('<span class="state state-{}">{}</span>', tone, text)


def as_text(value: object, digits: int | None = None) -> str:
    if value is None:
        return ""
    if isinstance(value, bool):
        return _("Yes") if value else _("No")
    if isinstance(value, float | Decimal):
        return conventions.number_text(value, digits)
    if isinstance(value, datetime):
        return conventions.moment_text(value)
    if isinstance(value, date):
        return conventions.date_text(value)
    if isinstance(value, timedelta):
        return conventions.duration_text(value)
    if isinstance(value, list | tuple):
        return ", ".join(as_text(item, digits) for item in value)
    return str(value)


def as_html(value: object, digits: int | None = None) -> SafeString:
    """As `as_text`, with a dash for nothing and a link for a record."""
    if isinstance(value, SafeString):
        return value
    if isinstance(value, models.Model) and (url := getattr(value, "get_absolute_url", str)()):
        # A code such as S26-00012 is not to break at its hyphen.
        return format_html('<a href="{}"{}>{}</a>', url, "" if " " in str(value) else _UNBROKEN, value)
    if isinstance(value, date):
        return format_html('<time datetime="{}">{}</time>', value.isoformat(), as_text(value))
    return format_html("{}", as_text(value, digits) or "—")


def model_field(model: type[models.Model], dotted: str) -> Any:
    found: Any = None
    try:
        for name in dotted.split("."):
            found = (found.related_model if found else model)._meta.get_field(name)
    except (FieldDoesNotExist, AttributeError):
        return None
    return found


@dataclass(frozen=True)
class Column:
    name: str
    """A dotted attribute. A model's field brings its label and choices, and can be sorted on."""
    label: StrOrPromise = ""
    unit: str = ""
    digits: int | None = None
    tones: Mapping[Any, str] | None = None
    """Value -> the tone of its badge."""
    html: Callable[[Any], object] | None = None
    """record -> what the page shows in place of the value. Exports keep the value."""
    sort: str | None = None
    """The dotted field to sort by, or "" for none."""
    numeric: bool = False
    export_only: bool = False
    minor: bool = False
    """A narrow screen leaves it out of the list."""

    def heading(self, model: type[models.Model]) -> str:
        named = self.label or getattr(model_field(model, self.name), "verbose_name", self.name.replace("_", " "))
        return f"{capfirst(named)} ({self.unit})" if self.unit else str(capfirst(named))

    def sort_field(self, model: type[models.Model]) -> str:
        if self.sort is not None:
            return self.sort
        field = model_field(model, self.name)
        if not isinstance(field, models.Field) or field.many_to_many or isinstance(field, models.JSONField):
            return ""
        if field.is_relation:
            lookup = getattr(field.related_model, "lookup", "")
            return f"{self.name}.{lookup}" if lookup else ""
        return self.name

    def is_numeric(self, model: type[models.Model]) -> bool:
        numbers = models.FloatField | models.DecimalField | models.IntegerField
        return self.numeric or self.digits is not None or isinstance(model_field(model, self.name), numbers)

    def css_classes(self, model: type[models.Model]) -> str:
        return " ".join(name for name, holds in (("num", self.is_numeric(model)), ("minor", self.minor)) if holds)

    def value(self, record: models.Model) -> Any:
        path, _dot, last = self.name.rpartition(".")
        owner = follow(record, path) if path else record
        if owner is None:
            return None
        in_words = getattr(owner, f"get_{last}_display", None)
        value = in_words() if in_words else follow(owner, last)
        return list(value.all()) if isinstance(value, models.Manager) else value

    def cell(self, record: models.Model) -> SafeString:
        if self.html:
            return as_html(self.html(record), self.digits)
        value = self.value(record)
        if self.tones is not None and value not in (None, ""):
            return badge(as_text(value), self.tones.get(follow(record, self.name), "quiet"))
        return as_html(value, self.digits)


VOID = Column("is_void", html=lambda entry: badge(_("Void"), "bad") if entry.is_void else "")
"""For a logbook whose wrong entries are struck out."""


@dataclass(frozen=True)
class Filter:
    """A list's filter. A field of dates gives `NAME_from` and `NAME_to`: whole days in the laboratory's zone."""

    name: str
    source: str = ""
    """The dotted model field, if it is not `name`."""
    label: StrOrPromise = ""
    field: Field | None = None
    apply: Callable[[models.QuerySet[Any], Any], models.QuerySet[Any]] | None = None
    """With `field`, a filter of your own: (records, value) -> records."""
    shown: Callable[[Any], object] | None = None
    """For a hidden field: value -> what the page says that the list is narrowed to, if not the value itself."""
