from typing import Any

from django.db.models import Exists, OuterRef, QuerySet
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.utils.translation import ngettext
from rest_framework import serializers

from apps.core.conventions import localised
from apps.core.sentences import translated
from apps.core.web import Action, Column, Filter, Menu, Panel, Query, Resource, badge, extend, register
from apps.instruments.models import Instrument
from apps.quality import drawings, services
from apps.quality.models import ControlChart, Signal
from apps.quality.queries.charts import Window, open_signals, window
from apps.quality.serializers import charts as api
from apps.quality.services.charts import related_signals
from apps.runs.models import Run

_SHOWN = 10
_BASELINE_HELP = _("Choose a period when all was well. It needs 10 points, and 20 or more are better.")
_STATE = Column(
    "state",
    _("status"),
    html=lambda chart: badge(chart.state, "warn" if chart.has_open_signal else "good" if chart.limits else "quiet"),
)
_SIGNAL_STATUS = Column("status", tones={Signal.Status.OPEN: "warn", Signal.Status.CLOSED: "good"})


def _charts() -> QuerySet[ControlChart]:
    is_open = Signal.objects.filter(chart=OuterRef("pk"), status=Signal.Status.OPEN)
    charts: QuerySet[Any] = ControlChart.objects.select_related("instrument")
    return charts.annotate(has_open_signal=Exists(is_open))


def _drawn(shown: Window) -> dict[str, Any]:
    return {"window": shown, "charts": drawings.control_charts(shown)}


def _points(*, actor: Any, chart: ControlChart, **which: Any) -> dict[str, Any]:
    shown = window(chart, **which)
    return {**_drawn(shown), **vars(shown), "limits": shown.limits}


def _signals(chart: ControlChart, _actor: Any) -> dict[str, Any]:
    return {"signals": chart.signals.select_related("run", "closed_by").order_by("-at")[:_SHOWN]}


def _still_open(chart: ControlChart, _actor: Any) -> dict[str, Any]:
    return {"signal": open_signals().filter(chart=chart).first()}


def _to_the_waiting_run(signal: Signal, _record: Any) -> str:
    """A signal is mostly closed in the middle of a review."""
    waiting = (
        Run.objects.filter(status=Run.Status.SUBMITTED, chart_points__chart=signal.chart_id).order_by("-pk").first()
    )
    return waiting.get_absolute_url() if waiting else signal.get_absolute_url()


def _fixed(outcome: dict[str, list[Any]]) -> str:
    fixed, left = len(outcome["fixed"]), len(outcome["skipped"])
    said = ngettext("%d chart has new limits.", "%d charts have new limits.", fixed) % fixed
    skipped = ngettext(
        "%d has too few points or no scatter in that period.",
        "%d have too few points or no scatter in that period.",
        left,
    )
    skipped %= left
    return f"{said} {skipped}" if outcome["skipped"] else said


