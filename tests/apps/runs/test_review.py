from datetime import timedelta

import pytest

import gcsulfur
from apps.accounts.models import Laboratory
from apps.chromatograms.correcting import correct_peaks
from apps.core import audit, clock
from apps.instruments.services import log_maintenance
from apps.runs import progress, proposal, queries, services
from apps.runs.models import Result
from apps.samples.services import edit_sample, extend_holding_time, record_study, reject_sample, withdraw_study
from apps.standards.models import Standard
from apps.standards.reliance import resting_on
from apps.standards.services import withdraw_standard
from gcsulfur import evaluation
from tests.apps.runs.helpers import failed_rules, line, lines, now, refused, value
from tests.fixtures.accounts import PASSWORD

CUT_SHORT = [{"action": "move", "rt_min": 1.6, "end_min": 1.68}]


@pytest.fixture
def one_bad(make_run):
    """Submitted; the duplicates of its second sample are far apart."""
    run = make_run("D5303", "submitted", samples=2, scale={6: 0.5})
    return run, *run.results.order_by("sample")


@pytest.fixture
def invalidate(supervisor):
    return lambda result, **details: services.invalidate_result(
        actor=supervisor, result=result, proof=supervisor.prove_identity(PASSWORD), reason="Mixed up", **details
    )


def test_one_bad_sample_does_not_hold_up_the_rest_and_goes_only_as_a_deviation(one_bad, approve):
    run, good, bad = one_bad
    approve(run, deviation="Meant for nobody in particular")
    assert (run.status, now(good).status, now(bad).status) == ("submitted", "approved", "submitted")
    for details in ({}, {"samples": [bad.sample]}, {"samples": [bad.sample], "deviation": " "}):
        with refused("check_failed"):
            approve(run, **details)
    for samples in ([good.sample], []):
        with refused("invalid", "samples"):
            approve(run, samples=samples)
    approve(run, samples=[bad.sample], deviation="Nothing is left of it.")
    assert (run.status, good.deviations.count()) == ("approved", 0)
    assert [(each.rule, each.reason) for each in bad.deviations.all()] == [("duplicate", "Nothing is left of it.")]
    with refused("not_submitted"):
        approve(run)


def test_a_sample_with_no_result_cannot_be_released_at_all(make_run, approve):
    run = make_run("D5303", "submitted", scale={1: 0, 2: 0})
    with refused("no_result"):
        approve(run, samples=[run.results.get().sample], deviation="Please")


def test_a_failed_calibration_run_needs_a_reason_too(make_run, approve):
    run = make_run("D6228", "submitted", samples=0, scale={1: 0.5})
    with refused("check_failed"):
        approve(run)
    assert approve(run, deviation="Kept for the record.").status == "approved"


@pytest.mark.parametrize("work", ["submit", "exclude", "correct", "match"])
def test_nobody_approves_a_run_that_they_worked_on(make_run, analyst, supervisor, approve, run_jobs, work):
    run = make_run("D5303", "uploaded")
    services.confirm_match(actor=supervisor if work == "match" else analyst, run=run)
    if work == "exclude":
        services.exclude_injection(actor=supervisor, injection=line(run, "calibration"), reason="Odd")
    if work == "correct":
        correct_peaks(
            actor=supervisor, chromatogram=line(run, "sample").chromatogram, corrections=CUT_SHORT, reason="Tail"
        )
    run_jobs()
    services.submit_run(actor=supervisor if work == "submit" else analyst, run=run)
    with refused("own_work"):
        approve(run)
    Laboratory.objects.update(self_approval=True)
    approve(run)
    assert (run.results.get().self_approved, run.signature.meaning) == (True, "Reviewed and approved own work")


def test_an_analyst_cannot_approve(make_run, make_user, approve):
    with refused("forbidden"):
        approve(make_run("D5303", "submitted"), make_user("second", "analyst"))


def test_a_stale_evaluation_cannot_be_signed_and_is_made_again(make_run, supervisor, analyst, approve, run_jobs):
    run = make_run("D6228", "submitted")
    seen, sample = run.evaluation.content_hash, run.results.get().sample
    edit_sample(actor=supervisor, sample=sample, collected_at=clock.now() - timedelta(hours=30), reason="Label")
    with refused("evaluation_stale"):
        approve(run)
    run_jobs()
    assert (now(run).status, run.results.get().status, failed_rules(run)) == ("evaluated", "draft", {"holding_time"})
    services.submit_run(actor=analyst, run=run)
    with refused("stale"):
        approve(run, evaluation_hash=seen)


@pytest.fixture
def upgrade(monkeypatch):
    """upgrade(**keys) brings in an algorithm whose results differ in these."""

    def bring_in(**keys):
        before = evaluation._evaluate
        monkeypatch.setattr(gcsulfur, "ALGORITHM", "later")
        monkeypatch.setattr(evaluation, "_evaluate", lambda run: {**before(run), "algorithm": "later", **keys})

    return bring_in


