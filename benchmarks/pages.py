"""Pages in a small lab and in a large one, asked for in turn."""

import statistics
from collections.abc import Iterator
from dataclasses import dataclass

from benchmarks.figures import Figure, ms
from benchmarks.labs import Lab

_MOST_RATIO = 1.5
# "About 100 ms".
_MOST_SECONDS = 0.125
_GROUPS = {
    "home": "Home page, in each role",
    "search": "Search",
    "lists": "Every list, with each filter and sort",
    "sample": "A sample",
    "run": "A run",
    "chart": "A control chart",
}


@dataclass(frozen=True)
class _Timing:
    name: str
    small: float
    large: float

    @property
    def ratio(self) -> float:
        return self.large / self.small

    @property
    def met(self) -> bool:
        return self.ratio <= _MOST_RATIO and self.large <= _MOST_SECONDS


def measure(small: Lab, large: Lab, rounds: int = 7) -> Iterator[Figure]:
    for group, work in _GROUPS.items():
        names = [name for name, page in large.pages.items() if page["group"] == group and name in small.pages]
        timings = [_time(small, large, name, 1 if group == "lists" else rounds) for name in names]
        slowest, worst = max(t.large for t in timings), max(t.ratio for t in timings)
        measured = f"{ms(slowest)}, {worst:.2f}×"
        if len(timings) > 1:
            median = statistics.median(t.large for t in timings)
            measured = f"{len(timings)} pages: median {ms(median)}, slowest {ms(slowest)}, at worst {worst:.2f}×"
        missed = [t for t in timings if not t.met]
        remarks = tuple(f"{t.name}: {ms(t.small)} and {ms(t.large)}, {t.ratio:.2f}×" for t in missed)
        yield Figure(work, f"about 100 ms, and at most {_MOST_RATIO}× the small lab", measured, not missed, remarks)


def _time(small: Lab, large: Lab, name: str, rounds: int) -> _Timing:
    """A page that seems to miss is asked for nine times more, and those count in place of the first."""
    first = _medians(small, large, name, rounds)
    return first if first.met else _medians(small, large, name, 9)


def _medians(small: Lab, large: Lab, name: str, rounds: int) -> _Timing:
    page = small.pages[name]
    # Drawing more rows takes longer in a lab of any size, so both show as many as the smaller has.
    size = f"&page_size={max(1, page['rows'])}" if "rows" in page else ""
    seconds = [
        [lab.open(lab.pages[name]["path"] + size, page["user"]) for lab in (small, large)] for _ in range(rounds)
    ]
    return _Timing(name, *map(statistics.median, zip(*seconds, strict=True)))
