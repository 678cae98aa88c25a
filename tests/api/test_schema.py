from collections import Counter
from datetime import UTC, datetime

import pytest
from django.core.management import call_command
from playwright.sync_api import expect

from apps.core import clock
from apps.core.web.registry import resources
from gcsulfur.methods import METHODS
from tests.fixtures.accounts import PASSWORD
from tests.fixtures.openapi import assert_conforms

JSON = "application/json"


def operations(openapi):
    return {
        operation["operationId"]: (method, path, operation)
        for path, methods in openapi["paths"].items()
        for method, operation in methods.items()
    }


def example_of(operation):
    body = operation.get("requestBody", {}).get("content", {}).get(JSON, {})
    return body.get("examples", {}).get("Typical", {}).get("value")


def test_the_schema_is_valid_and_made_without_a_warning(tmp_path):
    call_command("spectacular", validate=True, fail_on_warn=True, file=tmp_path / "schema.yaml")
    assert (tmp_path / "schema.yaml").read_text(encoding="utf-8").startswith("openapi: 3.0")


def test_the_schema_needs_no_token_and_names_every_route_once(client, laboratory, openapi):
    assert client.get("/api/v1/schema/").json() == openapi
    names = Counter(operation["operationId"] for path in openapi["paths"].values() for operation in path.values())
    assert max(names.values()) == 1


@pytest.fixture
def send_example(openapi, api):
    """Sends a route's example as it stands, but for the password, and checks both ends against the schema."""

    def send(user, name, reference=""):
        method, path, operation = operations(openapi)[name]
        body = example_of(operation)
        assert_conforms(body, operation["requestBody"]["content"][JSON]["schema"], openapi)
        body = body | {"password": PASSWORD} if "password" in body else body
        response = getattr(api(user), method)(path.replace("{id}", str(reference)), body)
        assert response.status_code < 300, f"{name}: {response.text}"
        described = operation["responses"][str(response.status_code)]
        assert_conforms(response.json(), described["content"][JSON]["schema"], openapi)
        assert ("ETag" in response) == ("ETag" in described.get("headers", {}))
        send.sent.add(name)
        return response.json()

    send.sent = set()
    return send


def test_every_example_of_a_request_succeeds(
    send_example, openapi, api, administrator, supervisor, analyst, demo_client, make_run, settings
):
    settings.WEBHOOK_HOSTS = ["https://erp.example.org"]
    with clock.pretend(datetime(2026, 3, 2, 12, tzinfo=UTC)):
        send_example(supervisor, "clients_edit", send_example(supervisor, "clients_create")["code"])
        sample = send_example(supervisor, "samples_create")
        send_example(supervisor, "samples_receive", sample["number"])
        send_example(supervisor, "instruments_log_maintenance", send_example(supervisor, "instruments_create")["code"])
        send_example(supervisor, "method_versions_create")
        send_example(analyst, "standards_create")
        send_example(analyst, "injections_peaks", send_example(analyst, "runs_create")["injections"][1]["id"])
        run = make_run(until="submitted")
        send_example(supervisor, "runs_send_back", run.number)
        assert api(analyst).post(f"/api/v1/runs/{run.pk}/submit/").status_code == 200
        (certificate,) = send_example(supervisor, "runs_approve", run.number)["certificates"]
        amended = send_example(supervisor, "certificates_amend", certificate["id"])
        send_example(supervisor, "certificates_withdraw", amended["id"])
        send_example(administrator, "tokens_create")
        # Last, so that nothing is ever queued for it.
        send_example(administrator, "webhooks_create")
    assert send_example.sent == {name for name, (*_, operation) in operations(openapi).items() if example_of(operation)}


def test_the_examples_of_records_and_errors_fit_their_schemas(openapi):
    illustrated = [resource for resource in resources() if resource.example]
    assert {"samples", "runs", "certificates"} <= {resource.path for resource in illustrated}
    for resource in illustrated:
        answer = openapi["paths"][f"/api/v1/{resource.path}/{{id}}/"]["get"]["responses"]["200"]["content"][JSON]
        record = openapi["components"]["schemas"][answer["schema"]["$ref"].split("/")[-1]]
        assert all(record["properties"][name]["example"] == value for name, value in resource.example.items())
        assert_conforms(resource.example, {"properties": record["properties"]}, openapi)
    for error in openapi["components"]["responses"].values():
        assert_conforms(error["content"][JSON]["example"], error["content"][JSON]["schema"], openapi)


def test_the_reference_page_works_under_the_content_security_policy(page, analyst, sample):
    from apps.accounts.services import issue_token_for

    page.goto("/api/v1/docs/")
    page.get_by_role("button", name="Authorize").click(timeout=120_000)
    page.locator(".modal-ux input").fill(issue_token_for("analyst"))
    page.locator(".modal-ux .authorize").click()
    page.locator(".modal-ux .btn-done").click()
    page.locator("#operations-tag-samples").click()
    listing = page.locator("#operations-samples-samples_list")
    listing.locator(".opblock-summary-control").click()
    listing.get_by_role("button", name="Try it out").click()
    listing.get_by_role("button", name="Execute").click()
    expect(listing.locator(".live-responses-table")).to_contain_text(sample.number)
    listing.locator(".live-responses-table").scroll_into_view_if_needed()


@pytest.mark.parametrize("method", METHODS)
def test_an_evaluation_by_any_method_is_as_the_schema_describes_it(method, make_run, api, analyst, openapi):
    answer = api(analyst).get(f"/api/v1/evaluations/{make_run(method, until='evaluated').evaluation_id}/").json()
    described = openapi["components"]["schemas"]["Evaluation"]
    assert "checks" in described["properties"]["result"]["properties"]
    assert_conforms(answer, described, openapi)
