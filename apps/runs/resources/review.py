from typing import Any

from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from apps.core.roles import BENCH, SUPERVISORS, Actor
from apps.core.web import (
    Action,
    Menu,
    Query,
    ReasonInput,
    Section,
    register,
)
from apps.runs import guards, queries, review_panels, services
from apps.runs.models import Result, Run, Verdict
from apps.runs.panels import pages
from apps.runs.serializers import outputs, working


def _in_review(run: Run) -> bool:
    return run.status == Run.Status.SUBMITTED


def _passed(run: Run, actor: Actor) -> dict[str, Any]:
    passed = run.results.filter(status=Result.Status.SUBMITTED, verdict=Verdict.PASS).select_related("sample")
    return {"samples": [result.sample for result in passed]}


def _review_page(run: Run, actor: Actor) -> dict[str, Any]:
    return {**pages.review(run, actor), "added_panels": review_panels.rendered(run, actor)}


def _queue(*, actor: Actor) -> dict[str, Any]:
    return {"results": list(queries.review_queue()[:500]), "reviews": actor.has_any_role(SUPERVISORS)}


REVIEW_ACTIONS = [
    Action(
        "submit",
        _("Submit for review"),
        services.submit_run,
        applies=lambda run: run.status == Run.Status.EVALUATED,
        guard=guards.can_submit,
        tone="primary",
        done=_("Submitted for review."),
    ),
    Action(
        "approve",
        _("Review and approve"),
        services.approve_run,
        working.ApprovalInput,
        signs=True,
        applies=_in_review,
        guard=guards.can_approve,
        initial=_passed,
        context=_review_page,
        template="runs/review.html",
        tone="primary",
        done=_("Approved and signed."),
        example={"password": "your own password"},
    ),
    Action(
        "send-back",
        _("Send back"),
        services.send_back,
        ReasonInput,
        help=_("The analyst works on the same injections again, and sees your reason. What was submitted is kept."),
        applies=_in_review,
        done=_("Sent back to the analyst."),
        then=lambda _run, _record: reverse("review:list"),
        example={"reason": "Check the baseline under H2S."},
    ),
]

register(
    Section(
        path="review",
        title=_("Review"),
        readers=BENCH,
        menu=Menu.WORK,
        menu_order=35,
        menu_roles=SUPERVISORS,
        queries=[
            Query("", _("Review"), _queue, output=outputs.ReviewQueueOutput, template="runs/queue.html", on_list=True)
        ],
    )
)
