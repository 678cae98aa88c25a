"""Numbers and dates in the laboratory's form: in the program's sentences, in forms and in a record's history."""

from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from apps.accounts.models import Laboratory
from apps.core import conventions
from apps.core.models import AuditEvent
from apps.core.web import dates
from apps.core.web.history import changes_shown

GERMAN = conventions.Conventions(",", "%d.%m.%Y")


@pytest.mark.parametrize(
    ("written", "shown"),
    [
        (
            "The recovery is 94.3 %, and at least 95.0 % is needed.",
            "The recovery is 94,3 %, and at least 95,0 % is needed.",
        ),
        ("A = 1.2e-05 x - 0.5; -3.25 to 2.5σ", "A = 1,2e-05 x - 0,5; -3,25 to 2,5σ"),
        ("mean of 1.5, 2.5, 3.5, as found", "mean of 1,5; 2,5; 3,5, as found"),
        ("904.4² / 2", "904,4² / 2"),
        ("It is 5.5 (D5504 8.2).", "It is 5,5 (D5504 8.2)."),
        ("D5504 9.5, 10.2 and 8.2.3, Eq 1.1, Table X1.1, clause 7.8", None),
        ("D6228 9.3, 1.5 ppmv", "D6228 9.3, 1,5 ppmv"),
        ("CAL-1.5, S26.001, run 1.2.csv and “Mix 2.5”", None),
        ("It expired on 2026-03-04.", "It expired on 04.03.2026."),
        ("2026-03-04 10:15:00+02:00", "04.03.2026 08:15 UTC"),
        ("On 31.12.2026, lot A-2026-03-04 and 2026-13-45", None),
    ],
)
def test_a_sentence_takes_the_laboratorys_form_but_keeps_its_clauses_and_names(written, shown):
    with conventions.using(GERMAN):
        assert conventions.localised(written) == (shown or written)


@pytest.mark.parametrize(
    ("date_format", "typed", "meant"),
    [
        ("%d.%m.%Y", "4.3.2026", "2026-03-04"),
        ("%d/%m/%Y", " 04/03/2026 8:05", "2026-03-04T08:05"),
        ("%m/%d/%Y", "04/03/2026 08:05:09", "2026-04-03T08:05:09"),
        ("%m/%d/%Y", "2026-03-04", "2026-03-04"),
        ("%d.%m.%Y", "25.10.2026 02:30+01:00", "2026-10-25T02:30+01:00"),
    ],
)
def test_a_date_is_typed_in_the_laboratorys_form_or_with_the_year_first(date_format, typed, meant):
    with conventions.using(conventions.Conventions(date_format=date_format)):
        assert dates.to_iso(typed) == meant


@pytest.mark.parametrize(
    ("date_format", "typed"),
    [("%m/%d/%Y", "04.03.2026"), ("%Y-%m-%d", "04-03-2026"), ("%d.%m.%Y", "04.03.26"), ("%d/%m/%Y", "03/31/2026")],
)
def test_a_date_whose_day_and_month_could_be_swapped_is_refused_with_an_example(date_format, typed):
    with conventions.using(conventions.Conventions(date_format=date_format)):
        assert date(2026, 3, 31).strftime(date_format) in dates.fault("date", dates.to_iso(typed))


@settings(derandomize=True, deadline=None)
@given(st.sampled_from(Laboratory.DateFormat.values), st.dates(date(1970, 1, 1)), st.sampled_from(["", "T07:05"]))
def test_a_date_that_a_form_shows_is_read_back_unchanged(date_format, day, time):
    with conventions.using(conventions.Conventions(date_format=date_format)):
        assert dates.to_iso(dates.from_iso(f"{day}{time}")) == f"{day}{time}"


def test_a_history_shows_values_in_the_laboratorys_form_and_text_as_it_was_typed():
    stored = {"Mass (g)": "12.5", "Centre": "100.09298279530893", "Due": "2026-03-04", "Client's reference": "1.10"}
    event = AuditEvent(changes=[{"field": field, "old": "", "new": value} for field, value in stored.items()])
    with conventions.using(GERMAN):
        assert [change.new for change in changes_shown(event)] == ["12,5", "100,093", "04.03.2026", "1.10"]
