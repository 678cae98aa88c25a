"""From the analyst's submission to the supervisor's decision."""

from collections.abc import Sequence
from datetime import date

from django.utils.translation import gettext as _

from apps.accounts.identity import Proof, sign
from apps.accounts.models import Signature, User
from apps.core import clock, records
from apps.core.refusals import Refusal, require_reason
from apps.core.roles import BENCH, SUPERVISORS
from apps.core.sentences import translated
from apps.core.transactions import service
from apps.runs import guards, progress
from apps.runs.evaluating import draft_result, release_sample
from apps.runs.models import Deviation, Evaluation, Result, Run, Verdict
from apps.samples.models import Sample
from apps.samples.queries import require_analysable
from apps.samples.services import note_analysed, note_reported, reopen
from apps.standards.models import Standard
from apps.standards.services import certify_cylinder, revoke_certification
from gcsulfur.results import Check

_Status = Result.Status


@service(BENCH)
def submit_run(*, actor: User, run: Run) -> Run:
    """A failed run can be submitted too: it is the supervisor who releases it, or orders a retest."""
    guards.can_submit(actor=actor, run=run)
    drafts = _results(run, _Status.DRAFT)
    for result in drafts:
        progress.set_unlogged(result, {"status": _Status.SUBMITTED, "submitted_by": actor})
    run.workers.add(actor)
    values = {"status": Run.Status.SUBMITTED, "submitted_by": actor, "submitted_at": clock.now(), "sent_back_for": ""}
    about = [*drafts, *(result.sample for result in drafts)]
    summary = _("Submitted %s for review") % run
    return records.change(actor, run, "run.submitted", summary, values, about=about)


@service(SUPERVISORS)
def approve_run(
    *,
    actor: User,
    run: Run,
    proof: Proof,
    samples: Sequence[Sample] | None = None,
    deviation: str = "",
    evaluation_hash: str = "",
    balance_gas: str = "",
    expires_on: date | None = None,
) -> Run:
    """Without `samples`, all that passed. One that failed has to be named, with the reason for the `deviation`."""
    guards.can_approve(actor=actor, run=run)
    evaluation = _evaluation(run)
    if evaluation_hash and evaluation_hash != evaluation.content_hash:
        message = _("%s has been evaluated again since you looked at it.") % run
        raise Refusal("stale", message, _("Nothing was signed. Review it as it is now."))
    submitted = _results(run, _Status.SUBMITTED)
    chosen = _chosen(submitted, samples)
    _require_unreported([result.sample for result in chosen])
    for result in chosen:
        result.evaluation = evaluation
        _require_releasable(result, deviation)
    if not submitted and _run_failures(evaluation) and not deviation.strip():
        raise _blocked(str(run), _run_failures(evaluation))
    own_work = guards.worked_on(actor, run)
    meaning = _("Reviewed and approved own work") if own_work else _("Reviewed and approved")
    signature = sign(actor, proof, run, meaning, evaluation.content_hash)
    for result in chosen:
        _release(actor, result, signature, own_work, deviation)
        if run.definition.certifies_cylinder:
            _certify(actor, result, balance_gas, expires_on)
    values = {"status": Run.Status.SUBMITTED if len(chosen) < len(submitted) else Run.Status.APPROVED}
    summary = _("Approved %s") % (", ".join(result.sample.number for result in chosen) or run)
    about = [*chosen, *(result.sample for result in chosen)]
    deviates = any(result.failures for result in chosen) if submitted else bool(_run_failures(evaluation))
    reason = deviation if deviates else ""
    return records.change(
        actor, run, "run.approved", summary, {**values, "signature": signature}, about=about, reason=reason
    )


@service(SUPERVISORS)
def send_back(*, actor: User, run: Run, reason: str) -> Run:
    """The analyst works on the same injections again. What was submitted is kept, as sent back."""
    guards.require_in_review(run)
    require_reason(reason)
    returned = _results(run, _Status.SUBMITTED)
    for result in returned:
        progress.set_unlogged(result, {"status": _Status.SENT_BACK, "reason": reason})
        draft_result(run, result.sample, _evaluation(run))
    values = {"status": Run.Status.EVALUATED, "sent_back_for": reason}
    about = [*returned, *(result.sample for result in returned)]
    records.change(actor, run, "run.sent_back", _("Sent %s back") % run, values, about=about, reason=reason)
    progress.request_evaluation(run)
    return run


@service(SUPERVISORS)
def order_retest(*, actor: User, result: Result, reason: str) -> Result:
    """The sample waits for a new run. This result is kept, and is never reported."""
    if result.status != _Status.SUBMITTED:
        raise Refusal("not_submitted", _("Only a result that is in review can be sent for a retest."))
    require_reason(reason)
    _dismiss(
        actor, result, _Status.RETEST, "result.retest_ordered", _("Ordered a retest of %s") % result.sample, reason
    )
    release_sample(actor, result.sample, reason)
    _close_if_decided(actor, result.run)
    return result


