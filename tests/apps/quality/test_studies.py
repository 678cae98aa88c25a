from datetime import date, timedelta
from statistics import stdev

import pytest
from pytest import approx

from apps.core import clock
from apps.core.refusals import Refusal
from apps.methods.queries import current_version
from apps.methods.services import retire_method_version, revise_method_version
from apps.quality import services
from apps.quality.queries import detection_limits_due, findings_of
from apps.standards.services import withdraw_standard
from tests.fixtures.runs import MIX
from tests.fixtures.weeks import LOW_SPIKES, morning

MDL = 3.143 * stdev(value for day in LOW_SPIKES for value in day)


@pytest.fixture
def study(start_low_study, low_spike_day):
    for day, values in enumerate(LOW_SPIKES):
        low_spike_day(day, values)
    return start_low_study()


def version_of(study):
    return current_version(study.instrument, study.method)


def test_a_study_says_what_it_lacks_until_the_runs_supply_it(start_low_study, low_spike_day, supervisor, api):
    study = start_low_study()
    address = f"/api/v1/detection-limits/{study.pk}/"
    low_spike_day(0, LOW_SPIKES[0])
    (finding,) = api(supervisor).get(f"{address}findings/").json()["results"]
    assert finding["mdl"] is None
    assert "The study needs 7 spikes and has 3. Run 4 more." in finding["shortfalls"]
    assert "not yet sufficient for H2S" in api(supervisor).post(f"{address}adopt/").text

    low_spike_day(1, LOW_SPIKES[1])
    low_spike_day(2, LOW_SPIKES[2])
    (finding,) = api(supervisor).get(f"{address}findings/").json()["results"]
    assert (finding["mdl"], finding["recovery_pct"]) == approx((MDL, 100), rel=1e-3)
    assert (finding["shortfalls"], finding["from_blanks"]) == ([], None)


def test_an_adopted_limit_qualifies_later_results(study, supervisor, analyst, sample_day):
    with pytest.raises(Refusal, match="role"):
        services.adopt_study(actor=analyst, study=study)
    services.adopt_study(actor=supervisor, study=study)
    version = version_of(study)
    assert (version.version, version.settings["detection_limits"]) == (2, {"H2S": approx(MDL, rel=2e-3)})

    run = sample_day(5, [{"H2S": 0.005}, {"H2S": 0.0005}], until="evaluated")
    between, under = (result.figures["components"]["H2S"] for result in run.results.order_by("pk"))
    assert "above_detection_limit" in between["flags"]
    assert "above_detection_limit" not in under["flags"]
    assert findings_of(study)[0]["reporting_limit"] == approx(between["reporting_limit"])


def test_adoption_freezes_the_study(study, supervisor, analyst, low_spike_day):
    services.adopt_study(actor=supervisor, study=study)
    run = low_spike_day(3, [0.02])
    assert len(findings_of(study)[0]["spikes"]) == 7
    for refused in (
        lambda: services.adopt_study(actor=supervisor, study=study),
        lambda: services.edit_study(actor=analyst, study=study, level=1),
        lambda: services.leave_out_run(actor=analyst, study=study, run=run, reason="A leak."),
        lambda: services.abandon_study(actor=supervisor, study=study, reason="No."),
    ):
        with pytest.raises(Refusal, match="is adopted"):
            refused()


def test_it_is_due_again_after_13_months_until_a_new_study_verifies_it(
    study, supervisor, start_low_study, low_spike_day
):
    services.adopt_study(actor=supervisor, study=study)
    assert study.due_on == date(2027, 4, 4)
    assert not detection_limits_due()
    with clock.pretend(morning(380)):
        assert list(detection_limits_due()) == [study]
        low_spike_day(379, [0.0101, 0.0099])
        again = services.adopt_study(actor=supervisor, study=start_low_study(), keep_verified=True)
        assert not detection_limits_due()
    study.refresh_from_db()
    assert (study.status, again.adopted_limits, version_of(study).version) == ("superseded", study.adopted_limits, 2)
    with clock.pretend(morning(800)):
        assert list(detection_limits_due()) == [again]
        assert len(findings_of(start_low_study())[0]["spikes"]) == 2, "results over 24 months old drop out"
        retire_method_version(actor=supervisor, method_version=version_of(study), reason="Sold.")
        assert not detection_limits_due()


