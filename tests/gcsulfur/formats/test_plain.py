import json

import numpy as np
import pytest

from gcsulfur.errors import InputError
from gcsulfur.formats import ReadOptions, UnclearTable, read_bytes
from gcsulfur.signals import VendorPeak
from tests.gcsulfur.formats import builders as b

TRACES = {
    "no headings": b.points(),
    "tabs": b.points("{:.6f}\t{}\n"),
    "aligned with spaces": b.points("  {:.6f}   {:12.3f}\n"),
    "spaces and decimal commas": b.european(b.points("{:.6f} {}\n")),
    "semicolons and decimal commas": "Zeit [min];Signal\n" + b.european(b.points("{:.6f};{:,.3f}\n")),
    "quoted thousands": "time_min,signal\n" + b.points('{:.6f},"{:,.3f}"\n'),
    "seconds": "Time (s),SCD\n" + b.points("{:.1f},{}\n", 60),
    "milliseconds": "timeMs,SCD\n" + b.points("{:.0f},{}\n", 60_000),
    "row of units": "Time,SCD\nsec,pA\n" + b.points("{:.1f},{}\n", 60),
    "coarse times": "Minutes,SCD\n" + b.points("{:.2f},{}\n"),
    "titles, gaps and a note": "Line 4, north\nRun time,1 min\n\nRT/min,SCD,\n"
    + b.points("{:.6f},{},\n,,\n")
    + "End\n",
    "point numbers": "#Point,X(Minutes),Y(Counts)\n" + b.points("7,{:.6f},{}\n"),
    "excel's separator line": "sep=|\nt (min)|y\n" + b.points("{:.6f}|{}\n"),
    "workbook": b.workbook([["Trace"], [], ["Time (min)", "SCD"], *zip(b.TIMES, b.SIGNAL, strict=True)], 2),
}


@pytest.mark.parametrize("form", TRACES)
def test_a_trace_is_the_same_however_it_was_saved(form):
    (channel,) = b.read(TRACES[form])[0].channels
    np.testing.assert_allclose(channel.trace.time_min, b.TIMES, atol=1e-7)
    np.testing.assert_array_equal(channel.trace.signal, b.SIGNAL)


def test_each_signal_column_is_a_channel():
    channels = b.read("Time (min),SCD [µV],fid_pA\n" + b.points("{:.6f},{},3\n"))[0].channels
    assert [(channel.name, channel.unit) for channel in channels] == [("SCD", "µV"), ("fid", "pA")]


def test_a_column_headed_s_is_sulfur_and_not_seconds():
    assert b.channel("Time (min),S\n" + b.points()).name == "S"


def test_a_table_that_stops_inside_its_last_number_is_refused_or_flagged():
    text = b.points("{:.6f},{:.3f}\n")
    with pytest.raises(InputError, match="line 301: the last number is cut short"):
        b.read(text[:-3])
    assert "cut short" in b.read("RT (min),Area\n2.5,12")[0].warnings[0]


def test_a_missing_row_stays_a_gap():
    rows = b.points("{:.3f},{}\n").splitlines(keepends=True)
    steps = np.diff(b.channel("".join(rows[:150] + rows[151:])).trace.time_min)
    assert steps[149] > 1.5 * np.median(steps)


@pytest.mark.parametrize(
    "text",
    [
        'RT (min),Area\n2.451,"1,234.5"\n',
        "Ret. Time [min];Peak Area\n2,451;1.234,5\n",
        "RETENTION TIME (MIN)\tAREA\n2,451\t1234,5\n",
        "rt_s;area\n147,06;1 234,5\n",
        "Name,RT (min),Area\n,2.451,1234.5\nCOS,2.6,n.d.\nDMS,,\nCS2,5.1,0\nTotal,,1234.5\n",
        "Name;RT (min);Area\n;2,451;1234,5\nCOS;2,6;<0,002\n",
    ],
)
def test_a_peak_is_the_same_however_it_was_written(text):
    assert b.channel(text).vendor_peaks == (VendorPeak(pytest.approx(2.451), 1234.5),)


def test_a_thousands_comma_is_not_read_as_a_decimal_mark():
    assert b.channel("RT (min)\tArea\n2.451\t1,234\n").vendor_peaks[0].area == 1234
    assert b.channel("RT (min)\tArea\n2,451\t1.234\n").vendor_peaks[0].area == 1234
    assert b.channel(b.workbook([["RT (s)", "Area"], [2.451, 1.234]])).vendor_peaks[0].area == 1.234


def test_a_row_of_sums_is_left_out_but_a_sample_called_total_is_not():
    rows = "Sample,RT (min),Area\nA,1.5,10\nA,2.5,20\n"
    assert [injection.sample_name for injection in b.read(rows + "Total,4,30\n")] == ["A"]
    assert [injection.sample_name for injection in b.read(rows + "Total,1.5,12\n")] == ["A", "Total"]


def test_a_sheet_of_many_injections_is_split_by_sample_injection_and_channel():
    text = "Sample,Inj,Detector,RT (min),Area\nA,1,SCD,2.5,1\n,,,3.5,2\n,,FID,1.5,3\nA,2,SCD,2.5,4\nB,1,SCD,,n.d.\n"
    found = [(i.sample_name, {c.name: [p.area for p in c.vendor_peaks] for c in i.channels}) for i in b.read(text)]
    assert found == [("A", {"SCD": [1, 2], "FID": [3]}), ("A", {"SCD": [4]}), ("B", {"SCD": []})]


