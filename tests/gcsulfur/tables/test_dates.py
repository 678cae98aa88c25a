from datetime import datetime, timedelta, timezone

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gcsulfur.errors import InputError
from gcsulfur.tables import AmbiguousDate, detect_date_order, localize, parse_datetime


@pytest.mark.parametrize(
    "text",
    [
        *("2026-03-22T14:20:00", "2026/3/22 14:20", "20260322142000", "22.03.2026 14.20", "22.3.2026. 14:20:00"),
        *("3/22/26 2:20:00 PM", "22/03/2026, 14h20", " 3-22-2026 14:20", "22-Mar-26, 14:20:00", "22 Mar 26  02:20 pm"),
        *("Sunday, March 22nd, 2026 at 2:20\u202fp.m.", "22. März 2026 14:20", "22 de marzo de 2026 14:20"),
        "2026年3月22日 14:20",
    ],
)
def test_every_spelling_gives_the_same_time(text):
    assert parse_datetime(text) == datetime(2026, 3, 22, 14, 20)


def test_twelve_am_is_midnight_and_twelve_pm_is_noon():
    assert [parse_datetime(f"2026-03-22 12:05 {half}").hour for half in ("AM", "PM")] == [0, 12]


@pytest.mark.parametrize(
    ("offset", "minutes"), [("Z", 0), (" UTC", 0), ("+05:30", 330), (" -0330", -210), ("+01", 60), (" GMT+5:45", 345)]
)
def test_every_offset_parses(offset, minutes):
    assert parse_datetime("2026-03-22 14:20:00.1234567" + offset).utcoffset() == timedelta(minutes=minutes)


def test_day_and_month_are_never_swapped_silently():
    with pytest.raises(AmbiguousDate, match="4 March 2026 or 3 April 2026"):
        parse_datetime("03/04/2026 08:00")
    assert [parse_datetime("03/04/05", order).date().isoformat() for order in ("dmy", "mdy", "ymd")] == [
        "2005-04-03",
        "2005-03-04",
        "2003-04-05",
    ]
    assert parse_datetime("03.04.2026").month == parse_datetime("04/04/2026").month == 4
    with pytest.raises(InputError, match="in the order day/month/year"):
        parse_datetime("3/22/2026", "dmy")


def test_the_order_is_detected_only_when_a_files_dates_agree():
    assert detect_date_order(["03/04/2026", "13/04/2026 08:00", "2026-01-01", "soon"]) == "dmy"
    assert detect_date_order(["13/04/2026", "04/13/2026"]) is None


@pytest.mark.parametrize(
    "text",
    ["", "2026-02-30", "2026-03-22 25:00", "2026-03-22 14:20 AM", "2026-03-22 14:20 CST", "46103.5", "2 Jui 2026"],
)
def test_what_is_not_a_time_is_refused(text):
    with pytest.raises(InputError):
        parse_datetime(text)


def test_a_date_alone_can_be_refused():
    with pytest.raises(InputError, match="no time of day"):
        parse_datetime("2026-03-22", require_time=True)


@pytest.mark.parametrize(("day", "cause"), [("2026-03-29", "never came"), ("2026-10-25", "came twice")])
def test_a_local_time_that_the_clocks_skipped_or_repeated_is_refused(day, cause):
    with pytest.raises(InputError, match=cause):
        localize(parse_datetime(f"{day} 02:30"), "Europe/Berlin")


def test_localized_times_subtract_to_elapsed_hours():
    before, after = (localize(datetime(2026, 3, day, 12), "Europe/Berlin") for day in (28, 29))
    assert after - before == timedelta(hours=23)


@settings(derandomize=True, deadline=None)
@given(st.datetimes(datetime(1970, 1, 1), datetime(2068, 1, 1)), st.integers(-12 * 60, 14 * 60))
def test_a_formatted_time_reads_back(moment, minutes):
    moment = moment.replace(microsecond=0, tzinfo=timezone(timedelta(minutes=minutes)))
    for form, order in (("%Y%m%d%H%M%S%z", None), ("%m/%d/%y %I:%M:%S %p %z", "mdy"), ("%d-%b-%y, %H:%M:%S%z", "mdy")):
        assert parse_datetime(moment.strftime(form), order).isoformat() == moment.isoformat()


@settings(derandomize=True, deadline=None, max_examples=300)
@given(st.lists(st.sampled_from([*"0139-/.:, TZ+²٣", "2026", "12", "31", "Mar", "pm", "00"])).map("".join))
def test_any_text_gives_a_time_or_a_refusal(text):
    try:
        assert parse_datetime(text).year >= 1000
    except InputError as error:
        assert str(error).isprintable()
