import json
from typing import Any

from django.db.models import QuerySet
from django.http import HttpResponse
from django.utils.translation import gettext_lazy as _

from apps.core import files
from apps.core.roles import Actor
from apps.core.web import Action, Column, Filter, Menu, Panel, Query, ReasonInput, Resource, register
from apps.runs import services
from apps.runs.models import Evaluation, Result
from apps.runs.panels import evaluations, pages
from apps.runs.panels.figures import headline
from apps.runs.panels.working import working_of
from apps.runs.resources.runs import VERDICT
from apps.runs.serializers import outputs, working

_STATUS = Column("status", tones=Result.TONES)


def results_with_their_samples() -> QuerySet[Result]:
    return Result.objects.select_related("run", "sample__client")


def _run_file(*, actor: Actor, evaluation: Evaluation) -> HttpResponse:
    content = json.dumps(evaluation.document, indent=1, ensure_ascii=False).encode()
    return files.download(content, f"{evaluation.run}-{evaluation.version}.run.json", "application/json")


def _with_what_uncertainties_lack(result: Result, actor: Actor) -> dict[str, Any]:
    page = pages.of_result(result, actor)
    return {**page, "lacking": list(dict.fromkeys(term for one in page["figures"] for term in one.uncertainty_lacks))}


def _to_the_run(_result: Any, result: Result) -> str:
    return result.run.get_absolute_url()


register(
    Resource(
        path="results",
        model=Result,
        output=outputs.ResultOutput,
        example={"sample": "S26-00001", "run": "R26-0001", "method": "D5504", "status": "approved", "verdict": "pass"},
        list_output=outputs.ResultSummaryOutput,
        menu=Menu.WORK,
        menu_order=40,
        queryset=results_with_their_samples,
        columns=[
            Column("sample.number", _("sample"), sort=""),
            Column("sample.client", sort="", minor=True),
            Column("sample.client_reference", export_only=True, sort=""),
            Column("run", sort=""),
            Column("run.method", sort="", minor=True),
            Column("analysed_at"),
            Column("in_words", _("result"), html=headline),
            Column("total_sulfur_ppmv", export_only=True, sort=""),
            VERDICT,
            _STATUS,
        ],
        facts=[
            *map(Column, ("sample", "sample.client", "run", "analysed_at", "evaluation", "submitted_by")),
            Column("signature.name", _("approved by")),
            Column("signature.at"),
            Column("signature.meaning"),
        ],
        filters=[
            Filter("status"),
            Filter("verdict"),
            Filter("method"),
            Filter("client"),
            Filter("analysed_at"),
            Filter("run"),
            Filter("sample"),
        ],
        status=_STATUS,
        empty=_("A sample gets its result when its run is evaluated."),
        template="runs/record.html",
        actions=[
            Action(
                "retest",
                _("Order a retest"),
                services.order_retest,
                ReasonInput,
                help=_("The sample waits for a new run. This result is kept, and is not reported."),
                applies=lambda result: result.status == Result.Status.SUBMITTED,
                done=_("The sample waits for a new run."),
                then=_to_the_run,
            ),
            Action(
                "invalidate",
                _("Invalidate"),
                services.invalidate_result,
                working.InvalidationInput,
                help=_(
                    "Declares the result wrong, under your signature. It is kept, and no certificate may rest on it."
                ),
                signs=True,
                applies=lambda result: result.status in Result.LOCKED,
                tone="danger",
                done=_("Invalidated."),
            ),
        ],
        panels=[Panel("runs/result.html", _with_what_uncertainties_lack, order=-10)],
    )
)

register(
    Resource(
        path="evaluations",
        model=Evaluation,
        output=outputs.EvaluationOutput,
        list_output=outputs.EvaluationSummaryOutput,
        queryset=lambda: Evaluation.objects.select_related("run").defer(*Evaluation.TEXTS),
        columns=[
            Column("version", sort="", html=str),
            Column("run", sort=""),
            Column("verdict", tones=VERDICT.tones, sort=""),
            Column("created_at", sort="id"),
        ],
        facts=[
            *map(Column, ("run", "created_at")),
            Column("method_version", _("method version")),
            Column("calibration", _("calibration")),
            *map(Column, ("linearity_study", "standards", "algorithm", "content_hash")),
        ],
        filters=[Filter("run")],
        status=VERDICT,
        empty=_("Each time a run's inputs change, it gets a new evaluation."),
        template="runs/record.html",
        queries=[
            Query(
                "working",
                _("The working"),
                working_of,
                working.WorkingInput,
                outputs.WorkingOutput,
                template="runs/working.html",
                tone="hidden",
            ),
            Query("run-file", _("Download the run file"), _run_file),
        ],
        panels=[
            Panel("runs/outcome.html", pages.of_evaluation, order=-20),
            Panel("runs/computed.html", evaluations.computed, order=-10),
        ],
    )
)
