from collections import Counter
from datetime import timedelta

import pytest

from apps.core import clock
from apps.instruments.services import take_out_of_service
from apps.methods.services import revise_method_version
from apps.runs import proposal, queries, services
from apps.runs.models import Run
from apps.standards.services import create_blend, withdraw_standard
from tests.apps.runs.helpers import failed_rules, line, lines, now, refused, value
from tests.fixtures.runs import files_for


def roles(run):
    return Counter(injection.role for injection in run.sequence)


def test_a_first_run_establishes_linearity_and_the_next_needs_one_level(make_run, analyst, waiting_sample):
    with clock.pretend(clock.now() - timedelta(hours=3)):
        first = make_run(samples=0)
    assert roles(first) == {"blank": 1, "calibration": 9}
    assert first.evaluation.calibration.linearity == "established"
    second = services.start_run(actor=analyst, samples=[waiting_sample()])
    assert roles(second) == {"blank": 1, "calibration": 3, "sample": 2, "spike": 1, "check": 1}
    assert line(second, "check").standard == line(first, "calibration").standard


def test_samples_are_offered_by_holding_clock_and_only_until_they_are_planned(make_run, waiting_sample):
    fresh, old = waiting_sample(), waiting_sample(collected_at=clock.now() - timedelta(hours=20))
    assert list(proposal.unplanned_samples("D5504")) == [old, fresh]
    make_run(until="planned", samples=[old])
    assert list(proposal.unplanned_samples("D5504")) == [fresh]


def test_a_sequence_that_would_reach_a_sample_too_late_warns(make_run, waiting_sample):
    late = waiting_sample(collected_at=clock.now() - timedelta(hours=23.5))
    run = make_run(until="planned", samples=[waiting_sample(), late])
    (warning,) = queries.sequence_warnings(run, list(run.sequence))
    assert late.number in warning


def test_a_result_past_its_holding_time_is_flagged_and_kept(make_run, waiting_sample):
    run = make_run("D6228", samples=[waiting_sample("D6228", collected_at=clock.now() - timedelta(hours=30))])
    assert failed_rules(run) == {"holding_time"}
    assert value(run) == pytest.approx(2, rel=0.005)
    assert "holding_time_exceeded" in run.results.get().figures["components"]["COS"]["flags"]


def test_an_instrument_out_of_service_takes_calibrations_but_no_samples(make_run, bench, supervisor):
    take_out_of_service(actor=supervisor, instrument=bench("D5303")[0].instrument, reason="Flame unsteady")
    with refused("out_of_service"):
        make_run("D5303", "planned")
    assert make_run("D5303", "approved", samples=0).status == "approved"
    assert Run.objects.get().number.endswith("0001")


def test_no_unassayed_blend_or_withdrawn_standard_enters_a_run(make_run, bench, analyst, supervisor):
    standard = bench("D5303")[1]
    blend = create_blend(actor=analyst, recipe="1 in 2", parents=[{"standard": standard}], components={"COS": 5})
    with refused("standard_not_assayed"):
        make_run("D5303", "planned", standard=blend)
    withdraw_standard(actor=supervisor, standard=standard, reason="Recalled")
    with refused("standard_withdrawn"):
        make_run("D5303", "planned")


def test_a_sample_must_be_received_of_this_method_and_not_yet_reported(make_run, waiting_sample):
    with refused("not_received"):
        make_run("D5303", "planned", samples=[waiting_sample("D5303", received=False)])
    with refused("other_method"):
        make_run("D5303", "planned", samples=[waiting_sample("D6228")])
    with refused("already_reported"):
        make_run("D5303", "planned", samples=[make_run("D5303", "approved").results.get().sample])


def test_the_method_must_be_clear_and_current(make_run, bench, analyst, supervisor):
    with refused("invalid", "method_version"):
        services.start_run(actor=analyst)
    bench("D5303"), bench("D6021")
    with refused("invalid", "method_version"):
        services.start_run(actor=analyst)
    with refused("invalid", "standard"):
        services.start_run(actor=analyst, method="D5303")
    with refused("invalid", "levels"):
        make_run("D6021", "planned", levels=3)
    revise_method_version(actor=supervisor, method_version=bench("D5303")[0], settings={"loop_ml": 2}, reason="Loop")
    with refused("superseded"):
        make_run("D5303", "planned")


def test_each_fault_of_a_sequence_is_named_by_line_and_nothing_is_stored(make_run, analyst):
    run = make_run("D5303", "planned")
    first, second, third, _ = before = lines(run)
    faulty = [{**first, "standard": None}, {**second, "pressure_kpa": 50}, {**third, "role": "spike"}, first]
    with refused("invalid") as refusal:
        services.edit_sequence(actor=analyst, run=run, injections=faulty)
    names = ["0].standard", "1].pressure_kpa", "2].role", "3].role"]
    assert list(refusal.value.fields) == [f"injections[{name}" for name in names]
    assert lines(run) == before


