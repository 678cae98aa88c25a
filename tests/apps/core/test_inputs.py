from datetime import UTC, datetime, timedelta

import pytest
from django.http import QueryDict
from django.utils.datastructures import MultiValueDict
from hypothesis import given, settings
from hypothesis import strategies as st
from rest_framework import serializers

from apps.core import clock, conventions
from apps.core.web import Input, Moment, Number, Rows, forms
from apps.core.web.controls import Form
from apps.core.web.errors import flatten
from gcsulfur.errors import InputError

COMMA = conventions.Conventions(decimal_mark=",")


class Row(Input):
    name = serializers.CharField()
    amount = Number(positive=True)


class Example(Input):
    at = Moment(past=True, required=False)
    dilution = Number(required=False)
    rows = Rows(Row, required=False)


def faults(data, **options):
    given = Example(data=data, **options)
    assert not given.is_valid()
    return {name: " ".join(texts) for name, texts in flatten(given.errors).items()}


def accepted(data):
    given = Example(data=data)
    given.is_valid(raise_exception=True)
    return given.validated_data


def test_a_misspelt_key_is_refused_with_the_nearest_one():
    assert "“dilution”" in faults({"dillution": 10})["dillution"]


@pytest.mark.parametrize("value", ["nan", "inf", True, 1e300, 10**400, "1,5", []])
def test_what_is_not_a_finite_number_is_refused(value):
    assert "dilution" in faults({"dilution": value})


def test_a_fault_in_a_table_names_its_row_and_column():
    assert list(faults({"rows": [{"name": "a", "amount": 1}, {"name": "b", "amount": 0}]})) == ["rows[1].amount"]


def test_a_partial_edit_still_needs_whole_rows():
    assert list(faults({"rows": [{"name": "a"}]}, partial=True)) == ["rows[0].amount"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("2025-10-26T02:30", "2025-10-26T02:30+02:00 or 2025-10-26T02:30+01:00"),
        ("2025-03-30T02:30", "never occurred"),
        ("2025-03-30", "date and the time"),
        ("0001-01-01T00:00+05:00", "cannot be right"),
        ("2199-01-01T00:00", "future"),
    ],
)
def test_a_time_that_is_doubtful_is_queried(laboratory, text, cause):
    assert cause in faults({"at": text})["at"]


def test_a_day_across_a_clock_change_is_elapsed_time(laboratory):
    before, after = (accepted({"at": text})["at"] for text in ("2025-03-29T12:00", "2025-03-30T12:00"))
    assert after - before == timedelta(hours=23)


def test_a_time_that_occurred_twice_gets_a_field_that_takes_its_offset(laboratory):
    typed = {"at": "2025-10-26T02:30+01:00", "dilution": "", "rows": []}
    assert Form(Example(), typed).fields["at"].value == "2025-10-26 02:30+01:00"


@settings(derandomize=True, deadline=None, max_examples=60)
@given(st.floats(min_value=-1e15, max_value=1e15), st.sampled_from([COMMA, conventions.Conventions()]))
def test_opening_and_saving_a_form_changes_nothing(value, local):
    stored = {"at": clock.now().astimezone(UTC).replace(year=2024), "dilution": value}
    with conventions.using(local):
        typed = forms.typed_from_values(Example(), stored)
        assert accepted(forms.json_from_typed(Example(), typed, stored, {})) == {**stored, "rows": []}


def test_rows_come_in_the_pages_order_without_the_empty_ones():
    posted = QueryDict("rows[7].name=b&rows[7].amount=2&rows[1].name=&rows[1].amount=&rows[0].name=a&rows[0].amount=1")
    typed = forms.typed_from_post(Example(), posted, MultiValueDict())
    assert [row["name"] for row in typed["rows"]] == ["b", "a"]


@pytest.mark.parametrize(
    ("mark", "text", "read"), [(".", "1,25", "1.25"), (",", "1,250", "1.250"), (",", "0.125", "0.125")]
)
def test_either_decimal_mark_is_read_where_it_is_clear(mark, text, read):
    with conventions.using(conventions.Conventions(decimal_mark=mark)):
        assert conventions.read_number(text) == read


@pytest.mark.parametrize(("mark", "text"), [(".", "1,250"), (",", "1.250"), (".", "1.234,5"), (".", "12,345,678")])
def test_a_mark_that_may_group_thousands_is_refused(mark, text):
    with conventions.using(conventions.Conventions(decimal_mark=mark)), pytest.raises(InputError, match="two ways"):
        conventions.read_number(text)


def test_a_time_is_shown_with_its_zone(laboratory):
    with conventions.using(conventions.Conventions(date_format="%d.%m.%Y")):
        assert conventions.moment_text(datetime(2026, 7, 1, 22, 30, tzinfo=UTC)) == "02.07.2026 00:30 CEST"


def test_one_fault_is_called_one_and_an_empty_choice_says_what_to_do(pages, administrator):
    typed = {"username": "new", "full_name": "Test New", "password": "a long enough phrase"}
    page = pages(administrator).post("/users/create/", typed).text
    assert "One entry cannot be accepted." in page and "Choose at least one." in page
    assert "Some entries cannot be accepted." in pages(administrator).post("/users/create/", {}).text


def test_the_way_out_of_cancelling_is_not_called_cancel(pages, reception, make_sample):
    page = pages(reception).get(f"/samples/{make_sample(received=False).pk}/cancel/").text
    assert ">Go back</a>" in page and ">Cancel</a>" not in page
