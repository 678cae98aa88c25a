"""What a reviewer should know of a run, beyond its checks."""

from typing import Any

from django.db.models import Q

from apps.methods.queries import catalogue
from apps.quality.models import Signal
from apps.quality.models.charts import rule_labels
from apps.quality.queries.conformity import conformity_of
from apps.quality.queries.trends import unusual_in
from apps.runs.models import Result, Run
from gcsulfur.diagnosis import Diagnosis, diagnose


def diagnoses_of(run: Run) -> tuple[Diagnosis, ...]:
    if run.evaluation is None or not run.shows_evaluation:
        return ()
    result = run.evaluation.result
    return diagnose(result["checks"], method=run.method, readings=result["readings"], catalogue=catalogue())


def signals_for(run: Run) -> list[Signal]:
    """Its own, and those of its instrument and method that are still open and were not raised after it."""
    own = Q(run=run) & ~Q(status=Signal.Status.WITHDRAWN)
    standing = Q(status=Signal.Status.OPEN, chart__instrument=run.instrument_id, chart__method=run.method)
    signals = Signal.objects.select_related("chart__instrument", "run", "closed_by")
    earlier = signals.filter(standing).exclude(run=run)
    found = [*signals.filter(own), *(earlier.filter(at__lte=run.started_at) if run.started_at else earlier)]
    return sorted(found, key=lambda signal: (not signal.is_open, signal.chart.quantity, signal.chart.compound))


def breaches_of(run: Run) -> list[dict[str, Any]]:
    """Its points that broke a run rule, whether or not they raised a signal of their own."""
    points = run.chart_points.exclude(rules="").select_related("chart").order_by("chart")
    return [
        {"chart": point.chart, "value": point.value, "rules": point.rules.split(), "titles": rule_labels(point.rules)}
        for point in points
    ]


def result_findings(result: Result) -> dict[str, Any]:
    return {"result": result, "conformity": conformity_of(result), "unusual": unusual_in(result)}


def findings_by_result(run: Run) -> list[dict[str, Any]]:
    results = list(run.results.filter(status__in=Result.STANDING).select_related("sample").order_by("pk"))
    for result in results:
        if run.evaluation and result.evaluation_id == run.evaluation_id:
            result.evaluation = run.evaluation  # Read once for all of them.
    return [result_findings(result) for result in results]