def test_a_dirty_blank_sets_the_limit_unless_its_run_is_left_out(study, low_spike_day, analyst, calibration_day):
    dirty = low_spike_day(3, [0.01], blank=0.004)
    assert findings_of(study)[0]["mdl"] == approx(0.004)
    with pytest.raises(Refusal, match="went wrong"):
        services.leave_out_run(actor=analyst, study=study, run=dirty, reason="")
    services.leave_out_run(actor=analyst, study=study, run=dirty, reason="The blank gas was connected wrongly.")
    assert findings_of(study)[0]["mdl"] == approx(MDL, rel=1e-3)
    with pytest.raises(Refusal, match="already left out"):
        services.leave_out_run(actor=analyst, study=study, run=dirty, reason="Again.")


def test_a_limit_above_the_reporting_limit_is_adopted_only_with_it(study, supervisor):
    settings = {"reporting_limits": {"H2S": 0.0001}}
    revise_method_version(actor=supervisor, method_version=version_of(study), settings=settings, reason="Hopeful.")
    with pytest.raises(Refusal, match="would have to rise"):
        services.adopt_study(actor=supervisor, study=study)
    services.adopt_study(actor=supervisor, study=study, raise_reporting_limits=True)
    assert version_of(study).settings["reporting_limits"] == study.adopted_limits


def test_a_study_on_a_withdrawn_standard_is_not_adopted(study, supervisor, low_standard):
    withdraw_standard(actor=supervisor, standard=low_standard, reason="Recalled.")
    with pytest.raises(Refusal, match="withdrawn"):
        services.adopt_study(actor=supervisor, study=study)


def test_a_study_read_against_a_withdrawn_calibration_standard_is_not_adopted(study, supervisor, bench):
    withdraw_standard(actor=supervisor, standard=bench("D6228")[1], reason="Recalled.")
    with pytest.raises(Refusal, match="withdrawn"):
        services.adopt_study(actor=supervisor, study=study)


def test_a_diluted_standard_counts_on_the_column_and_full_strength_is_passed_over(
    calibration_day, start_low_study, bench
):
    check = {"role": "check", "standard": bench("D6228")[1]}
    calibration_day(0, more=[({**check, "dilution": 1000}, {"H2S": 0.0098}), (check, MIX)])
    (finding,) = findings_of(start_low_study(standard=check["standard"], level=0.01, compounds=["hydrogen sulfide"]))
    assert [(row["level"], row["value"]) for row in finding["spikes"]] == [approx((0.01, 0.0098))]


def test_a_run_whose_calibration_failed_gives_nothing(low_spike_day, calibration_day, start_low_study):
    low_spike_day(0, [0.01])
    assert calibration_day(1, 0.5, more=[({"role": "blank"}, {})]).verdict == "fail"
    assert len(findings_of(start_low_study())[0]["blanks"]) == 1


def test_spikes_can_be_samples_of_a_sampling_point(sample_day, sampling_point, start_low_study):
    sample_day(0, [{"H2S": 0.0101}, {}], until="evaluated", sampling_point=sampling_point)
    sample_day(1, until="evaluated")
    study = start_low_study(standard=None, sampling_point=sampling_point, level=0.01, compounds=["H2S"])
    assert [row["value"] for row in findings_of(study)[0]["spikes"]] == [approx(0.0101), None]


def test_a_design_that_cannot_work_is_refused(start_low_study, sampling_point, bench, api, analyst):
    by_samples = {"standard": None, "sampling_point": sampling_point}
    for field, details in (
        ("standard", {"standard": None}),
        ("standard", {"sampling_point": sampling_point}),
        ("standard", {"method": "D5303", "instrument": bench("D5303")[0].instrument}),
        ("method", {"method": "D5504"}),
        ("level", by_samples),
        ("level", {"level": 0}),
        ("compounds", {**by_samples, "level": 1}),
        ("compounds", {"compounds": ["COS"]}),
        ("compounds", {"compounds": ["marsh gas"]}),
        ("last_day", {"last_day": morning(0).date() - timedelta(days=1)}),
    ):
        with pytest.raises(Refusal) as refused:
            start_low_study(**details)
        assert list(refused.value.fields) == [field]
    body = {"instrument": "GC-D6228", "method": "D6228", "standard": "STD-D6228", "compounds": ["h2s", "COS"]}
    made = api(analyst).post("/api/v1/detection-limits/", body, format="json").json()
    assert made["compounds"] == ["H2S", "COS"]
    edited = api(analyst).patch(f"/api/v1/detection-limits/{made['id']}/", {"level": 0.02}, format="json").json()
    assert (edited["level"], edited["compounds"]) == (0.02, ["H2S", "COS"])
