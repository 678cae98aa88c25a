from datetime import timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from apps.chromatograms import inbox, integrating
from apps.chromatograms.correcting import correct_peaks
from apps.chromatograms.models import Chromatogram
from apps.chromatograms.usage import usage_of
from apps.core import clock, jobs
from apps.core.models import StoredFile
from apps.runs import evaluating, queries, services
from gcsulfur.errors import InputError
from tests.apps.runs.helpers import failed_rules, line, now, refused, value
from tests.fixtures.runs import files_for, worksheet_for

CUT_SHORT = [{"action": "move", "rt_min": 1.6, "end_min": 1.62}]


def to_the_inbox(actor, run, files):
    return inbox.upload_files(**inbox.read_uploads(actor=actor, instrument=run.instrument, files=files))


def peak_table(name, area):
    return SimpleUploadedFile(name, f"Retention time (min),Area\n1.6,{area}\n".encode())


def test_a_bad_file_is_refused_by_name_while_the_rest_go_on(make_run, analyst):
    run = make_run("D5303", "planned")
    files = files_for(run)
    cut = SimpleUploadedFile("cut.cdf", files_for(run)[0].read()[:2000])
    dropped = services.upload_files(actor=analyst, run=run, files=[cut, *files[::-1]])
    assert [each.name for each in dropped.refused] == ["cut.cdf"]
    assert [injection.chromatogram.name for injection in run.sequence] == [file.name for file in files]
    assert (run.status, run.evaluation) == ("matched", None)
    with refused("not_evaluated"):
        services.submit_run(actor=analyst, run=run)


def test_a_file_already_used_for_another_injection_is_refused_under_any_name(make_run, analyst):
    first, second = make_run("D5303"), make_run("D5303", "planned")
    used = line(first, "calibration").chromatogram
    copy = SimpleUploadedFile("renamed.cdf", used.upload.file.read())
    dropped = services.upload_files(actor=analyst, run=second, files=[copy])
    assert dropped.accepted == []
    assert [(each.name, each.reason) for each in dropped.refused] == [
        ("renamed.cdf", f"it is already used for injection 1 of {first}")
    ]
    with refused("file_in_use"):
        services.confirm_match(actor=analyst, run=second, matches=[{"position": 1, "chromatogram": used}])


def test_a_file_that_names_another_runs_sample_is_not_placed_by_time(make_run, waiting_sample, analyst, aia_file):
    run, other = make_run("D5303", "planned"), waiting_sample("D5303")
    services.upload_files(actor=analyst, run=run, files=[aia_file(sample_name=f"{other.number.lower()}_b")])
    assert not any(injection.has_data for injection in run.sequence)
    with refused("no_files"):
        services.confirm_match(actor=analyst, run=run)


def test_the_analyst_can_swap_files_and_their_times_go_with_them(make_run, analyst):
    run = make_run("D5303", "uploaded")
    third, fourth = (injection.chromatogram for injection in run.sequence[2:])
    with refused("file_in_use"):
        services.confirm_match(actor=analyst, run=run, matches=[{"position": 3, "chromatogram": fourth}])
    with refused("invalid", "matches[0].position"):
        services.confirm_match(actor=analyst, run=run, matches=[{"position": 9}])
    swap = [{"position": 3, "chromatogram": now(fourth)}, {"position": 4, "chromatogram": now(third)}]
    services.confirm_match(actor=analyst, run=run, matches=swap)
    assert [(i.chromatogram, i.at, i.matched) for i in run.sequence[2:]] == [
        (file, file.acquired_at, "hand") for file in (fourth, third)
    ]
    assert set(Chromatogram.objects.values_list("status", flat=True)) == {"used"}


