from typing import Any

from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from apps.calibrations import panels, queries
from apps.calibrations import serializers as api
from apps.calibrations.factor_history import factor_history
from apps.calibrations.models import Calibration
from apps.core.web import Column, Filter, Menu, Panel, Query, Resource, badge, extend, register
from apps.instruments.models import Instrument
from apps.methods.models import MethodVersion
from apps.methods.queries import current_versions

_RECENT_SHOWN = 5


def _standing(calibration: Calibration) -> str:
    if calibration.status != Calibration.Status.CURRENT:
        return badge(calibration.get_status_display(), "quiet")
    return badge(calibration.get_verdict_display(), panels.TONES[calibration.verdict])


def _run(calibration: Calibration) -> str:
    url = calibration.run_url
    return format_html('<a href="{}">{}</a>', url, calibration.run_number) if url else calibration.run_number


def _standards(calibration: Calibration) -> str:
    return panels.links(calibration.standards.all())


def _linearity(instrument: Instrument) -> list[queries.LinearityStanding]:
    standings = map(queries.linearity_standing, current_versions().filter(instrument=instrument))
    return [standing for standing in standings if standing.required or standing.study]


def _on_instrument(instrument: Instrument, _actor: object) -> dict[str, Any]:
    current = instrument.calibrations.filter(status=Calibration.Status.CURRENT).defer("result_text")
    recent = current.order_by("-calibrated_at", "-pk")[:_RECENT_SHOWN]
    return {"standings": _linearity(instrument), "recent": [(found, _standing(found)) for found in recent]}


register(
    Resource(
        path="calibrations",
        model=Calibration,
        output=api.CalibrationOutput,
        list_output=api.CalibrationSummaryOutput,
        queryset=lambda: (
            Calibration.objects.select_related("instrument", "method_version__instrument")
            .prefetch_related("standards")
            .defer("result_text")
        ),
        menu=Menu.QUALITY,
        menu_order=10,
        ordering="-calibrated_at",
        columns=[
            Column("title", _("calibration")),
            Column("calibrated_at"),
            Column("instrument", sort=""),
            Column("method", sort=""),
            Column("standards", html=_standards, minor=True),
            Column("levels", sort="", minor=True),
            Column("linearity", html=panels.linearity_cell, sort=""),
            Column("verdict", html=_standing, sort=""),
            Column("status", export_only=True, sort=""),
        ],
        facts=[
            Column("calibrated_at"),
            Column("run_number", html=_run),
            Column("instrument"),
            Column("method_version"),
            Column("standards", html=_standards),
            Column("levels"),
            Column("linearity", html=panels.linearity_cell),
            Column("supersedes"),
        ],
        filters=[
            Filter("instrument"),
            Filter("method"),
            Filter("verdict"),
            Filter("linearity"),
            Filter("status"),
            Filter("calibrated_at"),
        ],
        status=Column("verdict", html=_standing),
        empty=_("A calibration is recorded whenever a run with calibration injections is evaluated."),
        panels=[
            Panel("calibrations/standing.html", panels.standing, order=-10),
            Panel("calibrations/curves.html", panels.curves),
        ],
    )
)

extend(
    Instrument,
    queries=[
        Query(
            "response-factors",
            _("Response factors"),
            lambda actor, instrument, **chosen: factor_history(instrument, **chosen),
            api.FactorHistoryInput,
            api.FactorHistoryOutput,
            template="calibrations/factor_history.html",
            tone="hidden",
        ),
        Query(
            "linearity",
            _("The linearity in force, and when it is due"),
            lambda actor, instrument: {"results": _linearity(instrument)},
            output=api.InstrumentLinearityOutput,
            tone="hidden",
        ),
    ],
    panels=[Panel("calibrations/on_instrument.html", _on_instrument, order=5)],
)

extend(
    MethodVersion,
    queries=[
        Query(
            "usable-calibrations",
            _("Calibrations that a run may use in place of its own"),
            lambda actor, method_version, at=None: {"results": queries.usable_calibrations(method_version, at)},
            api.UsableCalibrationsInput,
            api.UsableCalibrationsOutput,
            tone="hidden",
        )
    ],
)
