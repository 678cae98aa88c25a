import json
from itertools import chain

import numpy as np
import pytest

from gcsulfur import limits
from gcsulfur.errors import InputError
from gcsulfur.formats import FORMAT_NAMES, read_bytes, read_path
from tests.gcsulfur.formats import builders as b
from tests.shared_files import SHARED, needs_shared

EXAMPLES = b.every_format()
PEAKS_ONLY = {"printed-report", "xml-report", "totalchrom", "peak-table", "workbook"}
WITH_PEAKS = PEAKS_ONLY | {"aia", "folder", "shimadzu", "fusion"}
TEXT = [name for name, (kind, _) in EXAMPLES.items() if kind not in ("aia", "agilent-ch", "agilent-d", "agilent-dx")]
TEXT.remove("workbook")
# These have neither a count nor an end mark.
OPEN_ENDED = {"waters", "plain-trace", "peak-table"}


def assert_is_the_injection(name, injection):
    channel = injection.channels[0]
    assert (injection.sample_name, injection.acquired_at, injection.warnings) == ("CAL-1", b.WHEN, ())
    assert channel.vendor_peaks == (b.PEAKS if name in WITH_PEAKS else ())
    assert channel.unit == ("" if name in ("peaksimple", "fusion", "waters", "workbook") else "µV")
    if name in PEAKS_ONLY:
        assert channel.trace is None
    else:
        np.testing.assert_allclose(channel.trace.time_min, b.TIMES, atol=1e-7)
        np.testing.assert_array_equal(channel.trace.signal, b.COUNTS if name in ("ch-8", "peaksimple") else b.SIGNAL)


def test_there_is_an_example_of_every_format():
    assert {kind for kind, _ in EXAMPLES.values()} == set(FORMAT_NAMES)


@pytest.mark.parametrize("name", EXAMPLES)
def test_every_format_is_recognised_by_content_and_gives_the_same_injection(name):
    kind, data = EXAMPLES[name]
    file = read_bytes(data, "misleading.pdf")
    assert file.format == kind
    assert_is_the_injection(name, *file.injections)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-16-le", "cp1252"])
@pytest.mark.parametrize("name", TEXT)
def test_names_and_units_survive_every_encoding_and_windows_line_ends(name, encoding):
    text = EXAMPLES[name][1].decode().replace("\r\r\n", "\n").replace("\n", "\r\n")
    assert_is_the_injection(name, *b.read(text.encode(encoding)))


