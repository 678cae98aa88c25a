from datetime import timedelta

import pytest

from apps.accounts.models import Laboratory
from apps.clients.services import edit_client
from apps.connections import notices, services
from apps.connections.models import Mail
from apps.core import clock, jobs, triggers
from apps.core.refusals import Refusal
from apps.runs.services import send_back, submit_run
from tests.fixtures.accounts import PASSWORD


@pytest.fixture
def listener(make_user, mail_server):
    def make(username, role, **topics):
        user = make_user(username, role, email=f"{username}@lab.example")
        services.choose_notices(actor=user, **topics)
        return user

    return make


@pytest.fixture
def told(mail_server, run_jobs):
    """What is mailed now: (address, subject, text) of each."""

    def look():
        notices.send_notices()
        run_jobs()
        new, mail_server.messages = mail_server.messages, []
        return [(mail["To"], mail["Subject"], mail.get_body().get_content()) for mail in new]

    return look


@pytest.fixture
def wants_mail(reception, demo_client):
    return edit_client(actor=reception, client=demo_client, email="gas@client.example", email_certificates=True)


def test_clocks_running_out_are_told_once_in_one_mail(listener, make_sample, told):
    listener("ana", "analyst", clocks=True)
    listener("quiet", "analyst")
    samples = [make_sample(), make_sample()]
    assert told() == []
    with clock.pretend(samples[0].holding_deadline - timedelta(hours=1)):
        jobs.run_periodic()
        assert Mail.objects.count() == 1
        ((address, subject, text),) = told()
        assert told() == []
    assert (address, subject) == ("ana@lab.example", "Test Laboratory: Holding clocks running out (2)")
    assert all(f"{sample}, Demo Gas" in text and sample.get_absolute_url() in text for sample in samples)


def test_a_run_is_told_to_its_reviewers_and_when_sent_back_to_its_analyst(
    listener, submitted_run, analyst, told, run_jobs
):
    reviewer = listener("boss", "supervisor", runs=True)
    listener("bystander", "analyst", runs=True)
    analyst.email = "analyst@lab.example"
    analyst.save()
    services.choose_notices(actor=analyst, runs=True)
    assert [mail[:2] for mail in told()] == [("boss@lab.example", "Test Laboratory: Runs to review (1)")]
    send_back(actor=reviewer, run=submitted_run, reason="Look at <H2S> & COS")
    ((address, _subject, text),) = told()
    assert (address, "Look at <H2S> & COS" in text) == ("analyst@lab.example", True)
    submit_run(actor=analyst, run=submitted_run)
    assert [mail[0] for mail in told()] == ["boss@lab.example"]
    assert told() == []


def test_only_new_samples_are_told_and_nobody_who_has_left(listener, make_sample, told):
    user = listener("ana", "analyst", samples=True)
    first = make_sample()
    assert first.number in told()[0][2]
    second = make_sample()
    ((_address, _subject, text),) = told()
    assert (first.number in text, second.number in text) == (False, True)
    user.is_active = False
    user.save()
    make_sample()
    assert told() == []


def test_choosing_needs_a_mail_server_an_address_and_a_staff_role(api, analyst, client_user, settings):
    def choose(user):
        return api(user).post("/api/v1/account/choose-notices/", {"clocks": True}).json()

    assert choose(analyst)["error"]["code"] == "no_mail"
    settings.EMAIL_ENABLED = True
    assert choose(analyst)["error"]["code"] == "no_address"
    assert choose(client_user)["error"]["code"] == "forbidden"
    analyst.email = "analyst@lab.example"
    analyst.save()
    chosen = {"clocks": True, "runs": False, "samples": False}
    assert choose(analyst) == api(analyst).get("/api/v1/account/notices/").json() == chosen


def test_a_client_gets_the_very_pdf_then_the_amendment_then_the_withdrawal(
    mail_server, wants_mail, certificate, api, supervisor, reception, run_jobs
):
    client, signed = api(supervisor), {"password": PASSWORD}
    run_jobs()
    edit_client(actor=reception, client=wants_mail, name="Đồng Nai & Gas")
    second = client.post(f"/api/v1/certificates/{certificate.pk}/amend/", signed | {"reason": "New name"}).json()
    run_jobs()
    edit_client(actor=reception, client=wants_mail, email="new@client.example")
    client.post(f"/api/v1/certificates/{second['id']}/withdraw/", signed | {"reason": "Wrong bag"})
    run_jobs()

    issued, amended, *withdrawn = mail_server.messages
    (pdf,) = issued.iter_attachments()
    assert (pdf.get_filename(), pdf.get_content()) == (f"{certificate}.pdf", certificate.pdf.read())
    assert certificate.verification_url in issued.get_body().get_content()
    assert amended["Subject"] == f"Test Laboratory: certificate {second['number']} replaces {certificate}"
    assert all(words in amended.get_body().get_content() for words in ("New name", "Đồng Nai & Gas"))
    assert [mail["To"] for mail in withdrawn] == ["new@client.example", "gas@client.example"]
    assert all("Wrong bag" in mail.get_content() and not mail.is_multipart() for mail in withdrawn)


