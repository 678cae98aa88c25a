import re

from playwright.sync_api import expect


def test_an_administrator_sets_a_webhook_up_tries_it_and_sends_it_again(page, sign_in, administrator, receiver):
    receiver.answers = [lambda handler: handler.answer(401, b"Unknown signature")]
    sign_in(page, administrator)
    page.goto("/webhooks/")
    page.get_by_role("link", name="Add a webhook").click()
    page.get_by_label("Name").fill("Billing")
    page.get_by_label("Address").fill(f"{receiver.origin}/hook")
    page.get_by_label("Certificate issued").check()
    page.get_by_role("button", name="Save").click()
    expect(page.locator(".secret")).to_have_text(re.compile("^whsec_"))
    page.get_by_role("link", name="Done").click()
    page.get_by_role("button", name="Send a test").click()
    expect(page.get_by_text("It will be tried again at")).to_be_visible()
    expect(page.get_by_role("cell", name="Unknown signature")).to_be_visible()
    page.get_by_role("button", name="Send again").click()
    expect(page.get_by_role("cell", name="Accepted with 204.")).to_be_visible()
    page.get_by_role("link", name="Billing").click()
    expect(page.get_by_role("row", name="Test: Billing")).to_contain_text("Sent")


def test_an_analyst_chooses_notices_on_the_account_page(page, sign_in, make_user, mail_server):
    sign_in(page, make_user("ana", "analyst", email="ana@lab.example"))
    page.goto("/account/")
    page.get_by_role("link", name="Choose").click()
    page.get_by_label("Holding clocks running out").check()
    page.get_by_role("button", name="Choose your e-mail notices").click()
    expect(page.get_by_text("Holding clocks running out").locator("..")).to_contain_text("Yes")