@pytest.mark.parametrize("name", sorted(set(EXAMPLES) - OPEN_ENDED))
def test_a_file_cut_short_is_refused_or_has_lost_no_number(name):
    data = EXAMPLES[name][1]
    refused = 0
    for length in range(1, len(data) - 8, max(len(data) // 150, 1)):
        try:
            channel = b.channel(data[:length])
        except InputError:
            refused += 1
            continue
        # An export may leave out whole sections, and a report's totals are not read.
        assert name in ("shimadzu", "totalchrom"), length
        assert channel.trace is None
        assert channel.vendor_peaks == b.PEAKS
    assert refused > 100


def test_another_code_page_is_read_when_set_and_flagged_when_not():
    data = b.shimadzu(sample="Проба газа").encode("cp1251")
    assert b.read(data, code_page="cp1251")[0].sample_name == "Проба газа"
    assert "set the code page" in b.read(data)[0].warnings[0]


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "empty"),
        (b"\x012\0\0" + bytes(600), "mass spectra"),
        (b"\x03131" + bytes(600), "UV spectra"),
        (b"%PDF-1.7", "PDF"),
        (b"\x89HDF\r\n", "newer kind of netCDF"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "vendor's own data file"),
        (b"\x1f\x8b\x08", "unpack it"),
        (bytes(range(256)), "neither text nor"),
        (b"Dear colleague,\nplease find attached\n", "not an instrument file"),
        (b'{"format": "labsys-run/1"}', "not Inficon Fusion"),
        (b'{"a":' * 100_000, "nested too deeply"),
        (b.zipped({"a.cdf": b.aia()}), "no Agilent signal"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_cannot_be_read_is_refused_with_the_file_and_the_cause(data, cause):
    with pytest.raises(InputError, match=f"^export: .*{cause}"):
        b.read(data)


@pytest.mark.parametrize(
    ("limit", "value", "names"),
    [
        ("MAX_FILE_BYTES", 50, EXAMPLES),
        ("MAX_TRACE_POINTS", 300, set(EXAMPLES) - PEAKS_ONLY),
        ("MAX_FILE_POINTS", 300, set(EXAMPLES) - PEAKS_ONLY),
        ("MAX_PEAKS", 1, WITH_PEAKS),
        ("MAX_CHANNELS", 0, EXAMPLES),
        ("MAX_INJECTIONS", 0, ["shimadzu", "folder", "printed-report", "totalchrom", "peak-table"]),
        ("MAX_LINES", 2, set(TEXT) - {"fusion"}),
        ("MAX_CELLS", 5, ["shimadzu", "plain-trace", "workbook"]),
        ("MAX_COLUMNS", 2, ["peak-table", "workbook"]),
        ("MAX_MEMBERS", 1, ["folder", "dx", "workbook"]),
        ("MAX_EXPANDED_BYTES", 1000, ["folder", "dx", "workbook"]),
        ("MAX_REPORT_PARTS", 3, ["dx", "fusion", "xml-report", "printed-report"]),
        ("MAX_REPORT_BYTES", 100, ["folder", "dx", "fusion", "xml-report", "printed-report", "totalchrom"]),
    ],
)
def test_each_limit_refuses_in_every_format_it_applies_to(monkeypatch, limit, value, names):
    monkeypatch.setattr(limits, limit, value)
    for name in names:
        with pytest.raises(InputError, match="limit of"):
            b.read(EXAMPLES[name][1])


def test_a_missing_or_oversized_file_is_refused_by_name(tmp_path):
    with pytest.raises(InputError, match=r"gone\.cdf: cannot be read"):
        read_path(tmp_path / "gone.cdf")
    with (tmp_path / "big.cdf").open("wb") as file:
        file.truncate(limits.MAX_FILE_BYTES + 1)
    with pytest.raises(InputError, match=r"big\.cdf: larger than the limit of 64 MiB"):
        read_path(tmp_path / "big.cdf")


def test_an_ambiguous_date_is_left_out_until_the_order_is_set():
    text = b.ezchrom().replace("3/22/2026", "3/4/2026")
    (unsure,) = b.read(text)
    assert unsure.acquired_at is None
    assert "4 March 2026 or 3 April 2026" in unsure.warnings[0]
    assert b.read(text, date_order="dmy")[0].acquired_at.month == 4


def test_a_date_that_contradicts_the_set_order_is_read_and_the_setting_queried():
    (injection,) = b.read(b.ezchrom(), date_order="dmy")
    assert injection.acquired_at == b.WHEN
    assert "check that setting" in injection.warnings[0]


def test_the_time_zone_gives_an_offset_only_to_a_time_without_one():
    assert b.read(b.ezchrom(), time_zone="Asia/Kolkata")[0].acquired_at.isoformat() == "2026-03-22T14:20:05+05:30"
    dated = b.chromeleon("Name\tA\nInject Time\t22-3-2026 14:20:05 -03:30")
    assert b.read(dated, time_zone="Asia/Kolkata")[0].acquired_at.isoformat() == "2026-03-22T14:20:05-03:30"


def _agrees(channel, expected):
    read = {}
    if trace := channel.trace:
        read["points"] = len(trace.signal)
        read["end_min"] = pytest.approx(trace.time_min[-1], rel=1e-3)
        read["max_signal"] = pytest.approx(trace.signal.max(), rel=1e-4)
    stated = {key: expected[key] for key in ("points", "end_min", "max_signal") if key in expected}
    listed = [pytest.approx(peak.area, rel=1e-3) for peak in channel.vendor_peaks]
    missing = [area for area in expected.get("vendor_areas", ()) if area not in listed]
    return not missing and stated == {key: read.get(key) for key in stated}


@needs_shared
def test_files_written_by_vendors_software_give_the_values_read_independently():
    cases = json.loads((SHARED / "files/real.manifest.json").read_text(encoding="utf-8"))
    for want in chain.from_iterable(case["expected"] for case in cases):
        if want.get("refused"):
            with pytest.raises(InputError, match="mass spectra"):
                read_path(SHARED / "files" / want["file"])
            continue
        (injection,) = read_path(SHARED / "files" / want["file"]).injections
        assert any(_agrees(channel, want) for channel in injection.channels), want["file"]
        assert injection.sample_name == want.get("sample_name", injection.sample_name).strip()
