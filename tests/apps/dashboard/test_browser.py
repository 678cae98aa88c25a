from playwright.sync_api import expect

from apps.instruments.models import Instrument


def test_the_checklist_leads_on_and_the_search_box_opens_a_record(page, sign_in, administrator, supervisor, sample):
    sign_in(page, administrator)
    page.goto("/")
    expect(page.locator("#step-method_version")).to_contain_text("Needs the role supervisor")
    page.locator("#step-instrument").get_by_role("link").click()
    page.get_by_label("Code").fill("GC-9")
    page.get_by_label("Name").first.fill("First GC")
    page.get_by_label("Detector").select_option("SCD")
    page.get_by_role("button", name="Save").click()
    expect(page.locator("h1")).to_contain_text("GC-9")
    assert Instrument.objects.get().detector == "SCD"

    sign_in(page, supervisor)
    page.goto("/")
    expect(page.locator("#step-instrument")).to_contain_text("Done")
    expect(page.locator("[aria-current=step]")).to_contain_text("Set up a method on it")
    expect(page.get_by_role("region", name="Holding clocks")).to_contain_text(sample.number)

    for typed, heading in (("first", "Search"), (sample.number.lower(), sample.number)):
        page.get_by_label("Search, or scan a label").fill(typed)
        page.keyboard.press("Enter")
        expect(page.locator("h1")).to_contain_text(heading)
