"""Every method of every address, as each role and as nobody."""

import pytest
from django.test import Client

from apps.accounts.models import Scope
from apps.accounts.services import issue_token
from tests.routes.url_table import routes, served
from tests.routes.visitors import Visitor, rolled_back
from tests.routes.who_may import WHO_MAY, WITHOUT_SIGNING_IN


def guarded(routes):
    return [route for route in routes if route.name not in WITHOUT_SIGNING_IN]


def outcome(response):
    if response.status_code == 401 or response.get("Location", "").startswith("/sign-in/?next="):
        return "asked to sign in"
    # A wrong password, or one's own work, is a 403 too, but only for someone who was let in.
    if response.status_code == 403 and b"Your role does not allow this" in response.body:
        return "forbidden"
    return {405: "no such method", 404: "not found", 500: "broken"}.get(response.status_code, "let in")


def test_the_table_names_every_route_and_no_other():
    assert {route.name for route in routes() if route.is_served} == WHO_MAY.keys()


def test_nobody_gets_past_the_sign_in_page(people):
    nobody, opened = Visitor(), []
    for route in guarded(routes()):
        if (got := outcome(nobody.send(route, 1))) != "asked to sign in":
            opened.append(f"{route}: {got}")
    assert not opened, "\n".join(opened)
    for route in served("GET"):
        assert route.name not in WITHOUT_SIGNING_IN or outcome(nobody.send(route)) in ("let in", "not found"), route


@pytest.mark.parametrize("name", ["reception", "analyst", "supervisor", "admin", "client"])
def test_a_role_is_let_in_exactly_where_the_table_says(people, name):
    visitor, records, wrong = people[name], {}, []
    for route in guarded(routes()):
        # HEAD is answered as GET is, but has no words to tell one refusal from another.
        if route.method == "HEAD" and route.is_served and name in WHO_MAY[route.name]:
            continue
        if route.needs_record and route.section not in records:
            own = route.section.visible_to(visitor.user).last()
            records[route.section] = own or route.section.model.objects.latest("pk")
        with rolled_back():
            response = visitor.send(route, records.get(route.section))
        got = "forbidden" if (route.method, response.status_code) == ("HEAD", 403) else outcome(response)
        if route.section is None:
            expected = ("let in", "no such method")
        elif route.is_served:
            expected = ("let in",) if name in WHO_MAY[route.name] else ("forbidden",)
        else:
            expected = ("no such method",)
        # There is no logo to show until one is set.
        if got not in expected and (route.name, got, *expected) != ("laboratories:logo", "not found", "let in"):
            wrong.append(f"{route}: {got}")
    assert not wrong, "\n".join(wrong)


def test_a_token_that_only_reads_changes_nothing_and_one_that_only_uploads_does_nothing_else(people):
    admin = people["admin"]
    admin.user.roles = ["administrator", "supervisor"]
    admin.user.save()
    in_the_api = [route for route in guarded(served("GET", "POST", "PATCH")) if route.is_api]

    def allowed_by(scope):
        secret = issue_token(actor=admin.user, name=scope, scopes=[scope], days=1).secret
        program = Client(headers={"Authorization": f"Bearer {secret}"})
        tried = [route for route in in_the_api if scope != Scope.READ or route.method != "GET"]
        return {route.name for route in tried if b'"code":"scope"' not in admin.send(route, client=program).body}

    assert allowed_by(Scope.READ) == set()
    assert allowed_by(Scope.UPLOAD) == {"instruments:upload"}


def test_a_session_changes_nothing_without_the_forms_own_token(people):
    admin, browser = people["admin"], Client(enforce_csrf_checks=True)
    browser.force_login(admin.user)
    answers = {str(route): admin.send(route, client=browser) for route in guarded(served("POST", "PATCH"))}
    refused = {route for route, answer in answers.items() if b"CSRF" in answer.body or b"has expired" in answer.body}
    assert refused == answers.keys()
    assert {answer.status_code for answer in answers.values()} == {403}
