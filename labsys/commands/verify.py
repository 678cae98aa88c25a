"""`labsys verify BUNDLE.zip`: exit 0 if all agrees, 1 if something differs, 2 if it cannot be read."""

import argparse
import io
import json
import sys
from collections.abc import Iterator
from dataclasses import asdict
from pathlib import Path

from gcsulfur import limits
from gcsulfur.archives import read_file
from gcsulfur.errors import InputError
from gcsulfur.evidence import Verification, verify

_SHOWN = 25


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("bundle", type=Path, metavar="BUNDLE.zip")
    parser.add_argument(
        "--trust",
        type=Path,
        action="append",
        default=[],
        metavar="CERTIFICATE",
        help="require a seal by this certificate (PEM or DER), or by one that it issued",
    )
    parser.add_argument("--json", action="store_true", help="print the findings as JSON")


def run(arguments: argparse.Namespace) -> int:
    trusted = [_read(path) for path in arguments.trust]
    data = _read(arguments.bundle)
    try:
        found = verify(data, trusted=trusted)
    except InputError as error:
        raise InputError(_harmless(f"{arguments.bundle}: {error}")) from None
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    if arguments.json:
        print(json.dumps({"agrees": found.agrees, **asdict(found)}, indent=2))
    else:
        print("\n".join(map(_harmless, _lines(found))))
    return 0 if found.agrees else 1


def _read(path: Path) -> bytes:
    try:
        return read_file(path, limits.MAX_BUNDLE_BYTES)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _lines(found: Verification) -> Iterator[str]:
    yield f"Certificate {found.certificate or '(unnamed)'}: {_verdict(found)}"
    if found.other_algorithm:
        yield found.other_algorithm
    for heading, lines in (
        ("Changed", found.changed),
        ("Different when computed again", found.differing),
        ("Confirmed", found.confirmed),
        ("What this cannot prove", found.unproven),
    ):
        if lines:
            yield from ("", f"{heading}:", *(f"  - {line}" for line in lines[:_SHOWN]))
        if len(lines) > _SHOWN:
            yield f"  - and {len(lines) - _SHOWN} more; --json lists them all."


def _verdict(found: Verification) -> str:
    if found.changed:
        return "this is NOT the bundle as it was issued."
    if found.differing and found.other_algorithm:
        return "no file was changed, but another algorithm gives DIFFERENT numbers. Use the issuing release."
    return "the numbers do NOT follow from the evidence." if found.differing else "everything agrees."


def _harmless(text: str) -> str:
    """Names come from the bundle, and must not steer the terminal or forge a line."""
    return "".join(letter if letter.isprintable() else "?" for letter in text)
