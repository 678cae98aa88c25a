import html
import re
from datetime import timedelta

import pytest

from apps.core import clock
from apps.core.refusals import Refusal
from apps.instruments import queries, services

URL = "/api/v1/instruments/"


def days_ago(days):
    return clock.now() - timedelta(days=days)


def test_an_analyst_enters_an_instrument_and_reception_may_not(api, analyst, reception):
    body = {"code": "GC-7", "name": "Bench 7", "detector": "PFPD", "loop_ml": 0.5}
    assert api(reception).post(URL, body, format="json").status_code == 403
    made = api(analyst).post(URL, body, format="json")
    assert (made.status_code, made.data["loop_ml"], made.data["in_service"]) == (201, 0.5, True)
    assert made.data["elutes_propyl_sulfide"] is None


@pytest.mark.parametrize(
    "fault",
    [{"code": "gc-1"}, {"code": "12"}, {"code": "a/b"}, {"code": "export"}, {"loop_ml": 0}, {"detector": "FID"}],
)
def test_a_faulty_instrument_is_refused_by_field(api, analyst, instrument, fault):
    answer = api(analyst).post(URL, {"code": "GC-2", "name": "Two", "detector": "SCD", **fault}, format="json")
    assert (answer.status_code, list(answer.data["error"]["fields"])) == (400, list(fault))


def test_a_new_column_has_to_show_again_that_it_elutes_propyl_sulfide(analyst, make_instrument):
    instrument = make_instrument(column="30 m", elutes_propyl_sulfide=True)
    assert services.edit_instrument(actor=analyst, instrument=instrument, name="Renamed").elutes_propyl_sulfide
    assert services.edit_instrument(actor=analyst, instrument=instrument, column="60 m").elutes_propyl_sulfide is None


def test_answers_about_files_add_up_and_an_empty_one_clears(api, analyst, instrument):
    assert queries.read_options(instrument).time_zone == "Europe/Berlin"
    post = api(analyst).post
    post(f"{URL}GC-1/set-file-reading/", {"date_order": "dmy", "time_zone": "Asia/Kolkata"}, format="json")
    post(f"{URL}GC-1/set-file-reading/", {"time_column": 2, "date_order": "", "sulfur_channel": "B"}, format="json")
    instrument.refresh_from_db()
    assert instrument.read_options == {"time_zone": "Asia/Kolkata", "time_column": 2}
    assert (instrument.sulfur_channel, queries.read_options(instrument).time_zone) == ("B", "Asia/Kolkata")


@pytest.mark.parametrize(
    "options",
    [
        {"time_zone": "Mars/Olympus"},
        {"code_page": "rot13"},
        {"time_column": 1, "value_column": 1},
        {"sulfur_channel": "A", "hydrocarbon_channel": "a"},
    ],
)
def test_a_way_of_reading_that_cannot_work_is_refused(api, analyst, instrument, options):
    assert api(analyst).post(f"{URL}GC-1/set-file-reading/", options, format="json").status_code == 400
    instrument.refresh_from_db()
    assert instrument.revision == 1


def test_an_instrument_out_of_service_is_refused_with_the_reason_until_it_returns(analyst, instrument):
    with pytest.raises(Refusal, match="already in service"):
        services.return_to_service(actor=analyst, instrument=instrument, reason="Mended")
    services.take_out_of_service(actor=analyst, instrument=instrument, reason="Pump failed")
    with pytest.raises(Refusal, match="Pump failed"):
        queries.require_in_service(instrument)
    with pytest.raises(Refusal, match="already out"):
        services.take_out_of_service(actor=analyst, instrument=instrument, reason="Again")
    services.return_to_service(actor=analyst, instrument=instrument, reason="Mended")
    queries.require_in_service(instrument)


def test_the_last_maintenance_goes_by_when_it_was_done_and_passes_over_void_entries(analyst, supervisor, instrument):
    late, early = (
        services.log_maintenance(actor=analyst, instrument=instrument, description="Work", at=days_ago(days))
        for days in (2, 9)
    )
    assert [queries.last_maintenance(instrument, days_ago(days)) for days in (1, 5, 10)] == [late, early, None]
    with pytest.raises(Refusal, match="role"):
        services.void_maintenance(actor=analyst, maintenance=late, reason="Wrong instrument")
    services.void_maintenance(actor=supervisor, maintenance=late, reason="Wrong instrument")
    assert queries.last_maintenance(instrument) == early
    with pytest.raises(Refusal, match="already void"):
        services.void_maintenance(actor=supervisor, maintenance=late, reason="Again")


def test_a_task_falls_due_one_interval_after_it_was_last_done(analyst, supervisor, instrument):
    task = services.schedule_task(
        actor=analyst, instrument=instrument, name="Pump oil", interval_days=90, first_due_on=clock.today()
    )
    assert list(queries.maintenance_due()) == [task]
    entry = services.log_maintenance(actor=analyst, instrument=instrument, description="Changed", task=task)
    assert (task.due_on, list(queries.maintenance_due())) == (clock.today() + timedelta(days=90), [])
    assert services.edit_task(actor=analyst, task=task, interval_days=7).due_on == clock.today() + timedelta(days=7)
    services.void_maintenance(actor=supervisor, maintenance=entry, reason="Not done after all")
    assert queries.maintenance_due().get().due_on == clock.today()


def test_maintenance_in_the_future_or_for_another_instruments_task_is_refused(api, analyst, make_instrument):
    make_instrument("GC-1")
    task = services.schedule_task(actor=analyst, instrument=make_instrument("GC-2"), name="Oil", interval_days=9)
    for fault in {"task": task.pk}, {"at": days_ago(-1).isoformat()}:
        answer = api(analyst).post(f"{URL}GC-1/log-maintenance/", {"description": "Work", **fault}, format="json")
        assert list(answer.data["error"]["fields"]) == list(fault)


def test_the_pages_show_what_is_due_what_was_done_and_how_files_are_read(pages, analyst, instrument):
    overdue = clock.today() - timedelta(days=1)
    services.schedule_task(actor=analyst, instrument=instrument, name="Oil", interval_days=9, first_due_on=overdue)
    browser, page = pages(analyst), instrument.get_absolute_url()
    assert browser.post(f"{page}log-maintenance/", {"description": "New <ceramic>"}).status_code == 302
    assert browser.post(f"{page}set-file-reading/", {"date_order": "dmy"}).status_code == 302
    for expected in "Overdue", "New &lt;ceramic&gt;", "Day first":
        assert expected in browser.get(page).text
    assert "Overdue" in browser.get("/instruments/").text
    assert "ceramic" in b"".join(browser.get("/maintenance-entries/export/?instrument=GC-1").streaming_content).decode()


def test_a_task_that_is_due_leads_to_its_own_entry_in_the_log(pages, analyst, reception, instrument):
    task = services.schedule_task(actor=analyst, instrument=instrument, name="Oil & filter", interval_days=30)
    link = re.search(r'href="([^"]+)">Log it', pages(analyst).get(instrument.get_absolute_url()).text)[1]
    fields = pages(analyst).get(html.unescape(link)).context["form"].fields
    assert (fields["task"].value, fields["description"].value) == (str(task.pk), "Oil & filter")
    assert "Log it" not in pages(reception).get(instrument.get_absolute_url()).text
