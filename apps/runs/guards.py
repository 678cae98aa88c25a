"""When a run or an injection may be changed, submitted or approved. Services and buttons ask the same questions."""

from django.db.models import Q
from django.utils.translation import gettext as _

from apps.accounts.models import Laboratory, User
from apps.core.conventions import localised
from apps.core.refusals import Refusal
from apps.runs.document import document_of
from apps.runs.evaluating import is_evaluated_from
from apps.runs.models import Injection, Result, Run
from apps.standards.queries import require_trusted
from gcsulfur.errors import InputError


def require_at_the_bench(run: Run) -> None:
    if run.status == Run.Status.SUBMITTED:
        message = _("%s has been submitted, so it cannot be changed.") % run
        raise Refusal("run_submitted", message, _("A supervisor can send it back."))
    if not run.at_the_bench:
        message = _("%(run)s is %(status)s, so it cannot be changed.")
        message %= {"run": run, "status": run.get_status_display().lower()}
        remedy = _("A supervisor can invalidate a result.") if run.status == Run.Status.APPROVED else ""
        raise Refusal("run_finished", message, remedy)


def require_changeable(injection: Injection) -> None:
    """A sample's injection bears on that sample; any other on all of the run, and a calibration on its borrowers."""
    require_at_the_bench(injection.run)
    if injection.removed:
        raise Refusal("injection_removed", _("This injection was taken out of the sequence."))
    if not injection.is_made:
        return
    resting = Q(run=injection.run)
    if injection.role == Injection.Role.SAMPLE:
        resting &= Q(sample=injection.sample)
    elif injection.role == Injection.Role.CALIBRATION:
        resting |= Q(run__in=Run.objects.filter(calibration__run_id=injection.run_id))
    _refuse_if_any_locked(resting, _("injection %d") % injection.position)


def require_nothing_rests_on(run: Run) -> None:
    require_at_the_bench(run)
    _refuse_if_any_locked(Q(run=run) | Q(run__in=Run.objects.filter(calibration__run_id=run.pk)), str(run))


def is_stale(run: Run) -> bool:
    """Whether the records, or the software, would no longer give the run's evaluation."""
    try:
        document = document_of(run)
        return not (is_evaluated_from(run, document) if document else run.evaluation_id is None)
    except InputError:
        return True


def require_sound(run: Run) -> None:
    """What both submitting and approving need."""
    if is_stale(run):
        message = _("Something that %s rests on has changed since it was evaluated.") % run
        raise Refusal("evaluation_stale", message, _("Evaluate it again, and look at the new results."))
    lenders = [run.calibration.run_id] if run.calibration else []
    borrowed = Q(run__in=lenders, role=Injection.Role.CALIBRATION)
    used = Injection.objects.filter(Q(run=run) | borrowed, removed=False, excluded="").exclude(standard=None)
    uses = {(i.standard.version_at(i.at).pk): i for i in used.select_related("standard__current") if i.standard}
    for injection in uses.values():
        if injection.standard:
            require_trusted(injection.standard, injection.at)


def can_submit(*, actor: User, run: Run) -> None:
    require_at_the_bench(run)
    not_ready = {
        Run.Status.OPEN: (_("Some injections have no data yet."), _("Add it, or finish without them.")),
        Run.Status.MATCHED: (_("The match of files to injections is not confirmed."), _("Confirm it first.")),
        Run.Status.EVALUATING: (_("The run is being evaluated."), _("Wait for its verdict.")),
        Run.Status.BLOCKED: (_("The run cannot be evaluated."), localised(run.problem)),
    }
    if run.status in not_ready:
        raise Refusal("not_evaluated", *not_ready[Run.Status(run.status)])
    require_sound(run)


def require_in_review(run: Run) -> None:
    if run.status != Run.Status.SUBMITTED:
        message = _("%(run)s is not in review: its status is “%(status)s”.")
        raise Refusal("not_submitted", message % {"run": run, "status": run.get_status_display()})


def worked_on(actor: User, run: Run) -> bool:
    return run.workers.filter(pk=actor.pk).exists()


def can_approve(*, actor: User, run: Run) -> None:
    require_in_review(run)
    if worked_on(actor, run) and not Laboratory.current().self_approval:
        message = _("You worked on %s, so you cannot approve it.") % run
        raise Refusal("own_work", message, _("Another supervisor has to."), status=403)
    require_sound(run)


def _refuse_if_any_locked(resting: Q, what: str) -> None:
    result = Result.objects.filter(resting, status__in=Result.LOCKED).select_related("sample", "run").first()
    if result:
        message = _("The result of %(result)s rests on %(what)s, and is %(status)s.")
        message %= {"result": result, "what": what, "status": result.get_status_display().lower()}
        raise Refusal("result_locked", message, _("A supervisor has to send it back or invalidate it first."))
