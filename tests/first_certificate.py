"""Two people take an empty data folder to a certificate, pressing only what the screen offers."""

import re
from datetime import UTC, datetime, timedelta

from playwright.sync_api import expect

from gcsulfur.formats.aia import write_aia
from gcsulfur.simulate import SimulatedPeak, chromatogram

PASSWORD, FIRST_PASSWORD = "a long enough phrase", "only for one day"
STANDARD_PPMV, SAMPLE_PPMV = 10.5, 4.2


def press(page, name):
    page.get_by_role("button", name=name, exact=True).or_(page.get_by_role("link", name=name, exact=True)).first.click()


def fill(page, entries, then="Save"):
    for label, text in entries.items():
        field = page.locator("main").get_by_label(label, exact=True).last
        if field.evaluate("field => field.matches('select')"):
            field.select_option(label=text)
        else:
            field.fill(text)
    press(page, then)


def go_on(page, step):
    offer = page.locator("#next-step, .checklist [aria-current]")
    expect(offer).to_contain_text(step)
    offer.get_by_role("link").click()


def sign_in(page, username, password):
    press(page, "Sign out")
    fill(page, {"User name": username, "Password": password}, then="Sign in")


def write_files(folder, rt_min):
    """A day with three levels, as the method proposes for an instrument with no linearity study."""
    levels = [("CAL-1", STANDARD_PPMV / dilution) for dilution in (10, 3, 1) for _ in range(3)]
    day = [("Blank", 0), *levels, *[("Well 7", SAMPLE_PPMV)] * 2]
    day += [("Well 7 spike", (SAMPLE_PPMV + STANDARD_PPMV) / 2), ("Check", STANDARD_PPMV)]
    folder.mkdir()
    for place, (name, ppmv) in enumerate(day):
        trace = chromatogram([SimulatedPeak(rt_min, 1000 * ppmv)] if ppmv else [], length_min=3, noise=0.05, seed=place)
        at = datetime.now(UTC) - timedelta(minutes=5 * (len(day) - place))
        content = write_aia(sample_name=name, acquired_at=at, trace=trace, unit="pA")
        (folder / f"{place:02}.cdf").write_bytes(content)
    return folder


def reach_the_first_certificate(installation, browser):
    link = installation.serve().wait_for(r"http://\S+/setup/\S+/")[0]
    page = browser.new_page(timezone_id="UTC")
    expect.set_options(timeout=30_000)
    page.goto(link)
    names = {"Laboratory's name": "Two-person Lab", "Full name": "Test Supervisor", "User name": "boss"}
    fill(page, {**names, "Password": PASSWORD}, then="Create the laboratory")

    go_on(page, "address")
    fill(page, {"Address": "1 Test Street", "Decimal mark": "1,25", "Dates": "31.03.2026"})
    go_on(page, "analyst")
    page.get_by_label("Analyst").check()
    fill(page, {"User name": "bench", "Full name": "Test Analyst", "First password": FIRST_PASSWORD})
    go_on(page, "instrument")
    fill(page, {"Code": "GC-1", "Name": "Sulfur GC", "Detector": "Chemiluminescence (SCD)"})
    go_on(page, "method")
    fill(page, {"Method and preset": "D5504: Methyl silicone, 30 m × 0.32 mm, 4 µm (D5504 Table 1)"})
    h2s = page.get_by_role("row", name="hydrogen sulfide").inner_text()
    rt_min = float(re.search(r"\d+,\d+", h2s)[0].replace(",", "."))
    go_on(page, "cylinder")
    now = datetime.now(UTC)
    cylinder = {"Code": "CAL-1", "Uncertainty (%)": "2", "Compound": "H2S", "Concentration": "10,5"}
    page.locator(".field", has_text="Certified on").get_by_label("Calendar").click()
    page.locator(".picker").evaluate("day => (day.value = '2025-03-04', day.dispatchEvent(new Event('change')))")
    expect(page.get_by_label("Certified on")).to_have_value("04.03.2025")
    page.keyboard.press("Escape")
    fill(page, {**cylinder, "Last day of use": f"31.12.{now.year + 1}"})
    go_on(page, "client")
    fill(page, {"Code": "GAS", "Name": "Test Gas Works"})
    go_on(page, "Register a sample")
    sample = {"Method": "D5504", "Container": "Gas bag", "Client's reference": "Well 7"}
    fill(page, {**sample, "Collected": f"{now - timedelta(hours=4):%d.%m.%Y %H:%M}"})
    go_on(page, "Receive it")
    fill(page, {"Received": f"{now - timedelta(hours=3):%d.%m.%Y %H:%M}", "Put in": "Shelf 1"}, then="Receive")

    sign_in(page, "bench", FIRST_PASSWORD)
    fill(page, {"Current password": FIRST_PASSWORD, "New password": PASSWORD}, then="Change your password")
    go_on(page, "Start a run")
    page.get_by_label("Choose a folder").set_input_files(write_files(installation.folder / "day", rt_min))
    press(page, "Confirm the match")
    press(page, "Submit for review")
    expect(page.locator("h1")).to_contain_text("In review")

    sign_in(page, "boss", PASSWORD)
    go_on(page, "Approve it")
    fill(page, {"Your password": PASSWORD}, then="Approve and sign")
    page.get_by_role("link", name=re.compile(r"^C\d\d-00001$")).first.click()
    expect(page.get_by_role("row", name="Hydrogen sulfide")).to_contain_text("4,20")
    expect(page.locator(".facts").first).to_contain_text(re.compile(r"\d\d\.\d\d\.\d{4} \d\d:\d\d"))
    return page.request.get(f"{page.url}pdf/").body()
