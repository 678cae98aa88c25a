import re
from datetime import UTC, datetime, timedelta

import pytest
from django.template import Context, Template
from django.utils import timezone
from hypothesis import given, settings
from hypothesis import strategies as st

from apps.core import conventions
from apps.core.charts import Chart, Limit, Marker, Point, Series
from apps.core.charts.drawing import layout


def chart_of(*points, **options):
    return Chart(title="Title", x_label="x", y_label="y", series=[Series("Series", points)], **options)


def drawn(chart):
    return Template("{% chart it %}").render(Context({"it": chart}))


def test_a_point_stands_where_the_ticks_say():
    laid = layout(chart_of(Point(0, 0), Point(4, 20), Point(10, 50)))
    mark = laid["series"][0]["marks"][1]
    assert (mark["left"], "4") in laid["x_ticks"]
    assert (mark["top"], "20") in laid["y_ticks"]


def test_ticks_tell_close_values_apart_and_use_the_labs_decimal_mark():
    with conventions.using(conventions.Conventions(decimal_mark=",")):
        laid = layout(chart_of(Point(0, 12.00001), Point(1, 12.00005)))
    assert [text for _y, text in laid["y_ticks"]] == ["12,00001", "12,00002", "12,00003", "12,00004", "12,00005"]


def test_days_begin_at_the_labs_midnight():
    start = datetime(2026, 3, 27, 23, tzinfo=UTC)
    with timezone.override("Europe/Berlin"):
        laid = layout(chart_of(Point(start, 1), Point(start + timedelta(hours=71), 2)))
    first, last = laid["series"][0]["marks"]
    assert (laid["x_ticks"][0], laid["x_ticks"][-1]) == ((first["left"], "2026-03-28"), (last["left"], "2026-03-31"))


def test_labels_stay_text_and_links_are_in_the_table_too():
    html = drawn(
        chart_of(Point(1, 2, "<b>run</b>", "/runs/1/", "bad"), limits=[Limit(3, "<i>")], markers=[Marker(2, "<u>")])
    )
    assert not re.search("<b>run|<i>|<u>", html)
    assert html.count('href="/runs/1/"') == 2
    assert "Out of limits" in html


def test_what_cannot_be_drawn_is_still_listed():
    laid = layout(chart_of(Point(1, 0), Point(2, 5.0), Point(3, float("nan")), log_y=True))
    assert len(laid["series"][0]["marks"]) == 1
    assert [row["y"] for row in laid["rows"]][1:] == ["5.000", "—"]


def test_an_empty_chart_says_so():
    assert "nothing to plot" in drawn(chart_of())


values = st.floats(-1e15, 1e15).map(lambda value: round(value, 15))


@settings(derandomize=True, deadline=None)
@given(st.lists(st.tuples(values, values), min_size=1, max_size=5), st.booleans(), st.booleans())
def test_every_point_and_tick_lies_inside_the_frame(pairs, logarithmic, from_zero):
    laid = layout(chart_of(*(Point(x, y) for x, y in pairs), log_y=logarithmic, x_from_zero=from_zero))
    for series in laid.get("series", ()):
        assert all(0 <= float(mark[side]) <= 100 for mark in series["marks"] for side in ("left", "top"))
        for ticks in laid["x_ticks"], laid["y_ticks"]:
            assert 2 <= len(ticks) == len({text for _place, text in ticks}) <= 9
            assert all(0 <= float(place) <= 100 for place, _text in ticks)


def test_crowded_labels_keep_their_order_about_their_lines_and_warning_lines_give_way():
    limits = [Limit(3, "upper", "bad"), Limit(2, "2σ", "warn"), Limit(0, "centre"), Limit(-3, "lower", "bad")]
    roomy = layout(chart_of(Point(0, 0), limits=limits))["limits"]
    assert [line["label_y"] for line in roomy] == [line["y"] for line in roomy]
    upper, warning, centre, lower = layout(chart_of(Point(0, 100), limits=limits))["limits"]
    assert warning["label_y"] == ""
    assert float(centre["label_y"]) == pytest.approx(float(centre["y"]), abs=0.02)
    for above, below in ((upper, centre), (centre, lower)):
        assert float(below["label_y"]) - float(above["label_y"]) == pytest.approx(5.5, abs=0.02)
