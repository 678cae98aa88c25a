"""Judging a chart's points by the run rules, and raising and withdrawing signals."""

from datetime import datetime

from django.db.models import Q
from django.utils.translation import gettext as _

from apps.core import records
from apps.quality.models import ChartPoint, ControlChart, Signal
from apps.quality.queries.charts import Judged, judge_points
from apps.runs.models import Run
from gcsulfur.statistics.control_charts import Signal as Breach
from gcsulfur.statistics.run_rules import RunRule

# A change to one point has no effect this far on: the EWMA has forgotten all but a millionth of it.
_REACH = 60


def judge(chart: ControlChart, since: datetime, changed: Run) -> None:
    """After the point of one run was added, moved or taken out."""
    if chart.baseline_to is None:
        return
    # Given both bounds, SQLite may start from the earlier one, and read the chart's whole history.
    later = Q(at__gte=since) if since > chart.baseline_to else Q(at__gt=chart.baseline_to)
    points = list(chart.points.filter(later).order_by("at", "run")[:_REACH])
    _reconcile(chart, judge_points(chart, points), changed)


def judge_since_baseline(chart: ControlChart) -> None:
    """After new limits. Only the latest points can still be acted on."""
    latest = chart.points.filter(at__gt=chart.baseline_to).order_by("-at", "-run")[:_REACH]
    _reconcile(chart, judge_points(chart, list(latest)[::-1]), None)


def _reconcile(chart: ControlChart, judged: list[Judged], changed: Run | None) -> None:
    for one in judged:
        if one.rules != one.point.rules:
            ChartPoint.objects.filter(pk=one.point.pk).update(rules=one.rules)
    by_run = {one.point.run_id: one for one in judged}
    still_open = chart.signals.filter(status=Signal.Status.OPEN).order_by("at").first()
    if still_open and changed:
        _revisit(still_open, by_run.get(still_open.run_id), changed)
    if still_open and still_open.is_open:
        return
    if new := next((one for one in judged if one.breaches and _is_news(chart, one)), None):
        signal = Signal(chart=chart, run=new.point.run, **_finding(new))
        records.add(None, signal, "signal.raised", _("Signal: %s.") % signal, about=[chart, signal.run])


def _revisit(signal: Signal, now: Judged | None, changed: Run) -> None:
    """New limits withdraw nothing: a signal goes only when the data that raised it change."""
    if now and now.breaches:
        if (signal.rules, signal.value) != (now.rules, now.value):
            _change(signal, "signal.updated", _("Updated %s.") % signal, _finding(now))
    elif now or (signal.run_id == changed.pk and not changed.chart_points.filter(chart=signal.chart_id).exists()):
        summary = _("Withdrew the signal %(signal)s, after a change to %(run)s.") % {"signal": signal, "run": changed}
        _change(signal, "signal.withdrawn", summary, {"status": Signal.Status.WITHDRAWN})


def _change(signal: Signal, action: str, summary: str, values: dict[str, object]) -> None:
    records.change(None, signal, action, summary, values, about=[signal.chart, signal.run])


def _is_news(chart: ControlChart, one: Judged) -> bool:
    closed = chart.signals.filter(status=Signal.Status.CLOSED, at__lte=one.point.at).order_by("-at", "-pk").first()
    if closed is None:
        return True
    if closed.run_id == one.point.run_id:
        return not set(one.rules.split()) <= set(closed.rules.split())
    if closed.covers_until and one.point.at <= closed.covers_until:
        return False
    return any(_is_fresh(one, breach) for breach in one.breaches)


def _is_fresh(one: Judged, breach: Breach) -> bool:
    """A mended fault lingers in the moving average and the patterns, and the mending is itself a jump."""
    if breach.rule is RunRule.MOVING_RANGE:
        return not one.follows_breach
    return breach.rule is RunRule.BEYOND_LIMIT or not breach.continues


def _finding(one: Judged) -> dict[str, object]:
    message = " ".join(breach.message for breach in one.breaches)
    return {"at": one.point.at, "value": one.value, "rules": one.rules, "message": message}