register(
    Resource(
        path="control-charts",
        model=ControlChart,
        argument="chart",
        output=api.ControlChartOutput,
        queryset=_charts,
        menu=Menu.QUALITY,
        menu_order=20,
        ordering="id",
        columns=[
            Column("title", _("chart")),
            Column("instrument"),
            Column("method"),
            _STATE,
            Column("centre", digits=4),
            Column("sigma", digits=2),
            Column("unit", html=lambda chart: translated(chart.unit), sort=""),
        ],
        facts=[
            *(Column(name) for name in ("instrument", "method")),
            Column("unit", html=lambda chart: translated(chart.unit)),
            Column("centre", digits=5),
            Column("sigma", digits=3),
            *(Column(name) for name in ("baseline_points", "baseline_from", "baseline_to")),
        ],
        filters=[
            *(Filter(name) for name in ("instrument", "method", "quantity")),
            Filter(
                "compound",
                field=serializers.CharField(label=_("Compound"), required=False, max_length=60),
                apply=lambda charts, code: charts.filter(compound__iexact=code),
            ),
            Filter(
                "has_open_signal",
                field=serializers.BooleanField(label=_("Open signal"), required=False, allow_null=True),
            ),
        ],
        status=_STATE,
        empty=_("Charts appear by themselves as runs are evaluated."),
        panels=[
            Panel("quality/chart_notice.html", _still_open, order=-20),
            Panel("quality/control_charts.html", lambda chart, _actor: _drawn(window(chart)), order=-10),
            Panel("quality/chart_signals.html", _signals),
        ],
        queries=[
            Query(
                "points",
                _("Earlier points"),
                _points,
                api.ChartWindowInput,
                api.ChartWindowOutput,
                template="quality/chart_points.html",
                tone="hidden",
            )
        ],
        actions=[
            Action(
                "fix-limits",
                _("Fix the limits"),
                services.fix_chart_limits,
                api.ChartBaselineInput,
                help=_BASELINE_HELP,
                template="quality/fix_limits.html",
                context=lambda chart, _actor: _drawn(window(chart)),
            ),
            Action(
                "fix-all-limits",
                _("Fix an instrument's limits"),
                services.fix_instrument_limits,
                api.InstrumentBaselineInput,
                on_list=True,
                output=api.FixedLimitsOutput,
                help=_BASELINE_HELP,
                tone="primary",
                done=_fixed,
                then=lambda outcome, _record: (
                    f"{reverse('control-charts:list')}?instrument={outcome['fixed'][0].instrument.code}"
                ),
            ),
        ],
    )
)

register(
    Resource(
        path="signals",
        model=Signal,
        output=api.SignalOutput,
        queryset=lambda: Signal.objects.select_related("chart__instrument", "run", "closed_by"),
        menu=Menu.QUALITY,
        menu_order=30,
        columns=[
            Column("chart.title", _("signal")),
            Column("chart.instrument", sort=""),
            Column("run", sort=""),
            Column("at"),
            Column("rule_labels", _("rules broken")),
            _SIGNAL_STATUS,
            *(
                Column(name, export_only=True, sort="")
                for name in ("value", "chart.unit", "cause", "action", "closed_by")
            ),
        ],
        facts=[
            *(Column(name) for name in ("chart", "run", "at")),
            Column("value", digits=5),
            Column("chart.unit", html=lambda signal: translated(signal.chart.unit)),
            *(Column(name) for name in ("cause", "action", "closed_by", "closed_at")),
        ],
        filters=[
            Filter("status"),
            Filter("instrument", "chart.instrument"),
            Filter("quantity", "chart.quantity"),
            Filter(
                "chart",
                field=serializers.IntegerField(
                    required=False, min_value=1, max_value=2**62, style={"input_type": "hidden"}
                ),
            ),
            Filter("at"),
        ],
        subtitle=lambda signal: localised(signal.message),
        status=_SIGNAL_STATUS,
        empty=_("A signal is raised when a point breaks a rule of a control chart whose limits are fixed."),
        panels=[Panel("quality/control_charts.html", lambda signal, _actor: _drawn(_around(signal)))],
        actions=[
            Action(
                "close",
                _("Close the signal"),
                services.close_signal,
                api.CloseSignalInput,
                applies=lambda signal: signal.is_open,
                tone="primary",
                template="quality/close_signal.html",
                context=lambda signal, _actor: {"related": related_signals(signal)},
                done=_("The signal is closed."),
                then=_to_the_waiting_run,
            )
        ],
    )
)


def _around(signal: Signal) -> Window:
    """An open signal is shown with all that came after it."""
    return window(signal.chart, None if signal.is_open else timezone.localdate(signal.closed_at or signal.at))


def _of_instrument(instrument: Instrument, _actor: Any) -> dict[str, Any]:
    return {
        "signals": open_signals().filter(chart__instrument=instrument)[:_SHOWN],
        "studies": instrument.detection_limit_studies.filter(status__in=("open", "adopted")).defer("findings_text"),
    }


extend(Instrument, panels=[Panel("quality/instrument.html", _of_instrument, order=40)])
