import pytest
from playwright.sync_api import expect

from apps.core import clock
from apps.instruments.services import log_maintenance
from apps.runs.services import submit_run
from tests.fixtures.accounts import PASSWORD
from tests.fixtures.certificates import printed
from tests.fixtures.weeks import LOW_SPIKES, WOBBLE, morning, repeat


@pytest.fixture(autouse=True)
def in_april():
    """The live server keeps the real date, so these tests do too."""


@pytest.fixture
def first_day():
    return (clock.now() - morning(20)).days


def day_text(day):
    return morning(day).date().isoformat()


def test_a_supervisor_fixes_limits_and_closes_the_signal_at_review(
    page, sign_in, supervisor, analyst, calibration_day, first_day
):
    first = calibration_day(first_day)
    repeat(first, range(first_day + 1, first_day + 10), lambda _point, day: 1 + 0.004 * WOBBLE[day - first_day])
    sign_in(page, supervisor)
    page.goto("/control-charts/")
    page.get_by_role("link", name="Fix an instrument's limits").click()
    page.get_by_label("Instrument").first.select_option(first.instrument.code)
    page.get_by_label("First day").fill(day_text(first_day))
    page.get_by_label("Last day").fill(day_text(first_day + 9))
    page.get_by_role("button", name="Fix an instrument's limits").click()
    expect(page.get_by_role("status")).to_contain_text("8 charts have new limits.")

    log_maintenance(actor=analyst, instrument=first.instrument, description="New liner", at=morning(first_day + 9.5))
    run = calibration_day(first_day + 10, 0.98)
    submit_run(actor=analyst, run=run)
    page.get_by_role("link", name="Response factor, H2S").click()
    expect(page.get_by_role("link", name="Maintenance: New liner")).to_be_visible()
    expect(page.locator("figure.chart")).to_have_count(3)
    page.locator("figure.chart").first.locator("a:has(path.chart-bad)").click()
    expect(page.get_by_role("heading", level=1)).to_contain_text(run.number)

    page.goto(f"/runs/{run.pk}/approve/")
    page.get_by_role("link", name="Close Response factor, H2S").click()
    page.get_by_label("Cause").fill("The new liner leaked.")
    page.get_by_label("Action taken").fill("Reseated it.")
    page.get_by_label("Also close").check()
    page.get_by_role("button", name="Close the signal").click()
    expect(page.get_by_role("status")).to_contain_text("The signal is closed.")
    expect(page.get_by_text("Cause: The new liner leaked.")).to_have_count(4)


def test_an_analyst_starts_a_study_and_a_supervisor_adopts_it(
    page, sign_in, analyst, supervisor, low_spike_day, first_day
):
    run = low_spike_day(first_day, LOW_SPIKES[0])
    sign_in(page, analyst)
    page.goto("/detection-limits/")
    page.get_by_role("link", name="Start a study").click()
    page.locator("[name=instrument]").select_option(run.instrument.code)
    page.locator("[name=method]").select_option("D6228")
    page.get_by_label("Spikes of the standard").select_option("LOW")
    page.get_by_label("First day").fill(day_text(first_day))
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_text("The study needs 7 spikes and has 3.")).to_be_visible()

    sign_in(page, supervisor)
    page.reload()
    expect(page.get_by_role("button", name="Adopt the limits")).to_be_disabled()
    for day in (1, 2):
        low_spike_day(first_day + day, LOW_SPIKES[day])
    page.reload()
    page.get_by_role("link", name="Adopt the limits").click()
    expect(page.get_by_role("cell", name="0.000977")).to_be_visible()
    page.get_by_role("button", name="Adopt the limits").click()
    expect(page.get_by_role("heading", level=1)).to_contain_text("Adopted")
    page.get_by_text("The spikes and blanks").click()
    page.get_by_role("link", name="version 2").first.click()
    expect(page.get_by_text("0.000977").first).to_be_visible()


def test_a_specification_is_entered_and_conformity_is_stated_up_to_the_certificate(
    page, sign_in, supervisor, sampling_point, sample_day, first_day
):
    sample_day(first_day, [{"H2S": 2 + 0.1 * wobble} for wobble in WOBBLE[:8]], sampling_point=sampling_point)
    sign_in(page, supervisor)
    page.goto(sampling_point.get_absolute_url())
    page.get_by_role("link", name="Add a specification").click()
    page.locator("[name=name]").fill("Grid entry")
    for field, text in (("on", "hydrogen sulfide"), ("maximum", "5"), ("reference_c", "15")):
        page.locator(f"[name='limits[0].{field}']").fill(text)
    page.locator("[name='limits[0].unit']").select_option("mg/m³")
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_role("cell", name="at most 5 mg/m³")).to_be_visible()

    run = sample_day(first_day + 1, [{"H2S": 4.0}], until="submitted", sampling_point=sampling_point)
    page.goto(f"/runs/{run.pk}/approve/")
    expect(page.get_by_text("is unusual for Inlet")).to_be_visible()
    expect(page.get_by_text("does not conform to Grid entry, version 1").first).to_be_visible()
    expect(page.locator(".state-outside").first).to_have_text("Out of specification")
    expect(page.locator(".state-bad")).to_have_count(0)
    page.get_by_label("Your password").fill(PASSWORD)
    page.get_by_role("button", name="Approve and sign").click()
    expect(page.get_by_role("status").first).to_be_visible()

    page.goto(sampling_point.get_absolute_url())
    expect(page.locator(".chart-limit.chart-outside")).to_contain_text("Maximum 5")
    page.locator("a:has(path.chart-outside)").click()
    expect(page.get_by_role("cell", name="5.76 mg/m³")).to_be_visible()
    assert "does not conform to Grid entry, version 1" in printed(run.certificates.get())
