"""Unweighted least-squares lines, and reading an amount back from one."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from statistics import fmean

from gcsulfur.errors import InputError
from gcsulfur.statistics._series import finite_series
from gcsulfur.words import marked as _


@dataclass(frozen=True)
class Estimate:
    """A value with its standard uncertainty, which is None when the fit has no spare point to judge scatter by."""

    value: float
    standard_uncertainty: float | None
    degrees_of_freedom: int


@dataclass(frozen=True)
class Line:
    """y = intercept + slope·x. `sxx` is the sum of squares of x about `x_centre`: the mean, or 0 through zero."""

    slope: float
    intercept: float
    through_zero: bool
    residuals: tuple[float, ...]
    x_centre: float
    sxx: float
    r: float | None

    @property
    def degrees_of_freedom(self) -> int:
        return len(self.residuals) - (1 if self.through_zero else 2)

    @property
    def residual_sd(self) -> float | None:
        if not self.degrees_of_freedom:
            return None
        return math.hypot(*self.residuals) / math.sqrt(self.degrees_of_freedom)

    @property
    def slope_sd(self) -> float | None:
        return self._sd(1 / self.sxx)

    def read(self, readings: Sequence[float]) -> Estimate:
        """The x that gives the mean of these readings of y (Eurachem/CITAC guide CG 4, E.4).

        The uncertainty covers both the line and the scatter of the readings.
        """
        values = finite_series(readings, _("Readings"))
        if not values:
            raise InputError(_("Reading from a line needs at least one reading."))
        if not self.slope:
            raise InputError(_("The line is flat, so no amount can be read from it."))
        x = (fmean(values) - self.intercept) / self.slope
        return Estimate(x, self._sd((1 / len(values) + self._leverage(x)) / self.slope**2), self.degrees_of_freedom)

    def _leverage(self, x: float) -> float:
        return (0 if self.through_zero else 1 / len(self.residuals)) + (x - self.x_centre) ** 2 / self.sxx

    def _sd(self, variance_ratio: float) -> float | None:
        scatter = self.residual_sd
        return None if scatter is None else scatter * math.sqrt(variance_ratio)


def fit_through_zero(x: Iterable[float], y: Iterable[float]) -> Line:
    """Fit y = slope·x. Its `r` is taken about zero rather than about the means."""
    xs, ys = _pairs(x, y)
    if not any(xs):
        raise InputError(_("A line through zero needs at least one point away from zero."))
    return _fit(xs, ys, 0.0, 0.0, through_zero=True)


def fit_line(x: Iterable[float], y: Iterable[float]) -> Line:
    """Fit y = intercept + slope·x. Its `r` is None when every y is the same."""
    xs, ys = _pairs(x, y)
    if len(set(xs)) < 2:
        raise InputError(_("A line with an intercept needs at least two different levels."))
    return _fit(xs, ys, fmean(xs), fmean(ys) if len(set(ys)) > 1 else ys[0], through_zero=False)


def _pairs(x: Iterable[float], y: Iterable[float]) -> tuple[list[float], list[float]]:
    xs, ys = finite_series(x, "x"), finite_series(y, "y")
    if len(xs) != len(ys):
        raise InputError(_("A line needs one y for each x, but there are {xs} x and {ys} y.", xs=len(xs), ys=len(ys)))
    return xs, ys


def _fit(xs: list[float], ys: list[float], x_centre: float, y_centre: float, *, through_zero: bool) -> Line:
    offsets = [(x - x_centre, y - y_centre) for x, y in zip(xs, ys, strict=True)]
    sxx = sum(dx * dx for dx, _ in offsets)
    syy = sum(dy * dy for _, dy in offsets)
    sxy = sum(dx * dy for dx, dy in offsets)
    if not (0 < sxx < math.inf and syy < math.inf):
        raise InputError(_("The points are too large or too close together to fit a line to."))
    slope = sxy / sxx
    return Line(
        slope=slope,
        intercept=y_centre - slope * x_centre,
        through_zero=through_zero,
        residuals=tuple(dy - slope * dx for dx, dy in offsets),
        x_centre=x_centre,
        sxx=sxx,
        r=max(-1.0, min(1.0, sxy / math.sqrt(sxx) / math.sqrt(syy))) if syy else None,
    )
