import re

from playwright.sync_api import expect

from apps.samples.services import edit_sample
from tests.fixtures.accounts import PASSWORD


def test_a_supervisor_amends_and_withdraws_while_a_reader_checks_a_copy(
    page, new_page, sign_in, certificate, supervisor, client_user, tmp_path
):
    (tmp_path / "copy.pdf").write_bytes(certificate.pdf.read())
    reader = new_page()
    reader.goto(f"/verify/{certificate.token}/")
    reader.get_by_label("Your copy of the PDF").set_input_files(tmp_path / "copy.pdf")
    reader.get_by_role("button", name="Check my copy").click()
    expect(reader.locator("main")).to_contain_text(re.compile("is current.*is the PDF that was issued", re.S))

    edit_sample(actor=supervisor, sample=certificate.samples.get(), client_reference="Meter 7", reason="Left off")
    sign_in(page, supervisor)
    page.goto("/certificates/")
    page.get_by_role("link", name=certificate.number, exact=True).click()
    with page.expect_download() as download:
        page.get_by_role("link", name="Download the evidence bundle").click()
    assert download.value.suggested_filename == f"{certificate}-evidence.zip"
    sign(page, "Amend", "The reference was missing", shows="Meter 7")
    expect(page.get_by_role("heading", level=1)).to_contain_text(f"{certificate}-R2")
    sign(page, "Withdraw", "Sent in error", shows="Tell the client")
    expect(page.locator("main")).to_contain_text("Do not rely on it")

    reader.goto(f"/verify/{certificate.token}/")
    expect(reader.locator("main")).to_contain_text("has been superseded")
    sign_in(reader, client_user)
    reader.goto(certificate.get_absolute_url())
    expect(reader.locator("main")).to_contain_text(f"replaced by {certificate}-R2")
    expect(reader.get_by_role("row", name="Hydrogen sulfide")).to_contain_text("4.00")


def sign(page, action, reason, shows):
    page.get_by_role("link", name=action, exact=True).click()
    expect(page.locator("main")).to_contain_text(shows)
    page.get_by_label("Reason").fill(reason)
    page.get_by_label("Your password").fill(PASSWORD)
    page.get_by_role("button", name=action).click()
