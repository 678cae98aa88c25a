from datetime import timedelta

import pytest
from django.test import Client

from apps.accounts import identity, services
from apps.accounts.setup import set_up, setup_link
from apps.core import audit, clock
from apps.core.refusals import Refusal
from tests.fixtures.accounts import PASSWORD


def sign_in(username, password, query=""):
    return Client().post(f"/sign-in/{query}", {"username": username, "password": password})


def test_signing_in_and_failing_to_are_in_the_trail(analyst):
    assert sign_in("analyst", "wrong").status_code == 403
    assert sign_in("analyst", PASSWORD).status_code == 302
    assert [event.action for event in audit.history(analyst)[:2]] == ["user.signed_in", "user.sign_in_failed"]


def test_an_unknown_name_gets_the_same_answer_as_a_wrong_password(analyst):
    assert sign_in("nobody", "x").context["refusal"].message == sign_in("analyst", "x").context["refusal"].message


@pytest.mark.parametrize(("wanted", "given"), [("/tokens/", "/tokens/"), ("//example.invalid/", "/"), ("home", "/")])
def test_signing_in_leads_only_to_our_own_pages(analyst, wanted, given):
    assert sign_in("analyst", PASSWORD, f"?next={wanted}").url == given


def test_failures_at_signing_and_at_signing_in_lock_the_account_together(supervisor, analyst):
    for _ in range(3):
        sign_in("supervisor", "wrong")
    for _ in range(2):
        with pytest.raises(Refusal, match="not right"):
            supervisor.prove_identity("wrong")
    with pytest.raises(Refusal, match="locked"):
        supervisor.prove_identity(PASSWORD)
    assert sign_in("supervisor", PASSWORD).status_code == 403
    assert sign_in("analyst", PASSWORD).status_code == 302
    with clock.pretend(clock.now() + identity.LOCK_OUT):
        assert sign_in("supervisor", PASSWORD).status_code == 302


def test_an_administrator_can_unlock(analyst, administrator):
    for _ in range(5):
        sign_in("analyst", "wrong")
    services.unlock_user(actor=administrator, user=analyst)
    assert sign_in("analyst", PASSWORD).status_code == 302


def test_a_reset_password_cannot_sign_until_its_owner_changes_it(supervisor, administrator, api):
    reset = {"password": "temporary phrase", "reason": "Forgotten"}
    api(administrator).post("/api/v1/users/supervisor/reset-password/", reset)
    supervisor.refresh_from_db()
    with pytest.raises(Refusal, match="set by an administrator"):
        supervisor.prove_identity("temporary phrase")
    change = {"current_password": "temporary phrase", "new_password": "temporary phrase"}
    assert api(supervisor).post("/api/v1/account/password/", change).status_code == 400
    api(supervisor).post("/api/v1/account/password/", {**change, "new_password": "known to me alone"})
    supervisor.refresh_from_db()
    assert supervisor.prove_identity("known to me alone").user_id == supervisor.pk


@pytest.mark.parametrize(("current", "new", "status"), [("wrong", "known to me alone", 403), (PASSWORD, "short", 400)])
def test_a_password_change_needs_the_old_one_and_a_sound_new_one(analyst, api, current, new, status):
    change = {"current_password": current, "new_password": new}
    assert api(analyst).post("/api/v1/account/password/", change).status_code == status


def test_a_signature_holds_name_time_meaning_and_hash(supervisor, laboratory):
    signature = identity.sign(supervisor, supervisor.prove_identity(PASSWORD), laboratory, "Approved", "a" * 64)
    assert (signature.name, signature.meaning, signature.content_hash) == ("Test supervisor", "Approved", "a" * 64)
    assert audit.history(laboratory)[0].action == "signature.made"


def test_nobody_signs_with_anothers_proof_or_an_old_one(supervisor, administrator, laboratory):
    proof = supervisor.prove_identity(PASSWORD)
    with pytest.raises(Refusal, match="your own password"):
        identity.sign(administrator, proof, laboratory, "Approved", "a" * 64)
    with clock.pretend(clock.now() + timedelta(hours=1)), pytest.raises(Refusal, match="just now"):
        identity.sign(supervisor, proof, laboratory, "Approved", "a" * 64)


def test_an_idle_browser_is_signed_out_although_its_page_keeps_polling(analyst, pages):
    browser, start = pages(analyst), clock.now()
    browser.get("/account/")
    with clock.pretend(start + timedelta(minutes=20)):
        assert browser.get("/account/", headers={"X-Background": "1"}).status_code == 200
    with clock.pretend(start + timedelta(minutes=31)):
        assert browser.get("/account/").url.startswith("/sign-in/")


def test_the_setup_link_works_only_with_its_key_and_only_once(db, client):
    link = setup_link()
    assert client.get("/setup/wrong/").status_code == 404
    form = {"laboratory": "Lab", "time_zone": "UTC", "full_name": "A B", "username": "ab", "password": PASSWORD}
    assert client.post(link, {**form, "time_zone": "Nowhere"}).status_code == 400
    assert client.post(link, form).status_code == 302
    assert (setup_link(), Client().get(link).status_code) == (None, 404)
    with pytest.raises(Refusal, match="already set up"):
        set_up(laboratory={}, administrator={}, other_roles=[])
