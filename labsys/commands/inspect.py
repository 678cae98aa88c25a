"""`labsys inspect FILE`: read an instrument file and integrate its traces with the default settings."""

import argparse
import io
import json
import sys
from collections.abc import Iterator
from dataclasses import asdict, fields
from typing import Any

from gcsulfur.errors import InputError
from gcsulfur.formats import FORMAT_NAMES, ReadOptions, UnclearTable, read_path
from gcsulfur.formats.options import CHOICES
from gcsulfur.peaks import integrate
from gcsulfur.signals import Acquisition, Channel

_Json = dict[str, Any]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="an instrument file, a .D folder, or a zip of such folders")
    parser.add_argument("--json", action="store_true", help="print JSON instead of tables")
    unsaid = parser.add_argument_group("what the file does not say")
    unsaid.add_argument("--time-zone", metavar="ZONE", help="of the instrument's clock, such as Europe/Berlin")
    unsaid.add_argument("--date-order", choices=CHOICES["date_order"], help="of dates such as 03/04/2026")
    unsaid.add_argument("--code-page", metavar="NAME", help="of text that is not Unicode (default: cp1252)")
    unsaid.add_argument("--decimal-mark", choices=CHOICES["decimal_mark"], metavar="MARK", help="'.' or ','")
    table = parser.add_argument_group("a plain table whose columns cannot be told (they count from 1)")
    table.add_argument("--table-kind", choices=CHOICES["table_kind"])
    table.add_argument("--time-unit", choices=CHOICES["time_unit"])
    table.add_argument("--time-column", type=int, metavar="N")
    table.add_argument("--value-column", type=int, metavar="N", help="a trace's signal, or the peaks' areas")
    table.add_argument("--height-column", type=int, metavar="N")
    table.add_argument("--name-column", type=int, metavar="N")


def run(arguments: argparse.Namespace) -> int:
    options = ReadOptions.from_json({field.name: getattr(arguments, field.name) for field in fields(ReadOptions)})
    try:
        file = read_path(arguments.file, options)
    except UnclearTable as error:
        flags = ", ".join("--" + question.option.replace("_", "-") for question in error.questions if question.required)
        raise InputError(f"{error}; say so with {flags}") from None
    result = {"format": file.format, "injections": [_injection(injection) for injection in file.injections]}
    if arguments.json:
        print(json.dumps(result, indent=2, allow_nan=False))
    else:
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(errors="replace")  # A Windows code page lacks most of the world's sample names.
        print("\n".join(_lines(result)))
    return 0


def _injection(injection: Acquisition) -> _Json:
    return {
        "sample_name": injection.sample_name,
        "acquired_at": injection.acquired_at.isoformat() if injection.acquired_at else None,
        "warnings": list(injection.warnings),
        "channels": [_channel(channel) for channel in injection.channels],
    }


def _channel(channel: Channel) -> _Json:
    trace = channel.trace
    integration = integrate(trace) if trace else None
    return {
        "name": channel.name,
        "detector": channel.detector,
        "unit": channel.unit,
        "points": len(trace.signal) if trace else 0,
        "start_min": float(trace.time_min[0]) if trace else None,
        "end_min": float(trace.time_min[-1]) if trace else None,
        "max_signal": float(trace.signal.max()) if trace else None,
        "noise": float(integration.noise) if integration else None,
        "warnings": list(integration.warnings) if integration else [],
        "peaks": [peak.to_json() for peak in integration.peaks] if integration else [],
        "vendor_peaks": [asdict(peak) for peak in channel.vendor_peaks],
    }


def _lines(result: _Json) -> Iterator[str]:
    count = len(result["injections"])
    yield f"{FORMAT_NAMES[result['format']]}, {count} injection{'s' * (count != 1)}"
    for injection in result["injections"]:
        when = f"injected {injection['acquired_at'].replace('T', ' ')}" if injection["acquired_at"] else "time unknown"
        yield f"\n{injection['sample_name'] or 'Unnamed sample'}, {when}"
        yield from (f"Warning: {warning}" for warning in injection["warnings"])
        for channel in injection["channels"]:
            yield from _channel_lines(channel)


def _channel_lines(channel: _Json) -> Iterator[str]:
    unit = channel["unit"] or "signal"
    if channel["points"]:
        yield (
            f"\n{channel['name']}: {channel['points']:,} points from {channel['start_min']:.3f} to "
            f"{channel['end_min']:.3f} min, highest {channel['max_signal']:.6g} {channel['unit']}".rstrip()
        )
        yield from (f"Warning: {warning}" for warning in channel["warnings"])
        yield from _table(
            ("Time (min)", f"Area ({unit}·s)", f"Height ({unit})", "From (min)", "To (min)", "Flags"),
            [
                (*_figures(peak), f"{peak['start_min']:.3f}", f"{peak['end_min']:.3f}", _words(peak["flags"]))
                for peak in channel["peaks"]
            ],
        )
    else:
        yield f"\n{channel['name']}: no trace"
    if channel["vendor_peaks"] or not channel["points"]:
        yield "The file's own peak table, in the vendor's units:"
        rows = [(*_figures(peak), peak["name"] or "") for peak in channel["vendor_peaks"]]
        yield from _table(("Time (min)", "Area", "Height", "Name"), rows)


def _figures(peak: _Json) -> tuple[str, ...]:
    sizes = ("" if value is None else _size(value) for value in (peak["area"], peak["height"]))
    return f"{peak['rt_min']:.3f}", *sizes


def _size(value: float) -> str:
    return f"{value:.0f}" if abs(value) >= 9999.5 else f"{value:#.5g}"


def _words(flags: list[str]) -> str:
    return ", ".join(flag.replace("_", " ") for flag in flags)


def _table(headings: tuple[str, ...], rows: list[tuple[str, ...]]) -> Iterator[str]:
    """Figures to the right; the last column is text."""
    if not rows:
        yield "  No peaks."
        return
    widths = [max(map(len, column)) for column in zip(headings, *rows, strict=True)]
    for row in (headings, *rows):
        figures = (cell.rjust(width) for cell, width in zip(row[:-1], widths, strict=False))
        yield "  ".join(("", *figures, row[-1])).rstrip()
