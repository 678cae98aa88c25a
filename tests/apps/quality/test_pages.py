from apps.quality import services
from apps.quality.queries import open_signals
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
