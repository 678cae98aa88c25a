from datetime import timedelta

import pytest
from django.db import IntegrityError, connection, transaction
from django.test.utils import CaptureQueriesContext

from apps.calibrations import queries
from apps.calibrations.models import Calibration
from apps.calibrations.services import record_calibration, void_calibration
from apps.core import clock
from apps.core.refusals import Refusal
from apps.instruments.services import log_maintenance
from apps.methods.services import revise_method_version
from apps.standards import reliance
from apps.standards.services import withdraw_standard
from tests import run_documents as runs
from tests.run_documents import GAS, MIX, START, check, d5504, d6228, result_of, shot, shots


def day(number, hours=0):
    return START + timedelta(days=number, hours=hours)


def study(top=1.0):
    levels = [one for dilution in (10, 3) for one in shots(3, "calibration", MIX, 1 / dilution, dilution=dilution)]
    return d5504(calibration=[*levels, *shots(3, "calibration", MIX, top)], history={})


@pytest.fixture
def service(analyst, instrument):
    return lambda at: log_maintenance(actor=analyst, instrument=instrument, description="New ceramic tubes", at=at)


@pytest.fixture
def revise(supervisor):
    return lambda version, **changes: revise_method_version(
        actor=supervisor, method_version=version, reason="Why", **changes
    )


def test_a_calibration_keeps_the_evaluations_own_factors_and_only_the_standards_it_used(
    calibrate, cylinder, make_cylinder
):
    calibration = calibrate(standards=[cylinder, make_cylinder("OTHER")])
    assert calibration.response_factors == pytest.approx({"H2S": 1e-4, "COS": 1e-4, "DMS": 1e-4, "DMDS": 5e-5})
    assert (calibration.verdict, calibration.levels, calibration.calibrated_at) == ("pass", 1, day(0, hours=1))
    assert list(calibration.standards.all()) == [cylinder]


def test_more_samples_or_a_moved_row_do_not_record_it_again(calibrate):
    first = calibrate(run_id=7)
    longer = d5504(samples=shots(4, "sample", GAS))
    longer["injections"].insert(0, shot("blank", {}, at=runs.at(hours=-1)))
    assert calibrate(longer, run_id=7) == first
    assert Calibration.objects.count() == 1


def test_a_changed_calibration_supersedes_the_earlier_one_which_stays_as_it_was(calibrate):
    first = calibrate(run_id=7)
    second = calibrate(d5504(calibration=shots(3, "calibration", MIX, 1.02)), run_id=7)
    first.refresh_from_db()
    assert (first.status, second.supersedes, queries.calibration_of(7)) == ("superseded", first, second)
    assert first.response_factors["H2S"] == pytest.approx(1e-4)
    with pytest.raises(IntegrityError), transaction.atomic():
        Calibration.objects.update(result_text="{}")


def test_an_evaluation_without_a_calibration_voids_the_earlier_one(calibrate):
    calibrate(run_id=7)
    assert calibrate(d5504(calibration=[]), run_id=7) is None
    assert Calibration.objects.get().status == "void"


def test_a_result_of_another_method_is_refused(method_version):
    with pytest.raises(ValueError, match="cannot calibrate"):
        record_calibration(run_id=7, run_number="R-7", method_version=method_version, result=result_of(d6228()))


def test_a_three_level_run_lets_a_later_single_level_run_pass(calibrate, method_version):
    assert check(result_of(d5504(history={})), "linearity_current")["status"] == "fail"
    calibrate(study(), days=-5)
    history = queries.history_for(method_version, START, until=day(0, 3))
    assert history["linearity"]["top_ppmv"] == pytest.approx(MIX)
    assert check(result_of(d5504(history=history)), "linearity_current")["status"] == "pass"


def test_neither_a_runs_own_calibration_nor_a_later_one_is_its_history(calibrate, method_version):
    own = calibrate(study())
    calibrate(study(), days=2)
    assert queries.history_for(method_version, START, until=day(0, 6), run_id=own.run_id) == {}


def test_maintenance_ends_linearity_but_only_from_when_it_was_done(calibrate, method_version, service):
    calibrate(study(), days=-5)
    service(day(-2))
    assert queries.linearity_standing(method_version, day(-3)).in_force
    assert "serviced" in queries.linearity_standing(method_version, START).problem
    history = queries.history_for(method_version, START)
    assert check(result_of(d5504(history=history)), "linearity_current")["status"] == "fail"


