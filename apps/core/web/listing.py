"""Searching, filtering and sorting a resource's records, for its page, its API and its exports alike."""

from collections.abc import Callable
from copy import deepcopy
from datetime import date, datetime, time, timedelta
from functools import cache, partial
from typing import Any

from django.db import models
from django.utils import timezone
from django.utils.text import capfirst, format_lazy
from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from apps.core.roles import Actor
from apps.core.search import search
from apps.core.web.columns import Filter, model_field
from apps.core.web.declarations import Resource
from apps.core.web.fields import Input, Moment, Ref

PAGE_SIZE = 50
MAX_PAGE_SIZE = 500

Records = models.QuerySet[Any]
Narrowing = Callable[[Records, Any], Records]

_HIDDEN = {"input_type": "hidden"}


def sort_keys(resource: Resource) -> dict[str, str]:
    """What `ordering` may name -> the dotted field behind it."""
    columns = {column.name: column.sort_field(resource.model) for column in resource.columns}
    always = {name: name for name in ("id", "updated_at", resource.ordering.lstrip("-"))}
    return {**always, **{name: field for name, field in columns.items() if field}}


@cache
def list_input(resource: Resource) -> type[Input]:
    orderings = [sign + name for name in sort_keys(resource) for sign in ("", "-")]
    fields = {
        "search": serializers.CharField(label=_("Search"), required=False, allow_blank=True, max_length=200),
        **{name: field for name, (field, _narrow) in _filters(resource).items()},
        "updated_since": Moment(required=False, style=_HIDDEN, help_text="Only records changed at or after this."),
        "ordering": serializers.ChoiceField(orderings, required=False, style=_HIDDEN),
        "page_size": serializers.IntegerField(min_value=1, max_value=MAX_PAGE_SIZE, required=False, style=_HIDDEN),
    }
    return type(f"{resource.model.__name__}Filters", (Input,), fields)


def select(resource: Resource, actor: Actor, wanted: dict[str, Any]) -> Records:
    records = resource.visible_to(actor)
    for name, (_field, narrow) in _filters(resource).items():
        if wanted.get(name) not in (None, ""):
            records = narrow(records, wanted[name])
    if since := wanted.get("updated_since"):
        records = records.filter(updated_at__gte=since)
    return search(records, wanted["search"]) if wanted.get("search") else records


def sort_order(resource: Resource, wanted: dict[str, Any]) -> tuple[str, bool]:
    """The dotted field, and whether it runs downwards."""
    ordering = ordering_of(resource, wanted)
    name = ordering.lstrip("-")
    is_named = ordering in (wanted.get("ordering"), resource.ordering)
    return sort_keys(resource)[name] if is_named else name, ordering.startswith("-")


def ordering_of(resource: Resource, wanted: dict[str, Any]) -> str:
    """Newest first means by the date that is filtered on, if any: one index then both finds and orders the page."""
    if wanted.get("ordering") or resource.ordering != "-id":
        return wanted.get("ordering") or resource.ordering
    dated = (one for one in resource.filters if wanted.get(f"{one.name}_from") or wanted.get(f"{one.name}_to"))
    return next((f"-{one.source or one.name}" for one in dated if one.field is None), resource.ordering)


@cache
def _filters(resource: Resource) -> dict[str, tuple[Any, Narrowing]]:
    return {name: pair for declared in resource.filters for name, pair in _expand(resource, declared).items()}


def _expand(resource: Resource, declared: Filter) -> dict[str, tuple[Any, Narrowing]]:
    source = declared.source or declared.name
    path = source.replace(".", "__")
    if declared.field is not None:
        return {declared.name: (deepcopy(declared.field), declared.apply or partial(_matching, path))}
    column = model_field(resource.model, source)
    label = declared.label or capfirst(column.verbose_name)
    if isinstance(column, models.DateField):
        timed = isinstance(column, models.DateTimeField)
        first = serializers.DateField(label=format_lazy(_("{} from"), label), required=False)
        last = serializers.DateField(label=format_lazy(_("{} to"), label), required=False)
        return {
            f"{declared.name}_from": (first, partial(_bounded, f"{path}__gte", 0, timed)),
            f"{declared.name}_to": (last, partial(_bounded, f"{path}__lt", 1, timed)),
        }
    field: Any
    if column.is_relation:
        field = Ref(column.related_model, label=label, required=False)
    elif column.choices:
        field = serializers.ChoiceField(list(column.choices), label=label, required=False)
    elif isinstance(column, models.BooleanField):
        field = serializers.BooleanField(label=label, required=False, allow_null=True)
    else:
        field = serializers.CharField(label=label, required=False, max_length=200)
    return {declared.name: (field, partial(_matching, path))}


def _matching(path: str, records: Records, value: Any) -> Records:
    return records.filter(**{path: value})


def _bounded(lookup: str, days_on: int, timed: bool, records: Records, day: date) -> Records:
    edge = min(max(day, date(1900, 1, 1)), date(9000, 1, 1)) + timedelta(days=days_on)
    return records.filter(
        **{lookup: datetime.combine(edge, time(), timezone.get_current_timezone()) if timed else edge}
    )
