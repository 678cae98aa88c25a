from datetime import timedelta

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from apps.core import clock, jobs
from apps.core.models import Job
from apps.dashboard import turnaround
from apps.dashboard.cards._card import SHOWN
from apps.instruments.services import schedule_task
from apps.samples.services import dispose_of, note_analysed, note_reported


@pytest.fixture
def home(api):
    return lambda user: api(user).get("/api/v1/home/").json()


@pytest.fixture
def card(home):
    """card(user, key) -> pairs of name and state."""

    def read(user, key):
        [found] = [card for card in home(user)["cards"] if card["key"] == key]
        return [(item["name"], item["state"]) for item in found["items"]]

    return read


def ago(**span):
    return clock.now() - timedelta(**span)


def test_each_role_gets_its_own_cards(home, reception, analyst, supervisor, administrator, client_user):
    def keys(user):
        return {card["key"] for card in home(user)["cards"]}

    upkeep = {"failed_jobs", "standards_expiring", "tubes_to_weigh", "tubes_to_replace", "maintenance_due"}
    bench = {
        "holding_clocks",
        "runs_to_finish",
        "unclear_files",
        "open_signals",
        "linearity_due",
        "detection_limits_due",
    }
    assert keys(reception) == {"holding_clocks", "samples_to_release"}
    assert keys(administrator) == upkeep
    assert keys(analyst) == upkeep | bench
    assert keys(supervisor) == upkeep | bench | {"runs_to_review"}
    assert keys(client_user) == {"own_samples", "own_certificates"}


def test_holding_clocks_stand_by_time_left_and_their_list_holds_those_run_out(card, pages, reception, make_sample):
    with clock.pretend(clock.now()):
        fresh, over, close = (make_sample(collected_at=ago(hours=hours)) for hours in (2, 26, 21))
        assert card(reception, "holding_clocks") == [
            (over.number, "2 h 00 min over"),
            (close.number, "3 h 00 min left"),
            (fresh.number, "22 h 00 min left"),
        ]
    browser = pages(reception)
    listed = browser.get(browser.get("/").context["result"].cards[0].url)
    assert [row["record"] for row in listed.context["rows"]] == [over, close, fresh]


def test_a_run_moves_from_the_analysts_card_to_the_supervisors(card, make_run, analyst, supervisor):
    planned, failed, submitted = make_run(until="planned"), make_run(scale={3: 0.5}), make_run(until="submitted")
    assert card(analyst, "runs_to_finish") == [(planned.number, "Waiting for data"), (failed.number, "Failed")]
    assert card(supervisor, "runs_to_review") == [(submitted.number, "Passed")]


def test_what_falls_due_says_when(card, analyst, make_cylinder, tube, instrument, method_version):
    today = clock.today()
    with clock.pretend(ago(days=5)):
        make_cylinder("OLD", expires_on=today - timedelta(days=1))
    make_cylinder("SOON", expires_on=today + timedelta(days=12)), make_cylinder("LATER")
    schedule_task(actor=analyst, instrument=instrument, name="Change the oil", interval_days=90, first_due_on=today)
    assert card(analyst, "standards_expiring") == [("OLD", "Expired"), ("SOON", "In 12 days")]
    assert card(analyst, "maintenance_due") == [(str(instrument), "Today")]
    assert card(analyst, "linearity_due") == [(f"{instrument.code} · D5504", "Not in force")]
    [(name, state)] = card(analyst, "tubes_to_weigh")
    assert name == tube.code and state.endswith("days overdue")


def test_a_tube_near_its_last_day_is_to_be_replaced(card, analyst, make_tube):
    make_tube("T-9", expires_on=clock.today() + timedelta(days=3))
    assert card(analyst, "tubes_to_replace") == [("T-9", "In 3 days")]


def test_a_failed_job_is_shown_with_its_cause(pages, administrator, sample):
    job = jobs.enqueue("nothing", sample, "Evaluate it")
    Job.objects.filter(pk=job.pk).update(status=Job.Status.FAILED, error="The <disk> is full.")
    assert "The &lt;disk&gt; is full." in pages(administrator).get("/").text


def test_a_reported_sample_is_shown_to_reception_until_it_leaves(card, reception, sample):
    note_analysed(None, sample, clock.now()), note_reported(None, sample)
    assert card(reception, "samples_to_release") == [(sample.number, "Reported")]
    dispose_of(actor=reception, sample=sample)
    assert card(reception, "samples_to_release") == []


def test_a_client_sees_only_their_own(home, card, pages, client_user, make_client, make_run, waiting_sample):
    own, other = waiting_sample(), waiting_sample(client=make_client("RIVAL"))
    make_run(until="approved", samples=[own, other])
    assert card(client_user, "own_samples") == [(own.number, "Reported")]
    assert card(client_user, "own_certificates") == [(own.certificates.get().number, "Current")]
    assert home(client_user)["turnaround"] is None and home(client_user)["checklist"] == []
    assert "RIVAL" not in pages(client_user).get("/").text


def test_turnaround_is_from_receipt_to_approval_of_the_latest_samples(home, analyst, make_sample, monkeypatch):
    assert home(analyst)["turnaround"] is None
    now = clock.now()
    for order, hours in enumerate((500, 1, 2, 4, 60)):
        reported_at = now - timedelta(minutes=10 - order)
        received_at = reported_at - timedelta(hours=hours)
        with clock.pretend(received_at):
            sample = make_sample(collected_at=received_at, due_on=clock.today() + timedelta(days=1))
        with clock.pretend(reported_at):
            note_analysed(None, sample, reported_at), note_reported(None, sample)
    monkeypatch.setattr(turnaround, "LATEST", 4)
    figures = home(analyst)["turnaround"]
    assert (figures["samples"], figures["median_hours"], figures["nine_in_ten_hours"]) == (4, 3, 60)
    assert (figures["within_holding_time"], figures["by_due_date"], figures["with_due_date"]) == (3, 3, 4)


def test_more_work_costs_no_more_queries(pages, home, supervisor, reception, client_user, make_run, make_sample):
    def queries():
        counts = []
        for browser in browsers:
            browser.get("/")
            for address in ("/", "/search/?q=d5504", "/search/?q=demo+gas"):
                with CaptureQueriesContext(connection) as made:
                    browser.get(address, headers={"X-Background": "1"})
                counts.append(len(made))
        return counts

    def add_work():
        make_run(until="approved"), make_run(until="submitted"), make_run(until="planned")
        return [make_sample() for _ in range(SHOWN // 2)]

    browsers = [pages(user) for user in (supervisor, reception, client_user)]
    add_work()
    before = queries()
    add_work()
    assert queries() == before
    [clocks] = [card for card in home(supervisor)["cards"] if card["key"] == "holding_clocks"]
    assert len(clocks["items"]) == SHOWN and clocks["has_more"]


def test_the_home_page_needs_a_sign_in(client, laboratory):
    assert client.get("/").url.startswith("/sign-in/")
    assert client.get("/api/v1/home/").status_code == 401


def test_a_client_knows_a_certificate_by_their_own_references(home, client_user, make_run, make_sample):
    named, unnamed = make_sample(client_reference="Well 7"), make_sample()
    make_run(samples=[named, unnamed], until="approved")
    [card] = [card for card in home(client_user)["cards"] if card["key"] == "own_certificates"]
    assert card["items"][0]["detail"].endswith(f" · Well 7, {unnamed.number}")
