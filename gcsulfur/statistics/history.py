"""Is a result far from what its sampling point usually gives? The modified z-score of Iglewicz and Hoaglin."""

from collections.abc import Iterable
from dataclasses import dataclass
from statistics import median

from gcsulfur.rounding import format_significant
from gcsulfur.statistics._series import finite_series
from gcsulfur.words import marked as _

MINIMUM_HISTORY = 8
_THRESHOLD = 3.5
_MAD_PER_SIGMA = 0.6745
# A very steady history must not turn a difference within the method's own scatter into news.
_LEAST_RELATIVE_SPREAD = 0.03


@dataclass(frozen=True)
class HistoryComparison:
    """`score` is in robust standard deviations from the median; None when the history cannot give one."""

    unusual: bool
    median: float | None
    score: float | None
    message: str


def compare_with_history(
    value: float, history: Iterable[float], *, unit: str = "", least_spread: float = 0.0
) -> HistoryComparison:
    """Compare a result with earlier ones. Give non-detects as 0 and the reporting limit as `least_spread`."""
    value, least_spread = finite_series((value, least_spread), _("Result and least spread"))
    earlier = finite_series(history, _("History"))
    if len(earlier) < MINIMUM_HISTORY:
        return HistoryComparison(
            False,
            None,
            None,
            _(
                "A comparison needs {minimum_history} earlier results; this point has {count}.",
                minimum_history=MINIMUM_HISTORY,
                count=len(earlier),
            ),
        )
    centre = median(earlier)
    spread = max(
        median(abs(result - centre) for result in earlier) / _MAD_PER_SIGMA,
        _LEAST_RELATIVE_SPREAD * abs(centre),
        least_spread,
    )
    score = (value - centre) / spread if spread else None
    unusual = not min(earlier) <= value <= max(earlier) if score is None else abs(score) > _THRESHOLD
    relation = (_("far above") if value > centre else _("far below")) if unusual else _("in line with")
    shown, usual = (f"{format_significant(number)} {unit}".rstrip() for number in (value, centre))
    message = _(
        "{shown} is {RELATION} this point's {count} earlier results (median {usual}).",
        shown=shown,
        RELATION=relation,
        count=len(earlier),
        usual=usual,
    )
    return HistoryComparison(unusual, centre, score, message)