def test_a_new_algorithm_with_other_results_makes_an_evaluation_stale(make_run, analyst, upgrade):
    run = make_run("D5303")
    upgrade(verdict="fail")
    with refused("evaluation_stale"):
        services.submit_run(actor=analyst, run=run)


def test_a_new_algorithm_with_the_same_results_leaves_a_run_in_review(make_run, approve, upgrade, run_jobs):
    run = make_run("D5303", "submitted")
    seen = run.evaluation.content_hash
    upgrade()
    progress.request_evaluation(run)
    run_jobs()
    assert approve(run, evaluation_hash=seen).status == "approved"


def test_what_happens_after_the_run_does_not_disturb_it(make_run, analyst, approve, run_jobs):
    with clock.pretend(clock.now() - timedelta(hours=3)):
        run = make_run("D6228", "submitted")
    log_maintenance(actor=analyst, instrument=run.instrument, description="New burner")
    make_run("D6228", scale=dict.fromkeys(range(1, 6), 1.5))
    assert (approve(run).status, run.evaluations.count()) == ("approved", 1)


def test_maintenance_entered_late_for_an_earlier_time_does_reach_the_run(make_run, analyst, run_jobs):
    with clock.pretend(clock.now() - timedelta(days=1)):
        make_run(samples=0)
    run = make_run()
    assert run.verdict == "pass"
    log_maintenance(actor=analyst, instrument=run.instrument, description="Tubes", at=clock.now() - timedelta(hours=9))
    run_jobs()
    assert failed_rules(run) == {"linearity_current"}


def test_a_standard_withdrawn_during_review_stops_the_approval_and_lists_the_run(make_run, bench, supervisor, approve):
    run, standard = make_run("D5303", "submitted"), bench("D5303")[1]
    withdraw_standard(actor=supervisor, standard=standard, reason="Recalled")
    with refused("standard_withdrawn"):
        approve(run)
    assert {kind.key: list(kind.records) for kind in resting_on(standard)}["runs"] == [run]


def test_a_sample_is_approved_once_though_two_runs_hold_it(make_run, waiting_sample, approve):
    sample = waiting_sample("D5303")
    first, second = (make_run("D5303", "submitted", samples=[sample]) for _ in range(2))
    approve(first)
    with refused("already_reported"):
        approve(second)


def test_a_rejected_sample_drops_out_of_its_run(make_run, waiting_sample, supervisor, analyst, run_jobs):
    run = make_run("D5303", "uploaded", samples=2)
    reject_sample(actor=supervisor, sample=line(run, "sample").sample, reason="Leaking")
    services.confirm_match(actor=analyst, run=run)
    run_jobs()
    assert [result.sample for result in run.results.all()] == [line(run, "sample", 2).sample]


def test_sending_back_keeps_what_was_submitted_and_locks_what_was_approved(
    one_bad, supervisor, analyst, approve, run_jobs
):
    run, good, bad = one_bad
    approve(run)
    signed = now(good).evaluation
    with refused("invalid", "reason"):
        services.send_back(actor=supervisor, run=run, reason="")
    services.send_back(actor=supervisor, run=run, reason="The second injection was a half loop.")
    for shared in (line(run, "calibration"), line(run, "sample")):
        with refused("result_locked"):
            services.exclude_injection(actor=analyst, injection=shared, reason="Odd")
    mended = [*lines(run)[:-1], {**lines(run)[-1], "volume_ml": 0.5}]
    services.edit_sequence(actor=analyst, run=run, injections=mended, reason="Half loop")
    run_jobs()
    assert now(run).evaluation != signed
    assert (now(good).evaluation, now(bad).evaluation, now(bad).status) == (signed, signed, "sent_back")
    assert value(run, index=1) == pytest.approx(2, rel=0.005)
    with refused("not_submitted"):
        services.send_back(actor=supervisor, run=run, reason="Again")


def test_a_retest_puts_the_sample_back_among_those_waiting(one_bad, supervisor, approve, make_run):
    run, good, bad = one_bad
    services.order_retest(actor=supervisor, result=bad, reason="Duplicates apart")
    assert list(proposal.unplanned_samples()) == [bad.sample]
    assert approve(run).status == "approved"
    with refused("not_submitted"):
        services.order_retest(actor=supervisor, result=good, reason="Too late")
    make_run("D5303", "approved", samples=[bad.sample])
    assert list(bad.sample.results.order_by("pk").values_list("status", flat=True)) == ["retest", "approved"]


