import json
import threading
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qs, urlsplit

import pytest
from joserfc import jwt
from joserfc.jwk import ECKey

from apps.accounts import services

KEY = ECKey.generate_key("P-256", auto_kid=True)


class Provider(BaseHTTPRequestHandler):
    def do_GET(self):
        issuer = self.server.issuer
        endpoints = {"authorization_endpoint": f"{issuer}/auth", "token_endpoint": f"{issuer}/token"}
        metadata = {"issuer": issuer, "jwks_uri": f"{issuer}/keys", **endpoints}
        self.answer({"keys": [KEY.as_dict(private=False)]} if self.path == "/keys" else metadata)

    def do_POST(self):
        self.rfile.read(int(self.headers["Content-Length"]))
        self.answer({"access_token": "a", "token_type": "Bearer", "id_token": self.server.id_token})

    def answer(self, body):
        self.send_response(200)
        self.end_headers()
        self.wfile.write(json.dumps(body).encode())

    def log_message(self, *arguments):
        pass


@pytest.fixture
def sign_on(settings, client, monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    server = ThreadingHTTPServer(("127.0.0.1", 0), Provider)
    settings.OIDC_ISSUER = server.issuer = f"http://127.0.0.1:{server.server_port}"
    settings.OIDC_CLIENT_ID, settings.OIDC_CLIENT_SECRET = "labsys", "secret"
    threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()

    def go_round(key=KEY, state=None, **claims):
        client.logout()
        asked = {name: values[0] for name, values in parse_qs(urlsplit(client.get("/sign-in/sso/").url).query).items()}
        now = int(time.time())
        usual = {
            "iss": server.issuer,
            "aud": "labsys",
            "sub": "1",
            "iat": now,
            "exp": now + 60,
            "nonce": asked["nonce"],
        }
        claims = {**usual, "email": "Person@lab.example", "email_verified": True, **claims}
        server.id_token = jwt.encode({"alg": "ES256", "kid": KEY.kid}, claims, key)
        return client.get("/sign-in/sso/return/", {"code": "c", "state": state or asked["state"]}).status_code

    yield go_round
    server.shutdown()
    server.server_close()


@pytest.fixture
def person(make_user):
    return make_user("person", "supervisor", email="person@lab.example")


def test_a_verified_address_signs_its_user_in_and_binds_them(sign_on, person, client):
    assert sign_on() == 302
    assert client.get("/account/").context["result"] == person
    assert sign_on(email="new@lab.example") == 302
    assert sign_on(sub="2") == 403


@pytest.mark.parametrize(
    "fault",
    [
        {"email_verified": False},
        {"email": "stranger@lab.example"},
        {"aud": "another"},
        {"iss": "another"},
        {"nonce": "another"},
        {"exp": 1},
        {"state": "another"},
        {"key": ECKey.generate_key("P-256")},
    ],
    ids=lambda fault: next(iter(fault)),
)
def test_anything_doubtful_is_refused(sign_on, person, client, fault):
    assert sign_on(**fault) == 403
    assert client.get("/account/").status_code == 302


def test_a_deactivated_user_stays_out(sign_on, person, administrator):
    sign_on()
    services.deactivate_user(actor=administrator, user=person, reason="Left")
    assert sign_on() == 403


def test_without_a_provider_there_is_no_such_page(laboratory, client):
    assert client.get("/sign-in/sso/").status_code == 404
