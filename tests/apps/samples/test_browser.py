import re
from datetime import timedelta

import pypdfium2
import zxingcpp
from django.utils import timezone

from apps.core import audit, clock
from apps.samples import services
from apps.samples.models import Sample

PASTE = """(cell, text) => {
  const clipboardData = new DataTransfer();
  clipboardData.setData("text/plain", text);
  cell.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }));
}"""


def scan(page, code):
    """A scanner's keystrokes come a millisecond apart however busy this computer is."""
    keyboard, start = page.context.new_cdp_session(page), timezone.now().timestamp()
    for index, key in enumerate([*code, "Enter"]):
        stroke = {"key": key, "text": "\r" if key == "Enter" else key, "timestamp": start + index / 1000}
        keyboard.send("Input.dispatchKeyEvent", {"type": "keyDown", **stroke})


def test_a_receptionists_morning(page, sign_in, reception, analyst):
    from playwright.sync_api import expect

    def press(name):
        button, link = (page.get_by_role(role, name=name, exact=True) for role in ("button", "link"))
        button.or_(link).first.click()
        page.wait_for_load_state()

    def hours_ago(hours):
        return timezone.localtime(clock.now() - timedelta(hours=hours)).isoformat(" ", "minutes")[:16]

    services.add_vessel(actor=reception, serial_number="V-17", container="passivated")
    sign_in(page, reception)

    # A new client, with a sampling point.
    page.goto("/clients/")
    press("Add a client")
    page.locator("#id_code").fill("NORTH")
    page.locator("#id_name").fill("Nørd Gas")
    page.get_by_label("mg/m³", exact=True).check()
    press("Save")
    press("Add a sampling point")
    page.get_by_label("Name").fill("Inlet")
    press("Save")
    expect(page.get_by_role("link", name="Inlet", exact=True)).to_be_visible()

    # Its delivery: shared fields once, the rest pasted, and one slip put right.
    page.goto("/samples/")
    press("Log a delivery")
    page.locator("#id_method").select_option("D5504")
    page.locator("#id_container").select_option("bag")
    page.get_by_label("Sampled by").fill("Field crew")
    cells = f"N-1\tInlet\t{hours_ago(20)}\nN-2\tInlte\t{hours_ago(3)}\nN-3\t\t{hours_ago(2)}\t\tPassivated vessel"
    page.get_by_label("Client's reference").evaluate(PASTE, cells)
    page.get_by_label("Vessel", exact=True).last.focus()
    scan(page, "V-17")
    press("Save")
    expect(page.get_by_role("alert")).to_contain_text("row 2, Sampling point")
    page.locator("[name='samples[1].sampling_point']").fill("Inlet")
    press("Save")
    expect(page.get_by_role("heading", name="3 samples")).to_be_visible()
    first, second, third = Sample.objects.order_by("pk")
    assert (third.vessel.serial_number, third.sampler, third.holding_hours) == ("V-17", "Field crew", 168)

    # One bag lay in the sun, and another is flat.
    press("Receive")
    page.get_by_label("Delivered by").fill("Courier")
    page.get_by_label(f"{first}: Kept from heat and light").select_option(label="No")
    page.get_by_label("Reject it, because").nth(1).fill("The bag is flat.")
    press("Receive")
    expect(page.get_by_role("row", name=first.number)).to_contain_text(re.compile(r"min left.*Received.*Defect"))
    expect(page.get_by_role("row", name=second.number)).to_contain_text("Rejected")

    # Labels, and the first one scanned with no field in focus.
    press("Print labels")
    page.get_by_label("Roll or sheet").select_option("roll-62x29")
    asked = page.locator("form.entry").evaluate("form => String(new URLSearchParams(new FormData(form)))")
    labels = pypdfium2.PdfDocument(page.request.get(f"{page.url}?{asked}").body())
    (code,) = {found.text for found in zxingcpp.read_barcodes(labels[0].render(scale=4, grayscale=True).to_numpy())}
    page.goto("/clients/")
    scan(page, code)
    expect(page.get_by_role("heading", level=1)).to_contain_text(first.number)
    expect(page.get_by_text("The bag was exposed to heat or light").first).to_be_visible()
    expect(page.get_by_text("Analyse it next.")).to_be_visible()

    # Two go to the analyst together; a scan joins the list whichever field has the focus.
    page.goto("/samples/")
    page.get_by_label(f"Tick {first}").check()
    press("Move the ticked samples")
    page.get_by_label("What happens to them").select_option("hand_over")
    page.get_by_label("Handed to").select_option("analyst")
    page.get_by_label("Where").fill("Bench 1")
    for number in (third.number, first.number):
        scan(page, number)
    expect(page.locator("#scanned")).to_have_text("Samples on the list: 2")
    press("Move them")
    expect(page.get_by_text("Moved 2 samples.")).to_be_visible()
    assert list(Sample.objects.filter(holder=analyst, location="Bench 1").order_by("pk")) == [first, third]

    # The flat bag is thrown away.
    page.goto(second.get_absolute_url())
    press("Dispose of")
    page.get_by_label("Where or how").fill("Fume hood")
    press("Dispose of")
    expect(page.get_by_role("heading", name="Custody: disposed of")).to_be_visible()

    # A list from the client: corrected in the preview, imported, and sent again by mistake.
    sheet = f"Ref;Collected;Method;Temp (°C)\r\nT-1;{hours_ago(1)};D6021;45,5\r\nT-2;{hours_ago(1)};D6012;\r\n"

    def preview(text):
        page.goto("/deliveries/")
        press("Import a list")
        file = {"name": "tanks.csv", "mimeType": "text/csv", "buffer": text.encode("cp1252")}
        page.get_by_label("CSV or XLSX file").set_input_files(file)
        press("Preview")

    preview(sheet)
    expect(page.get_by_role("alert")).to_contain_text("Row 3, Method: “D6012” is not a method")
    pasted = page.get_by_label("Or paste the cells")
    pasted.fill(pasted.input_value().replace("D6012", "D6021"))
    press("Preview again")
    press("Import 2 samples")
    expect(page.get_by_text("Registered 2 samples.")).to_be_visible()
    preview(sheet.replace("D6012", "D6021"))
    expect(page.get_by_text("Every row is already registered")).to_be_visible()

    # One of those bottles is brought in by hand.
    bottle = Sample.objects.get(client_reference="T-1", line_temperature_c=45.5)
    page.goto(bottle.get_absolute_url())
    press("Receive")
    page.get_by_label("Full, with no headspace").select_option(label="No")
    page.get_by_label("Put in", exact=True).fill("Refrigerator")
    press("Receive")
    expect(page.get_by_role("heading", name="Custody: in Refrigerator")).to_be_visible()
    expect(page.get_by_text("The limit is 72 h from receipt")).to_be_visible()
    assert Sample.objects.count() == 5
    assert list(audit.verify()) == []