def test_an_invalidated_result_is_kept_and_its_sample_waits_again(make_run, invalidate):
    run = make_run("D5303", "approved")
    result = invalidate(run.results.get())
    assert (now(run).status, now(result.sample).status, result.evaluation) == ("closed", "received", run.evaluation)
    with refused("not_submitted"):
        invalidate(result)


def test_an_invalidated_result_can_be_reworked_in_its_run(make_run, invalidate, analyst, approve, run_jobs):
    run = make_run("D5303", "submitted")
    with refused("run_submitted"):
        invalidate(run.results.get(), rework=True)
    wrong = invalidate(approve(run).results.get(), rework=True)
    diluted = [{**each, "dilution": 2} if each["sample"] else each for each in lines(run)]
    services.edit_sequence(actor=analyst, run=run, injections=diluted, reason="It was diluted.")
    run_jobs()
    approve(services.submit_run(actor=analyst, run=run))
    assert value(run) == pytest.approx(2 * now(wrong).figures["components"]["COS"]["value"])
    assert now(wrong.sample).status == "reported"


def test_invalidating_a_certification_withdraws_its_cylinder(make_run, invalidate):
    result = invalidate(make_run("D5504-X1", "approved").results.get())
    assert Standard.objects.get(serial_number=result.sample.number).status == "withdrawn"


def test_the_queue_has_urgent_samples_first_then_due_dates_then_the_longest_waiting(make_run, waiting_sample):
    details = ({}, {}, {"due_on": clock.today() + timedelta(days=2)}, {"priority": "urgent"})
    old, new, due, urgent = (make_run("D6021", "submitted", samples=[waiting_sample("D6021", **d)]) for d in details)
    assert list(queries.review_queue()) == [urgent, due, old, new]


def test_the_audit_check_finds_an_approved_result_pointed_at_another_evaluation(make_run):
    run, other = make_run("D6021", "approved"), make_run("D6021")
    Result.objects.filter(run=run).update(evaluation=other.evaluation)
    assert list(audit.verify()) == [f"The result of {run.results.get()} is not the one that was signed."]


def test_a_sample_keeps_its_method_while_it_is_planned_in_a_run(make_run, analyst):
    run = make_run(until="planned")
    sample = line(run, "sample").sample
    with refused("invalid", "method"):
        edit_sample(actor=analyst, sample=sample, method="D6228", reason="The client asked")
    assert now(sample).method == "D5504"
    services.cancel_run(actor=analyst, run=run, reason="Wrong method")
    assert edit_sample(actor=analyst, sample=sample, method="D6228", reason="The client asked").method == "D6228"


def test_a_result_by_another_method_than_the_samples_is_not_released(make_run, analyst, approve, run_jobs):
    run = make_run("D6228", "uploaded")
    services.confirm_match(actor=analyst, run=run)
    injections = list(run.sequence.filter(role="sample"))
    for injection in injections:
        services.exclude_injection(actor=analyst, injection=injection, reason="Wrong method")
    edit_sample(actor=analyst, sample=injections[0].sample, method="D5504", reason="The client asked")
    for injection in injections:
        services.include_injection(actor=analyst, injection=injection, reason="By mistake")
    run_jobs()
    services.submit_run(actor=analyst, run=run)
    with refused("other_method"):
        approve(run)


def test_a_withdrawn_study_no_longer_extends_a_sample_that_is_reworked(
    make_run, waiting_sample, analyst, supervisor, invalidate, run_jobs
):
    sample = waiting_sample("D6228", collected_at=clock.now() - timedelta(hours=40))
    terms = {"method": "D6228", "container": sample.container, "holding_hours": 72}
    study = record_study(actor=supervisor, title="Bags", findings="No loss", concluded_on=clock.today(), **terms)
    extend_holding_time(actor=analyst, sample=sample, study=study)
    run = make_run("D6228", "approved", samples=[sample])
    withdraw_study(actor=supervisor, study=study, reason="Its standard had decayed")
    invalidate(run.results.get(), rework=True)
    run_jobs()
    assert (now(sample).holding_hours, failed_rules(run)) == (24, {"holding_time"})


def test_a_sample_of_two_runs_takes_its_time_of_analysis_from_the_one_approved(
    make_run, waiting_sample, analyst, approve, run_jobs
):
    sample = waiting_sample("D6228")
    with clock.pretend(clock.now() - timedelta(hours=2)):
        first = make_run("D6228", "submitted", samples=[sample])
    second = make_run("D6228", samples=[sample], gas={"H2S": 1.0})
    services.evaluate_again(actor=analyst, run=second)
    run_jobs()
    assert now(sample).analysed_at == second.results.get().analysed_at
    approve(first)
    result = first.results.get()
    assert (now(sample).analysed_at, now(sample).total_sulfur_ppmv) == (result.analysed_at, result.total_sulfur_ppmv)
