from playwright.sync_api import expect

from apps.accounts.models import Laboratory, User
from apps.accounts.setup import setup_link


def test_a_new_laboratory_is_set_up_and_a_colleague_chooses_their_own_password(page):
    page.goto(setup_link())
    page.get_by_label("Laboratory's name").fill("Quayside Gas Testing")
    page.get_by_label("Time zone").fill("Europe/Oslo")
    page.get_by_label("Full name").fill("First Administrator")
    page.get_by_label("User name").fill("first")
    page.get_by_label("Password").fill("an unguessable phrase")
    for shown_as in ("text", "password"):
        page.get_by_role("button", name="Show").click()
        expect(page.get_by_label("Password")).to_have_attribute("type", shown_as)
    page.get_by_role("button", name="Create the laboratory").click()

    page.get_by_role("navigation").get_by_role("link", name="Users").click()
    page.get_by_role("link", name="Add a user").click()
    page.get_by_label("User name").fill("second")
    page.get_by_label("Full name").fill("Second Person")
    page.get_by_label("First password").fill("temporary phrase")
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_role("alert")).to_contain_text("Roles")
    page.get_by_label("Analyst").check()
    page.get_by_label("First password").fill("temporary phrase")
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_role("heading", level=1)).to_contain_text("Second Person")

    page.get_by_role("button", name="Sign out").click()
    page.get_by_label("User name").fill("Second")
    page.get_by_label("Password").fill("temporary phrase")
    page.get_by_role("button", name="Sign in").click()
    page.get_by_label("Current password").fill("temporary phrase")
    page.get_by_label("New password").fill("known to me alone")
    page.get_by_role("button", name="Change your password").click()

    expect(page.get_by_text("Your password is changed.")).to_be_visible()
    assert Laboratory.current().time_zone == "Europe/Oslo"
    assert not User.objects.get(username="second").must_change_password