def test_a_client_who_did_not_ask_gets_nothing_until_it_does(mail_server, certificate, reception, run_jobs):
    assert not Mail.objects.exists()
    with pytest.raises(Refusal, match="does not get certificates"):
        services.email_certificate(actor=reception, certificate=certificate)
    edit_client(actor=reception, client=certificate.client, email="gas@client.example", email_certificates=True)
    services.email_certificate(actor=reception, certificate=certificate)
    run_jobs()
    assert [mail["To"] for mail in mail_server.messages] == ["gas@client.example"]


def test_a_certificate_that_was_held_up_is_not_sent_after_its_withdrawal(
    mail_server, wants_mail, make_run, api, supervisor, run_retries, run_jobs
):
    mail_server.refusals = ["451 Try later"]
    certificate = make_run(until="approved").certificates.get()
    run_jobs()
    api(supervisor).post(f"/api/v1/certificates/{certificate.pk}/withdraw/", {"password": PASSWORD, "reason": "Leak"})
    run_retries()
    assert [mail["Subject"] for mail in mail_server.messages] == [
        f"Test Laboratory: certificate {certificate} is withdrawn"
    ]
    with pytest.raises(Refusal, match="no longer current"):
        services.resend_mail(actor=supervisor, mail=Mail.objects.get(status="dropped"))
    with pytest.raises(Refusal, match="no longer current"):
        services.email_certificate(actor=supervisor, certificate=certificate)


def test_a_certificate_is_not_sent_again_to_an_address_that_was_taken_away(
    mail_server, wants_mail, certificate, reception
):
    edit_client(actor=reception, client=wants_mail, email="new@client.example")
    with pytest.raises(Refusal, match="no longer gets"):
        services.resend_mail(actor=reception, mail=certificate.mails.get())


def test_a_passing_refusal_is_retried_and_a_final_one_waits_for_a_person(listener, mail_server, run_retries):
    administrator = listener("root", "administrator")
    mail_server.refusals = ["451 Try later", "550 No such mailbox"]
    mail, states = services.send_test_mail(actor=administrator), []
    for _ in range(3):
        run_retries()
        mail.refresh_from_db()
        states.append((mail.status, mail.tries))
    assert states == [("pending", 1), ("failed", 2), ("failed", 2)]
    assert mail.problem == "The mail server answered 550: No such mailbox"
    services.resend_mail(actor=administrator, mail=mail)
    run_retries()
    assert [message["To"] for message in mail_server.messages] == ["root@lab.example"]


def test_a_mail_server_that_is_down_is_tried_again(listener, run_jobs, monkeypatch):
    def down(*_, **__):
        raise ConnectionRefusedError(111, "Connection refused")

    mail = services.send_test_mail(actor=listener("root", "administrator"))
    monkeypatch.setattr("socket.create_connection", down)
    run_jobs()
    mail.refresh_from_db()
    assert (mail.status, mail.problem) == ("pending", "The mail server could not be reached: Connection refused")


def test_a_line_break_in_a_name_does_not_reach_the_headers(listener, laboratory, told):
    laboratory.name = "Lab\r\nBcc: else@other.example"
    laboratory.save()
    services.send_test_mail(actor=listener("root", "administrator"))
    assert [mail[:2] for mail in told()] == [("root@lab.example", "Lab Bcc: else@other.example: a test")]


def test_without_a_mail_server_nothing_is_queued(wants_mail, certificate):
    assert not Mail.objects.exists()


def test_the_demo_lab_sends_nothing_even_with_a_mail_server(listener, wants_mail, make_run, make_sample, told):
    administrator = listener("root", "administrator", samples=True)
    triggers.remove()
    Laboratory.objects.update(is_demo=True)
    make_run(until="approved")
    make_sample()
    assert told() == []
    assert not Mail.objects.exists()
    with pytest.raises(Refusal, match="demo lab"):
        services.send_test_mail(actor=administrator)
