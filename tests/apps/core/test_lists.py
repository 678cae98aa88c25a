import io
from datetime import UTC, datetime, timedelta
from itertools import pairwise

import pytest
from python_calamine import CalamineWorkbook

from apps.accounts.models import User
from apps.core import audit, clock, search
from apps.core.models import SearchTerm
from apps.core.web import paging


def names(response):
    return [user["username"] for user in response.json()["results"]]


@pytest.mark.parametrize("descending", [False, True])
def test_paging_meets_every_record_once_both_ways_through_ties_and_empties(make_user, descending):
    now = clock.now()
    for number in range(11):
        make_user(f"u{number}", "analyst", locked_until=[None, now, now + timedelta(hours=1)][number % 3])
    users = User.objects.all()
    pages = [paging.page_of(users, "locked_until", descending, None, 3)]
    while pages[-1].next_cursor:
        pages.append(paging.page_of(users, "locked_until", descending, pages[-1].next_cursor, 3))
    assert [user for page in pages for user in page.records] == list(paging.in_order(users, "locked_until", descending))
    for earlier, later in pairwise(pages):
        assert paging.page_of(users, "locked_until", descending, later.previous_cursor, 3).records == earlier.records


def test_a_record_added_between_pages_shifts_nothing(make_user, administrator, api):
    for name in "cde":
        make_user(name, "analyst")
    client = api(administrator)
    first = client.get("/api/v1/users/", {"page_size": 2})
    make_user("b", "analyst")
    assert names(first) + names(client.get(first.json()["next"])) == ["admin", "c", "d", "e"]


@pytest.mark.parametrize("query", ["cursor=nonsense", "ordering=password", "page_size=9999", "is_activ=true"])
def test_a_bad_parameter_is_refused_rather_than_ignored(administrator, api, query):
    response = api(administrator).get(f"/api/v1/users/?{query}")
    assert (response.status_code, list(response.json()["error"]["fields"])) == (400, [query.partition("=")[0]])


@pytest.mark.parametrize("rare", [400, 0])
@pytest.mark.parametrize("text", ["dang", "ĐẶNG 42", "明", "0042"])
def test_search_minds_neither_case_nor_accents_by_index_or_by_scan(make_user, monkeypatch, text, rare):
    monkeypatch.setattr(SearchTerm, "RARE", rare)
    wanted = make_user("u00042", "analyst", full_name="Đặng 李明")
    make_user("u7", "analyst", full_name="Andang")
    assert list(search.search(User.objects.all(), text)) == [wanted]


def test_a_common_word_stops_being_indexed_and_still_finds_every_record(make_user, monkeypatch):
    monkeypatch.setattr(SearchTerm, "RARE", 2)
    users = [make_user(f"u{number}", "analyst", full_name="Common Name") for number in range(5)]
    assert SearchTerm.objects.filter(key="accounts.user common").count() == 3
    for text in ("common", "comm"):
        assert list(search.search(User.objects.order_by("pk"), text)) == users
    assert list(search.search(User.objects.all(), "common 4")) == users[4:]


def test_a_list_filtered_by_a_date_starts_with_the_latest_of_that_date(administrator, api):
    for day in (2, 3, 1):
        with clock.pretend(datetime(2020, 1, day, 12, tzinfo=UTC)):
            audit.log(None, "test.dated", str(day))
    page, days = {"next": "/api/v1/audit-events/?at_to=2020-01-31&page_size=1"}, []
    while page["next"]:
        page = api(administrator).get(page["next"]).json()
        days += [event["summary"] for event in page["results"]]
    assert days == ["3", "2", "1"]


def test_search_forgets_an_old_name(analyst):
    analyst.full_name = "Other"
    analyst.save()
    assert [list(search.search(User.objects.all(), text)) for text in ("test", "other")] == [[], [analyst]]


def test_a_january_filter_goes_by_the_laboratorys_zone(administrator, api):
    for hour in (22, 23):
        with clock.pretend(datetime(2020, 12, 31, hour, 30, tzinfo=UTC)):
            audit.log(None, "test.event", f"at {hour}")
    found = api(administrator).get("/api/v1/audit-events/", {"at_from": "2021-01-01", "at_to": "2021-01-31"})
    assert [event["summary"] for event in found.json()["results"]] == ["at 23"]


def test_updated_since_gives_only_what_changed(administrator, analyst, api):
    later = clock.now() + timedelta(hours=1)
    with clock.pretend(later):
        analyst.save()
    assert names(api(administrator).get("/api/v1/users/", {"updated_since": later.isoformat()})) == ["analyst"]


def test_text_stays_text_on_the_page_and_in_spreadsheets(make_user, administrator, pages):
    make_user("other", "analyst", full_name="=1+1<b>")
    browser = pages(administrator)
    assert "=1+1&lt;b&gt;" in browser.get("/users/").text
    assert "other,'=1+1<b>,Analyst" in browser.get("/users/export/?search=other").getvalue().decode()
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(browser.get("/users/export/?file_format=xlsx").getvalue()))
    assert workbook.get_sheet_by_index(0).to_python()[2][:2] == ["other", "=1+1<b>"]


def test_a_list_says_when_a_link_has_narrowed_it(pages, analyst, make_sample, sampling_point):
    sample, other = make_sample(sampling_point=sampling_point.name), make_sample()
    browser, said = pages(analyst), "Only part of the list is shown."
    assert said not in browser.get("/samples/", {"status": "received"}).text
    page = browser.get("/samples/", {"sampling_point": sampling_point.pk})
    assert page.context["bar"].unseen == [("Sampling point", sampling_point)]
    assert said in page.text and sample.number in page.text and other.number not in page.text
    [(label, subject)] = browser.get("/audit-events/", {"about": f"samples/{sample.pk}"}).context["bar"].unseen
    assert (label, str(subject)) == ("History of", sample.number)


def test_a_link_to_a_list_says_what_is_wrong_with_it(pages, analyst):
    page = pages(analyst).get("/samples/", {"delivery": "D99-1"})
    assert page.status_code == 400 and "There is no delivery “D99-1”." in page.text


@pytest.mark.parametrize(
    ("address", "in_view"),
    [
        ("/deliveries/", ["search", "client", "created_at_from", "created_at_to"]),
        ("/weighings/", ["search", "tube"]),
        ("/samples/", ["search", "status", "clock"]),
        ("/samples/?method=D5504", ["search", "status", "clock", "method"]),
    ],
)
def test_filters_are_folded_only_where_that_saves_room_and_never_half_a_range(pages, analyst, address, in_view):
    controls = pages(analyst).get(address).context["bar"].controls
    assert [control.name for control, folded in controls if not folded and control.widget != "hidden"] == in_view


def test_a_list_s_button_that_is_refused_says_why_and_what_to_do(pages, administrator, settings):
    settings.WEBHOOK_HOSTS, settings.EMAIL_ENABLED = [], False
    assert "LABSYS_WEBHOOK_HOSTS" in pages(administrator).get("/webhooks/").text
    assert "LABSYS_EMAIL_URL" in pages(administrator).get("/emails/").text
