"""What this app adds to the pages of runs and results."""

from typing import Any

from django.utils.translation import gettext_lazy as _

from apps.core.roles import BENCH, STAFF
from apps.core.web import Action, Panel, Query, ReasonInput, extend
from apps.quality import services
from apps.quality.queries import review
from apps.quality.serializers import review as api
from apps.runs import review_panels
from apps.runs.models import Result, Run


def _diagnoses(run: Run, _actor: Any) -> dict[str, Any]:
    return {"diagnoses": review.diagnoses_of(run)}


def _signals(run: Run, actor: Any) -> dict[str, Any]:
    signals, breaches = review.signals_for(run), review.breaches_of(run)
    signalled = {signal.chart_id for signal in signals}
    return {
        "signals": signals,
        "breaches": breaches,
        "lingering": [breach for breach in breaches if breach["chart"].pk not in signalled],
        "may_close": actor.has_any_role(BENCH),
    }


def _results(run: Run, _actor: Any) -> dict[str, Any]:
    results = review.findings_by_result(run)
    return {"results": results, "any_judged": any(one["conformity"] for one in results)}


def _run_quality(*, actor: Any, run: Run) -> dict[str, Any]:
    return _diagnoses(run, actor) | _signals(run, actor) | _results(run, actor)


def _result_quality(*, actor: Any, result: Result) -> dict[str, Any]:
    return review.result_findings(result)


_DIAGNOSES = Panel("quality/diagnoses.html", _diagnoses, order=-25)
_SIGNALS = Panel("quality/run_signals.html", _signals, order=-4)

for _panel in (_DIAGNOSES, _SIGNALS, Panel("quality/review_results.html", _results, order=-15)):
    review_panels.add(_panel)

extend(
    Run,
    panels=[_DIAGNOSES, _SIGNALS],
    queries=[Query("quality", _("Quality"), _run_quality, output=api.RunQualityOutput, roles=STAFF, tone="hidden")],
)
extend(
    Result,
    panels=[Panel("quality/result.html", lambda result, _actor: review.result_findings(result), order=-9)],
    queries=[
        Query("quality", _("Quality"), _result_quality, output=api.ResultQualityOutput, roles=STAFF, tone="hidden")
    ],
    actions=[
        Action(
            "judge-again",
            _("Judge by today's specifications"),
            services.judge_again,
            ReasonInput,
            applies=lambda result: result.status == Result.Status.APPROVED,
            help=_("For a specification that was wrong or missing. The certificate changes only when you amend it."),
        )
    ],
)
