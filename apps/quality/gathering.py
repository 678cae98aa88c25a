"""Keeping the charts' points and the studies' readings equal to each run's latest evaluation."""

import json
from collections import defaultdict
from collections.abc import Iterable
from datetime import datetime

from apps.quality import signalling
from apps.quality.measures import ChartKey, Measure, measures_of, standard_code
from apps.quality.models import ChartPoint, ControlChart, Reading
from apps.runs.models import Evaluation, Run


def follow(run: Run) -> None:
    """Only the charts whose point moved are judged again, so correcting one peak costs little."""
    evaluation = None if run.status == Run.Status.CANCELLED else run.evaluation
    measures = {}
    if evaluation is not None:
        own = run.calibration_id is None
        measures = measures_of(evaluation.document, evaluation.result, own_calibration=own)
    _replace_points(run, measures)
    Reading.objects.filter(run=run).delete()
    if evaluation is not None and evaluation.result["calibration_verdict"] == "pass":
        Reading.objects.bulk_create(_readings(run, evaluation))


def _replace_points(run: Run, measures: dict[ChartKey, Measure]) -> None:
    charts = _charts(run, measures)
    stored = {point.chart_id: point for point in run.chart_points.all()}
    outdated, fresh, moved = [], [], []
    for key, chart in charts.items():
        old, new = stored.get(chart.pk), measures.get(key)
        if new == (old and Measure(old.at, old.value, old.standard)):
            continue
        if old:
            outdated.append(old.pk)
        if new:
            fresh.append(ChartPoint(chart=chart, run=run, at=new.at, value=new.value, standard=new.standard))
        moved.append((chart, min(point.at for point in (old, new) if point)))
    ChartPoint.objects.filter(pk__in=outdated).delete()
    ChartPoint.objects.bulk_create(fresh)
    for chart, since in moved:
        signalling.judge(chart, since, run)


def _charts(run: Run, wanted: Iterable[ChartKey]) -> dict[ChartKey, ControlChart]:
    known = ControlChart.objects.filter(instrument=run.instrument_id, method=run.method)
    charts = {ChartKey(chart.quantity, chart.compound, chart.unit): chart for chart in known}
    for key in sorted(set(wanted) - set(charts)):
        charts[key] = ControlChart(instrument=run.instrument, method=run.method, **key._asdict())
        charts[key].save()
    return charts


def _readings(run: Run, evaluation: Evaluation) -> Iterable[Reading]:
    document, result = evaluation.document, evaluation.result
    amounts: dict[int, dict[str, list[float | None]]] = defaultdict(dict)
    for reading in result["readings"]:
        amounts[reading["injection"]][reading["compound"]] = [reading["value"], reading["expected"]]
    for index, by_compound in amounts.items():
        injection = result["injections"][index]
        blank = injection["role"] == "blank"
        yield Reading(
            run=run,
            instrument_id=run.instrument_id,
            method=run.method,
            standard="" if blank else standard_code(document, document["injections"][index]["standard"]),
            at=datetime.fromisoformat(injection["at"]),
            amounts_text=json.dumps(by_compound),
        )