@service(SUPERVISORS)
def invalidate_result(*, actor: User, result: Result, proof: Proof, reason: str, rework: bool = False) -> Result:
    """Declare a result wrong. The sample waits for a new run or, with `rework`, this run goes back to the analyst."""
    if result.status not in Result.LOCKED:
        raise Refusal("not_submitted", _("Only a result that is in review or approved can be invalidated."))
    require_reason(reason)
    run = result.run
    if rework and _results(run, _Status.SUBMITTED):
        message = _("%s is still in review.") % run
        raise Refusal("run_submitted", message, _("Decide on its other samples first, or send it back."))
    sign(actor, proof, result, _("Invalidated"), result.evaluation.content_hash)
    if result.status == _Status.APPROVED:
        revoke_certification(actor, result=result, reason=reason)
    _dismiss(actor, result, _Status.INVALIDATED, "result.invalidated", _("Invalidated %s") % result, reason)
    if not rework:
        release_sample(actor, result.sample, reason)
        _close_if_decided(actor, run)
        return result
    reopen(actor, result.sample, reason)
    draft = draft_result(run, result.sample, result.evaluation)
    values = {"status": Run.Status.EVALUATING, "verdict": "", "sent_back_for": reason}
    records.change(actor, run, "run.sent_back", _("Sent %s back") % run, values, about=[draft], reason=reason)
    progress.request_evaluation(run)
    return result


def _results(run: Run, status: str) -> list[Result]:
    return list(
        run.results.filter(status=status).select_related("sample__client", "sample__sampling_point").order_by("pk")
    )


def _evaluation(run: Run) -> Evaluation:
    return Evaluation.objects.get(pk=run.evaluation_id or 0)


def _run_failures(evaluation: Evaluation) -> list[Check]:
    return [check for check in evaluation.checks_for("") if check["status"] == "fail"]


def _chosen(submitted: list[Result], samples: Sequence[Sample] | None) -> list[Result]:
    if samples is None:
        passed = [result for result in submitted if result.verdict == Verdict.PASS]
        if submitted and not passed:
            raise _blocked(submitted[0].sample.number, submitted[0].failures)
        return passed
    by_sample = {result.sample: result for result in submitted}
    if stranger := next((sample for sample in samples if sample not in by_sample), None):
        raise Refusal.invalid("samples", _("%s has no result in review in this run.") % stranger)
    if submitted and not samples:
        raise Refusal.invalid("samples", _("Choose at least one sample."))
    return [result for sample, result in by_sample.items() if sample in samples]


def _require_unreported(samples: list[Sample]) -> None:
    if other := Result.objects.filter(sample__in=samples, status=_Status.APPROVED).order_by("sample").first():
        raise Refusal("already_reported", _("%s is already approved.") % other, _("Invalidate one of the two."))


def _require_releasable(result: Result, deviation: str) -> None:
    require_analysable(result.sample)
    if result.method != result.sample.method:
        message = _("%(sample)s is to be analysed by %(wanted)s, not %(method)s.")
        message %= {"sample": result.sample, "wanted": result.sample.method, "method": result.method}
        raise Refusal("other_method", message, _("Order a retest."))
    rules = ((check, result.run.definition.rule(check["rule"])) for check in result.failures)
    if beyond := next((check for check, rule in rules if rule and rule.fixed), None):
        message = _("%(sample)s has no result to release. %(why)s") % {
            "sample": result.sample,
            "why": translated(beyond["message"]),
        }
        raise Refusal("no_result", message, _("Send the run back, or order a retest."))
    if result.failures and not deviation.strip():
        raise _blocked(result.sample.number, result.failures)


def _blocked(name: str, failures: list[Check]) -> Refusal:
    titles = "; ".join(dict.fromkeys(translated(check["title"]) for check in failures))
    message = _("A failed check blocks the approval of %(name)s: %(checks)s.") % {"name": name, "checks": titles}
    remedy = _("Send it back, order a retest, or choose it and give a reason to release it as a deviation.")
    return Refusal("check_failed", message, remedy)


def _release(actor: User, result: Result, signature: Signature, own_work: bool, reason: str) -> None:
    for check in result.failures:
        found = {"rule": check["rule"], "title": check["title"], "clause": check["clause"], "message": check["message"]}
        deviation = Deviation(result=result, reason=reason, **found)
        summary = _("Released %(result)s in spite of a failed check") % {"result": result}
        records.add(actor, deviation, "deviation.recorded", summary, about=[result, result.run], reason=reason)
    progress.set_unlogged(result, {"status": _Status.APPROVED, "signature": signature, "self_approved": own_work})
    # The sample may last have been evaluated in another run.
    if result.analysed_at and result.analysed_at != result.sample.analysed_at:
        note_analysed(actor, result.sample, result.analysed_at, result.total_sulfur_ppmv)
    note_reported(actor, result.sample)


def _certify(actor: User, result: Result, balance_gas: str, expires_on: date | None) -> None:
    """A cylinder that failed a check can be reported with its deviation, but does not become a standard."""
    if result.failures:
        return
    sample, reference = result.sample, result.figures["analyses"][-1]["reference"]
    certify_cylinder(
        actor,
        figures=result.figures,
        reference=Standard.objects.get(code=result.evaluation.document["standards"][reference]["id"]),
        analysis_number=sample.number,
        serial_number=sample.client_reference or sample.number,
        balance_gas=balance_gas,
        expires_on=expires_on,
        about=[result, result.run, sample],
    )


def _dismiss(actor: User, result: Result, status: str, action: str, summary: str, reason: str) -> None:
    values = {"status": status, "reason": reason}
    records.change(actor, result, action, summary, values, about=[result.run, result.sample], reason=reason)


def _close_if_decided(actor: User, run: Run) -> None:
    left = set(run.results.filter(status__in=Result.STANDING).values_list("status", flat=True))
    status = Run.Status.APPROVED if left else Run.Status.CLOSED
    if left <= {_Status.APPROVED} and not run.at_the_bench and run.status != status:
        records.change(actor, run, "run.decided", _("Every result of %s is decided") % run, {"status": status})
