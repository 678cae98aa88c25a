from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Literal

from django_stubs_ext import StrOrPromise

X = float | datetime


@dataclass(frozen=True)
class Point:
    x: X
    y: float
    label: StrOrPromise = ""
    """What it is, such as a run's number and the rule that it broke."""
    url: str = ""
    tone: Literal["", "bad", "warn", "unused", "outside"] = ""
    """Each has a shape of its own as well as a colour."""


@dataclass(frozen=True)
class Series:
    name: StrOrPromise
    points: Sequence[Point]
    style: Literal["points", "joined", "line", "dashed"] = "points"
    """`line` and `dashed` are for curves: their points are neither marked nor listed."""


@dataclass(frozen=True)
class Limit:
    """A level line across the chart."""

    y: float
    label: StrOrPromise = ""
    tone: Literal["", "bad", "warn", "outside"] = ""
    """`outside` is for a specification, which must not look like a QA limit."""


@dataclass(frozen=True)
class Marker:
    """An event, such as maintenance, as an upright line."""

    x: X
    label: StrOrPromise
    url: str = ""


@dataclass(frozen=True, kw_only=True)
class Chart:
    title: StrOrPromise
    x_label: StrOrPromise
    y_label: StrOrPromise
    series: Sequence[Series]
    limits: Sequence[Limit] = ()
    markers: Sequence[Marker] = ()
    x_span: Sequence[X] = ()
    """Values that the axis takes in besides the points, so that charts above one another line up."""
    x_counts: bool = False
    """Ticks fall on whole numbers only."""
    x_from_zero: bool = False
    y_from_zero: bool = False
    log_x: bool = False
    log_y: bool = False
    digits: int | None = 4
    """Significant figures in the table and on pointing; None shows values as they are."""
    short: bool = False
    table: bool = True
    """False where the page already lists the same values."""
