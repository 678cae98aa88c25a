"""Between a serializer and an HTML form. What was typed is kept as text, and turned into the API's JSON to be judged.

A field's `style` may hold `input_type` (password, hidden; text for a choice that is typed or scanned; lines for a
list typed one item a line; number for one kept as text; yes-no for a question that has to be answered), `placeholder`,
`autocomplete`, `suggestions` (a list), `wide` (true), `section` (a heading to put above it) and `deliberate` (true for
a record that is never chosen for the user).
"""

import json
import re
from collections.abc import Mapping
from datetime import date, datetime
from decimal import Decimal
from typing import Any

from django.db import models
from django.utils import timezone
from django.utils.datastructures import MultiValueDict
from rest_framework import fields as drf
from rest_framework import relations, serializers

from apps.core import conventions
from apps.core.models import Record
from apps.core.web import dates
from gcsulfur.errors import InputError

Typed = dict[str, Any]
Errors = dict[str, list[str]]


def writable(serializer: Any) -> dict[str, Any]:
    return {name: field for name, field in serializer.fields.items() if not field.read_only}


def widget_of(field: Any) -> str:
    if field.style.get("input_type") in ("text", "lines", "number", "yes-no"):
        return field.style["input_type"]
    if isinstance(field, serializers.ListSerializer):
        return "rows"
    if isinstance(field, serializers.Serializer):
        return "group"
    if isinstance(field, drf.ListField) and isinstance(field.child, drf.FileField):
        return "files"
    if isinstance(field, relations.ManyRelatedField | drf.MultipleChoiceField):
        return "checkboxes"
    for kinds, widget in (
        (drf.JSONField | drf.DictField | drf.ListField, "json"),
        (drf.FileField, "file"),
        (drf.BooleanField, "yes-no" if field.allow_null else "checkbox"),
        (drf.ChoiceField | relations.RelatedField, "select"),
        (drf.DateTimeField, "moment"),
        (drf.DateField, "date"),
        (drf.FloatField | drf.DecimalField | drf.IntegerField, "number"),
    ):
        if isinstance(field, kinds):
            return widget
    return "textarea" if field.style.get("base_template") == "textarea.html" else "text"


def starting_values(serializer: Any, initial: Any) -> dict[str, Any]:
    """What each field starts with, from a mapping or a record, else from the field itself."""
    values = {}
    for name, field in writable(serializer).items():
        value = initial.get(name, drf.empty) if isinstance(initial, Mapping) else getattr(initial, name, drf.empty)
        if value is drf.empty and widget_of(field) not in ("rows", "group"):
            value = field.get_initial()
            if value in (None, "", False) and field.default is not drf.empty:
                value = field.default() if callable(field.default) else field.default
        value = list(value.all()) if isinstance(value, models.Manager) else value
        values[name] = None if value is drf.empty else value
    return values


def typed_from_values(serializer: Any, initial: Any) -> Typed:
    fields, typed = writable(serializer), {}
    for name, value in starting_values(serializer, initial).items():
        widget = widget_of(fields[name])
        text: Any
        if widget == "rows":
            text = [typed_from_values(fields[name].child, row) for row in value or ()]
        elif widget == "group":
            text = typed_from_values(fields[name], value or {})
        elif widget == "checkboxes":
            text = [_text(item) for item in value or ()]
        elif widget == "lines":
            text = "".join(f"{_text(item)}\n" for item in value or ())
        elif widget == "json":
            text = "" if value is None else json.dumps(value)
        elif widget in ("checkbox", "file", "files"):
            text = "true" if widget == "checkbox" and value else ""
        else:
            text = _text(value, localised=widget == "number")
        typed[name] = text
    return typed


def typed_from_post(serializer: Any, posted: MultiValueDict, files: MultiValueDict, prefix: str = "") -> Typed:
    typed: Typed = {}
    for name, field in writable(serializer).items():
        key, widget = prefix + name, widget_of(field)
        if widget == "rows":
            # Rows come in the order they stand on the page, whatever their numbers.
            row_key = re.compile(re.escape(key) + r"\[\d+\]\.")
            starts = dict.fromkeys(found[0] for found in map(row_key.match, posted) if found)
            rows = [typed_from_post(field.child, posted, files, start) for start in starts]
            blank = typed_from_values(field.child, {})
            typed[name] = [row for row in rows if row != blank and any(row.values())]
        elif widget == "group":
            typed[name] = typed_from_post(field, posted, files, f"{key}.")
        elif widget == "checkboxes":
            typed[name] = [item for item in posted.getlist(key) if item]
        elif widget == "lines":
            typed[name] = "".join(f"{line}\n" for text in posted.getlist(key) for line in text.splitlines() if line)
        elif widget in ("file", "files"):
            typed[name] = (files.getlist(key) if widget == "files" else files.get(key)) or ""
        elif widget in dates.WIDGETS:
            typed[name] = dates.to_iso(str(posted.get(key, "")))
        else:
            typed[name] = str(posted.get(key, "")).replace("\r\n", "\n")
    return typed


def json_from_typed(serializer: Any, typed: Typed, initial: Any, errors: Errors, prefix: str = "") -> dict[str, Any]:
    """The request that the API would be sent. What cannot be read goes into `errors`."""
    data: dict[str, Any] = {}
    started = starting_values(serializer, initial or {})
    for name, field in writable(serializer).items():
        key, widget, text = prefix + name, widget_of(field), typed[name]
        if widget == "rows":
            before = list(started[name] or ())
            data[name] = [
                json_from_typed(field.child, row, before[i] if i < len(before) else {}, errors, f"{key}[{i}].")
                for i, row in enumerate(text)
            ]
        elif widget == "group":
            data[name] = json_from_typed(field, text, started[name], errors, f"{key}.")
        elif widget in ("checkbox", "checkboxes"):
            data[name] = text == "true" if widget == "checkbox" else text
        elif isinstance(text, str) and not text.strip():
            if field.allow_null or getattr(field, "allow_blank", False):
                data[name] = None if field.allow_null else ""
        else:
            try:
                data[name] = _read(widget, text, started[name])
            except (InputError, ValueError, RecursionError) as error:
                errors[key] = [str(error)]
    return data


def _read(widget: str, text: Any, started: Any) -> Any:
    if widget == "number":
        return conventions.read_number(text)
    if widget == "json":
        return json.loads(text)
    if widget in dates.WIDGETS and (fault := dates.fault(widget, text)):
        raise InputError(fault)
    # The form shows neither fractions of a second nor the offset; a time left alone must keep both.
    if isinstance(started, datetime) and text == _text(started):
        return started.isoformat()
    return text


def _text(value: Any, *, localised: bool = False) -> str:
    if value is None:
        return ""
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, Record):
        return str(value.reference)
    if isinstance(value, datetime):
        return timezone.localtime(value).strftime("%Y-%m-%dT%H:%M:%S" if value.second else "%Y-%m-%dT%H:%M")
    if isinstance(value, date):
        return value.isoformat()
    if localised and isinstance(value, float | Decimal):
        return conventions.number_text(value)
    return conventions.with_decimal_mark(str(value)) if localised else str(value)
