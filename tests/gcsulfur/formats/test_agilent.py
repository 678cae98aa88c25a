import struct

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gcsulfur.errors import InputError
from gcsulfur.formats import pack_files, read_bytes, read_path
from tests.gcsulfur.formats import builders as b
from tests.shared_files import SHARED, needs_shared


def by_rainbow(path):
    chemstation = pytest.importorskip("rainbow.agilent.chemstation")
    file = chemstation.parse_ch(str(path))
    return file.xlabels, file.data[:, 0]


@pytest.mark.parametrize("version", [30, 130, 179, 181])
def test_the_decoder_agrees_with_rainbow_on_generated_files(tmp_path, version):
    (path := tmp_path / "SCD1A.ch").write_bytes(b.ch(version))
    times, signal = by_rainbow(path)
    trace = read_path(path).injections[0].channels[0].trace
    np.testing.assert_allclose(trace.signal, signal)
    assert (trace.time_min[0], trace.time_min[-1]) == pytest.approx((times[0], times[-1]))


@needs_shared
def test_the_decoder_agrees_with_rainbow_on_vendors_files():
    paths = [path for path in (SHARED / "files/agilent-ch").rglob("*") if path.suffix.lower() == ".ch"]
    known = [path for path in paths if not path.read_bytes().startswith((b"\x018", b"\x0281"))]
    assert len(known) > 15
    for path in known:
        ours, theirs = read_path(path).injections[0].channels[0].trace.signal, by_rainbow(path)[1]
        assert len(theirs) - len(ours) in (0, 1), path  # It takes version 181's terminator for a point.
        np.testing.assert_allclose(ours, theirs[: len(ours)], rtol=1e-9, err_msg=str(path))


@settings(derandomize=True, deadline=None, max_examples=60)
@given(st.sampled_from([30, 81, 130, 179, 181]), st.lists(st.integers(-(2**31), 2**31 - 1), min_size=2, max_size=60))
def test_any_counts_survive_the_difference_codes(version, counts):
    assert (b.channel(b.ch(version, counts)).trace.signal * 8).tolist() == counts


def test_a_last_zero_in_version_181_is_a_terminator_or_a_point_as_the_rate_says():
    assert len(b.channel(b.ch(181, end=b"\0\0")).trace.signal) == b.POINTS
    assert len(b.channel(b.ch(181, [5, 5, 5, 5, 5])).trace.signal) == 5


def test_data_start_at_6144_whatever_a_wide_header_says():
    data = bytearray(b.ch(179))
    struct.pack_into(">I", data, 0x108, 9)
    np.testing.assert_array_equal(b.channel(bytes(data)).trace.signal, b.SIGNAL)


def test_a_signal_with_no_scale_or_with_data_after_its_end_is_refused():
    with pytest.raises(InputError, match="scale is zero"):
        b.read(b.ch(30)[:0x284] + bytes(8) + b.ch(30)[0x28C:])
    with pytest.raises(InputError, match="after its end mark"):
        b.read(b.ch(30, end=b"\x10\x01\0\x05\0\0"))


def test_a_signal_without_a_description_is_called_after_its_detector_file():
    assert read_bytes(b.ch(81, signal=""), "C:\\a.D\\FPD2B.CH").injections[0].channels[0].name == "FPD2B"


def test_a_folder_on_disk_reads_like_its_zip(tmp_path):
    (folder := tmp_path / "a.D").mkdir()
    for name, data in b.folder().items():
        (folder / name).write_bytes(data)
    (channel,) = read_path(folder).injections[0].channels
    assert (channel.name, channel.vendor_peaks, len(channel.trace.signal)) == ("SCD1A, Front Signal", b.PEAKS, b.POINTS)


@pytest.mark.parametrize("report", [{"Report.TXT": b.printed_report()}, {"Result.xml": b.xml_report()}], ids=str)
def test_each_kind_of_report_is_paired_with_its_signal(report):
    files = {name: text.encode("utf-16") for name, text in report.items()}
    (injection,) = b.read(pack_files({"SCD1A.ch": b.ch(181, signal=""), **files}))
    assert injection.channels[0].vendor_peaks == b.PEAKS
    assert injection.channels[0].trace is not None


@pytest.mark.parametrize("stray", [{"sample": "CAL-10"}, {"date": "22-Mar-26, 14:35:05"}], ids=str)
def test_a_signal_from_another_injection_does_not_get_the_reports_peaks(stray):
    injections = b.read(pack_files(b.folder() | {"SCD1A.ch": b.ch(179, **stray)}))
    assert [(i.channels[0].trace is not None, i.channels[0].has_peak_table) for i in injections] == [
        (True, False),
        (False, True),
    ]
    assert "more than one injection" in injections[0].warnings[0]


