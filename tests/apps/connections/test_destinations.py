"""Nothing here connects: an attempt to look a name up or open a socket fails the test."""

import socket

import pytest
from django.core.exceptions import ImproperlyConfigured
from hypothesis import given
from hypothesis import settings as hypothesis_settings
from hypothesis import strategies as st

from apps.connections import destinations, services
from apps.connections.models import Webhook
from apps.core.refusals import Refusal
from labsys import environment

HOOK = {"name": "Billing", "url": "https://erp.example/hook", "events": ["sample.received"]}


@pytest.fixture
def allowed(settings, monkeypatch):
    attempts = []

    def refuse(*arguments, **_):
        attempts.append(arguments)
        raise OSError("no connection may be attempted")

    monkeypatch.setattr(socket, "create_connection", refuse)
    monkeypatch.setattr(socket, "getaddrinfo", refuse)
    settings.WEBHOOK_HOSTS = ["https://erp.example", "http://plant.example:8080"]
    yield
    assert not attempts


def test_no_host_is_allowed_unless_the_deployment_says_so(api, administrator, pages):
    response = api(administrator).post("/api/v1/webhooks/", HOOK)
    assert response.status_code == 400
    assert "LABSYS_WEBHOOK_HOSTS" in response.json()["error"]["fields"]["url"][0]
    assert "may not call any host" in pages(administrator).get("/webhooks/create/").text


@pytest.mark.parametrize(
    "url",
    ["https://erp.example", "HTTPS://ERP.example:443/a?b=c", "https://erp.example?a", "http://plant.example:8080/"],
)
def test_an_allowed_host_may_be_spelt_in_any_equal_way(allowed, url):
    assert destinations.require_allowed(url).path.startswith("/")


@pytest.mark.parametrize(
    "url",
    [
        "http://erp.example/",
        "https://erp.example:8443/",
        "https://erp.example:0/",
        "https://erp.example:99999/",
        "https://sub.erp.example/",
        "https://erp.example.other.example/",
        "https://erp.example@other.example/",
        "https://user:word@erp.example/",
        "https://erp.example\\@other.example/",
        "https://other.example#@erp.example/",
        "https://erp.example/a b",
        "https://erp.example/a\r\nHost: other.example",
        "https://erp.example/µ",
        "ftp://erp.example/",
        "erp.example/hook",
        "http://plant.example/",
    ],
)
def test_any_other_address_is_refused_when_adding_and_when_editing(allowed, api, administrator, url):
    client = api(administrator)
    assert "url" in client.post("/api/v1/webhooks/", HOOK | {"url": url}).json()["error"]["fields"]
    webhook = services.create_webhook(actor=administrator, **HOOK)
    assert client.patch(f"/api/v1/webhooks/{webhook.pk}/", {"url": url}).status_code == 400
    assert Webhook.objects.get().url == HOOK["url"]


def test_a_host_taken_off_the_list_is_not_called_again(allowed, settings, administrator, make_sample, run_jobs):
    webhook = services.create_webhook(actor=administrator, **HOOK)
    make_sample()
    settings.WEBHOOK_HOSTS = []
    run_jobs()
    delivery = webhook.deliveries.get()
    assert delivery.status == "failed"
    assert "may not call https://erp.example" in delivery.problem
    with pytest.raises(Refusal, match="may not call"):
        services.redeliver(actor=administrator, delivery=delivery)
    with pytest.raises(Refusal, match="may not call"):
        services.send_test(actor=administrator, webhook=webhook)
    assert not services.edit_webhook(actor=administrator, webhook=webhook, url=webhook.url, is_active=False).is_active


@hypothesis_settings(derandomize=True, deadline=None)
@given(st.text("ab.:/?#@\\ \n0[]%µ", max_size=12))
def test_whatever_follows_a_host_other_parsers_see_the_same_one(tail):
    from urllib.parse import urlsplit

    url = f"https://erp.example{tail}"
    if found := destinations.parse(url):
        assert (urlsplit(url).hostname, urlsplit(url).port or 443) == (found.host, found.port)


def test_the_setting_means_https_unless_it_says_otherwise(monkeypatch):
    monkeypatch.setenv("LABSYS_WEBHOOK_HOSTS", "erp.example, http://plant.example:8080/")
    assert environment.webhook_hosts() == ["https://erp.example", "http://plant.example:8080"]


@pytest.mark.parametrize("entry", ["*", "*.example", "erp.example/hook", "ftp://erp.example"])
def test_the_setting_takes_no_wildcard_or_path(monkeypatch, entry):
    monkeypatch.setenv("LABSYS_WEBHOOK_HOSTS", entry)
    with pytest.raises(ImproperlyConfigured, match="LABSYS_WEBHOOK_HOSTS"):
        environment.webhook_hosts()
