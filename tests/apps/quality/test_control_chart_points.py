import math
from datetime import timedelta

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from pytest import approx

from apps.calibrations.queries import calibration_of
from apps.instruments.services import log_maintenance
from apps.quality import gathering
from apps.quality.models import ChartPoint, ControlChart, Reading
from apps.quality.queries.charts import window
from apps.runs import services as runs
from gcsulfur.statistics.control_charts import control_chart
from tests.fixtures.runs import MIX
from tests.fixtures.weeks import morning, peaks_of, repeat


def points_of(run, compound="H2S"):
    return {point.chart.quantity: point.value for point in run.chart_points.filter(chart__compound=compound)}


def test_one_run_gives_a_point_to_each_of_the_six_charts(typed_run, bench, make_sample):
    standard, sample = bench()[1], make_sample(collected_at=morning(0) - timedelta(hours=1))
    spike = {"role": "spike", "sample": sample, "standard": standard, "sample_ml": 50, "standard_ml": 50}
    run = typed_run(
        0,
        [
            ({"role": "blank"}, {"H2S": 0.002}),
            *[({"role": "calibration", "standard": standard}, MIX)] * 3,
            ({"role": "sample", "sample": sample}, {"H2S": 4.0}),
            ({"role": "sample", "sample": sample}, {"H2S": 4.2}),
            (spike, {**dict.fromkeys(MIX, 5.0), "H2S": 0.96 * 7.05}),
            ({"role": "check", "standard": standard}, {**MIX, "H2S": 5.0}),
            ({"role": "check", "standard": standard}, {**MIX, "H2S": 9.7}),
        ],
    )
    expected = {"response_factor": 0.001, "retention_time": 1.0, "blank": 0.002, "duplicate_difference": 5.0}
    assert points_of(run) == approx({**expected, "spike_recovery": 96.0, "closing_standard": 97.0})
    assert points_of(run, "COS")["blank"] is None


@pytest.mark.parametrize("method", ["D5303", "D6021", "D5504-X1"])
def test_the_other_methods_chart_their_response_factor(make_run, method):
    run = make_run(method)
    (factor,) = (curve["response_factor"] for curve in run.evaluation.result["calibration"].values())
    assert run.chart_points.get(chart__quantity="response_factor").value == factor


def test_evaluating_again_replaces_only_the_points_that_moved(calibration_day, analyst, run_jobs):
    run = calibration_day(0)
    untouched = set(run.chart_points.exclude(chart__compound="H2S").values_list("pk", flat=True))
    injection, peaks = run.sequence[0], peaks_of({**MIX, "H2S": 8.0})
    runs.enter_peaks(actor=analyst, injection=injection, peaks=peaks, at=injection.at, reason="Mistyped.")
    run_jobs()
    assert points_of(run)["response_factor"] == approx(0.00125)
    assert untouched < set(run.chart_points.values_list("pk", flat=True))


def test_a_cancelled_run_leaves_the_charts_and_the_studies(low_spike_day, analyst):
    run = low_spike_day(0, [0.01])
    assert Reading.objects.count() == 2
    runs.cancel_run(actor=analyst, run=run, reason="The wrong column.")
    assert not ChartPoint.objects.exists()
    assert not Reading.objects.exists()


def test_a_reused_calibration_is_not_charted_twice(calibration_day, typed_run, bench):
    calibration = calibration_of(calibration_day(0).pk)
    check = {"role": "check", "standard": bench("D6228")[1]}
    run = typed_run(0.3, [(check, MIX)], method="D6228", calibration=calibration)
    assert points_of(run) == approx({"closing_standard": 100.0})


def test_low_spikes_stay_off_the_closing_standards_chart(low_spike_day):
    assert "closing_standard" not in points_of(low_spike_day(0, [0.008]))


def test_maintenance_and_a_change_of_standard_are_marked(calibration_day, make_cylinder, analyst, api):
    instrument = calibration_day(0).instrument
    log_maintenance(actor=analyst, instrument=instrument, description="New liner", at=morning(0.5))
    calibration_day(1, standard=make_cylinder("NEXT", MIX))
    chart = ControlChart.objects.get(quantity="response_factor", compound="H2S")
    events = api(analyst).get(f"/api/v1/control-charts/{chart.pk}/points/").json()["events"]
    assert [event["description"] for event in events] == ["Maintenance: New liner", "Standard changed to NEXT"]


def test_a_long_chart_reads_one_window_and_keeps_its_moving_average(steady_chart):
    def queries():
        with CaptureQueriesContext(connection) as asked:
            window(steady_chart, count=5)
        return [query["sql"] for query in asked]

    few = queries()
    days = [10 + n / 20 for n in range(300)]
    repeat(steady_chart.points.earliest("at").run, days, lambda _point, day: 1 + 0.003 * math.sin(100 * day))
    assert len(queries()) == len(few)
    assert all("LIMIT" in sql for sql in queries())

    shown = window(steady_chart)
    whole = control_chart(steady_chart.points.order_by("at").values_list("value", flat=True), steady_chart.limits)
    assert len(shown.points) == 100
    assert [one.ewma for one in shown.points] == approx([one.ewma for one in whole.points[-100:]], rel=1e-8)
    assert window(steady_chart, shown.earlier_until).points[0].point.at < shown.points[0].point.at


def test_following_a_run_that_did_not_change_judges_no_chart(
    steady_chart, calibration_day, django_assert_max_num_queries
):
    run = calibration_day(10)
    with django_assert_max_num_queries(6):
        gathering.follow(run)
