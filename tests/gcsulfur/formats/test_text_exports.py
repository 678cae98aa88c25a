import re

import numpy as np
import pytest

from gcsulfur.errors import InputError
from tests.gcsulfur.formats import builders as b


@pytest.mark.parametrize("text", [*map(b.shimadzu, "\t,;"), b.shimadzu(";").replace(".", ",")], ids=range(4))
def test_shimadzu_takes_any_separator_applies_the_multiplier_and_skips_status_traces(text):
    (channel,) = b.read(text)[0].channels
    np.testing.assert_array_equal(channel.trace.signal, b.SIGNAL)
    assert (channel.name, channel.detector, channel.vendor_peaks) == ("Ch1", "SCD1", b.PEAKS)


def test_a_shimadzu_batch_gives_each_injection_even_without_trace_or_sample_section():
    unnamed = re.sub(r"\[Sample Information\].*?\n\n", "", b.shimadzu(trace=False), flags=re.DOTALL)
    batch = b.read(b.shimadzu(sample="A") + b.shimadzu(sample="B", trace=False) + unnamed)
    assert [(i.sample_name, i.channels[0].trace is not None) for i in batch] == [
        ("A", True),
        ("B", False),
        ("run7", False),
    ]
    assert batch[2].acquired_at is None


def test_one_clear_date_in_a_shimadzu_batch_settles_the_others():
    first, _ = b.read(b.shimadzu().replace("3/22/2026", "3/4/2026") + b.shimadzu())
    assert first.acquired_at == b.WHEN.replace(day=4)


def test_names_with_commas_and_quotation_marks_survive_shimadzus_unquoted_cells():
    (injection,) = b.read(b.shimadzu(",", sample='"6 in, north', name="2,5-Dimethylthiophene"))
    assert injection.sample_name == '"6 in,north'
    assert injection.channels[0].vendor_peaks[0].name == "2,5-Dimethylthiophene"


def test_an_empty_shimadzu_peak_table_is_a_blank():
    blank = re.sub(r"# of Peaks.*?\n\n", "# of Peaks\t0\n", b.shimadzu(trace=False), flags=re.DOTALL)
    assert b.channel(blank).vendor_found_no_peaks


@pytest.mark.parametrize(
    ("fields", "title"),
    [
        ("Name\tCAL-1\nInject Time\t22-3-2026 14:20:05", "Chromatogram Data"),
        ("Sample\tCAL-1\nDate\t22/03/2026\nTime\t14:20:05\nSignal Unit\tAbsorbance", "Raw Data"),
    ],
)
@pytest.mark.parametrize("locale", [str, b.european])
def test_chromeleons_dialects_and_thousands_separators_give_one_trace(fields, title, locale):
    (injection,) = b.read(locale(b.chromeleon(fields, title)))
    assert (injection.sample_name, injection.acquired_at, injection.channels[0].unit) == ("CAL-1", b.WHEN, "µV")
    np.testing.assert_array_equal(injection.channels[0].trace.signal, b.SIGNAL)


@pytest.mark.parametrize("text", [b.ezchrom(), b.ezchrom(","), b.european(b.ezchrom())], ids=range(3))
def test_ezchroms_stacked_channels_each_have_their_rate_unit_and_multiplier(text):
    second = b.read(text)[0].channels[1]
    assert (second.name, second.unit, second.trace.signal.tolist()) == ("2", "pA", [2, 4, 6])
    assert second.trace.time_min * 60 == pytest.approx([0, 0.1, 0.2])


def test_waters_fields_may_run_down_the_page():
    (injection,) = b.read('"SampleName"\t"17"\n"Channel"\t"SCD"\n' + b.points("{:.7f}\t{}\n"))
    assert (injection.sample_name, injection.channels[0].name) == ("17", "SCD")
    assert len(injection.channels[0].trace.signal) == b.POINTS


def test_a_peak_table_with_empowers_headings_is_not_taken_for_a_trace():
    assert b.channel("SampleName\tRT (min)\tArea\nA\t2.5\t100\n").vendor_peaks[0].area == 100


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (b.shimadzu(",", trace=False).replace(".", ",").replace("R,Time", "R.Time"), "both separator and decimal"),
        (b.shimadzu().replace("Multiplier\t0.125", "Multiplier\t0"), "multiplier"),
        (b.shimadzu().replace("\tArea", "\tSize"), "no Area column"),
        (b.shimadzu() + b.shimadzu().replace("[Header]", "[Other]"), "section twice"),
        (b.shimadzu().replace("0.00333\t", "0.00333\tx"), r"\[Chromatogram \(Ch1\)\]: line 30: 'x\d+' is not a number"),
        (b.chromeleon().replace("0.006667", "0.001000"), "line 13: time does not increase"),
        (b.ezchrom(",").replace(".", ","), "one value for each channel"),
        (b.ezchrom() + "5\n", "announces 304 points but holds 305"),
        (b.peaksimple().replace("5Hz", "0Hz"), "sampling interval"),
        (b.fusion(values=[1, 2]), "announces 301 points but holds 2"),
        (b.fusion(values=[1, None]), "not all numbers"),
        (b.fusion(analysis=[1]), "'analysis' is not laid out"),
        (b.totalchrom().replace('"12345,50"', "12345,50"), "line 9: 7 values where 6 belong"),
        (b.waters() + "1.1", "line 304: 1 values where 2 belong"),
    ],
    ids=lambda value: value if len(value) < 70 else "",
)
def test_a_damaged_export_is_refused_with_place_and_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        b.read(text)