def test_a_made_injection_changes_only_with_a_reason_and_is_never_removed(make_run, analyst, run_jobs):
    run = make_run("D5303")
    with refused("injection_made"):
        services.edit_sequence(actor=analyst, run=run, injections=lines(run)[:-1])
    diluted = [{**each, "dilution": 2} if each["sample"] else each for each in lines(run)]
    with refused("invalid", "reason"):
        services.edit_sequence(actor=analyst, run=run, injections=diluted)
    services.edit_sequence(actor=analyst, run=run, injections=diluted, reason="It was diluted.")
    assert (now(run).status, now(run).verdict) == ("evaluating", "")
    run_jobs()
    assert value(run) == pytest.approx(4, rel=0.005)


def test_a_cancelled_run_frees_its_samples_and_files_and_voids_its_calibration(make_run, analyst, run_jobs):
    run = make_run("D5303")
    sample = run.results.get().sample
    services.cancel_run(actor=analyst, run=run, reason="Wrong version")
    assert (now(sample).status, now(run.evaluation.calibration).status) == ("received", "void")
    with refused("run_finished"):
        services.submit_run(actor=analyst, run=run)
    again = make_run("D5303", "planned", samples=[sample])
    services.take_from_inbox(actor=analyst, run=again)
    services.confirm_match(actor=analyst, run=again)
    run_jobs()
    assert now(again).verdict == "pass"


@pytest.fixture
def lender_and_borrower(make_run):
    with clock.pretend(clock.now() - timedelta(hours=2)):
        lender = make_run("D5303", samples=0)
    return lender, make_run("D5303", calibration=lender.evaluation.calibration)


def test_a_borrowed_calibration_is_followed_until_a_result_rests_on_it(lender_and_borrower, analyst, run_jobs):
    lender, borrower = lender_and_borrower
    assert (roles(borrower), borrower.verdict) == ({"sample": 2}, "pass")
    halved = [{**each, "volume_ml": 0.25} for each in lines(lender)]
    services.edit_sequence(actor=analyst, run=lender, injections=halved, reason="The small loop was fitted.")
    run_jobs()
    assert value(borrower) == pytest.approx(1, rel=0.005)
    assert now(borrower).evaluation.calibration == now(lender).evaluation.calibration
    services.submit_run(actor=analyst, run=borrower)
    with refused("result_locked"):
        services.exclude_injection(actor=analyst, injection=line(lender, "calibration"), reason="Odd")
    with refused("result_locked"):
        services.cancel_run(actor=analyst, run=lender, reason="Odd")


def test_a_run_whose_borrowed_calibration_is_gone_cannot_be_evaluated(lender_and_borrower, analyst, run_jobs):
    lender, borrower = lender_and_borrower
    with refused("invalid", "injections[0].role"):
        services.edit_sequence(actor=analyst, run=borrower, injections=[{**lines(lender)[0], "id": None}])
    services.cancel_run(actor=analyst, run=lender, reason="Leak")
    run_jobs()
    assert now(borrower).status == "blocked"
    assert "no longer in force" in now(borrower).problem


def test_a_calibration_too_old_is_not_lent(make_run):
    with clock.pretend(clock.now() - timedelta(hours=30)):
        lender = make_run("D5303", samples=0)
    with refused("calibration_unusable"):
        make_run("D5303", "planned", calibration=lender.evaluation.calibration)


def test_adopted_retention_times_make_a_version_under_which_the_run_passes(bench, make_run, supervisor, run_jobs):
    bench("D5303", retention_min={"COS": 3.0})
    run = make_run("D5303")
    assert "standard_peaks" in failed_rules(run)
    adoption = {"actor": supervisor, "times": [{"rt_min": 1.6001, "compound": "cos"}], "reason": "New column"}
    with refused("not_a_standard"):
        services.adopt_retention(injection=line(run, "sample"), **adoption)
    version = services.adopt_retention(injection=line(run, "calibration"), **adoption)
    run_jobs()
    assert (version.retention_min, now(run).method_version, now(run).verdict) == ({"COS": 1.6}, version, "pass")


def test_ambient_conditions_change_a_computed_run_only_with_a_reason(make_run, bench, analyst, run_jobs):
    run = make_run("D6021")
    before = value(run, "H2S")
    with refused("invalid", "reason"):
        services.edit_run(actor=analyst, run=run, pressure_kpa=90.0)
    with refused("invalid", "method_version"):
        services.edit_run(actor=analyst, run=run, method_version=bench("D5303")[0], reason="Mistake")
    services.edit_run(actor=analyst, run=run, pressure_kpa=90.0, reason="Read the barometer.")
    run_jobs()
    assert value(run, "H2S") == pytest.approx(before * 90 / 101.325)


def test_a_run_with_a_missing_injection_has_no_verdict_until_it_is_finished(make_run, analyst, run_jobs):
    run = make_run("D6228", "planned")
    with refused("nothing_to_drop"):
        services.finish_without_missing(actor=analyst, run=run)
    services.upload_files(actor=analyst, run=run, files=files_for(run)[:-1])
    services.confirm_match(actor=analyst, run=run)
    run_jobs()
    assert (now(run).status, now(run).verdict) == ("open", "")
    with refused("not_evaluated"):
        services.submit_run(actor=analyst, run=run)
    services.finish_without_missing(actor=analyst, run=run)
    run_jobs()
    assert (now(run).status, now(run).verdict, failed_rules(run)) == ("evaluated", "fail", {"check_standard"})
