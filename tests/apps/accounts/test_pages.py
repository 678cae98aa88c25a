from datetime import timedelta

import pytest

from apps.accounts.setup import setup_link
from apps.clients.models import Client
from apps.core import clock

LOST = "What you sent was not saved."


def test_a_form_sent_after_an_idle_sign_out_says_that_it_was_not_saved(pages, reception):
    browser = pages(reception)
    session = browser.session
    session["last_active"] = (clock.now() - timedelta(hours=1)).timestamp()
    session.save()
    page = browser.post("/clients/create/", {"code": "LATE", "name": "Too late"}, follow=True).text
    assert LOST in page and "idle minutes" in page and not Client.objects.exists()


def test_nothing_is_said_to_be_lost_when_nothing_was_sent(client, reception):
    assert LOST not in client.get("/clients/create/", follow=True).text
    assert LOST not in client.post("/sign-out/", follow=True).text


def test_nobody_is_asked_to_sign_in_before_there_is_a_laboratory(client, db):
    setup_link()
    page = client.get("/sign-in/").text
    assert "not set up yet" in page and 'name="password"' not in page


def test_a_set_up_link_that_has_been_used_says_what_to_do(client, administrator):
    page = client.get("/setup/0123/")
    assert page.status_code == 404 and "If the laboratory has been set up, sign in." in page.text


def test_the_only_administrator_can_replace_a_forgotten_password_with_a_token(api, client, administrator):
    reset = {"password": "only until I sign in", "reason": "Forgotten"}
    assert api(administrator).post("/api/v1/users/admin/reset-password/", reset, format="json").status_code == 200
    page = client.post("/sign-in/", {"username": "admin", "password": reset["password"]}, follow=True)
    assert page.redirect_chain[-1][0] == "/account/password/" and ">Cancel</a>" not in page.text


def test_a_token_says_in_words_what_it_may_do(api, pages, analyst):
    api(analyst)
    assert "Read; Enter and change records; Upload instrument files" in pages(analyst).get("/tokens/").text


@pytest.mark.parametrize("laboratory", [{"sample_pattern": "G{year}.{n:3}", "decimal_mark": ","}], indirect=True)
def test_the_laboratory_shows_its_patterns_by_example(pages, analyst, laboratory):
    facts = dict(pages(analyst).get(laboratory.get_absolute_url()).context["facts"])
    assert (facts["Sample numbers"], facts["Decimal mark"]) == (f"As in G{clock.today().year}.001", "As in 1,25")
