import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gcsulfur.errors import InputError
from gcsulfur.tables import AmbiguousNumber, detect_decimal_mark, parse_number, parse_qualified


@pytest.mark.parametrize(
    "text",
    ["1,234.5", "1.234,5", "1234,5", " +1234.50 ", "1 234,5", "1\u202f234,5", "1’234.5", "1,2345E3", "１２３４．５"],
)
def test_every_spelling_gives_the_same_number(text):
    assert parse_number(text) == 1234.5


@pytest.mark.parametrize(
    ("text", "value"), [("0,002", 0.002), ("−.5", -0.5), ("1,234,567", 1234567), ("1,23,456", 123456)]
)
def test_a_number_that_can_be_read_only_one_way_needs_no_mark(text, value):
    assert parse_number(text) == value


def test_a_truly_ambiguous_number_is_refused_until_the_mark_is_known():
    with pytest.raises(AmbiguousNumber, match=r"1\.234 or 1234"):
        parse_number("1,234")
    assert parse_number("1,234", detect_decimal_mark(["1,234", "12", "<0,5"])) == 1.234
    assert parse_number("1,234", detect_decimal_mark(["0.5"])) == 1234
    assert detect_decimal_mark(["1,234", "12", "n.a."]) is None


@pytest.mark.parametrize(
    "text", ["", "nan", "inf", "1e999", "1_000", "1,2,3", "12 34", "2²", "5 ppm", "<1", "1.234,567.8"]
)
def test_what_is_not_a_finite_number_is_refused(text):
    with pytest.raises(InputError):
        parse_number(text)


def test_a_number_that_contradicts_the_mark_is_refused():
    with pytest.raises(InputError, match="decimal point"):
        parse_number("2,5", ".")


def test_a_qualifier_is_kept_apart_from_its_number():
    assert [parse_qualified(text) for text in ("<0,002", "≥ 5", "7")] == [("<", 0.002), (">", 5), ("", 7)]


@settings(derandomize=True, deadline=None)
@given(st.decimals(-(10**9), 10**9, places=3), st.sampled_from(["", ",", " ", "'"]), st.sampled_from(".,"))
def test_a_formatted_number_reads_back_or_is_called_ambiguous(value, group, mark):
    text = f"{value:,}".replace(",", group).translate(str.maketrans(".,", ",." if mark == "," else ".,"))
    assert parse_number(text, mark) == float(value)
    try:
        assert parse_number(text) == float(value)
    except AmbiguousNumber:
        assert 1 <= abs(value) < 1000
