"""Response models: how a peak's area (or height) depends on the amount of sulfur, x."""

import math
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from statistics import fmean

from gcsulfur.errors import InputError
from gcsulfur.statistics.regression import fit_line, fit_through_zero
from gcsulfur.words import marked as _

# A level's amount, and the responses of its injections.
Levels = Sequence[tuple[float, Sequence[float]]]


@dataclass(frozen=True)
class Linear:
    slope: float
    parameters = 1

    def amount(self, response: float) -> float:
        return response / self.slope

    def response(self, amount: float) -> float:
        return amount * self.slope


@dataclass(frozen=True)
class Segments:
    """Corners from zero upwards; the last segment is extended."""

    amounts: tuple[float, ...]
    responses: tuple[float, ...]

    @property
    def parameters(self) -> int:
        return len(self.amounts) - 1

    def amount(self, response: float) -> float:
        return _along(response, self.responses, self.amounts)

    def response(self, amount: float) -> float:
        return _along(amount, self.amounts, self.responses)


@dataclass(frozen=True)
class Power:
    """A = coefficient · x^exponent. There is no r when the exponent was given."""

    coefficient: float
    exponent: float
    r: float | None

    @property
    def parameters(self) -> int:
        return 1 if self.r is None else 2

    def amount(self, response: float) -> float:
        return math.pow(response / self.coefficient, 1 / self.exponent)

    def response(self, amount: float) -> float:
        return self.coefficient * math.pow(amount, self.exponent)


@dataclass(frozen=True)
class SquareRoot:
    """x = intercept + slope · √A, which is never taken below zero."""

    intercept: float
    slope: float
    r: float | None
    parameters = 2

    def amount(self, response: float) -> float:
        return max(0.0, self.intercept + self.slope * math.sqrt(response))

    def response(self, amount: float) -> float:
        return max(0.0, (amount - self.intercept) / self.slope) ** 2


Curve = Linear | Segments | Power | SquareRoot


def fit_curve(model: str, levels: Levels, exponent: float | None = None) -> Curve:
    """Fit a model to levels. `exponent` serves a power law that has only one."""
    if model == "linear":
        return Linear(fit_through_zero([x for x, _ in levels], [fmean(areas) for _, areas in levels]).slope)
    if model == "segments":
        return _segments(levels)
    points = [(x, area) for x, areas in levels for area in areas]
    if len({_same(x) for x, _ in levels}) < 2:
        if model == "power" and exponent:
            return Power(math.exp(fmean(math.log(a) - exponent * math.log(x) for x, a in points)), exponent, None)
        remedy = _("inject more levels, or set the exponent") if model == "power" else _("inject more levels")
        raise InputError(_("one level cannot fix this curve; {REMEDY}", REMEDY=remedy))
    if model == "power":
        line = fit_line([math.log(x) for x, _ in points], [math.log(area) for _, area in points])
        _require_rise(line.slope >= 0.05 and line.slope <= 20)
        return Power(math.exp(line.intercept), line.slope, line.r)
    _require_rise(len({area for _, area in points}) > 1)
    line = fit_line([math.sqrt(area) for _, area in points], [x for x, _ in points])
    _require_rise(line.slope > 0)
    return SquareRoot(line.intercept, line.slope, line.r)


def _segments(levels: Levels) -> Segments:
    by_amount: dict[float, list[tuple[float, float]]] = {}
    for x, areas in levels:
        by_amount.setdefault(_same(x), []).append((x, fmean(areas)))
    corners = [(0.0, 0.0), *((same[0][0], fmean(area for _, area in same)) for _, same in sorted(by_amount.items()))]
    _require_rise(all(low[1] < high[1] for low, high in pairwise(corners)))
    return Segments(tuple(x for x, _ in corners), tuple(area for _, area in corners))


def _require_rise(rises: bool) -> None:
    if not rises:
        raise InputError(_("the response does not follow the amount; check each level's dilution, volume and pressure"))


def _same(amount: float) -> float:
    return float(f"{amount:.9g}")


def _along(value: float, known: Sequence[float], wanted: Sequence[float]) -> float:
    end = min(max(bisect_left(known, value), 1), len(known) - 1)
    share = (value - known[end - 1]) / (known[end] - known[end - 1])
    return wanted[end - 1] + share * (wanted[end] - wanted[end - 1])
