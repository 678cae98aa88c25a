import json

import pytest

from labsys.cli import main
from tests.run_documents import d5303, d5504, d6021, d6228, x1


@pytest.fixture
def evaluate(tmp_path, capsys):
    def run(content, *options):
        path = tmp_path / "day.json"
        if content is not None:
            path.write_bytes(content if isinstance(content, bytes) else json.dumps(content).encode())
        return main(["evaluate", str(path), *options]), *capsys.readouterr()

    return run


@pytest.mark.parametrize(("run", "code", "verdict"), [(d5504(), 0, "pass"), (d5504(blank=[]), 1, "fail")])
def test_the_exit_code_follows_the_verdict(evaluate, run, code, verdict):
    exit_code, out, _ = evaluate(run, "--json")
    assert (exit_code, json.loads(out)["verdict"]) == (code, verdict)


def test_the_table_puts_failures_first_and_keeps_qualifiers_apart_from_numbers(evaluate):
    _, out, _ = evaluate(d5504({"H2S": 4, "COS": 0.001}, blank=[]))
    lines = [" ".join(line.split()) for line in out.splitlines()]
    assert lines[1].startswith("FAIL The blank is clean: The run has no blank.")
    assert {"COS < 0.00763", "DMS not detected"} <= set(lines)
    assert "Total sulfur: 4.00 ppmv, 5.24 mg/m³ as sulfur, at 25 °C and 101.325 kPa" in lines


@pytest.mark.parametrize(("day", "total"), [(d6228, True), (x1, True), (d5303, False), (d6021, False)])
def test_every_method_prints_a_table_with_a_total_only_if_it_reports_one(evaluate, day, total):
    code, out, _ = evaluate(day())
    assert (code, "S1: PASS" in out, "Total sulfur" in out) == (0, True, total)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_run_file_is_read_however_an_editor_saved_it(evaluate, encoding):
    text = json.dumps(d5504()).replace("S1", "Gaz µ")
    assert list(json.loads(evaluate(text.encode(encoding), "--json")[1])["samples"]) == ["Gaz µ"]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (None, "cannot be read"),
        (b"", "line 1, column 1: not JSON"),
        (b'{"a": 1,\n}', "line "),
        (b'{"dilution": 10, "dilution": 1}', "'dilution' stands twice"),
        (b"[" * 100_000, "nested too deeply"),
        (b"[]", "an object of keys and values"),
        (b"\x89PNG\xff\x81", "not JSON"),
    ],
    ids=range(7),
)
def test_bad_input_exits_2_with_one_line_naming_the_file(evaluate, content, cause):
    code, out, err = evaluate(content)
    assert (code, out, err.count("\n")) == (2, "", 1)
    assert "day.json" in err
    assert cause in err


def test_an_oversized_run_file_is_refused(evaluate, monkeypatch):
    monkeypatch.setattr("gcsulfur.runfile._parse._MAX_BYTES", 100)
    assert "may be at most" in evaluate(d5504())[2]
