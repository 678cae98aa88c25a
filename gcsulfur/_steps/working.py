"""Writing down how a figure came about."""

from collections.abc import Iterable
from datetime import datetime

from gcsulfur.results import Reference, Step
from gcsulfur.words import marked as _


def shown(value: float, digits: int = 6) -> str:
    return f"{value:.0f}" if 10**digits <= abs(value) < 1e12 else f"{value + 0.0:.{digits}g}"


def listed(values: Iterable[float]) -> str:
    return ", ".join(map(shown, values))


def mean_of(numbers: str) -> str:
    return _("mean of {numbers}", numbers=numbers)


def when(moment: datetime) -> str:
    return moment.isoformat(" ", "minutes")


def hours(start: datetime, end: datetime) -> float:
    return (end - start).total_seconds() / 3600


def step(
    title: str,
    formula: str,
    numbers: str,
    value: float | None,
    unit: str = "",
    clause: str = "",
    references: Iterable[Reference] = (),
) -> Step:
    return Step(
        title=title, formula=formula, numbers=numbers, value=value, unit=unit, clause=clause, references=[*references]
    )
