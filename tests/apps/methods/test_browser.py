from playwright.sync_api import expect

from apps.methods.queries import current_version
from tests.run_documents import MIX, d5504, shots


def test_a_supervisor_sets_up_and_revises_a_method_and_an_analyst_reads_its_calibration(
    page, sign_in, supervisor, analyst, instrument, calibrate
):
    sign_in(page, supervisor)
    page.goto(instrument.get_absolute_url())
    page.get_by_role("link", name="Set up a method").click()
    page.get_by_label("Method and preset").select_option("D5504 table-4")
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_role("heading", level=1)).to_contain_text("D5504 on GC-1, version 1")

    page.get_by_role("link", name="Revise").click()
    expect(page.get_by_role("row", name="Duplicates agree")).to_contain_text("D5504 9.5")
    page.get_by_label("Duplicates agree: limit").fill("15")
    events = page.get_by_role("group", name="Timed events")
    events.get_by_label("Event").select_option("off")
    events.get_by_label("At or from").fill("12")
    page.get_by_label("Reason for the change").fill("Agreed for landfill gas")
    page.get_by_role("button", name="Save as the next version").click()
    expect(page.get_by_role("heading", level=1)).to_contain_text("version 2")
    expect(page.get_by_text("Duplicates agree: at most 15 %, in place of at most 10 %")).to_be_visible()

    document = d5504(calibration=shots(4, "calibration", MIX))
    calibrate(document, version=current_version(instrument, "D5504"))
    sign_in(page, analyst)
    page.goto(instrument.get_absolute_url())
    expect(page.get_by_text("Calibrate the next run at three levels.")).to_be_visible()
    page.get_by_role("link", name="Calibration of R-0001").click()
    page.get_by_role("link", name="DMDS", exact=True).click()
    expect(page.get_by_text("Residuals of DMDS")).to_be_visible()

    page.get_by_role("navigation").get_by_role("link", name="Calculators").click()
    page.get_by_role("link", name="Compare two results").click()
    page.get_by_label("Method", exact=True).select_option("D5303")
    page.get_by_label("Compound").fill("COS")
    page.get_by_label("First result").fill("4.0")
    page.get_by_label("Second result").fill("4.2")
    page.get_by_role("button", name="Calculate").click()
    expect(page.get_by_role("definition").filter(has_text="0.304 mg/kg")).to_be_visible()
