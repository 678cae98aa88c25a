"""Runs and results, on the pages of the records that they rest on."""

from typing import Any
from urllib.parse import urlencode

from django.db.models import Q, QuerySet
from django.urls import reverse

from apps.calibrations.models import Calibration
from apps.chromatograms.models import Chromatogram
from apps.core.roles import BENCH, Actor
from apps.core.web import Panel, extend
from apps.instruments.models import Instrument
from apps.methods.queries import current_versions
from apps.runs.models import Injection, Result, Run
from apps.runs.panels import pages
from apps.runs.panels.figures import headline
from apps.runs.proposal import unplanned_samples
from apps.samples.models import Sample
from apps.standards.models import Standard

_SHOWN = 10


def _listed(runs: QuerySet[Run], results: QuerySet[Result] | None = None, **whole_list: Any) -> dict[str, Any]:
    kept = (
        results.exclude(status=Result.Status.DROPPED).select_related("run", "sample") if results is not None else None
    )
    return {
        "runs": runs.select_related("instrument").order_by("-pk")[:_SHOWN],
        "results": [(r, headline(r)) for r in kept.order_by("-pk")[: 5 * _SHOWN]] if kept is not None else (),
        "all_runs": whole_list and f"{reverse('runs:list')}?{urlencode(whole_list)}",
    }


def _of_sample(sample: Sample, actor: Actor) -> dict[str, Any]:
    planned = Injection.objects.filter(sample=sample, removed=False).values("run")
    reported = sample.results.exclude(status=Result.Status.DROPPED).values("run")
    return _listed(Run.objects.filter(pk__in=planned).exclude(pk__in=reported), sample.results.all())


def _waiting(sample: Sample, actor: Actor) -> dict[str, Any]:
    if sample.status != Sample.Status.RECEIVED or not unplanned_samples().filter(pk=sample.pk).exists():
        return {}
    return {"version": current_versions().filter(method=sample.method, instrument__in_service=True).first()}


def _of_standard(standard: Standard, actor: Actor) -> dict[str, Any]:
    # The last few lines are enough to find the last few runs, however many there have been.
    recent = standard.injections.filter(removed=False).order_by("-pk").values_list("run", flat=True)[: 20 * _SHOWN]
    return _listed(Run.objects.filter(pk__in=set(recent)), standard=standard.code)


def _of_instrument(instrument: Instrument, actor: Actor) -> dict[str, Any]:
    return _listed(instrument.runs.all(), instrument=instrument.code)


def _of_calibration(calibration: Calibration, actor: Actor) -> dict[str, Any]:
    evaluated = list(calibration.evaluations.values_list("run", flat=True))
    runs = Run.objects.filter(Q(pk__in=evaluated) | Q(calibration=calibration))
    return _listed(runs, Result.objects.filter(evaluation__calibration=calibration))


extend(Sample, panels=[Panel("runs/listed.html", _of_sample, order=2)])
extend(Sample, panels=[Panel("runs/waiting.html", _waiting, order=-1, roles=BENCH)])
extend(Standard, panels=[Panel("runs/listed.html", _of_standard, order=35)])
extend(Instrument, panels=[Panel("runs/listed.html", _of_instrument, order=30)])
extend(Calibration, panels=[Panel("runs/listed.html", _of_calibration, order=30)])
extend(Chromatogram, panels=[Panel("runs/beside_a_chromatogram.html", pages.beside_a_chromatogram, order=-10)])
