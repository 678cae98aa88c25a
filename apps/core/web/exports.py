from datetime import date
from decimal import Decimal
from functools import cache
from typing import Any

from django.http.response import HttpResponseBase
from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from apps.core import clock
from apps.core.roles import Actor
from apps.core.spreadsheets import spreadsheet
from apps.core.web import listing, paging
from apps.core.web.columns import as_text
from apps.core.web.declarations import Query, Resource


@cache
def export_query(resource: Resource) -> Query:
    """The list as it is filtered and sorted, whole, as a spreadsheet."""

    def export(*, actor: Actor, file_format: str, wanted: dict[str, Any]) -> HttpResponseBase:
        records = paging.in_order(listing.select(resource, actor, wanted), *listing.sort_order(resource, wanted))
        headings = [column.heading(resource.model) for column in resource.columns]
        rows = ([_cell(c.value(record)) for c in resource.columns] for record in records.iterator(chunk_size=500))
        return spreadsheet(f"{resource.path}-{clock.today()}", file_format, headings, rows)

    fields = {"file_format": serializers.ChoiceField(["csv", "xlsx"], default="csv"), "validate": _apart}
    wanted = type(f"{resource.model.__name__}Export", (listing.list_input(resource),), fields)
    return Query("export", _("Export"), export, wanted, media_type="*/*", on_list=True, tone="hidden")


def _apart(serializer: Any, values: dict[str, Any]) -> dict[str, Any]:
    """Filters stay out of the handler's keywords, where one named `actor` would collide with the person asking."""
    return {"file_format": values.pop("file_format"), "wanted": values}


def _cell(value: object) -> object:
    keeps_type = isinstance(value, float | Decimal | int | date | None) and not isinstance(value, bool)
    return value if keeps_type else as_text(value)
