"""The method detection limit (MDL) of 40 CFR 136 Appendix B, revision 2, for one compound on one instrument."""

import calendar
import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from statistics import fmean, stdev

from gcsulfur.errors import InputError
from gcsulfur.rounding import format_significant as _shown
from gcsulfur.statistics.student import t_quantile
from gcsulfur.words import marked as _

_MINIMUM_RESULTS = 7
_MINIMUM_OCCASIONS = 3
_BLANKS_FOR_PERCENTILE = 100
_DATA_LIFE_MONTHS = 24
_VERIFICATION_MONTHS = 13
# Spikes diluted on different days are never exactly alike.
_SAME_LEVEL_RATIO = 1.1


@dataclass(frozen=True)
class Measurement:
    """A low spike or a blank. `value` is None when nothing was detected; `level` is what a spike was made to hold."""

    value: float | None
    batch: str
    analysed_on: date
    level: float | None = None

    def __post_init__(self) -> None:
        if self.value is not None and not math.isfinite(self.value):
            raise InputError(_("Batch {batch}: {value} is not a finite result.", batch=self.batch, value=self.value))


@dataclass(frozen=True)
class DetectionLimit:
    """In the unit of the measurements. `from_blanks` is None when the blanks set no limit."""

    mdl: float
    from_spikes: float
    from_blanks: float | None
    spike_mean: float
    spike_sd: float
    student_t: float
    working: tuple[str, ...]


@dataclass(frozen=True)
class Verification:
    may_keep: bool
    ratio: float
    blanks_above_pct: float
    recalculated: DetectionLimit
    message: str


def design_shortfalls(
    spikes: Sequence[Measurement], blanks: Sequence[Measurement], *, today: date | None = None, ongoing: bool = False
) -> tuple[str, ...]:
    """What the study still lacks, a sentence each; empty when it suffices.

    With `today`, results over 24 months old are objected to. A first study must detect every spike (2(c)); the
    `ongoing` data of a verification may miss 5 % (3(c)).
    """
    missed = sum(not _detected(spike) for spike in spikes)
    lacking = _spread_shortfalls(spikes, _("spikes")) + _spread_shortfalls(blanks, _("blanks"))
    if missed * 20 > (len(spikes) if ongoing else 0):
        lacking.append(
            _(
                "{missed} of {count} spikes gave no result above zero. Repeat them at a higher level.",
                missed=missed,
                count=len(spikes),
            )
        )
    levels = [spike.level for spike in spikes if spike.level is not None]
    if levels and max(levels) > _SAME_LEVEL_RATIO * min(levels):
        lacking.append(
            _(
                "The spikes range from {lowest} to {highest}. Use one level only.",
                lowest=_shown(min(levels)),
                highest=_shown(max(levels)),
            )
        )
    values = [spike.value for spike in spikes if spike.value is not None]
    if len(values) >= _MINIMUM_RESULTS and math.isclose(min(values), max(values)):
        lacking.append(_("Every spike has the same result, so their scatter is unknown. Use unrounded results."))
    if today is not None:
        oldest = oldest_usable_day(today)
        if any(result.analysed_on < oldest for result in (*spikes, *blanks)):
            lacking.append(
                _("Results from before {date} are over 24 months old. Leave them out.", date=oldest.isoformat())
            )
    return tuple(lacking)


def method_detection_limit(
    spikes: Sequence[Measurement], blanks: Sequence[Measurement], *, today: date | None = None, ongoing: bool = False
) -> DetectionLimit:
    """The greater of the limits from spikes and from blanks (2(d), 2(e)). No outlier is removed."""
    if lacking := design_shortfalls(spikes, blanks, today=today, ongoing=ongoing):
        raise InputError(" ".join(lacking))
    values = [spike.value for spike in spikes if spike.value is not None and _detected(spike)]
    t, sd = t_quantile(0.99, len(values) - 1), stdev(values)
    from_blanks, blank_working = _limit_from_blanks(blanks)
    mdl = max(t * sd, from_blanks or 0)
    working = (
        _(
            "From {count} spikes: t × s = {t} × {sd} = {product}.",
            count=len(values),
            t=_shown(t, 4),
            sd=_shown(sd),
            product=_shown(t * sd),
        ),
        _("From {count} blanks: {WORKING}.", count=len(blanks), WORKING=blank_working),
        _("The detection limit is the greater: {mdl}.", mdl=_shown(mdl)),
    )
    return DetectionLimit(mdl, t * sd, from_blanks, fmean(values), sd, t, working)


