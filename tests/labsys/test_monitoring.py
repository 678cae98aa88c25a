import logging

import pytest
from django.db import OperationalError, connection
from prometheus_client.parser import text_string_to_metric_families

from apps.core.models import Job

pytestmark = pytest.mark.django_db


def scrape(client, **options):
    families = text_string_to_metric_families(client.get("/metrics", **options).content.decode())
    return {(sample.name, *sample.labels.values()): sample.value for family in families for sample in family.samples}


def test_health_needs_no_token_known_host_or_https(client, settings):
    settings.SECURE_SSL_REDIRECT = True
    assert client.get("/healthz", headers={"host": "10.0.0.7"}).json() == {"status": "ok"}
    assert client.post("/healthz").status_code == 405


def test_readiness_names_what_is_not_working(client, settings):
    def fail(*_):
        raise OperationalError

    settings.REDIS_URL = ""
    with connection.execute_wrapper(fail):
        response = client.get("/readyz")
    assert response.status_code == 503
    assert response.json()["checks"] == {"database": "unavailable", "broker": "ok", "worker": "unavailable"}


def test_metrics_count_requests_and_waiting_jobs(client):
    unknown_page = ("labsys_http_requests_total", "GET", "other", "404")
    before = scrape(client).get(unknown_page, 0)
    client.get("/no/such/page/")
    Job.objects.create(task="read", title="Read", subject_kind="core.job", subject_id=1)
    metrics = scrape(client)
    assert metrics[unknown_page] == before + 1
    assert metrics["labsys_jobs", "queued"] == 1
    assert metrics["labsys_up", "database"] == 1
    assert metrics["labsys_job_wait_seconds",] > 0


def test_metrics_are_refused_to_other_computers_and_to_a_wrong_token(client, settings):
    assert client.get("/metrics", REMOTE_ADDR="192.0.2.1").status_code == 401
    settings.BEHIND_TLS_PROXY = True
    assert client.get("/metrics").status_code == 401
    settings.METRICS_TOKEN = "right"
    assert client.get("/metrics", headers={"authorization": "Bearer wröng"}).status_code == 401
    assert client.get("/metrics", headers={"authorization": "Bearer right"}).status_code == 200


def test_the_request_log_has_the_answers_id_and_never_the_path(client, caplog):
    with caplog.at_level(logging.INFO, "labsys.requests"):
        response = client.get("/one-time-secret/?code=secret")
    [entry] = [record for record in caplog.records if record.name == "labsys.requests"]
    assert (entry.request_id, entry.status_code) == (response["X-Request-ID"], 404)
    assert "secret" not in str(vars(entry))