def test_a_confirmed_file_or_its_time_changes_only_with_a_reason_and_the_reviewer_is_told(make_run, analyst):
    run = make_run("D5303")
    last = line(run, "sample", 1)
    for change in ({"chromatogram": None}, {"at": last.at + timedelta(minutes=1)}):
        with refused("invalid", "reason"):
            services.confirm_match(actor=analyst, run=run, matches=[{"position": 4, **change}])
    services.confirm_match(actor=analyst, run=run, matches=[{"position": 4, "chromatogram": None}], reason="Not ours")
    assert (now(last).has_data, now(last.chromatogram).status) == (False, "waiting")
    assert list(run.set_aside.all()) == [last.chromatogram]


def test_a_file_of_another_instrument_is_refused(make_run, analyst, aia_file):
    run, other = make_run("D5303", "planned"), make_run("D6228", "planned")
    (file,) = to_the_inbox(analyst, other, [aia_file(sample_name="?")]).chromatograms
    with refused("other_instrument"):
        services.take_from_inbox(actor=analyst, run=run, chromatograms=[file])
    with refused("inbox_empty"):
        services.take_from_inbox(actor=analyst, run=run)


def test_files_without_a_time_are_given_one_by_the_analyst_and_never_guessed(make_run, analyst, run_jobs):
    run = make_run("D5303", "planned")
    tables = [peak_table(f"{n}.csv", area) for n, area in enumerate((5000, 5001, 2000, 2001), 8)]
    services.upload_files(actor=analyst, run=run, files=tables)
    first_at = clock.now() - timedelta(hours=1)
    with refused("invalid", "first_at"):
        services.confirm_match(actor=analyst, run=run)
    with refused("invalid", "interval_min"):
        services.confirm_match(actor=analyst, run=run, first_at=first_at)
    services.confirm_match(actor=analyst, run=run, first_at=first_at, interval_min=10)
    run_jobs()
    assert line(run, "sample", 1).at == first_at + timedelta(minutes=30)
    assert value(run) == pytest.approx(5 * 2000.5 / 5000.5)


def test_named_files_attach_themselves_from_the_inbox_one_by_one(make_run, analyst, run_jobs):
    run = make_run("D6228", "planned")
    for file in files_for(run):
        to_the_inbox(analyst, run, [file])
        run_jobs()
    assert (now(run).status, now(run).verdict, run.evaluations.count()) == ("evaluated", "pass", 3)


def test_a_file_stays_in_the_inbox_when_it_is_nameless_old_or_wanted_by_two_runs(make_run, analyst, aia_file):
    run = make_run("D6228", "planned")
    code = line(run, "check").standard.code
    to_the_inbox(analyst, run, [aia_file(sample_name="", seed=1)])
    to_the_inbox(analyst, run, [aia_file(sample_name=code, at=clock.now() - timedelta(days=1), seed=2)])
    make_run("D6228", "planned")
    to_the_inbox(analyst, run, [aia_file(sample_name=code, seed=3)])
    assert inbox.waiting(run.instrument).count() == 3


def test_typed_peak_tables_give_a_result_and_are_retyped_only_with_a_reason(make_run, analyst, run_jobs):
    run, at = make_run("D5303", "planned"), clock.now() - timedelta(minutes=5)

    def type_in(injection, reason="", **peak):
        services.enter_peaks(actor=analyst, injection=injection, peaks=[peak], at=at, reason=reason)

    first = line(run, "calibration")
    with refused("invalid", "peaks[0].compound"):
        type_in(first, area=1, compound="COZ")
    with refused("invalid", "peaks[0].area"):
        type_in(first, rt_min=1.6)
    with refused("invalid", "peaks[0].rt_min"):
        type_in(first, area=1)
    for injection, area in zip(run.sequence, (500, 500, 100, 190), strict=True):
        type_in(injection, area=area, compound="carbonyl sulfide")
    run_jobs()
    assert failed_rules(run) == {"duplicate"}
    with refused("invalid", "reason"):
        type_in(line(run, "sample", 1), area=100, rt_min=1.6)
    type_in(line(run, "sample", 1), "Slip of the finger", area=100, rt_min=1.6)
    run_jobs()
    assert (now(run).verdict, value(run)) == ("pass", pytest.approx(1))


