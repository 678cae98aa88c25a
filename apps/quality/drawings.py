"""Control charts and trends, as `apps.core.charts` draws them."""

from collections.abc import Callable, Container
from typing import Any, Literal

from django.utils.translation import gettext as _

from apps.core import conventions
from apps.core.charts import Chart, Limit, Marker, Point, Series
from apps.core.sentences import translated
from apps.quality.queries.charts import Judged, Window
from apps.quality.queries.trends import TrendPoint, TrendSeries
from gcsulfur.conformity import Outcome
from gcsulfur.statistics.run_rules import RunRule

_ON_INDIVIDUALS = set(RunRule) - {RunRule.EWMA, RunRule.MOVING_RANGE}
_OUTSIDE = (Outcome.OUT, Outcome.CONDITIONALLY_OUT)


def control_charts(window: Window) -> list[Chart]:
    """Individuals, moving range and, once there are limits, EWMA."""
    limits = window.limits or {}
    markers = [Marker(event.at, event.description, event.record.get_absolute_url()) for event in window.events]
    span = [*(one.point.at for one in window.points), *(marker.x for marker in markers)]

    def draw(
        title: str, value: Callable[[Judged], Any], rules: Container[str], lines: list[Limit], **more: Any
    ) -> Chart:
        points = [_point(one, value(one), rules) for one in window.points if value(one) is not None]
        series = [Series(title, points, "joined")]
        unit = translated(window.chart.unit)
        more["x_span"] = span
        return Chart(title=title, x_label=_("Injected"), y_label=unit, series=series, limits=lines, digits=5, **more)

    individuals = _lines(limits, "centre", "lower", "upper")
    if limits:
        sides = (1,) if limits["lower"] is None else (1, -1)
        individuals += [Limit(limits["centre"] + side * 2 * limits["sigma"], "2σ", "warn") for side in sides]
    ewma = _lines(limits, "centre", "ewma_lower", "ewma_upper")
    ranges = _lines(limits, "mean_moving_range", "", "moving_range_upper")
    charts = [
        draw(_("Individual values"), lambda one: one.value, _ON_INDIVIDUALS, individuals, markers=markers),
        draw(
            _("Moving range"),
            lambda one: one.moving_range,
            {RunRule.MOVING_RANGE},
            ranges,
            short=True,
            y_from_zero=True,
        ),
    ]
    if limits:
        charts.append(draw(_("Weighted moving average (EWMA)"), lambda one: one.ewma, {RunRule.EWMA}, ewma, short=True))
    return charts


def _lines(limits: dict[str, Any], centre: str, lower: str, upper: str) -> list[Limit]:
    named: list[tuple[str, str, Literal["", "bad"]]] = [
        (centre, _("Centre"), ""),
        (lower, _("Lower limit"), "bad"),
        (upper, _("Upper limit"), "bad"),
    ]
    return [Limit(limits[key], label, tone) for key, label, tone in named if limits.get(key) is not None]


def _point(one: Judged, value: float, rules: Container[str]) -> Point:
    broken = [breach.rule for breach in one.breaches if breach.rule in rules]
    words = [
        one.point.run.number,
        *([_("not detected")] if one.point.value is None else []),
        *(translated(r.label) for r in broken),
    ]
    beyond = any(rule is RunRule.BEYOND_LIMIT or rule not in _ON_INDIVIDUALS for rule in broken)
    tone: Literal["", "bad", "warn"] = "bad" if beyond else "warn" if broken else ""
    return Point(one.point.at, value, " · ".join(words), one.point.run.get_absolute_url(), tone)


def trend_chart(trend: TrendSeries) -> Chart:
    numbers = [point for point in trend.points if point.amount.value is not None]
    under = [point for point in trend.points if point.amount.qualifier in ("not_detected", "below_limit")]
    series = [
        Series(_("Result"), [_result(point, point.amount.value) for point in numbers], "joined"),
        Series(
            _("Not quantified, drawn at its reporting limit"), [_result(p, p.amount.reporting_limit) for p in under]
        ),
    ]
    bounds = ((trend.minimum, _("Minimum %s")), (trend.maximum, _("Maximum %s")))
    return Chart(
        title=f"{trend.title}, {conventions.localised(trend.basis)}"
        + (f" · {trend.specification}" if trend.specification else ""),
        x_label=_("Collected"),
        y_label=trend.unit,
        series=series,
        limits=[Limit(y, label % conventions.number_text(y), "outside") for y, label in bounds if y is not None],
        y_from_zero=True,
        digits=3,
    )


def _result(point: TrendPoint, value: float | None) -> Point:
    words = [point.result.sample.number]
    if point.amount.qualifier == "over_range":
        words.append(_("at least this"))
    if point.outcome and point.outcome != Outcome.CONFORMS:
        words.append(translated(Outcome(point.outcome).label))
    tone: Literal["", "outside"] = "outside" if point.outcome in _OUTSIDE else ""
    return Point(point.collected_at, value or 0.0, " · ".join(words), point.result.get_absolute_url(), tone)
