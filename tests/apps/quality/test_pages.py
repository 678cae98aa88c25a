import re

import pytest

from apps.core.charts.drawing import layout
from apps.quality import drawings, services
from apps.quality.queries import open_signals
from apps.quality.queries.charts import window
from tests.fixtures.weeks import morning

HOSTILE = "<b>bold</b>"


def test_the_pages_of_a_chart_and_its_signal_show_peoples_text_as_text(steady_chart, calibration_day, analyst, pages):
    run = calibration_day(10, 0.9)
    signal, browser = open_signals().get(), pages(analyst)
    for address in (signal.get_absolute_url(), "/signals/", run.instrument.get_absolute_url()):
        assert "Response factor, H2S" in browser.get(address).text
    services.close_signal(actor=analyst, signal=signal, cause=HOSTILE, action="None needed.")
    for record in (signal, steady_chart, run):
        page = browser.get(record.get_absolute_url()).text
        assert "&lt;b&gt;bold" in page
        assert HOSTILE not in page
    earlier = browser.get(f"{steady_chart.get_absolute_url()}points/", {"until": morning(5).date(), "count": 3}).text
    assert ("R-day-5" in earlier, "R-day-2" in earlier, run.number in earlier) == (True, False, False)
    assert "until=2026-03-04" in earlier
    assert "None needed." in b"".join(browser.get("/signals/export/?file_format=csv")).decode()


def test_the_revision_form_keeps_what_is_not_touched(make_specification, sample_day, sampling_point, supervisor, pages):
    specification, browser = make_specification(HOSTILE), pages(supervisor)
    sample_day(0, sampling_point=sampling_point)
    address = specification.get_absolute_url()
    assert 'value="H2S"' in browser.get(f"{address}revise/").text
    row = {"on": "H2S", "maximum": "5", "unit": "mg/m³", "reference_c": "15"}
    form = {f"limits[0].{name}": text for name, text in row.items()}
    form |= {"name": HOSTILE, "decision_rule": "simple", "guard_band_factor": "1", "reason": "Agreed."}
    assert "Nothing differs" in browser.post(f"{address}revise/", form).text
    page = browser.post(f"{address}revise/", {**form, "limits[0].maximum": "6,0"}, follow=True).text
    assert all(words in page for words in ("at most 6.0 mg/m³", "Earlier version 1", "Out of specification"))
    trend = browser.get(f"{sampling_point.get_absolute_url()}trend/?compound=COS").text
    assert all(words in trend for words in ("COS, as the compound", "Maximum 6"))
    assert HOSTILE not in page + trend


def test_a_run_stands_at_the_same_place_on_each_of_a_control_charts_drawings(steady_chart):
    individuals, ranges, ewma = (
        [mark["left"] for mark in layout(chart)["series"][0]["marks"]]
        for chart in drawings.control_charts(window(steady_chart))
    )
    assert ranges == individuals[1:]
    assert ewma[-1] == individuals[-1]


def test_the_form_that_fixes_limits_shows_the_points_to_choose_from(steady_chart, supervisor, pages):
    assert "R-day-5" in pages(supervisor).get(f"{steady_chart.get_absolute_url()}fix-limits/").text


def test_a_runs_sequence_comes_before_the_instruments_signals(steady_chart, calibration_day, analyst, pages):
    page = pages(analyst).get(calibration_day(10, 0.9).get_absolute_url()).text
    assert page.index('id="sequence"') < page.index("Control chart signals")


def test_the_review_unfolds_only_what_is_not_within_specification(make_specification, sample_day, supervisor, pages):
    make_specification()
    run = sample_day(1, [{"H2S": 2.0}, {"H2S": 4.0}], until="submitted")
    page = pages(supervisor).get(f"/runs/{run.pk}/approve/").text
    folds = re.findall(r"<details[^>]*?( open)?>\s*<summary>.*Grid entry <span[^>]*>([^<]*)", page)
    assert folds == [("", "Within specification"), (" open", "Out of specification")]


@pytest.mark.parametrize("laboratory", [{"decimal_mark": ","}], indirect=True)
def test_a_trends_conditions_have_the_labs_decimal_mark(
    laboratory, make_specification, sample_day, sampling_point, supervisor, pages
):
    make_specification()
    sample_day(0, sampling_point=sampling_point)
    page = pages(supervisor).get(f"{sampling_point.get_absolute_url()}trend/").text
    assert "<figcaption>H2S, as the compound, at 15 °C and 101,325 kPa" in page


@pytest.mark.parametrize("laboratory", [{"decimal_mark": ","}], indirect=True)
def test_a_limit_is_typed_and_shown_like_any_other_number(laboratory, make_specification, supervisor, pages):
    specification, browser = make_specification(), pages(supervisor)
    address = f"{specification.get_absolute_url()}revise/"
    form = {"limits[0].on": "H2S", "limits[0].unit": "ppmv", "name": "Grid entry", "reason": "Agreed."}
    assert "could be read in two ways" in browser.post(address, {**form, "limits[0].maximum": "1.000"}).text
    browser.post(address, {**form, "limits[0].maximum": "1,250"})
    specification.refresh_from_db()
    assert specification.latest.limits[0]["maximum"] == "1.250"
    assert 'value="1,250"' in browser.get(address).text
