from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest

from apps.core import audit, clock
from apps.core.refusals import Refusal
from apps.samples import queries, services
from gcsulfur.methods import METHODS
from gcsulfur.run import Sample as RunFileSample

HOURS = {
    **{("D5504", "bag"): 24, ("D5504", "passivated"): 168, ("D5504", "lined_cylinder"): 168},
    **{("D6228", container): 24 for container in ("bag", "passivated", "lined_cylinder")},
    ("D6021", "bottle"): 72,
}


@pytest.fixture
def make_study(supervisor):
    usual = {"title": "Foil bags", "method": "D5504", "container": "bag", "holding_hours": 72, "findings": "Stable"}
    return lambda **details: services.record_study(
        actor=supervisor, **usual | {"concluded_on": clock.today()} | details
    )


def test_every_method_and_container_has_its_clock(make_sample):
    for method in METHODS.values():
        for container in method.containers:
            sample = make_sample(method=method.code, container=container.key)
            hours = HOURS.get((method.code, container.key))
            start = sample.received_at if method.code == "D6021" else sample.collected_at
            assert sample.holding_deadline == (hours and start + timedelta(hours=hours))
            assert queries.holding_clock(sample).state == ("running" if hours else "none")
            assert RunFileSample.model_validate(sample.run_file_entry()).collected_at == sample.collected_at


def test_a_bottle_has_a_day_to_arrive(reception, make_sample):
    bottle = make_sample(method="D6021", received=False, collected_at=clock.now() - timedelta(hours=25))
    assert queries.holding_clock(bottle).state == "expired"
    services.receive_sample(actor=reception, sample=bottle)
    assert queries.holding_clock(bottle).state == "running"
    assert "25 h 00 min to arrive; D6021 8.3 allows 24 h" in queries.sample_warnings(bottle)[0]


@pytest.mark.parametrize(("month", "day"), [(3, 29), (10, 25)])
def test_a_day_across_a_clock_change_is_24_elapsed_hours(make_sample, month, day):
    noon = datetime(2025, month, day, 12, tzinfo=ZoneInfo("Europe/Berlin"))
    assert make_sample(collected_at=noon).holding_deadline - noon.astimezone(UTC) == timedelta(hours=24)


@pytest.mark.parametrize(
    ("hours", "state"), [(17.9, "running"), (18, "running_out"), (24, "running_out"), (24.01, "expired")]
)
def test_the_clock_warns_in_its_last_quarter(api, reception, sample, hours, state):
    client = api(reception)
    with clock.pretend(sample.collected_at + timedelta(hours=hours)):
        assert queries.holding_clock(sample).state == state
        assert (queries.running_out() == [sample]) == (state == "running_out")
        assert len(client.get(f"/api/v1/samples/?clock={state}").data["results"]) == 1
        assert bool(client.get("/api/v1/samples/?clock=expired").data["results"]) == (state == "expired")


def test_the_clock_stops_at_analysis_and_runs_again_for_a_retest(sample):
    services.note_analysed(None, sample, sample.holding_deadline, 3.0)
    services.note_analysed(None, sample, sample.holding_deadline, 3.0)
    assert audit.history(sample).filter(action="sample.analysed").count() == 1
    with clock.pretend(clock.now() + timedelta(days=3)):
        assert queries.holding_clock(sample).state == "met"
        services.reopen(None, sample, "Retest")
        assert queries.holding_clock(sample).state == "expired"
        assert list(queries.waiting_for_analysis("D5504")) == [sample]
        services.note_analysed(None, sample, clock.now(), 3.0)
        assert queries.holding_clock(sample).state == "missed"


def test_those_waiting_come_soonest_first(make_sample):
    no_limit, vessel, bag = make_sample(method="D5303"), make_sample(container="passivated"), make_sample()
    assert list(queries.waiting_for_analysis()) == [bag, vessel, no_limit]


def test_a_sequence_that_reaches_a_sample_too_late_is_warned_of(sample, make_sample):
    deadline = sample.holding_deadline
    assert queries.reached_too_late([(sample, deadline), (make_sample(method="D5303"), deadline)]) == []
    (warning,) = queries.reached_too_late([(sample, deadline + timedelta(minutes=40)), (sample, deadline)])
    assert "40 min after its holding time ends" in warning


def test_clocks_follow_the_time_that_the_laboratory_sets(make_sample, make_method_version):
    waiting = make_sample(method="D5303")
    make_method_version("D5303", settings={"holding_hours": {"lined_cylinder": 48}})
    waiting.refresh_from_db()
    assert waiting.holding_deadline == waiting.collected_at + timedelta(hours=48)
    assert make_sample(method="D5303").holding_hours == 48


def test_a_study_extends_a_clock_until_it_is_withdrawn(api, analyst, supervisor, sample, make_sample, make_study):
    study, reported = make_study(), make_sample()
    for extended in (sample, reported):
        api(analyst).post(f"/api/v1/samples/{extended.pk}/extend-holding-time/", {"study": study.pk}, format="json")
    services.note_reported(None, reported)
    sample.refresh_from_db()
    assert sample.holding_deadline == sample.collected_at + timedelta(hours=72)
    assert sample.run_file_entry()["holding_hours"] == 72
    services.withdraw_study(actor=supervisor, study=study, reason="Flawed")
    sample.refresh_from_db()
    assert (sample.holding_hours, "holding_hours" in sample.run_file_entry()) == (24, False)
    assert list(study.samples.all()) == [reported]
    with pytest.raises(Refusal, match="already been withdrawn"):
        services.withdraw_study(actor=supervisor, study=study, reason="Again")


def test_a_study_extends_only_what_it_covers(analyst, sample, make_study, make_client):
    others = [make_study(method="D6228"), make_study(container="passivated"), make_study(client=make_client("OTHER"))]
    with pytest.raises(Refusal, match="No stability study covers"):
        services.extend_holding_time(actor=analyst, sample=sample, study=others[0])
    short = make_study(holding_hours=24)
    for study, said in [*((other, "another method") for other in others), (short, "no longer")]:
        with pytest.raises(Refusal, match=said):
            services.extend_holding_time(actor=analyst, sample=sample, study=study)
    services.note_reported(None, sample)
    with pytest.raises(Refusal, match="can no longer change"):
        services.extend_holding_time(actor=analyst, sample=sample, study=make_study())


@pytest.mark.parametrize(
    "wrong",
    [{"holding_hours": 0}, {"holding_hours": 1e12}, {"container": "bottle"}, {"concluded_on": datetime.max.date()}],
)
def test_a_study_that_cannot_be_is_refused(make_study, wrong):
    with pytest.raises(Refusal) as refused:
        make_study(**wrong)
    assert refused.value.fields.keys() == wrong.keys()