def test_maintenance_in_the_middle_of_a_run_is_in_its_history(method_version, service):
    service(day(0, 2))
    assert queries.history_for(method_version, START, until=day(0, 3)) == {"maintenance_at": day(0, 2).isoformat()}


def test_linearity_falls_due_a_week_before_it_runs_out(calibrate, method_version):
    assert [standing.study for standing in queries.linearity_due()] == [None]
    ends = calibrate(study()).calibrated_at + timedelta(days=31)
    for moment, expected in ((day(20), []), (day(27), [True]), (ends, [True]), (ends + timedelta(seconds=1), [False])):
        with clock.pretend(moment):
            assert [standing.in_force for standing in queries.linearity_due()] == expected
    assert queries.linearity_standing(method_version, day(1)).due_at == ends


def test_linearity_is_not_due_where_the_method_needs_none(make_method_version):
    make_method_version("D6228")
    make_method_version(settings={"response": "segments"})
    assert queries.linearity_due() == []


def test_a_study_that_finds_the_response_bent_ends_the_one_before(calibrate, method_version):
    calibrate(study(), days=-5)
    bent = calibrate(study(top=0.8), days=-2)
    assert (bent.verdict, bent.linearity) == ("fail", "not_linear")
    assert "linearity" not in queries.history_for(method_version, START)
    assert "not linear" in queries.linearity_standing(method_version, START).problem
    void_calibration(run_id=bent.run_id, reason="Wrong dilutions entered")
    assert "linearity" in queries.history_for(method_version, START)


def test_a_study_that_passed_only_under_a_looser_limit_does_not_carry_the_stricter_one(
    calibrate, method_version, revise
):
    loose = revise(method_version, rules={"linearity": {"limit": 30}})
    assert calibrate(study(top=0.9), days=-2, version=loose).linearity == "established"
    assert "linearity" in queries.history_for(loose, START)
    strict = revise(loose, rules={"linearity": None})
    assert "linearity" not in queries.history_for(strict, START)
    assert not queries.linearity_standing(strict, START).in_force


def test_drift_is_judged_against_the_last_calibration_that_passed(calibrate, make_method_version):
    version = make_method_version("D6228")
    good = calibrate(d6228(), days=-2, version=version)
    history = queries.history_for(version, day(-1))
    drifted = d6228(calibration=shots(2, "calibration", MIX, 0.9), history=history)
    assert calibrate(drifted, days=-1, version=version).verdict == "fail"
    history = queries.history_for(version, START)
    assert history["response_factors"] == good.response_factors
    assert history["calibrated_at"] == good.calibrated_at.isoformat()


def test_history_survives_new_retention_times_but_not_a_new_loop(calibrate, method_version, revise):
    made = calibrate(study())
    moved = revise(method_version, retention_min={"H2S": 2.4})
    assert queries.usable_calibrations(moved, day(0, 6)) == [made]
    assert "linearity" in queries.history_for(moved, day(1))
    relooped = revise(moved, settings={"loop_ml": 2})
    assert queries.usable_calibrations(relooped, day(0, 6)) == []
    assert queries.history_for(relooped, day(1)) == {}


def test_a_calibration_is_usable_for_exactly_as_long_as_the_rule_allows(calibrate, method_version, revise):
    made = calibrate()
    last_moment = made.calibrated_at + timedelta(hours=24)
    assert queries.usable_calibrations(method_version, last_moment) == [made]
    assert queries.usable_calibrations(method_version, last_moment + timedelta(seconds=1)) == []
    for rule in ({"limit": 1e19}, "off"):
        method_version = revise(method_version, rules={"calibration_age": rule})
        assert queries.usable_calibrations(method_version, day(5)) == [made]


def test_each_obstacle_to_reuse_is_refused_by_name(
    calibrate, method_version, make_method_version, make_instrument, revise, service
):
    def refuses(words, calibration, version=method_version, at=day(0, 3)):  # noqa: B008
        calibration.refresh_from_db()
        with pytest.raises(Refusal, match=words):
            queries.require_usable_calibration(calibration, version, at)
        assert calibration not in queries.usable_calibrations(version, at)

    made = calibrate(run_id=7)
    queries.require_usable_calibration(made, method_version, day(0, 3))
    refuses("made later", made, at=START)
    refuses("too old", made, at=day(2))
    refuses("another instrument's", made, make_method_version(instrument=make_instrument("GC-2")))
    refuses("another method's", made, make_method_version("D6228"))
    refuses("needs its own", made, make_method_version("D5504-X1"))
    refuses("integrated with other", made, revise(method_version, settings={"integration": {"min_area": 5}}))
    refuses("failed its checks", calibrate(d5504(history={})))
    service(day(0, 2))
    refuses("serviced since", made)
    again = calibrate(d5504(calibration=shots(3, "calibration", MIX, 1.02)), run_id=7)
    refuses("evaluated again", made)
    void_calibration(run_id=7, reason="The run was voided")
    refuses("it is void", again)


