import pytest
from rest_framework.test import APIClient
from rest_framework.throttling import UserRateThrottle

from apps.accounts.models import User
from apps.core.web import error_pages

NEW_USER = {"username": "new", "full_name": "New Person", "roles": ["analyst"], "password": "temporary phrase"}


def test_a_retry_with_the_same_key_gets_the_first_answer(administrator, api):
    client = api(administrator)
    first, again = (client.post("/api/v1/users/", NEW_USER, headers={"Idempotency-Key": "k"}) for _ in range(2))
    assert (again.status_code, again.json()) == (201, first.json())
    assert User.objects.filter(username="new").count() == 1


def test_a_key_is_not_taken_for_another_request(administrator, api):
    client = api(administrator)
    client.post("/api/v1/users/", NEW_USER, headers={"Idempotency-Key": "k"})
    other = client.post("/api/v1/users/", {**NEW_USER, "username": "other"}, headers={"Idempotency-Key": "k"})
    assert (other.status_code, other.json()["error"]["code"]) == (409, "key_reused")


def test_an_overlong_key_is_refused(administrator, api):
    assert (
        api(administrator).post("/api/v1/users/", NEW_USER, headers={"Idempotency-Key": "k" * 201}).status_code == 400
    )


def test_a_double_click_creates_one_record(administrator, pages):
    browser = pages(administrator)
    first, again = (browser.post("/users/create/", {**NEW_USER, "_once": "abc"}) for _ in range(2))
    assert first.url == again.url == User.objects.get(username="new").get_absolute_url()


def test_a_stale_etag_is_refused(administrator, analyst, api):
    client, url = api(administrator), "/api/v1/users/analyst/"
    headers = {"If-Match": client.get(url)["ETag"]}
    assert client.patch(url, {"job_title": "First"}, headers=headers).json()["job_title"] == "First"
    late = client.patch(url, {"job_title": "Second"}, headers=headers)
    assert (late.status_code, late.json()["error"]["code"]) == (409, "stale")
    assert client.get(url).json()["job_title"] == "First"


def test_a_stale_form_is_refused_and_keeps_what_was_typed(administrator, analyst, pages):
    browser, url = pages(administrator), f"/users/{analyst.pk}/edit/"
    form = {"full_name": "First", "roles": ["analyst"], "_revision": analyst.revision}
    browser.post(url, form)
    late = browser.post(url, {**form, "full_name": "Typed Later"})
    assert late.status_code == 409
    assert 'value="Typed Later"' in late.text
    assert User.objects.get(pk=analyst.pk).full_name == "First"


def test_a_required_field_emptied_on_an_edit_page_is_refused(administrator, analyst, pages):
    response = pages(administrator).post(f"/users/{analyst.pk}/edit/", {"full_name": "", "roles": ["analyst"]})
    assert list(response.context["refusal"].fields) == ["full_name"]


@pytest.mark.parametrize(
    ("method", "url", "body", "status"),
    [
        ("GET", "/api/v1/nothing/", "", 404),
        ("GET", "/api/v1/users/99999999999999999999999/", "", 404),
        ("GET", "/api/v1/users/a%00b/", "", 404),
        ("DELETE", "/api/v1/users/admin/", "", 405),
        ("POST", "/api/v1/users/", "{", 400),
        ("POST", "/api/v1/users/", "[]", 400),
        ("POST", "/api/v1/users/", '{"\\ud800": 1}', 400),
        pytest.param("POST", "/api/v1/users/", "[" * 100_000, 400, id="nested"),
        pytest.param("POST", "/api/v1/users/", " " * 11 * 2**20, 413, id="huge"),
    ],
)
def test_every_error_has_one_shape(administrator, api, method, url, body, status):
    response = api(administrator).generic(method, url, body, "application/json")
    assert response.status_code == status
    assert set(response.json()["error"]) == {"code", "message", "remedy", "fields"}


def test_nobody_is_asked_for_a_token(laboratory):
    response = APIClient().get("/api/v1/users/")
    assert (response.status_code, response["WWW-Authenticate"]) == (401, "Bearer")


def test_too_many_requests_are_told_when_to_return(administrator, api, monkeypatch):
    monkeypatch.setattr(UserRateThrottle, "THROTTLE_RATES", {"user": "2/min"})
    client = api(administrator)
    responses = [client.get("/api/v1/users/") for _ in range(3)]
    assert [response.status_code for response in responses] == [200, 200, 429]
    assert 0 < int(responses[2]["Retry-After"]) <= 60


def test_a_wrong_role_is_told_which_one_is_needed(analyst, pages):
    response = pages(analyst).get("/users/create/")
    assert response.status_code == 403
    assert "roles: administrator" in response.text


def test_the_server_error_page_needs_no_database(rf):
    assert "went wrong on the server" in error_pages.server_error(rf.get("/")).text