def test_duplicate_injections_that_nothing_tells_apart_are_refused_but_an_unsorted_table_is_not():
    text = "Sample,Name,RT (min),Area\nA,COS,3.5,2\nA,H2S,2.5,1\n"
    assert len(b.channel(text).vendor_peaks) == 2
    with pytest.raises(InputError, match="line 5: the peak of line 3 is listed again"):
        b.read(text + "A,COS,3.502,4\nA,H2S,2.501,3\n")


def test_duplicate_injections_of_one_compound_are_refused_even_in_order_of_time():
    text = "Sample,Name,RT (min),Area\nA,COS,2.550,2\n"
    assert len(b.channel(text + "A,SO2,2.556,1\n").vendor_peaks) == 2
    with pytest.raises(InputError, match="line 3: the peak of line 2 is listed again"):
        b.read(text + "A,COS,2.551,2.1\n")


def test_an_unstated_unit_is_taken_only_when_no_other_fits_and_is_said():
    assert "only minutes fit" in b.read(b.points())[0].warnings[0]
    (injection,) = b.read(b.points("{:.1f},{}\n", 600))
    assert injection.channels[0].trace.time_min[-1] == pytest.approx(10)
    assert "only seconds fit" in injection.warnings[0]


@pytest.mark.parametrize(
    ("text", "answers", "peak"),
    [
        ("RT,Area\n90,5\n", {"time_unit": "s"}, VendorPeak(1.5, 5)),
        ("RT (h),Area\n1.5,5\n", {"time_unit": "min"}, VendorPeak(1.5, 5)),
        ("RT (min);Area\n2;1,234\n", {"decimal_mark": ","}, VendorPeak(2, 1.234)),
        (
            "H2S,90,7,500\nCOS,99,8,0\n",
            {"table_kind": "peaks", "time_column": "2", "value_column": "4", "name_column": "1", "time_unit": "s"},
            VendorPeak(1.5, 500, None, "H2S"),
        ),
        (
            "RT (min),Area,Area\n1.5,5,6\n",
            {"table_kind": "peaks", "time_column": "1", "value_column": "3", "time_unit": "s"},
            VendorPeak(1.5, 6),
        ),
    ],
)
def test_an_unclear_table_asks_once_and_the_answers_read_it(text, answers, peak):
    with pytest.raises(UnclearTable, match=r"^t\.csv: ") as caught:
        read_bytes(text.encode(), "t.csv")
    asked = json.loads(json.dumps(caught.value.to_json()))
    assert len(asked["preview"]) == 2
    choices = {question["option"]: dict(question["choices"]) for question in asked["questions"]}
    assert {question["option"] for question in asked["questions"] if question["required"]} <= set(answers)
    assert all(value in choices[option] for option, value in answers.items())
    remembered = ReadOptions.from_json(ReadOptions().updated(answers).to_json())
    assert read_bytes(text.encode(), "t.csv", remembered).injections[0].channels[0].vendor_peaks == (peak,)


def test_a_long_peak_table_with_unknown_headings_is_not_taken_for_a_trace():
    rows = "".join(f"{1.13**n + n % 3 / 30:.3f},{n + 50}\n" for n in range(30))
    for text in (rows, "Time (min),Response\n" + rows):
        with pytest.raises(UnclearTable):
            b.read(text)


def test_what_a_table_states_comes_before_remembered_answers():
    answers = {"table_kind": "trace", "time_column": 2, "value_column": 1, "time_unit": "s", "decimal_mark": ","}
    assert b.channel(b.peak_table(), **answers).vendor_peaks == b.PEAKS


def test_answers_that_do_not_fit_the_table_are_asked_for_again():
    with pytest.raises(UnclearTable):
        b.read("1,2\n3,4\n", table_kind="peaks", time_column=1, value_column=5)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("RT (min),Area\n2.5,1,234\n", "line 2: there are more cells than columns"),
        ("RT (min);Area\n2.5;10\n3,5;20\n", "line 3: '3,5' does not fit the decimal point"),
        ("RT (min),Area\n2.5,10\n3.5", "line 3: the peak has a time but no area"),
        ("RT (min),Area\n2.5,>10\n", "line 2: an area that is only known to be above"),
        ("RT (min),Area\n2.5,#DIV/0!\n", "line 2: '#DIV/0!' is not a number"),
        ("Time (s),SCD\nn/a,5\n" + b.points(), "line 2: 'n/a' is not a number"),
        (b.points() + "1.1,", "line 302: a number is missing"),
        (b.points() + "1.1,nan", "line 302: 'nan' is not a number"),
        (b.points() + "0.5,7", "line 302: time does not increase"),
        ("Time (min),SCD\n", "headings but no rows"),
    ],
    ids=lambda value: value if value.startswith(("line", "head")) else "",
)
def test_a_bad_row_is_refused_by_its_line(text, cause):
    with pytest.raises(InputError, match=cause):
        b.read(text)
