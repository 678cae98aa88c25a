import ssl
from datetime import UTC, datetime, timedelta

import pytest

from apps.connections import calling, outbox, services
from apps.core import clock, jobs
from apps.core.models import AuditEvent, Job
from apps.core.refusals import Refusal


@pytest.fixture
def delivery(administrator, webhook):
    return services.send_test(actor=administrator, webhook=webhook)


def now(delivery):
    delivery.refresh_from_db()
    return delivery


def test_a_failure_is_retried_with_growing_pauses_under_one_id_and_then_given_up(delivery, receiver, run_retries):
    receiver.answers, pauses = [500] * 20, []
    with clock.pretend(clock.now()):
        while now(delivery).status == "pending":
            run_retries()
            pauses.append(now(delivery).next_try_at and delivery.next_try_at - clock.now())
    assert pauses == [*sorted(outbox.BACK_OFF), None]
    assert (delivery.status, delivery.tries, delivery.attempts.count()) == ("failed", 10, 10)
    assert {(call.headers["webhook-id"], call.body.decode()) for call in receiver.calls} == {
        (delivery.message_id, delivery.body)
    }
    assert AuditEvent.objects.filter(action="webhookdelivery.failed").count() == 1


def test_no_try_is_made_before_its_time_or_after_success(delivery, receiver, run_jobs, run_retries):
    receiver.answers = [lambda handler: handler.answer(503, b"busy", Retry_After=600)]
    run_jobs()
    run_jobs()
    assert len(receiver.calls) == 1
    assert now(delivery).next_try_at > clock.now() + timedelta(minutes=9)
    run_retries()
    job = jobs.jobs_for(delivery).get()
    Job.objects.filter(pk=job.pk).update(status=Job.Status.QUEUED)
    run_retries()
    assert (now(delivery).status, delivery.problem, len(receiver.calls)) == ("sent", "", 2)
    assert [(attempt.http_status, attempt.answer) for attempt in delivery.attempts.all()] == [(204, ""), (503, "busy")]


def test_sending_again_goes_at_once_and_ends_the_earlier_retries(
    api, administrator, delivery, receiver, run_jobs, run_retries
):
    receiver.answers = [500]
    run_jobs()
    address = f"/api/v1/webhook-deliveries/{delivery.pk}/"
    assert api(administrator).post(f"{address}redeliver/").json()["status"] == "pending"
    run_jobs()
    run_retries()
    logged = api(administrator).get(address).json()
    assert (logged["status"], [attempt["http_status"] for attempt in logged["attempts"]]) == ("sent", [204, 500])
    assert [call.headers["webhook-id"] for call in receiver.calls] == [delivery.message_id] * 2


def test_gone_switches_the_webhook_off_until_it_is_mended(administrator, webhook, delivery, receiver, run_jobs):
    receiver.answers = [410]
    behind = services.send_test(actor=administrator, webhook=webhook)
    run_jobs()
    assert (now(delivery).status, now(behind).status, now(webhook).is_active) == ("failed", "dropped", False)
    with pytest.raises(Refusal, match="switched off"):
        services.redeliver_failed(actor=administrator, webhook=webhook)
    services.edit_webhook(actor=administrator, webhook=webhook, is_active=True)
    services.redeliver_failed(actor=administrator, webhook=webhook)
    run_jobs()
    assert (now(delivery).status, len(receiver.calls)) == ("sent", 2)
    with pytest.raises(Refusal, match="No delivery"):
        services.redeliver_failed(actor=administrator, webhook=webhook)


@pytest.mark.parametrize("status", [301, 302, 303, 307, 308])
def test_a_redirect_is_not_followed_even_to_an_allowed_host(delivery, receiver, run_jobs, status):
    receiver.answers = [lambda handler: handler.answer(status, Location=f"{receiver.origin}/moved")]
    run_jobs()
    assert [call.path for call in receiver.calls] == ["/hook"]
    assert "Redirects are not followed" in now(delivery).problem


def silent(handler):
    handler.server.ended.wait()


def trickling(handler):
    while not handler.server.ended.wait(0.05):
        handler.wfile.write(b"H")


@pytest.mark.parametrize("answer", [silent, trickling])
def test_a_receiver_that_never_finishes_is_cut_off(delivery, receiver, run_jobs, monkeypatch, answer):
    monkeypatch.setattr(calling, "TIME_LIMIT_S", 0.3)
    receiver.answers = [answer]
    run_jobs()
    assert (now(delivery).status, delivery.problem) == ("pending", "The receiver did not answer within 0.3 s.")


def test_only_the_start_of_an_endless_answer_is_read_and_it_is_shown_as_text(
    delivery, receiver, run_jobs, pages, administrator
):
    def endless(handler):
        handler.wfile.write(b"HTTP/1.0 200 OK\r\n\r\n")
        while not handler.server.ended.is_set():
            handler.wfile.write(b"<b>\0\xff" * 1000)

    receiver.answers = [endless]
    run_jobs()
    assert now(delivery).status == "sent"
    assert 0 < len(delivery.attempts.get().answer) <= calling.ANSWER_BYTES
    assert "&lt;b&gt;" in pages(administrator).get(delivery.get_absolute_url()).text


@pytest.mark.parametrize(("sent", "problem"), [(b"hello\r\n", "was not HTTP"), (b"", "could not be reached")])
def test_a_broken_answer_is_a_failure_in_words(delivery, receiver, run_jobs, sent, problem):
    receiver.answers = [lambda handler: handler.wfile.write(sent)]
    run_jobs()
    assert problem in now(delivery).problem


def test_https_is_used_only_with_a_trusted_certificate(
    new_receiver, make_webhook, administrator, settings, run_retries, tmp_path, monkeypatch
):
    pem = tmp_path / "receiver.pem"
    pem.write_bytes(_key_and_certificate_for_loopback())
    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    tls.load_cert_chain(pem)
    secure = new_receiver(tls)
    settings.WEBHOOK_HOSTS = [secure.origin]
    delivery = services.send_test(actor=administrator, webhook=make_webhook(url=secure.origin))
    run_retries()
    assert "not trusted" in now(delivery).problem
    assert not secure.calls
    monkeypatch.setenv("SSL_CERT_FILE", str(pem))
    run_retries()
    assert (now(delivery).status, len(secure.calls)) == ("sent", 1)


def _key_and_certificate_for_loopback():
    from ipaddress import ip_address

    from cryptography import x509
    from cryptography.hazmat.primitives import hashes, serialization
    from cryptography.hazmat.primitives.asymmetric import ec

    key, today = ec.generate_private_key(ec.SECP256R1()), datetime.now(UTC)
    name = x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, "test receiver")])
    builder = x509.CertificateBuilder(name, name, key.public_key(), 1, today - timedelta(1), today + timedelta(1))
    loopback = x509.SubjectAlternativeName([x509.IPAddress(ip_address("127.0.0.1"))])
    signed = builder.add_extension(loopback, critical=False).sign(key, hashes.SHA256())
    pem = serialization.Encoding.PEM
    private = key.private_bytes(pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
    return private + signed.public_bytes(pem)