def test_typed_areas_among_integrated_ones_stop_the_run_with_the_cause(make_run, analyst, run_jobs):
    run = make_run("D5303", "planned")
    services.upload_files(actor=analyst, run=run, files=files_for(run)[:3])
    services.confirm_match(actor=analyst, run=run)
    typed = {"actor": analyst, "peaks": [{"rt_min": 1.6, "area": 2000}], "at": clock.now()}
    with refused("has_data"):
        services.enter_peaks(injection=line(run, "sample"), **typed)
    services.enter_peaks(injection=line(run, "sample", 1), **typed)
    run_jobs()
    assert now(run).status == "blocked"
    assert now(run).problem.startswith("injection 4 has a vendor's or typed areas")


def test_an_excluded_injection_is_used_for_nothing_until_it_is_taken_back_in(make_run, analyst, run_jobs):
    run = make_run("D5303", scale={1: 0.5})
    spoilt = line(run, "calibration")
    with refused("invalid", "reason"):
        services.exclude_injection(actor=analyst, injection=spoilt, reason=" ")
    with refused("not_excluded"):
        services.include_injection(actor=analyst, injection=spoilt, reason="Why not")
    services.exclude_injection(actor=analyst, injection=spoilt, reason="Half the loop")
    with refused("excluded"):
        services.exclude_injection(actor=analyst, injection=spoilt, reason="Again")
    run_jobs()
    assert value(run) == pytest.approx(2, rel=0.005)
    services.include_injection(actor=analyst, injection=spoilt, reason="It was right after all")
    run_jobs()
    assert value(run) == pytest.approx(2 / 0.75, rel=0.005)
    with refused("not_made"):
        services.exclude_injection(actor=analyst, injection=line(make_run("D5303", "planned"), "sample"), reason="No")


def test_a_correction_is_evaluated_without_reading_a_file_and_flags_the_result(
    make_run, analyst, run_jobs, monkeypatch
):
    run = make_run("D5303")
    correct_peaks(actor=analyst, chromatogram=line(run, "sample").chromatogram, corrections=CUT_SHORT, reason="Tail")
    monkeypatch.setattr(StoredFile, "read", lambda stored: pytest.fail("A file was read."))
    monkeypatch.setattr(integrating, "trace_of", lambda *arguments: pytest.fail("A trace was read."))
    run_jobs()
    assert value(run) < 1.9
    assert "manually_integrated" in run.results.get().figures["components"]["COS"]["flags"]


@pytest.mark.parametrize(("stage", "code"), [("submitted", "run_submitted"), ("approved", "run_finished")])
def test_nothing_of_a_submitted_or_approved_run_can_be_changed(make_run, analyst, aia_file, stage, code):
    run = make_run("D5303", stage)
    injection = line(run, "sample")
    attempts = (
        lambda: correct_peaks(actor=analyst, chromatogram=injection.chromatogram, corrections=CUT_SHORT, reason="Tail"),
        lambda: services.exclude_injection(actor=analyst, injection=injection, reason="Odd"),
        lambda: services.upload_files(actor=analyst, run=run, files=[aia_file()]),
        lambda: services.confirm_match(actor=analyst, run=run),
        lambda: services.edit_sequence(actor=analyst, run=run, injections=[]),
        lambda: services.edit_run(actor=analyst, run=run, pressure_kpa=90, reason="Barometer"),
        lambda: services.cancel_run(actor=analyst, run=run, reason="Odd"),
    )
    for attempt in attempts:
        with refused(code):
            attempt()


def test_the_viewer_gets_names_windows_neighbours_and_overlays(make_run):
    run = make_run("D6228")
    first, second, sample, duplicate, _check = (injection.chromatogram for injection in run.sequence)
    usage = usage_of(sample)
    assert [name for _time, name in usage.names] == ["H2S", "COS"]
    assert usage.windows[0] == ("H2S", pytest.approx(0.95, abs=0.002), pytest.approx(1.05, abs=0.002))
    assert (usage.previous, usage.next, usage.locked) == (second, duplicate, None)
    assert usage.overlays == [("Duplicate", duplicate), ("Standard", second)]
    assert usage_of(first).previous is None


