from collections import defaultdict
from dataclasses import dataclass
from datetime import date, datetime
from itertools import pairwise
from typing import Any

from django.db.models import Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.core.models import Record
from apps.quality.days import end_of
from apps.quality.models import ChartPoint, ControlChart, Signal
from gcsulfur.statistics import control_charts

POINTS_SHOWN = 100
_MOST_EVENTS = 40
# The EWMA is started this many points early, which gives it to a millionth at any length of history.
_LEAD_IN = 60


@dataclass(frozen=True)
class Judged:
    point: ChartPoint
    moving_range: float | None = None
    ewma: float | None = None
    breaches: tuple[control_charts.Signal, ...] = ()
    follows_breach: bool = False

    @property
    def value(self) -> float:
        return self.point.value or 0.0

    @property
    def rules(self) -> str:
        return " ".join(breach.rule for breach in self.breaches)

    @property
    def findings(self) -> list[dict[str, str]]:
        return [{"rule": one.rule, "title": one.rule.label, "message": one.message} for one in self.breaches]


@dataclass(frozen=True)
class Event:
    at: datetime
    kind: str
    description: str
    record: Record


@dataclass(frozen=True)
class Window:
    """A chart's points up to a day. `earlier_until` is the day that gives the ones before them."""

    chart: ControlChart
    points: list[Judged]
    events: list[Event]
    earlier_until: date | None

    @property
    def limits(self) -> dict[str, Any] | None:
        return limits_of(self.chart)


def open_signals() -> QuerySet[Signal]:
    """The newest first."""
    return Signal.objects.filter(status=Signal.Status.OPEN).select_related("chart__instrument", "run").order_by("-pk")


def limits_of(chart: ControlChart) -> dict[str, Any] | None:
    if (limits := chart.limits) is None:
        return None
    drawn = control_charts.control_chart((), limits)
    names = ("centre", "sigma", "lower", "upper", "mean_moving_range", "moving_range_upper", "provisional")
    figures = {name: getattr(limits, name) for name in names}
    figures |= {"ewma_lower": drawn.ewma_lower, "ewma_upper": drawn.ewma_upper}
    return figures | {"lower": None, "ewma_lower": None} if chart.is_one_sided else figures


def judge_points(chart: ControlChart, points: list[ChartPoint]) -> list[Judged]:
    """Consecutive points by the limits in force, which say nothing of those before their period."""
    limits, start = chart.limits, chart.baseline_from
    steps = [None, *(abs((b.value or 0) - (a.value or 0)) for a, b in pairwise(points))]
    early = [Judged(p, step) for p, step in zip(points, steps, strict=False) if start is None or p.at < start]
    points = points[len(early) :]
    if limits is None or not points:
        return early
    before = Q(at__lt=points[0].at) | Q(run__lt=points[0].run_id)
    earlier = chart.points.filter(before, at__range=(start, points[0].at)).order_by("-at", "-run")
    lead = list(earlier.values_list("value", flat=True)[:_LEAD_IN])[::-1]
    values = [value or 0.0 for value in (*lead, *(point.value for point in points))]
    drawn = control_charts.control_chart(values, limits, judged_from=len(lead) - 1, rises_only=chart.is_one_sided)
    breaches = defaultdict(list)
    for breach in drawn.signals:
        breaches[breach.index].append(breach)
    return early + [
        Judged(point, drawn.points[i].moving_range, drawn.points[i].ewma, tuple(breaches[i]), bool(breaches[i - 1]))
        for i, point in enumerate(points, len(lead))
    ]


def window(chart: ControlChart, until: date | None = None, count: int = POINTS_SHOWN) -> Window:
    latest = chart.points.filter(at__lt=end_of(until)).order_by("-at", "-run")
    found = list(latest.select_related("run").only(*_POINT_FIELDS)[: count + 1])[::-1]
    points, more = found[-count:], len(found) > count
    events = _events(chart, found, points[0].at, until) if points else []
    return Window(chart, judge_points(chart, points), events, timezone.localdate(found[0].at) if more else None)


_POINT_FIELDS = ("at", "value", "standard", "rules", "chart", "run__number", "run__method_version")


def _events(chart: ControlChart, points: list[ChartPoint], start: datetime, until: date | None) -> list[Event]:
    done = chart.instrument.maintenance.filter(is_void=False, at__gte=start, at__lt=end_of(until))
    events = [
        Event(entry.at, "maintenance", _("Maintenance: %s") % entry.description, entry)
        for entry in done.order_by("-at")[:_MOST_EVENTS]
    ]
    for before, point in pairwise(points):
        if point.standard != before.standard:
            events.append(Event(point.at, "standard", _("Standard changed to %s") % point.standard, point.run))
        if point.run.method_version_id != before.run.method_version_id:
            events.append(Event(point.at, "method_version", _("New method version"), point.run))
    return sorted(events, key=lambda event: event.at)[-_MOST_EVENTS:]
