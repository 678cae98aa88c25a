"""A chart laid out for `core/chart.html`. Places are percentages, so it fills any width and its text keeps its size."""

import math
from datetime import datetime
from itertools import accumulate, pairwise
from typing import Any

from django.utils.translation import gettext as _

from apps.core.charts import _axes
from apps.core.charts._parts import Chart, Limit, Point, Series, X
from apps.core.web.columns import as_text

_COLOURS = 6
_SERIES_SHAPES = (
    "M-4 0a4 4 0 1 0 8 0a4 4 0 1 0-8 0",
    "M-3.5-3.5h7v7h-7z",
    "M0-5 5 0 0 5-5 0z",
    "M0 5 5-4H-5z",
    "M-1.5-5h3v3.5H5v3H1.5V5h-3V1.5H-5v-3h3.5z",
    "M-4-5 5 0-4 5z",
)
_TONE_SHAPES = {"bad": "M-5-5 5 5M-5 5 5-5", "warn": "M0-6.5 6 4.5H-6z", "outside": "M0-7 7 0 0 7-7 0z"}
_LABEL_HEIGHT_PCT = 5.5


def layout(chart: Chart) -> dict[str, Any]:
    drawable = [[point for point in series.points if _can_draw(chart, point)] for series in chart.series]
    points = [point for group in drawable for point in group]
    if not points:
        return {"chart": chart}
    limits = [one for one in chart.limits if _fits(one.y, chart.log_y)]
    markers = [one for one in chart.markers if _fits(_number(one.x), chart.log_x)]
    xs, ys = [_number(one.x) for one in points + markers], [one.y for one in points + limits]
    xs += map(_number, chart.x_span)
    if isinstance(points[0].x, datetime):
        across = _axes.over_time(xs)
    elif chart.x_counts:
        across = _axes.linear(xs, from_zero=chart.x_from_zero, least_step=1)
    else:
        across = _axes.logarithmic(xs) if chart.log_x else _axes.linear(xs, from_zero=chart.x_from_zero)
    up = _axes.logarithmic(ys) if chart.log_y else _axes.linear(ys, from_zero=chart.y_from_zero)
    series = [
        _series(chart, index, one, group, across, up)
        for index, (one, group) in enumerate(zip(chart.series, drawable, strict=True))
        if group
    ]
    toned = {point.tone for point in points}
    tones = {
        "bad": _("Out of limits"),
        "warn": _("Warning"),
        "unused": _("Not used"),
        "outside": _("Out of specification"),
    }
    return {
        "chart": chart,
        "over_time": isinstance(points[0].x, datetime),
        "x_ticks": [(_left(across, value), text) for value, text in across.ticks],
        "y_ticks": [(_top(up, value), text) for value, text in up.ticks],
        "series": series,
        "limits": _limits(chart, limits, up),
        "has_labels": any(limit.label for limit in limits),
        "markers": [
            {"x": _left(across, one.x), "marker": one, "when": as_text(one.x, chart.digits), "number": number}
            for number, one in enumerate(sorted(markers, key=lambda one: _number(one.x)), 1)
        ],
        "tones": [
            {"tone": tone, "name": name, "shape": _TONE_SHAPES.get(tone, _SERIES_SHAPES[0])}
            for tone, name in tones.items()
            if tone in toned
        ],
        "rows": [
            _row(chart, one, point) | {"state": tones.get(point.tone, "")}
            for one in chart.series
            if one.style in ("points", "joined")
            for point in one.points
        ],
    }


def _series(
    chart: Chart, index: int, series: Series, points: list[Point], across: _axes.Axis, up: _axes.Axis
) -> dict[str, Any]:
    shape, marked = _SERIES_SHAPES[index % _COLOURS], series.style in ("points", "joined")
    line = " ".join(f"{_left(across, point.x)},{_top(up, point.y)}" for point in points if point.tone != "unused")
    marks = [
        _row(chart, series, point)
        | {"left": _left(across, point.x), "top": _top(up, point.y), "shape": _TONE_SHAPES.get(point.tone, shape)}
        for point in (points if marked else ())
    ]
    return {
        "name": series.name,
        "style": series.style,
        "colour": index % _COLOURS,
        "shape": shape if marked else "",
        "line": "" if series.style == "points" else line,
        "marks": marks,
    }


def _row(chart: Chart, series: Series, point: Point) -> dict[str, Any]:
    return {"series": series.name, "point": point, "x": _words(chart, point.x), "y": _words(chart, point.y)}


def _limits(chart: Chart, limits: list[Limit], up: _axes.Axis) -> list[dict[str, Any]]:
    """From the top down. Where labels crowd, warning lines go without, lest a label stand by another's line."""
    height = _LABEL_HEIGHT_PCT * (2 if chart.short else 1)
    ordered = sorted(limits, key=lambda one: -one.y)
    tops = {index: float(_top(up, limit.y)) for index, limit in enumerate(ordered) if limit.label}
    if any(lower - upper < height for upper, lower in pairwise(tops.values())):
        tops = {index: top for index, top in tops.items() if ordered[index].tone != "warn"} or tops
    places = {index: f"{top:.2f}" for index, top in zip(tops, _apart(list(tops.values()), height), strict=True)}
    return [
        {"y": _top(up, limit.y), "label_y": places.get(index, ""), "limit": limit, "value": _words(chart, limit.y)}
        for index, limit in enumerate(ordered)
    ]


def _apart(wanted: list[float], gap: float) -> list[float]:
    """Halfway between pushing each down from the one above, and each up from the one below."""
    down = accumulate(wanted, lambda above, place: max(place, above + gap))
    up = list(accumulate(reversed(wanted), lambda below, place: min(place, below - gap)))
    return [(one + other) / 2 for one, other in zip(down, reversed(up), strict=True)]


def _words(chart: Chart, value: X | None) -> str:
    return "—" if value is None or not math.isfinite(_number(value)) else as_text(value, chart.digits)


def _can_draw(chart: Chart, point: Point) -> bool:
    return point.x is not None and _fits(_number(point.x), chart.log_x) and _fits(point.y, chart.log_y)


def _fits(value: float | None, logarithmic: bool) -> bool:
    return value is not None and math.isfinite(value) and (value > 0 or not logarithmic)


def _number(x: X) -> float:
    return x.timestamp() if isinstance(x, datetime) else x


def _left(axis: _axes.Axis, x: X) -> str:
    return f"{100 * axis.share(_number(x)):.2f}"


def _top(axis: _axes.Axis, y: float) -> str:
    return f"{100 * (1 - axis.share(y)):.2f}"
