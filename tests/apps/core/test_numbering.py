from datetime import UTC, datetime

import pytest
from django.core.exceptions import ValidationError

from apps.accounts.models import User
from apps.core import clock
from apps.core.numbering import next_number, validate_pattern
from apps.core.transactions import exclusive


def test_the_count_restarts_with_the_laboratorys_year_and_no_number_returns(laboratory):
    def number_at(hour):
        with clock.pretend(datetime(2026, 12, 31, hour, 30, tzinfo=UTC)):
            return next_number(User, "S{yy}-{n:3}")

    assert [number_at(22), number_at(23), number_at(22)] == ["S26-001", "S27-001", "S26-002"]


def test_a_failed_transaction_uses_no_number(laboratory):
    with pytest.raises(ZeroDivisionError), exclusive():
        next_number(User, "S{n}")
        raise ZeroDivisionError
    assert next_number(User, "S{n}") == "S1"


def test_a_number_given_out_under_another_pattern_is_passed_over(make_user):
    make_user("S11", "analyst")
    assert next_number(User, "S1{n}") == "S12"


@pytest.mark.parametrize("pattern", ["S", "S{n}{n}", "{n}", "S/{n}", "S{week}{n}", "S {n}", "S{n.__class__}"])
def test_a_pattern_that_cannot_name_a_record_is_refused(pattern):
    with pytest.raises(ValidationError):
        validate_pattern(pattern)
