"""Scales with round ticks, for numbers and for times."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from decimal import Decimal

from django.utils import timezone

from apps.core import conventions

_MARGIN = 0.04
_MOST_TICKS = 6
_MOST_TIME_TICKS = 5
_MINUTE_STEPS = (1, 5, 15, 30, 60, 180, 360, 720)
_DAY_S = 86400


@dataclass(frozen=True)
class Axis:
    low: float
    high: float
    ticks: list[tuple[float, str]]
    logarithmic: bool = False

    def share(self, value: float) -> float:
        """How far along the axis a value lies, from 0 to 1."""
        return ((math.log10(value) if self.logarithmic else value) - self.low) / (self.high - self.low)


def linear(values: Sequence[float], *, from_zero: bool = False, least_step: int = 0) -> Axis:
    low, high = min(values), max(values)
    if from_zero:
        low, high = min(low, 0.0), max(high, 0.0)
    size = max(abs(low), abs(high))
    # Differences in the last bits of a float are no spread, and would fill the chart.
    margin = (high - low) * _MARGIN if high - low > size * 1e-9 else size * 0.05 or 1.0
    low, high = (low if from_zero and low == 0 else low - margin), high + margin
    power = Decimal(10) ** math.floor(math.log10((high - low) / _MOST_TICKS))
    step = next(s for s in (power, 2 * power, 5 * power, 10 * power) if (high - low) / float(s) <= _MOST_TICKS)
    step = max(step, Decimal(least_step))
    counts = range(math.ceil(low / float(step)), math.floor(high / float(step)) + 1)
    return Axis(low, high, [_tick(count * step.normalize()) for count in counts])


def logarithmic(values: Sequence[float]) -> Axis:
    low, high = math.log10(min(values)), math.log10(max(values))
    margin = max((high - low) * _MARGIN, 0.02)
    low, high = low - margin, high + margin
    stride = math.ceil((high - low) / _MOST_TICKS)
    leads = (1, 2, 5) if high - low < 2.5 else (1,)
    rounds = [lead * Decimal(10) ** n for n in range(math.floor(low), math.ceil(high) + 1, stride) for lead in leads]
    ticks = [_tick(value) for value in rounds if low <= math.log10(value) <= high]
    if len(ticks) < 2:
        ticks = [tick for tick in linear([10**low, 10**high]).ticks if 10**low <= tick[0] <= 10**high]
    return Axis(low, high, ticks, logarithmic=True)


def over_time(timestamps: Sequence[float]) -> Axis:
    """Ticks fall on round hours, or midnights, of the laboratory's zone."""
    low, high = min(timestamps), max(timestamps)
    margin = max((high - low) * _MARGIN, 120) if high > low else _DAY_S
    low, high = low - margin, high + margin
    least_min = (high - low) / 60 / _MOST_TIME_TICKS
    step_min = next((step for step in _MINUTE_STEPS if step >= least_min), 1440 * math.ceil(least_min / 1440))
    ticks: list[tuple[float, str]] = []
    for moment in _round_times(low, high, timedelta(minutes=step_min)):
        day, clock = conventions.date_text(moment), moment.strftime("%H:%M")
        ticks.append((moment.timestamp(), day if clock == "00:00" else clock if ticks else f"{day} {clock}"))
    return Axis(low, high, ticks)


def _round_times(low: float, high: float, step: timedelta) -> Iterator[datetime]:
    start = datetime.fromtimestamp(low, timezone.get_current_timezone())
    moment = start.replace(hour=0, minute=0, second=0, microsecond=0)
    if step.days:
        moment += timedelta(days=1)
    while moment.timestamp() <= high:
        if moment.timestamp() >= low:
            yield moment
        moment += step


def _tick(value: Decimal) -> tuple[float, str]:
    plain = not value or -6 <= value.adjusted() < 8
    text = format(value, "f") if plain else format(value.normalize(), "e").replace("e+", "e")
    return float(value), conventions.with_decimal_mark(text if value else "0").replace("-", "−")
