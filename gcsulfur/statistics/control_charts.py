"""Individuals, moving-range and EWMA charts (NIST/SEMATECH e-Handbook 6.3.2.2 and 6.3.2.4)."""

import math
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from itertools import pairwise
from statistics import fmean

from gcsulfur.errors import InputError
from gcsulfur.statistics._series import finite_series
from gcsulfur.statistics.run_rules import RunRule, breaches_at
from gcsulfur.words import marked as _

MINIMUM_BASELINE_POINTS = 10
_SETTLED_BASELINE_POINTS = 20
# Shewhart's constants for ranges of two.
_D2 = 1.128
_D4 = 3.267


@dataclass(frozen=True)
class ControlLimits:
    """Store `centre` and `sigma`, and the limits stay fixed whatever is measured later."""

    centre: float
    sigma: float
    baseline_points: int | None = None

    def __post_init__(self) -> None:
        if not (math.isfinite(self.centre) and 0 < self.sigma < math.inf):
            raise InputError(_("Control limits need a finite centre and a standard deviation above zero."))

    @property
    def lower(self) -> float:
        return self.centre - 3 * self.sigma

    @property
    def upper(self) -> float:
        return self.centre + 3 * self.sigma

    @property
    def mean_moving_range(self) -> float:
        return _D2 * self.sigma

    @property
    def moving_range_upper(self) -> float:
        return _D4 * self.mean_moving_range

    @property
    def provisional(self) -> bool:
        """Whether they rest on so few points that they should be fixed again when there are more."""
        return self.baseline_points is not None and self.baseline_points < _SETTLED_BASELINE_POINTS


@dataclass(frozen=True)
class ChartPoint:
    value: float
    moving_range: float | None
    ewma: float


@dataclass(frozen=True)
class Signal:
    """A rule broken at point `index`. It `continues` when the point before broke that rule on the same side."""

    index: int
    rule: RunRule
    continues: bool
    message: str


@dataclass(frozen=True)
class ControlChart:
    limits: ControlLimits
    ewma_lower: float
    ewma_upper: float
    points: tuple[ChartPoint, ...]
    signals: tuple[Signal, ...]


def fix_limits(baseline: Iterable[float]) -> ControlLimits:
    """Limits from the values, in time order, of a period when all was well."""
    values = finite_series(baseline, _("Baseline period"))
    if len(values) < MINIMUM_BASELINE_POINTS:
        raise InputError(
            _(
                "Limits need at least {minimum_baseline_points} points and the period has {count}. Choose a longer "
                "period.",
                minimum_baseline_points=MINIMUM_BASELINE_POINTS,
                count=len(values),
            )
        )
    centre = fmean(values)
    mean_moving_range = fmean(abs(later - earlier) for earlier, later in pairwise(values))
    if mean_moving_range <= 1e-12 * abs(centre):
        raise InputError(_("Every point of the period has the same value, so there is no scatter to set limits from."))
    return ControlLimits(centre, mean_moving_range / _D2, len(values))


def control_chart(
    values: Iterable[float],
    limits: ControlLimits,
    *,
    ewma_weight: float = 0.2,
    rules: Collection[RunRule] = tuple(RunRule),
    judged_from: int = 0,
    rises_only: bool = False,
) -> ControlChart:
    """Chart values in time order. A signal depends only on its point and earlier ones, so later ones never move it.

    The points before `judged_from` only lead up to the others. With `rises_only`, low and falling values raise nothing.
    """
    if not 0 < ewma_weight <= 1:
        raise InputError(
            _("The EWMA weight must be above 0 and at most 1, not {ewma_weight}.", ewma_weight=ewma_weight)
        )
    series = finite_series(values, _("Chart"))
    ewma_half_width = 3 * limits.sigma * math.sqrt(ewma_weight / (2 - ewma_weight))
    scores = [(value - limits.centre) / limits.sigma for value in series]
    points: list[ChartPoint] = []
    signals: list[Signal] = []
    ewma = limits.centre
    previous: list[tuple[RunRule, str]] = []
    for index, value in enumerate(series):
        ewma += ewma_weight * (value - ewma)
        moving_range = abs(value - series[index - 1]) if index else None
        points.append(ChartPoint(value, moving_range, ewma))
        if index < judged_from - 1:
            continue
        breaches = breaches_at(
            scores,
            index,
            moving_range_ratio=(moving_range or 0) / limits.moving_range_upper,
            ewma_ratio=(ewma - limits.centre) / ewma_half_width,
            rises_only=rises_only,
        )
        if index >= judged_from:
            signals += [Signal(index, rule, (rule, text) in previous, text) for rule, text in breaches if rule in rules]
        previous = breaches
    return ControlChart(
        limits, limits.centre - ewma_half_width, limits.centre + ewma_half_width, tuple(points), tuple(signals)
    )
