import argparse
import io
import json
import sys
from collections.abc import Iterator
from pathlib import Path

from gcsulfur import evaluate
from gcsulfur.errors import InputError
from gcsulfur.methods import METHODS
from gcsulfur.results import FLAGS, Check, Component, Result, SampleResult, TotalSulfur
from gcsulfur.rounding import format_significant
from gcsulfur.runfile import json_schema, load_run
from gcsulfur.units import basis_of

_SHOWN_AS_THE_VALUE = ("not_detected", "below_limit", "no_result")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    what = parser.add_mutually_exclusive_group(required=True)
    what.add_argument("file", nargs="?", type=Path, metavar="RUN.json", help="the run file")
    what.add_argument("--schema", action="store_true", help="print the run file's JSON Schema instead")
    parser.add_argument("--json", action="store_true", help="print everything, unrounded, as JSON")


def run(arguments: argparse.Namespace) -> int:
    if arguments.schema:
        print(json.dumps(json_schema(), indent=1))
        return 0
    parsed = load_run(arguments.file)
    try:
        evaluation = evaluate(parsed)
    except InputError as error:
        raise InputError(f"{arguments.file}: {error}") from None
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # A Windows pipe may not have every sign that a message uses.
    print(json.dumps(evaluation.result, indent=1) if arguments.json else "\n".join(_report(evaluation.result)))
    return 0 if evaluation.verdict == "pass" else 1


def _report(result: Result) -> Iterator[str]:
    statuses = [check["status"] for check in result["checks"]]
    counts = ", ".join(f"{statuses.count(status)} {status}" for status in ("fail", "warn", "pass", "skipped"))
    yield f"{result['method']}: {result['verdict'].upper()} (checks: {counts})"
    for status in ("fail", "warn"):
        yield from (_check(check) for check in result["checks"] if check["status"] == status)
    yield from (f"  Modified: {modification['message']}" for modification in result["modifications"])
    yield "\nCalibration"
    yield from _table(
        [
            [code, curve["model"], f"F = {curve['response_factor']:.4e} {curve['response_factor_unit']}"]
            for code, curve in result["calibration"].items()
        ]
    )
    for name, sample in result["samples"].items():
        yield f"\n{name}: {sample['verdict'].upper()}"
        yield from _sample(result, sample)


def _check(check: Check) -> str:
    subject = [check.get("sample") or check.get("standard"), "analysis" in check and f"analysis {check['analysis']}"]
    where = "".join(f", {part}" for part in subject if part)
    return f"  {check['status'].upper()}  {check['title']}{where}: {check['message']} [{check['clause']}]"


def _sample(result: Result, sample: SampleResult) -> Iterator[str]:
    digits = result["significant_figures"]
    named = [*sample["components"].items(), *((unknown["name"], unknown) for unknown in sample["unknowns"])]
    rows = [[label, _value(part, digits), _uncertainty(part), _notes(part["flags"])] for label, part in named]
    yield from _table([["", f"{result['unit']} {result['basis']}", "U (95 %)", ""], *rows])
    if METHODS[result["method"]].reports_total:
        yield f"  Total sulfur: {_total(result, sample['total_sulfur'])}"
    missing = {term: None for _, part in named if part["uncertainty"] for term in part["uncertainty"]["missing"]}
    if missing:
        yield f"  * U leaves out what is not known: {', '.join(missing).lower()}"


def _total(result: Result, total: TotalSulfur) -> str:
    if total["ppmv"] is None or total["mg_m3"] is None or "below_limit" in total["flags"]:
        return "; ".join(FLAGS[flag].lower() for flag in total["flags"])
    ppmv, mg_m3 = (
        format_significant(value, result["significant_figures"]) for value in (total["ppmv"], total["mg_m3"])
    )
    return f"{ppmv} ppmv, {mg_m3} mg/m³ {basis_of('mg/m³', as_sulfur=True, reference_c=result['reference_c'])}"


def _value(component: Component, digits: int) -> str:
    if "below_limit" in component["flags"] and component["reporting_limit"]:
        return f"< {format_significant(component['reporting_limit'], digits)}"
    if component["value"] is None:
        return "not detected" if "not_detected" in component["flags"] else "no result"
    return format_significant(component["value"], digits)


def _uncertainty(component: Component) -> str:
    budget, expanded = component["uncertainty"], component["expanded_uncertainty"]
    if budget is None or expanded is None or component["value"] is None or "below_limit" in component["flags"]:
        return ""
    return f"{format_significant(100 * expanded / component['value'], 2)} %{' *' if budget['missing'] else ''}"


def _notes(flags: list[str]) -> str:
    return ", ".join(flag.replace("_", " ") for flag in flags if flag not in _SHOWN_AS_THE_VALUE)


def _table(rows: list[list[str]]) -> Iterator[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        yield "  " + "  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip()