def verify_detection_limit(
    existing: float, spikes: Sequence[Measurement], blanks: Sequence[Measurement], *, today: date | None = None
) -> Verification:
    """Recalculate, and say whether the limit in force may stay (4(f))."""
    if not 0 < existing < math.inf:
        raise InputError(_("The detection limit in force must be above zero, not {existing}.", existing=existing))
    new = method_detection_limit(spikes, blanks, today=today, ongoing=True)
    ratio = new.mdl / existing
    above_pct = 100 * sum(blank.value is not None and blank.value > existing for blank in blanks) / len(blanks)
    may_keep = 0.5 <= round(ratio, 9) <= 2 and above_pct < 3
    message = (
        _(
            "The new limit is {ratio} times the one in force (0.5 to 2.0 allowed) and {above_pct} % of blanks exceed "
            "the one in force (under 3 % allowed)",
            ratio=_shown(ratio),
            above_pct=_shown(above_pct),
        )
        + ": "
        + (_("{existing} may stay.", existing=_shown(existing)) if may_keep else _("adopt {mdl}.", mdl=_shown(new.mdl)))
    )
    return Verification(may_keep, ratio, above_pct, new, message)


def verification_due(determined_on: date) -> date:
    """The last day for recalculating a limit: 13 months on (4(a))."""
    return _add_months(determined_on, _VERIFICATION_MONTHS)


def oldest_usable_day(today: date) -> date:
    """Results count for 24 months (2(b), 4(b))."""
    return _add_months(today, -_DATA_LIFE_MONTHS)


def _detected(spike: Measurement) -> bool:
    return spike.value is not None and spike.value > 0


def _spread_shortfalls(results: Sequence[Measurement], kind: str) -> list[str]:
    lacking = []
    if len(results) < _MINIMUM_RESULTS:
        lacking.append(
            _(
                "The study needs {minimum_results} {KIND} and has {count}. Run {lacking} more.",
                minimum_results=_MINIMUM_RESULTS,
                KIND=kind,
                count=len(results),
                lacking=_MINIMUM_RESULTS - len(results),
            )
        )
    batches, dates = {result.batch for result in results}, {result.analysed_on for result in results}
    for count, occasions in ((len(batches), _("batches")), (len(dates), _("dates"))):
        if count < _MINIMUM_OCCASIONS:
            lacking.append(
                _(
                    "The {KIND} must be spread over {minimum_occasions} {OCCASIONS} and cover {count}.",
                    KIND=kind,
                    minimum_occasions=_MINIMUM_OCCASIONS,
                    OCCASIONS=occasions,
                    count=count,
                )
            )
    return lacking


def _limit_from_blanks(blanks: Sequence[Measurement]) -> tuple[float | None, str]:
    values = sorted(blank.value for blank in blanks if blank.value is not None)
    undetected = len(blanks) - len(values)
    if not values:
        return None, _("none gave a number, so they set no limit")
    if not undetected:
        mean, t, sd = max(fmean(values), 0), t_quantile(0.99, len(values) - 1), stdev(values)
        limit = mean + t * sd
        return limit, _(
            "mean + t × s = {mean} + {t} × {sd} = {limit}",
            mean=_shown(mean),
            t=_shown(t, 4),
            sd=_shown(sd),
            limit=_shown(limit),
        )
    if len(blanks) < _BLANKS_FOR_PERCENTILE:
        return values[-1], _("only some gave a number, and the highest is {highest}", highest=_shown(values[-1]))
    rank = (99 * len(blanks) + 50) // 100
    if rank <= undetected:
        return None, _("the 99th percentile (rank {rank}) was not detected, so they set no limit", rank=rank)
    limit = values[rank - undetected - 1]
    return limit, _("the 99th percentile (rank {rank}) is {limit}", rank=rank, limit=_shown(limit))


def _add_months(day: date, months: int) -> date:
    year, month = divmod(day.year * 12 + day.month - 1 + months, 12)
    return date(year, month + 1, min(day.day, calendar.monthrange(year, month + 1)[1]))
