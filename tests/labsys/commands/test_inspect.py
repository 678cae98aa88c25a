import json
import subprocess
import sys
from pathlib import Path

import pytest

from labsys.cli import main
from tests.gcsulfur.formats import builders as b


@pytest.fixture
def inspect(tmp_path, capsys):
    def run(content, *flags):
        (path := tmp_path / "export").write_bytes(content.encode() if isinstance(content, str) else content)
        return main(["inspect", str(path), *flags]), *capsys.readouterr()

    return run


def test_json_gives_our_peaks_in_signal_seconds_beside_the_vendors(inspect):
    status, out, _ = inspect(b.aia(), "--json", "--time-zone", "Europe/Berlin")
    result = json.loads(out)
    (injection,) = result["injections"]
    (channel,) = injection["channels"]
    assert (status, result["format"], injection["acquired_at"]) == (0, "aia", "2026-03-22T14:20:05+01:00")
    assert (channel["name"], channel["unit"], channel["points"], channel["start_min"]) == ("SCD", "µV", 301, 0)
    assert channel["max_signal"] == b.SIGNAL.max()
    tallest = max(channel["peaks"], key=lambda peak: peak["area"])
    assert tallest["area"] == pytest.approx(900_000 / 8 * 1.2 * 2.5066, rel=0.01)
    assert channel["vendor_peaks"][0] == {"rt_min": 0.5, "area": 12345.5, "height": 790.25, "name": "H2S"}


def test_a_peak_table_has_no_points(inspect):
    channel = json.loads(inspect(b.totalchrom(), "--json")[1])["injections"][0]["channels"][0]
    assert (channel["points"], channel["peaks"], len(channel["vendor_peaks"])) == (0, [], 2)


def test_without_json_it_prints_tables_and_warnings(inspect):
    out = inspect(b.shimadzu().replace("3/22/2026", "3/4/2026"))[1]
    assert all(words in out for words in ("CAL-1, time unknown", "set the day/month order", "Area (µV·s)", "H2S"))


def test_bad_input_exits_2_with_one_line_that_names_file_place_and_cause(inspect):
    status, out, error = inspect("RT (min),Area\n2.5,x\n", "--json")
    assert (status, out, error.count("\n")) == (2, "", 1)
    assert error.endswith("export: line 2: 'x' is not a number\n")


def test_an_unclear_table_names_the_flags_that_read_it(inspect):
    assert "--table-kind, --time-column, --value-column, --time-unit" in inspect("90,5\n120,6\n")[2]
    flags = ["--table-kind=peaks", "--time-column=1", "--value-column=2", "--time-unit=s"]
    assert "1.500" in inspect("90,5\n120,6\n", *flags)[1]


def test_reading_files_loads_neither_django_nor_scipy():
    code = "import sys, gcsulfur.formats; print(sorted({'django', 'scipy', 'pydantic'} & set(sys.modules)))"
    root = Path(__file__).parents[3]
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, cwd=root).stdout.strip() == "[]"
