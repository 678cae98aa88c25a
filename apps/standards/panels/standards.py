"""What the pages and forms of a standard are given."""

from collections.abc import Iterator
from datetime import datetime
from typing import Any

from django.http.response import HttpResponseBase
from django.utils.html import format_html, format_html_join
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from apps.core import attachments, clock
from apps.core.charts import Chart, Limit, Point, Series
from apps.core.roles import KEEPERS
from apps.core.spreadsheets import spreadsheet
from apps.core.web import badge
from apps.methods.queries import catalogue
from apps.standards import delivery, reliance
from apps.standards.models import Standard, StandardVersion
from apps.standards.services._versions import MIXTURE_FIELDS, SETTING_FIELDS, carried

_VERSIONS_SHOWN = 10
_READINGS_PLOTTED = 200
_READINGS_SHOWN = 6
_RELIANT_SHOWN = 200
_TONES = {"in_use": "good", "awaiting_assay": "busy", "suspended": "bad", "withdrawn": "bad", "retired": "quiet"}


def status(standard: Standard) -> str:
    if standard.status == Standard.Status.IN_USE and standard.is_expired:
        return badge(_("Expired"), "bad")
    if standard.status == Standard.Status.IN_USE and any(t.status != "ready" for t in standard.current.tube_list):
        return badge(_("Tube unfit"), "bad")
    return badge(standard.get_status_display(), _TONES[standard.status])


def held(version: StandardVersion, most: int | None = None) -> str:
    """Neither a line nor a shortened list may end inside a number, or between it and its compound."""
    if version.source == StandardVersion.Source.SETTING:
        return version.in_brief
    shown = [f"{row['compound']} {version.as_text(row['value'])}" for row in version.components[:most]]
    shown[-1] += f" {version.unit}"
    listed = format_html_join("; ", '<span class="text-nowrap">{}</span>', zip(shown))
    others = len(version.components) - len(shown)
    return (
        format_html("{}; {}", listed, ngettext("and %d other", "and %d others", others) % others) if others else listed
    )


def contents(standard: Standard, actor: Any) -> dict[str, Any]:
    version, compounds = standard.current, catalogue()
    rows = [
        {
            "compound": compounds[row["compound"]],
            "value": version.as_text(row["value"]),
            "uncertainty": version.as_text(
                version.uncertainty_pct if row["uncertainty_pct"] is None else row["uncertainty_pct"]
            ),
        }
        for row in version.components
    ]
    return {
        "version": version,
        "may_correct": actor.has_any_role(KEEPERS),
        "rows": rows,
        "delivers": delivery.delivered(standard),
        "parts": standard.parts.select_related("parent").order_by("pk"),
        "traceability": standard.traceability(),
    }


def versions(standard: Standard, _actor: Any) -> dict[str, Any]:
    kept = standard.versions.select_related("corrects", "correction").prefetch_related("tubes")
    return {"versions": kept.order_by("-place", "-number")[:_VERSIONS_SHOWN]}


def pressures(standard: Standard, _actor: Any) -> dict[str, Any]:
    readings = list(standard.pressures.filter(is_void=False).order_by("-at", "-pk")[:_READINGS_PLOTTED])
    if len(readings) < 2:
        return {"readings": readings}
    latest, lowest_kpa = readings[0], standard.minimum_pressure_kpa
    points = [Point(one.at, one.pressure_kpa / latest.kpa_per_unit, url=one.get_absolute_url()) for one in readings]
    plot = Chart(
        title=_("Pressure against time"),
        x_label=_("Read"),
        y_label=latest.unit,
        series=[Series(_("Reading"), points[::-1], "joined")],
        limits=[] if lowest_kpa is None else [Limit(lowest_kpa / latest.kpa_per_unit, _("Lowest usable"), "bad")],
        y_from_zero=True,
        short=True,
        table=False,
    )
    return {"readings": readings[:_READINGS_SHOWN], "plot": plot}


def last_unit(standard: Standard, _actor: Any) -> dict[str, Any]:
    last = standard.pressures.order_by("pk").last()
    return {"unit": last.unit} if last else {}


def as_it_stands(version: StandardVersion, _actor: Any = None) -> dict[str, Any]:
    return carried(version, (*MIXTURE_FIELDS, *SETTING_FIELDS)) | {"tubes": version.tube_list}


def awaiting_values(standard: Standard, _actor: Any) -> dict[str, Any]:
    """The old concentrations are left out, so that none passes for a new one."""
    version = standard.current
    kept = carried(version, ("unit", "balance_gas", "balance_g_mol", *(["expires_on"] if standard.is_blend else [])))
    return kept | {"components": [{"compound": code} for code in version.compounds]}


def store_document(*, document: Any = None, **others: Any) -> dict[str, Any]:
    return {**others, "document": (attachments.write_upload(document, "document"), document.name) if document else None}


def as_of(*, standard: Standard, at: datetime | None = None, **_others: Any) -> dict[str, Any]:
    return {
        "version": standard.version_at(at),
        "delivers": delivery.delivered(standard, at),
        "run_file_entry": standard.run_file_entry(at),
        "traceability": standard.traceability(at),
    }


def flow(*, standard: Standard, wanted_ppmv: float, compound: str = "", **_others: Any) -> delivery.Flow:
    return delivery.flow_for(standard, wanted_ppmv, compound)


def rested_on(*, standard: Standard, **_others: Any) -> dict[str, Any]:
    """The API and the export list everything. The page shows the newest of each kind."""
    groups = reliance.resting_on(standard)

    def shown() -> list[dict[str, Any]]:
        counted = [(group, group.records.count()) for group in groups]
        return [{"title": g.title, "count": count, "rows": list(_rows(g, _RELIANT_SHOWN))} for g, count in counted]

    return {"results": {group.key: _rows(group) for group in groups}, "shown": shown}


def export_rested_on(*, standard: Standard, file_format: str, **_others: Any) -> HttpResponseBase:
    rows = [[str(g.title), row["name"], row["description"]] for g in reliance.resting_on(standard) for row in _rows(g)]
    name = f"rested-on-{standard.code}-{clock.today()}"
    return spreadsheet(name, file_format, [_("Kind"), _("Record"), _("Details")], rows)


def _rows(group: reliance.Reliant, limit: int | None = None) -> Iterator[dict[str, Any]]:
    for one in group.records[:limit].iterator(chunk_size=500):
        yield {"id": one.pk, "name": str(one), "description": str(group.describe(one)), "page": one.get_absolute_url()}