def test_a_failed_job_shows_on_the_run_and_can_be_tried_again(make_run, analyst, run_jobs, pages, monkeypatch):
    def fail(*arguments):
        raise InputError("the trace is flat")

    with monkeypatch.context() as patch:
        patch.setattr(integrating, "trace_of", fail)
        run = make_run("D5303")
    page = pages(analyst).get(run.get_absolute_url()).content.decode()
    assert "-01.cdf: the trace is flat" in page
    assert "Try again" in page
    jobs.retry_job(actor=analyst, job=queries.latest_job(run))
    run_jobs()
    assert now(run).verdict == "pass"


def test_a_job_delivered_twice_makes_one_evaluation(make_run):
    run = make_run("D5303")
    assert evaluating.evaluate_and_store(run)
    assert (run.evaluations.count(), now(run).revision) == (1, run.revision)


def test_a_change_during_the_computation_is_not_overwritten_by_it(make_run, analyst, monkeypatch):
    evaluate, calls = evaluating.gcsulfur.evaluate, []

    def interrupted(description):
        if not calls:
            calls.append(line(run, "calibration"))
            services.exclude_injection(actor=analyst, injection=calls[0], reason="Half the loop")
        return evaluate(description)

    run = make_run("D5303", "uploaded", scale={1: 0.5})
    services.confirm_match(actor=analyst, run=run)
    monkeypatch.setattr(evaluating.gcsulfur, "evaluate", interrupted)
    jobs.run(queries.latest_job(run).pk)
    assert (run.evaluations.count(), value(run)) == (1, pytest.approx(2, rel=0.005))


def test_the_worksheet_refuses_what_cannot_be_and_overwrites_only_with_a_reason(make_run, analyst, run_jobs):
    run = make_run("D6021")
    name = worksheet_for(run)[1]["name"]

    def fill(reason="", **row):
        services.fill_worksheet(actor=analyst, run=run, vials=[{"name": name, **row}], reason=reason)

    with refused("invalid", "vials[0].filled_g"):
        fill(filled_g=49.0)
    with refused("invalid", "vials[0].sample"):
        fill(name="New")
    with refused("invalid", "vials[0].name"):
        fill(standard=line(run, "calibration").standard)
    for row in ({"filled_g": 51.0}, {"reading_2": 410.0}):
        with refused("invalid", "reason"):
            fill(**row)
    fill("Misread the balance", filled_g=51.0)
    run_jobs()
    assert value(run, "H2S") == pytest.approx(0.8357 / 2, rel=0.001)
    fill("Never weighed", filled_g=None)
    run_jobs()
    assert now(run).problem == f"Vial {name} lacks: filled vial. Complete the vial worksheet."
    with refused("no_vials"):
        services.fill_worksheet(actor=analyst, run=make_run("D5303", "planned"), vials=[])


def test_a_vials_readings_can_come_from_files(make_run, analyst, aia_file, run_jobs):
    run = make_run("D6021", "planned")
    rows = worksheet_for(run)
    areas = [row.pop(f"reading_{n}") for row in rows for n in (1, 2, 3)]
    services.fill_worksheet(actor=analyst, run=run, vials=rows)
    start = clock.now() - timedelta(hours=1)
    files = [
        aia_file(f"{n}.cdf", {1.0: area}, sample_name="", at=start + timedelta(minutes=n), noise=0.01)
        for n, area in enumerate(areas)
    ]
    services.upload_files(actor=analyst, run=run, files=files)
    services.confirm_match(actor=analyst, run=run)
    run_jobs()
    assert value(run, "H2S") == pytest.approx(0.8357, rel=0.005)
    with refused("invalid", "vials[0].reading_1"):
        services.fill_worksheet(actor=analyst, run=run, vials=[{"name": "Standard", "reading_1": 5.0}])
