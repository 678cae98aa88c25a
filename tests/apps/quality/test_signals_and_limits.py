from itertools import pairwise

import pytest
from pytest import approx

from apps.core.refusals import Refusal
from apps.quality import services
from apps.quality.models import ControlChart, Signal
from apps.quality.queries import open_signals, signals_for
from apps.runs import services as runs
from tests.fixtures.runs import MIX
from tests.fixtures.weeks import WOBBLE, morning, peaks_of, repeat

PERIOD = {"first_day": morning(0).date(), "last_day": morning(9).date()}
NOTE = {"cause": "Spent tubes.", "action": "Replaced them."}


def retype(analyst, run, response):
    injection = run.sequence[0]
    runs.enter_peaks(actor=analyst, injection=injection, peaks=peaks_of(MIX, response), at=injection.at, reason="Slip.")


def test_a_drifting_detector_raises_one_signal_before_any_run_fails(steady_chart, calibration_day):
    factors = [1 / (1000 + 4 * wobble) for wobble in WOBBLE]
    steps = [abs(later - earlier) for earlier, later in pairwise(factors)]
    assert (steady_chart.centre, steady_chart.sigma) == approx((sum(factors) / 10, sum(steps) / 9 / 1.128))

    drifting = [calibration_day(10 + n, 1 - 0.003 * (n + 1)) for n in range(5)]
    (signal,) = open_signals()
    assert {run.verdict for run in drifting} == {"pass"}
    assert (signal.run, signal.rules) == (drifting[3], "two_of_three trend ewma")
    assert signals_for(drifting[-1]) == [signal]
    assert signals_for(drifting[0]) == []
    steady_chart.refresh_from_db()
    assert steady_chart.centre == approx(sum(factors) / 10)


def test_a_signal_follows_its_runs_data(steady_chart, calibration_day, analyst, run_jobs):
    run = calibration_day(10, 0.9)
    retype(analyst, run, 0.95)
    run_jobs()
    assert open_signals().get().value == approx(1 / 950)
    retype(analyst, run, 1.0)
    run_jobs()
    assert Signal.objects.get().status == "withdrawn"

    first, second = calibration_day(11, 0.9), calibration_day(12, 0.9)
    runs.cancel_run(actor=analyst, run=first, reason="A leak.")
    assert open_signals().get().run == second


def test_a_mended_fault_raises_nothing_more_but_one_that_persists_does(steady_chart, calibration_day, analyst):
    calibration_day(10, 0.95)
    calibration_day(11, 0.95)
    services.close_signal(actor=analyst, signal=open_signals().get(), **NOTE)
    persisting = calibration_day(12, 0.95)
    signal = open_signals().get()
    assert signal.run == persisting
    services.close_signal(actor=analyst, signal=signal, **NOTE)
    mended = calibration_day(13, 1.0)
    assert "ewma" in mended.chart_points.get(chart=steady_chart).rules
    assert not open_signals()


def test_signals_are_closed_through_the_api_with_a_cause_and_an_action(
    steady_chart, calibration_day, supervisor, analyst, reception, api
):
    body = {"instrument": steady_chart.instrument.code, **PERIOD}
    assert api(analyst).post("/api/v1/control-charts/fix-all-limits/", body, format="json").status_code == 403
    outcome = api(supervisor).post("/api/v1/control-charts/fix-all-limits/", body, format="json").json()
    assert [chart["compound"] for chart in outcome["fixed"]] == ["COS", "DMS", "MeSH"]
    assert all("no scatter" in one["reason"] for one in outcome["skipped"])

    calibration_day(10, 0.97)
    listed = api(analyst).get("/api/v1/signals/?status=open").json()["results"]
    assert len(listed) == 4
    assert "beyond_limit" in listed[0]["rules"]
    assert len(api(analyst).get("/api/v1/control-charts/?has_open_signal=true").json()["results"]) == 4
    close = f"/api/v1/signals/{listed[0]['id']}/close/"
    assert api(reception).post(close, NOTE).status_code == 403
    for missing in NOTE:
        with pytest.raises(Refusal) as refused:
            services.close_signal(actor=analyst, signal=open_signals()[0], **{**NOTE, missing: " "})
        assert list(refused.value.fields) == [missing]
    assert api(analyst).post(close, {**NOTE, "with_related": True}).json()["closed_by"] == "analyst"
    assert not open_signals()
    assert api(analyst).post(close, NOTE).status_code == 409


def test_limits_need_a_sound_period_and_replacing_them_needs_a_reason(steady_chart, calibration_day, supervisor, api):
    def fix(**changes):
        body = {**PERIOD, "reason": "New column.", **changes}
        return api(supervisor).post(f"/api/v1/control-charts/{steady_chart.pk}/fix-limits/", body, format="json")

    assert "the period has 9" in fix(last_day=morning(8).date()).text
    assert "before the first" in fix(last_day=morning(-1).date()).text
    assert "Say why" in fix(reason="").text
    assert "no run" in fix(leave_out=["R-none"]).text

    odd = calibration_day(10, 0.9)
    refixed = fix(last_day=morning(10).date(), leave_out=[odd.number]).json()
    assert (refixed["baseline_points"], refixed["limits"]["centre"]) == (10, steady_chart.centre)
    assert open_signals().get().run == odd, "new limits must not make a signal go away"
    with pytest.raises(Refusal, match="No limits were fixed"):
        services.fix_instrument_limits(actor=supervisor, instrument=odd.instrument, quantity="blank", **PERIOD)


def test_fixing_limits_judges_the_points_since_the_period(steady_chart, calibration_day, supervisor):
    late = calibration_day(10, 0.9)
    chart = ControlChart.objects.get(quantity="response_factor", compound="COS")
    assert not chart.signals.exists()
    services.fix_chart_limits(actor=supervisor, chart=chart, **PERIOD)
    assert chart.signals.get().run == late


def test_a_blank_signals_only_when_it_rises(calibration_day, supervisor):
    def day(number, ppmv):
        return calibration_day(number, more=[({"role": "blank"}, {"H2S": ppmv})])

    repeat(day(0, 0.003), range(1, 10), lambda _point, number: 1 + 0.07 * WOBBLE[number])
    chart = ControlChart.objects.get(quantity="blank", compound="H2S")
    services.fix_chart_limits(actor=supervisor, chart=chart, **PERIOD)
    day(10, 0)
    assert not open_signals()
    risen = day(11, 0.006)
    assert open_signals().get().run == risen
