"""The pages to time, found by walking the resource registry. Their names are the same in a lab of any size."""

from collections.abc import Iterator
from datetime import timedelta
from typing import Any
from urllib.parse import urlencode

from django.db.models import Min
from django.test import Client as Browser
from django.utils import timezone
from rest_framework import serializers

from apps.accounts.models import User
from apps.accounts.services import issue_token_for
from apps.core import clock
from apps.core.models import AuditEvent
from apps.core.web import Ref, Resource, listing
from apps.core.web.registry import resource_for, resources
from apps.quality.models import ControlChart
from apps.runs.models import Run
from apps.samples.models import Sample
from benchmarks.inside.copying import FIRST_LABEL

Parameters = dict[str, Any]

_SEARCHES = {
    "a rare word": f"{FIRST_LABEL + 3}07",
    "a common word": "pipeline",
    "two common words": "northern inlet",
    "nothing found": "zeolite",
}


def credentials(sessions: int) -> dict[str, Any]:
    people = ("supervisor", "analyst", "reception", "admin", "client")
    return {
        "tokens": {name: issue_token_for(name) for name in people[:3]},
        "sessions": {name: [_session(name) for _ in range(sessions)] for name in people},
    }


def pages() -> list[dict[str, Any]]:
    """Each has a `group`, `name`, `user` and `path`. A list also has `rows`: how many it would show."""
    sample = Sample.objects.filter(status=Sample.Status.REPORTED).latest("pk")
    run = Run.objects.filter(status=Run.Status.APPROVED).latest("pk")
    chart = ControlChart.objects.filter(instrument=run.instrument, points__run=run).earliest("pk")
    single = [
        *(("home", name, name, "/") for name in ("supervisor", "analyst", "reception", "client")),
        *(("search", name, "supervisor", f"/search/?{urlencode({'q': q})}") for name, q in _SEARCHES.items()),
        ("sample", "sample", "supervisor", sample.get_absolute_url()),
        ("run", "run", "supervisor", run.get_absolute_url()),
        ("chart", "control chart", "supervisor", chart.get_absolute_url()),
        ("lists", "review", "supervisor", "/review/"),
    ]
    found = [dict(zip(("group", "name", "user", "path"), page, strict=True)) for page in single]
    return found + [page for resource in resources() if not resource.single for page in _lists(resource)]


def _session(username: str) -> str:
    browser = Browser()
    browser.force_login(User.objects.get(username=username))
    return browser.cookies["sessionid"].value


def _lists(resource: Resource) -> Iterator[dict[str, Any]]:
    users = User.objects.in_bulk(("supervisor", "admin", "client"), field_name="username")
    reader = next(user for user in (users["supervisor"], users["admin"]) if user.has_any_role(resource.readers))
    views = [(reader, name, parameters) for name, parameters in _views(resource)]
    if users["client"].has_any_role(resource.readers):
        views.append((users["client"], "for a client", {}))
    for user, name, parameters in views:
        wanted = listing.list_input(resource)(data=parameters, context={"actor": user})
        wanted.is_valid(raise_exception=True)
        matching = listing.select(resource, user, wanted.validated_data).order_by().values("pk")
        yield {
            "group": "lists",
            "name": f"{resource.path} {name}".strip(),
            "user": user.username,
            "path": f"/{resource.path}/?{urlencode(parameters)}",
            "rows": len(matching[: listing.PAGE_SIZE]),
        }


def _views(resource: Resource) -> Iterator[tuple[str, Parameters]]:
    yield "", {}
    sortable = listing.sort_keys(resource)
    for column in resource.columns:
        if column.name in sortable and not column.export_only:
            yield from ((f"ordering={key}", {"ordering": key}) for key in (column.name, f"-{column.name}"))
    if resource.model.searched:
        yield from ((f"search: {name}", {"search": _SEARCHES[name]}) for name in ("a common word", "nothing found"))
    for name, field in listing.list_input(resource)().fields.items():
        if name not in ("search", "ordering", "page_size"):
            yield from _filtered(resource, name, field)


def _filtered(resource: Resource, name: str, field: Any) -> Iterator[tuple[str, Parameters]]:
    if isinstance(field, serializers.ChoiceField | serializers.BooleanField):
        yield from ((f"{name}={value}", {name: value}) for value in getattr(field, "choices", ("true", "false")))
    elif isinstance(field, Ref):
        records = field.model._default_manager.order_by("pk")
        for which, record in {"oldest": records.first(), "newest": records.last()}.items():
            if record:
                yield f"{name}: the {which}", {name: record.reference}
    elif isinstance(field, serializers.IntegerField):
        yield name, {name: 1}
    elif isinstance(field, serializers.DateTimeField):
        yield f"{name}: yesterday", {name: (clock.now() - timedelta(days=1)).isoformat(), "ordering": "updated_at"}
    elif isinstance(field, serializers.DateField):
        week = timedelta(days=7)
        if name.endswith("_from"):
            first = Sample.objects.filter(pk__gt=2).aggregate(at=Min("collected_at"))["at"]
            day, last = timezone.localdate(first), name.removesuffix("_from") + "_to"
            yield f"{name}: a week ago", {name: clock.today() - week}
            yield f"{name}: the first week", {name: day, last: day + week}
        else:
            yield f"{name}: a week ago", {name: clock.today() - week}
    elif resource.model is AuditEvent:
        newest = f"{resource_for(Sample).path}/{Sample.objects.latest('pk').pk}"
        yield name, {name: newest if name == "about" else "sample.received"}
    else:
        yield name, {name: "H2S"}
