import io
from datetime import timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from PIL import Image
from rest_framework.test import APIClient

from apps.accounts import services
from apps.accounts.models import Token
from apps.core import clock
from apps.core.models import CompletedRequest
from apps.core.refusals import Refusal
from gcsulfur.errors import InputError


def bearing(secret):
    return APIClient(headers={"Authorization": f"Bearer {secret}"})


def issue(actor, *scopes, **options):
    return services.issue_token(actor=actor, name="Test", scopes=list(scopes), days=1, **options)


def test_a_deactivated_user_loses_browser_and_token(analyst, administrator, api, pages):
    client, browser = api(analyst), pages(analyst)
    services.deactivate_user(actor=administrator, user=analyst, reason="Left")
    assert (client.get("/api/v1/account/").status_code, browser.get("/account/").status_code) == (401, 302)
    services.reactivate_user(actor=administrator, user=analyst)
    assert client.get("/api/v1/account/").status_code == 200


def test_the_last_administrator_stays(administrator):
    with pytest.raises(Refusal, match="only administrator"):
        services.deactivate_user(actor=administrator, user=administrator, reason="Left")
    with pytest.raises(Refusal, match="only administrator"):
        services.edit_user(actor=administrator, user=administrator, roles=["analyst"])


@pytest.mark.parametrize(("roles", "cause"), [([], "at least one"), (["client", "analyst"], "cannot also be staff")])
def test_roles_must_make_sense(administrator, analyst, roles, cause):
    with pytest.raises(Refusal, match=cause):
        services.edit_user(actor=administrator, user=analyst, roles=roles)


def test_user_names_differ_by_more_than_case(analyst, make_user):
    with pytest.raises(Refusal, match="already has"):
        make_user("Analyst", "analyst")


def test_a_tokens_secret_is_shown_once_and_kept_nowhere(analyst, api):
    client, request = api(analyst), ("/api/v1/tokens/", {"name": "LIMS", "scopes": ["read"]})
    secret = client.post(*request, headers={"Idempotency-Key": "k"}).json()["secret"]
    assert bearing(secret).get("/api/v1/account/").json()["username"] == "analyst"
    assert secret not in str([*Token.objects.values(), *CompletedRequest.objects.values()])
    assert client.post(*request, headers={"Idempotency-Key": "k"}).json()["error"]["code"] == "already_done"


def test_a_token_does_only_what_its_scopes_allow(administrator):
    reader, writer = (bearing(issue(administrator, scope).secret) for scope in ("read", "write"))
    assert reader.post("/api/v1/users/admin/unlock/").json()["error"]["code"] == "scope"
    assert writer.post("/api/v1/users/admin/unlock/").status_code == 200
    assert writer.get("/api/v1/users/").status_code == 403
    assert writer.post("/api/v1/tokens/", {"name": "Wider", "scopes": ["sign"]}).status_code == 403


def test_a_token_ends_when_it_expires_or_is_revoked(analyst):
    issued = issue(analyst, "read")
    with clock.pretend(clock.now() + timedelta(days=1)):
        assert bearing(issued.secret).get("/api/v1/account/").status_code == 401
    services.revoke_token(actor=analyst, token=issued.token)
    assert bearing(issued.secret).get("/api/v1/account/").status_code == 401
    with pytest.raises(Refusal, match="already revoked"):
        services.revoke_token(actor=analyst, token=issued.token)


def test_tokens_are_private_to_their_owner(analyst, reception, api):
    token = issue(analyst, "read").token
    assert api(reception).get(f"/api/v1/tokens/{token.pk}/").status_code == 404
    with pytest.raises(Refusal, match="Only its owner"):
        services.revoke_token(actor=reception, token=token)


def test_an_administrator_makes_a_token_for_a_client_but_not_for_a_colleague(administrator, supervisor, make_user):
    assert issue(administrator, "read", user=make_user("buyer", "client")).token.user.username == "buyer"
    with pytest.raises(Refusal, match="their own tokens"):
        issue(administrator, "read", user=supervisor)


def test_the_command_line_names_an_unknown_user(laboratory):
    with pytest.raises(InputError, match="nobody"):
        services.issue_token_for("nobody")


def test_a_logo_must_be_a_whole_picture(administrator, laboratory, api):
    def upload(content):
        sent = {"file": SimpleUploadedFile("logo.jpg", content)}
        return client.post(f"/api/v1/laboratories/{laboratory.pk}/set-logo/", sent, format="multipart")

    client, picture = api(administrator), io.BytesIO()
    Image.new("CMYK", (300, 100)).save(picture, "JPEG")
    assert "not a whole" in upload(picture.getvalue()[:300]).text
    assert "larger than 2 MB" in upload(bytes(3 * 2**20)).text
    assert upload(picture.getvalue()).status_code == 200
    assert client.get(f"/api/v1/laboratories/{laboratory.pk}/logo/").content.startswith(b"\x89PNG")
