"""What was measured, and the table that shows it."""

import math
import re
import sys
import time
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path

FILES, POINTS = 30, 12_000
_STARTED = time.monotonic()


@dataclass(frozen=True)
class Figure:
    work: str
    target: str
    measured: str
    met: bool | None = None
    """None where there is no target."""
    remarks: tuple[str, ...] = ()

    def __str__(self) -> str:
        return self.measured + {None: "", True: ": met", False: ": **missed**"}[self.met]


def table(columns: Mapping[str, Iterable[Figure]]) -> str:
    """In Markdown, with a column for each database."""
    rows: dict[tuple[str, str], dict[str, Figure]] = {}
    for column, figures in columns.items():
        for figure in figures:
            rows.setdefault((figure.work, figure.target), {})[column] = figure
    lines = [["Work", "Target", *columns], ["---"] * (2 + len(columns))]
    lines += [[*about, *(str(cells.get(column, "")) for column in columns)] for about, cells in rows.items()]
    remarks = [
        f"- {column}, {text}" for cells in rows.values() for column, one in cells.items() for text in one.remarks
    ]
    return "\n".join([*(f"| {' | '.join(line)} |" for line in lines), *([""] if remarks else []), *remarks])


def ms(seconds: float) -> str:
    return f"{seconds * 1000:,.0f} ms"


def peak_memory_mb(process: int | str) -> float:
    """The most that a process has had resident. Only Linux tells: elsewhere it is not a number."""
    try:
        found = re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{process}/status").read_text(encoding="ascii"))
    except OSError:
        return math.nan
    return int(found[1]) * 1024 / 1e6 if found else math.nan


def progress(text: str) -> None:
    print(f"[{time.monotonic() - _STARTED:4.0f} s] {text}", file=sys.stderr, flush=True)
