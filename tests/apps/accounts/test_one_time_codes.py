from datetime import timedelta

import pyotp
import pytest
from django.test import Client

from apps.accounts import one_time_codes
from apps.core import audit, clock
from apps.core.refusals import Refusal
from tests.fixtures.accounts import PASSWORD


@pytest.fixture
def authenticator(supervisor, api):
    client = api(supervisor)
    generator = pyotp.TOTP(client.post("/api/v1/account/start-codes/", {"password": PASSWORD}).json()["secret"])
    with clock.pretend(earlier := clock.now() - timedelta(minutes=5)):
        assert client.post("/api/v1/account/confirm-codes/", {"code": "x"}).status_code == 400
        assert client.post("/api/v1/account/confirm-codes/", {"code": generator.at(earlier)}).status_code == 200
    supervisor.refresh_from_db()
    return generator


def test_signing_in_needs_the_code_too(authenticator):
    form = {"username": "supervisor", "password": PASSWORD}
    assert Client().post("/sign-in/", form).status_code == 403
    assert Client().post("/sign-in/", {**form, "one_time_code": authenticator.now()}).status_code == 302


def test_a_code_signs_once_and_only_in_its_time(authenticator, supervisor):
    code = authenticator.now()
    with pytest.raises(Refusal, match="code is not right"):
        supervisor.prove_identity(PASSWORD, authenticator.at(clock.now() - timedelta(minutes=2)))
    assert supervisor.prove_identity(PASSWORD, code).user_id == supervisor.pk
    with pytest.raises(Refusal, match="only once"):
        supervisor.prove_identity(PASSWORD, code)


def test_the_key_stays_out_of_the_trail(authenticator, supervisor):
    assert authenticator.secret not in str(list(audit.history(supervisor).values()))


def test_an_authenticator_in_use_is_not_silently_replaced(authenticator, supervisor):
    with pytest.raises(Refusal, match="already use"):
        one_time_codes.start(actor=supervisor, proof=None)
    with pytest.raises(Refusal, match="waiting"):
        one_time_codes.confirm(actor=supervisor, code=authenticator.now())


def test_an_administrator_removes_a_lost_authenticator(authenticator, supervisor, administrator):
    one_time_codes.remove(actor=administrator, user=supervisor, reason="Lost phone")
    assert supervisor.prove_identity(PASSWORD).user_id == supervisor.pk


def test_the_page_shows_the_key_as_a_qr_code(analyst, pages):
    assert "data:image/png" in pages(analyst).post("/account/start-codes/", {"password": PASSWORD}).text
