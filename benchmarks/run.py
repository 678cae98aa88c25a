"""Build labs of two sizes, measure them, and print a Markdown table. docs/performance.md gives the method."""

import argparse
import os
import platform
import shutil
import sqlite3
import sys
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path

from benchmarks import crowd, pages, upkeep, work
from benchmarks.figures import Figure, progress, table
from benchmarks.labs import Labs
from tests.processes import postgres_programs

PARTS = ("pages", "work", "crowd", "streams", "workers", "demo")
_DATABASES = {"sqlite": "Embedded (SQLite)", "postgresql": "PostgreSQL"}
# For each database: about twice what it takes, which leaves room for sorting indexes.
_BYTES_PER_SAMPLE = 50_000


def main(words: Sequence[str] | None = None) -> int:
    options = _options(words)
    databases = options.databases or [name for name in _DATABASES if name == "sqlite" or postgres_programs()]
    needed = _BYTES_PER_SAMPLE * len(databases) * (options.large + options.streamed)
    if shutil.disk_usage(tempfile.gettempdir()).free < needed:
        sys.exit(f"This needs {needed / 1e9:.0f} GB in {tempfile.gettempdir()}. Set TMPDIR, or lower --large.")
    columns: dict[str, list[Figure]] = {}
    with tempfile.TemporaryDirectory(prefix="labsys-benchmark-") as folder, Labs(Path(folder)) as labs:
        if "postgresql" in databases and "pages" in options.parts:
            # Copied before any work is done in it.
            labs.of(options.large, thinned=True, on_postgresql=True)
        for database in databases:
            for figure in _measure(labs, database == "postgresql", options):
                progress(f"{figure.work}: {figure}")
                columns.setdefault(_DATABASES[database], []).append(figure)
    print(
        f"Labs of {options.small:,} and {options.large:,} samples, on {os.cpu_count()} cores ({platform.system()}, "
        f"{platform.machine()}), with Python {platform.python_version()} and SQLite {sqlite3.sqlite_version}.\n"
    )
    print(table(columns))
    progress("Done")
    return 0


def _measure(labs: Labs, on_postgresql: bool, options: argparse.Namespace) -> Iterator[Figure]:
    parts = set(options.parts)
    if parts & {"pages", "work", "crowd"}:
        large = labs.of(options.large, thinned=True, on_postgresql=on_postgresql)
        if "pages" in parts:
            yield from pages.measure(labs.of(options.small, thinned=True, on_postgresql=on_postgresql), large)
        if "crowd" in parts:
            yield from crowd.measure(large, options.seconds)
        if "work" in parts:
            yield from work.measure(large, options.repeats)
        if not on_postgresql:
            yield from upkeep.measure_memory(large)
    if "streams" in parts:
        pair = [labs.of(size, thinned=False, on_postgresql=on_postgresql) for size in (options.small, options.streamed)]
        yield from upkeep.measure_streams(*pair)
        if not on_postgresql:
            yield from upkeep.measure_disk(*pair)
    if "workers" in parts and on_postgresql and shutil.which("redis-server"):
        lab = labs.of(options.small, thinned=False, on_postgresql=True)
        lab.installation.env["REDIS_URL"] = labs.new_redis_url()
        yield from work.measure_workers(lab, options.repeats + 1)
    if "demo" in parts and not on_postgresql:
        yield from upkeep.measure_demo(labs.empty())


def _options(words: Sequence[str] | None) -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python run.py bench", description=__doc__)
    parser.add_argument("--parts", nargs="+", choices=PARTS, default=PARTS, help="what to measure (default: all)")
    parser.add_argument("--databases", nargs="+", choices=list(_DATABASES), help="default: those installed")
    for name, default, about in (
        ("--small", 1000, "samples in the small lab"),
        ("--large", 100_000, "samples in the large lab"),
        ("--streamed", 5000, "samples in the larger lab that is exported, backed up and verified"),
        ("--seconds", 60, "how long the people keep at it"),
        ("--repeats", 9, "how often each action is timed"),
    ):
        parser.add_argument(name, type=int, default=default, metavar="N", help=f"{about} (default: {default})")
    options = parser.parse_args(words)
    if not 50 <= options.small < min(options.large, options.streamed) or max(options.large, options.streamed) > 400_000:
        parser.error("--small must be at least 50, and --large and --streamed above it, up to 400000")
    if options.repeats < 1:
        parser.error("--repeats must be at least 1")
    return options


if __name__ == "__main__":
    sys.exit(main())
