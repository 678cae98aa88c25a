"""Good input for any route, made from its declaration: what its form starts with, and whatever else is required."""

import itertools
from datetime import timedelta

from django.core.files.uploadedfile import SimpleUploadedFile
from django.http import QueryDict
from rest_framework.fields import DateField, DateTimeField, DictField

from apps.core import clock
from apps.core.web import Ref, forms
from apps.core.web.declarations import Action
from apps.core.web.perform import input_class
from tests.fixtures.accounts import PASSWORD
from tests.routes.special_inputs import GIVEN

_numbers = itertools.count(1)


def input_for(route, user, record):
    """As JSON for the API, and as the fields of a form for a page."""
    declared = route.declared
    if declared is None:
        return {}
    context = {"actor": user, "record": record, **({} if route.is_api else {"query": QueryDict()})}
    blank, values = input_class(declared)(context=context), {}
    if declared.name == "edit":
        values = forms.starting_values(blank, record)
    if isinstance(declared, Action) and declared.initial:
        values |= declared.initial(record, user)
    if route.is_api:
        # What a page starts a table with is not what the API takes as a JSON object.
        values |= {name: None for name, field in forms.writable(blank).items() if isinstance(field, DictField)}
    special = GIVEN.get(route.name, {})
    values |= special(record) if callable(special) else special
    typed = _typed(blank, values)
    if not route.is_api:
        return dict(_as_fields(typed))
    data = forms.json_from_typed(blank, typed, values, errors := {})
    assert not errors
    return {name: value for name, value in data.items() if value not in (None, "", [], {})}


def _typed(serializer, values):
    values = forms.starting_values(serializer, values)
    fields = forms.writable(serializer)
    for name, field in fields.items():
        if values[name] in (None, "", [], set()) and (field.required or name == "reason") and not field.allow_null:
            values[name] = _any_value(name, field)
    typed = forms.typed_from_values(serializer, values)
    for name, field in fields.items():
        if forms.widget_of(field) in ("file", "files"):
            typed[name] = values[name] or ""
        elif forms.widget_of(field) == "rows":
            typed[name] = [_typed(field.child, row) for row in values[name] or ()]
    return typed


def _any_value(name, field):
    widget = forms.widget_of(field)
    if widget in ("select", "checkboxes"):
        source = getattr(field, "child_relation", field)
        if isinstance(source, Ref):
            first = (source.offered() if source.offered else source.get_queryset()).first()
        else:
            first = next(filter(None, source.choices))
        return [first] if widget == "checkboxes" else first
    if "password" in name:
        return PASSWORD
    if name == "compound":
        return "H2S"
    if isinstance(field, DateTimeField | DateField):
        return clock.today() if isinstance(field, DateField) else clock.now() - timedelta(seconds=1)
    return {
        "rows": [{}],
        "number": max(getattr(field, "min_value", None) or 0, 1),
        "file": SimpleUploadedFile("note.txt", b"Another note"),
        "checkbox": True,
        "yes-no": True,
    }.get(widget, f"Test{next(_numbers)}")


def _as_fields(typed, prefix=""):
    for name, value in typed.items():
        if isinstance(value, dict):
            yield from _as_fields(value, f"{prefix}{name}.")
        elif isinstance(value, list) and value and isinstance(value[0], dict):
            for index, row in enumerate(value):
                yield from _as_fields(row, f"{prefix}{name}[{index}].")
        elif value not in ("", []):
            yield prefix + name, value