def test_a_reports_peaks_never_go_to_another_detector():
    files = {"TCD3C.ch": b.ch(179, signal=""), **b.csv_report()}
    tcd, scd = b.read(pack_files(files))[0].channels
    assert (tcd.name, tcd.vendor_peaks, scd.trace, scd.vendor_peaks) == ("TCD3C", (), None, b.PEAKS)


def test_reports_that_disagree_are_flagged():
    (injection,) = b.read(pack_files(b.folder() | {"Report.TXT": b.printed_report(area="5000.00000").encode()}))
    assert "reports disagree" in injection.warnings[0]


def test_a_spelled_out_month_in_one_part_settles_the_date():
    report = b.printed_report(date="3/4/2026 2:20:05 PM").encode()
    files = {"SCD1A.ch": b.ch(179, date="04-Mar-26, 14:20:05"), "Report.TXT": report}
    assert b.read(pack_files(files))[0].acquired_at == b.WHEN.replace(day=4)


def test_a_zipped_sequence_gives_each_folder_but_no_snapshot_or_macos_litter():
    files = {
        "day/1.D/SCD1A.ch": b.ch(179, sample="A"),
        "day/1.D/SNAPSHOT.D/SCD1A.ch": b.ch(179, b.COUNTS[:9], sample="A"),
        "day\\2.D\\SCD1A.ch": b.ch(179, sample="B"),
        "__MACOSX/day/1.D/._SCD1A.ch": b"\0\5\x16\7",
    }
    assert [injection.sample_name for injection in b.read(b.zipped(files))] == ["A", "B"]


@pytest.mark.parametrize("name", ["SCD1A.ch", "REPORT01.CSV"])
def test_a_folder_with_a_file_cut_short_is_refused_by_that_files_name(name):
    with pytest.raises(InputError, match=f"{name}: .*cut short"):
        b.read(pack_files(b.folder() | {name: b.folder()[name][:-32]}))


def test_a_signal_without_peaks_is_a_blank_but_a_report_of_heights_is_not():
    assert b.read(b.printed_report())[0].channels[1].vendor_found_no_peaks
    heights = b.printed_report().replace("Type     Area ", "Type     Width")
    assert [channel.name for channel in b.read(heights)[0].channels] == ["FID2 B, Back Signal"]


def test_a_table_under_unknown_headings_does_not_pass_for_a_blank():
    other = b.printed_report().replace("Peak RetTime Type", "Peak   RT    Type")
    assert [channel.name for channel in b.read(other)[0].channels] == ["FID2 B, Back Signal"]


def test_a_report_sorted_by_time_gives_each_peak_to_its_signal_and_none_from_its_calibration_table():
    text = """Data File C:\\a.D
Injection Date  : 22-Mar-26, 14:20:05
Signal 1: SCD1 A,
Signal 2: FID2 B,
RetTime Sig Type     Area     Amount     Name
 [min]             [pA*s]     [ppm]
-------|---|----|----------|----------|----------
  0,500   2 BB    10,50000    1,00000  Methane
  0,600   1            -          -    COS
  0,750   1 BB   987,25000    2,00000  H2S
=======
RetTime Sig Lvl   Amount      Area
 [min]            [ppm]
-------|---|---|----------|----------
  0,752   1   1    5,00000 2500,00000
*** End of Report ***
"""
    scd, fid = b.read(text)[0].channels
    assert [(peak.name, peak.area) for peak in (*scd.vendor_peaks, *fid.vendor_peaks)] == [
        ("H2S", 987.25),
        ("Methane", 10.5),
    ]


def test_the_csv_reports_descriptor_alone_asks_for_the_folder():
    with pytest.raises(InputError, match=r"whole \.D folder"):
        b.read(b.csv_report()["Report00.CSV"])


def test_xml_entities_are_refused():
    with pytest.raises(InputError, match="document type"):
        b.read(b.xml_report().replace("?>", '?><!DOCTYPE a [<!ENTITY e "x">]>'))


def test_a_dx_that_lacks_a_listed_signal_or_some_of_its_points_is_refused():
    with pytest.raises(InputError, match="SCD1A: it is listed but missing"):
        b.read(b.zipped({"injection.acmd": b.dx_members()["injection.acmd"]}))
    with pytest.raises(InputError, match="announces 400 points but holds 301"):
        b.read(b.zipped(b.dx_members(values=400)))
