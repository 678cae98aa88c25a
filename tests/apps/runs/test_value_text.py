import pytest

from apps.runs.panels.figures import value_text


@pytest.mark.parametrize(
    ("value", "flags", "text"),
    [
        (None, ["below_limit"], "< 0.100"),
        (0.04, ["below_limit"], "< 0.100"),
        (None, ["not_detected"], "not detected"),
        (None, ["incomplete", "no_result"], "no result"),
    ],
)
def test_the_run_page_words_an_unquantified_result_as_the_certificate_does(db, value, flags, text):
    """A square-root curve can read a detected peak as nothing, which is still under the limit."""
    assert value_text({"value": value, "flags": flags, "reporting_limit": 0.1}, 3) == text
