import json

import pytest
from standardwebhooks import Webhook as Verifier
from standardwebhooks import WebhookVerificationError

from apps.connections import services
from apps.connections.services import webhooks
from apps.core.models import AuditEvent
from apps.core.refusals import Refusal
from apps.core.transactions import exclusive
from tests.fixtures.accounts import PASSWORD


def test_a_received_sample_is_announced_under_a_signature_that_the_reference_library_accepts(
    api, administrator, receiver, make_sample, run_jobs
):
    wanted = {"name": "Billing", "url": f"{receiver.origin}/in?key=1", "events": ["sample.received"]}
    secret = api(administrator).post("/api/v1/webhooks/", wanted).json()["secret"]
    make_sample(received=False)
    sample = make_sample(client_reference="Đồng Nai µ")
    run_jobs()

    (call,) = receiver.calls
    message = Verifier(secret).verify(call.body, call.headers)
    assert (call.path, message["type"]) == ("/in?key=1", "sample.received")
    assert (message["data"]["number"], message["data"]["client_reference"]) == (sample.number, "Đồng Nai µ")
    assert api(administrator).get(message["data"]["url"]).json()["number"] == sample.number
    with pytest.raises(WebhookVerificationError):
        Verifier(secret).verify(call.body.replace(b"DEMO", b"ELSE"), call.headers)


def test_a_certificate_is_followed_from_receipt_to_withdrawal(webhook, receiver, make_run, api, supervisor, run_jobs):
    first = make_run(until="approved").certificates.get()
    client, signed = api(supervisor), {"password": PASSWORD}
    client.patch(f"/api/v1/samples/{first.samples.get().pk}/", {"client_reference": "PO 7", "reason": "Was missing"})
    second = client.post(f"/api/v1/certificates/{first.pk}/amend/", signed | {"reason": "Order added"}).json()
    client.post(f"/api/v1/certificates/{second['id']}/withdraw/", signed | {"reason": "Wrong bag"})
    run_jobs()

    heard = {call.message["type"]: call.message["data"] for call in receiver.calls}
    assert [call.message["type"] for call in receiver.calls] == webhook.events
    assert heard["run.evaluated"]["verdict"] == heard["run.evaluated"]["samples"][0]["verdict"] == "pass"
    assert heard["certificate.issued"]["pdf_sha256"] == first.pdf.sha256
    amended, withdrawn = heard["certificate.amended"], heard["certificate.withdrawn"]
    assert (amended["number"], amended["replaces"], amended["reason"]) == (
        second["number"],
        first.number,
        "Order added",
    )
    assert (withdrawn["number"], withdrawn["reason"]) == (second["number"], "Wrong bag")


def test_a_clients_webhook_hears_nothing_of_other_clients_or_of_verdicts(
    make_webhook, make_client, waiting_sample, make_run, receiver, run_jobs
):
    own, other = make_client("OWN"), make_client("OTHER")
    make_webhook(client=own)
    make_webhook(client=make_client("IDLE"), url=f"{receiver.origin}/idle")
    mine, theirs = waiting_sample(client=own), waiting_sample(client=other, client_reference="their secret")
    run = make_run(samples=[mine, theirs], until="approved")
    run_jobs()

    heard = [(call.path, call.message["type"]) for call in receiver.calls]
    assert heard == [("/hook", "sample.received"), ("/hook", "run.evaluated"), ("/hook", "certificate.issued")]
    for call in receiver.calls:
        assert mine.number in call.body.decode()
        for word in (theirs.number, "OTHER", "their secret", "verdict", run.certificates.get(client=other).number):
            assert word not in call.body.decode()


def test_the_client_of_a_webhook_cannot_be_changed(api, administrator, webhook, demo_client):
    assert api(administrator).patch(f"/api/v1/webhooks/{webhook.pk}/", {"client": "DEMO"}).status_code == 400


def test_only_the_chosen_events_are_sent_and_none_while_it_is_off(make_webhook, administrator, make_sample):
    hooks = [make_webhook(events=["certificate.issued"]), make_webhook()]
    services.edit_webhook(actor=administrator, webhook=hooks[1], is_active=False)
    make_sample()
    assert not any(hook.deliveries.exists() for hook in hooks)


def test_a_change_that_is_rolled_back_announces_nothing(webhook, make_sample):
    with pytest.raises(Refusal), exclusive():
        make_sample()
        raise Refusal("later", "A later step refused.")
    assert not webhook.deliveries.exists()


@pytest.mark.parametrize("role", ["reception", "analyst", "supervisor", "client"])
def test_only_administrators_see_or_set_webhooks(api, make_user, administrator, webhook, role):
    client, delivery = api(make_user("someone", role)), services.send_test(actor=administrator, webhook=webhook)
    hook, log = f"/api/v1/webhooks/{webhook.pk}/", f"/api/v1/webhook-deliveries/{delivery.pk}/"
    answers = [
        *(client.get(path) for path in ("/api/v1/webhooks/", "/api/v1/webhook-deliveries/", hook, log)),
        *(client.post(path) for path in ("/api/v1/webhooks/", f"{hook}replace-secret/", f"{log}redeliver/")),
        client.patch(hook, {"name": "Mine"}),
    ]
    assert {answer.status_code for answer in answers} == {403}


def test_the_secret_is_shown_once_and_neither_it_nor_the_path_enters_the_trail(
    api, administrator, make_webhook, receiver, run_jobs
):
    webhook, client = make_webhook(url=f"{receiver.origin}/first-key"), api(administrator)
    address = f"/api/v1/webhooks/{webhook.pk}/"
    client.patch(address, {"url": f"{receiver.origin}/second-key"})
    secret = client.post(f"{address}replace-secret/").json()["secret"]
    client.post(f"{address}test/")
    run_jobs()

    assert secret != webhook.secret
    assert Verifier(secret).verify(receiver.calls[0].body, receiver.calls[0].headers)["type"] == "webhook.test"
    trail = json.dumps(list(AuditEvent.objects.values("summary", "changes", "reason")))
    assert receiver.origin in trail
    assert "-key" not in trail
    assert "whsec_" not in trail + client.get(address).text


def test_a_webhook_needs_known_events_and_room(make_webhook, monkeypatch):
    for events in ([], ["sample.received", "sample.eaten"]):
        with pytest.raises(Refusal, match="at least one event"):
            make_webhook(events=events)
    monkeypatch.setattr(webhooks, "MAX_ACTIVE_WEBHOOKS", 1)
    make_webhook()
    with pytest.raises(Refusal, match="At most 1"):
        make_webhook()