def test_a_withdrawn_standard_takes_its_calibrations_out_of_use(calibrate, method_version, cylinder, supervisor):
    made = calibrate(study(), standards=[cylinder])
    withdraw_standard(actor=supervisor, standard=cylinder, reason="Recalled")
    with pytest.raises(Refusal, match="withdrawn"):
        queries.require_usable_calibration(made, method_version, day(0, 6))
    assert queries.history_for(method_version, day(1)) == {}
    (listed,) = (kind for kind in reliance.resting_on(cylinder) if kind.key == "calibrations")
    assert list(listed.records) == [made]
    assert "a linearity study" in listed.describe(made)


@pytest.mark.parametrize(
    ("method", "preset", "document", "words"),
    [
        ("D5504", "", study(), "Per sulfur atom, against H2S"),
        ("D5504-X1", "", runs.x1(), "Curve of H2S"),
        ("D6021", "", runs.d6021(), "H2S in the vial (µg)"),
        ("D5303", "linear", runs.d5303(), "Amount (mg/kg)"),
        *(
            (
                "D5303",
                model,
                runs.d5303(calibration=[shot("calibration", {"COS": 10}, v, 2, volume_ml=v) for v in (0.2, 0.5, 1)]),
                axis,
            )
            for model, axis in (("power", "ln amount (ng S)"), ("sqrt", "√area"))
        ),
    ],
)
def test_the_page_draws_each_model_in_its_own_axes(
    calibrate, make_method_version, pages, api, analyst, method, preset, document, words
):
    made = calibrate(document, version=make_method_version(method, preset=preset))
    page = pages(analyst).get(made.get_absolute_url()).content.decode()
    assert words in page
    assert "Residuals of" in page
    shown = api(analyst).get(f"/api/v1/calibrations/{made.pk}/").json()
    assert shown["result"]["calibration"].keys() == shown["response_factors"].keys()


def test_an_injection_that_was_left_out_stays_on_the_page_with_its_reason(calibrate, pages, analyst):
    left_out = shot("calibration", MIX, 0.5, excluded="Valve <stuck>")
    made = calibrate(d5504(calibration=[left_out, *shots(3, "calibration", MIX)]))
    page = pages(analyst).get(made.get_absolute_url()).content.decode()
    assert "Excluded: Valve &lt;stuck&gt;" in page
    assert "3 of 4" in page


def test_the_history_of_factors_gives_each_change_and_the_maintenance_between(calibrate, service, api, analyst):
    calibrate(days=-2)
    service(day(-1))
    calibrate(d5504(calibration=shots(3, "calibration", MIX, 1.25)))
    with clock.pretend(day(1)):
        client, address = api(analyst), "/api/v1/instruments/GC-1/response-factors/"
        history = client.get(address, {"compound": "carbonyl sulfide"}).json()
        assert client.get(address).json()["compound"] == "H2S"
        assert client.get(address, {"compound": "nonesuch"}).status_code == 400
        assert client.get(address, {"method": "D6228"}).json()["points"] == []
    assert [point["change_pct"] for point in history["points"]] == [None, pytest.approx(-20)]
    assert [work["description"] for work in history["maintenance"]] == ["New ceramic tubes"]


def test_the_api_says_what_the_instruments_page_says(calibrate, method_version, api, analyst):
    made = calibrate(study())
    with clock.pretend(day(0, 6)):
        client = api(analyst)
        (standing,) = client.get("/api/v1/instruments/GC-1/linearity/").json()["results"]
        (usable,) = client.get(f"/api/v1/method-versions/{method_version.pk}/usable-calibrations/").json()["results"]
    assert (standing["in_force"], standing["study"], usable["id"]) == (True, made.pk, made.pk)


def test_the_list_costs_the_same_however_many_there_are(calibrate, cylinder, pages, analyst):
    client, counts = pages(analyst), []
    for _ in range(2):
        calibrate(standards=[cylinder])
        calibrate(standards=[cylinder])
        client.get("/calibrations/")
        with CaptureQueriesContext(connection) as seen:
            assert client.get("/calibrations/").status_code == 200
        counts.append(len(seen))
    assert counts[0] == counts[1]
