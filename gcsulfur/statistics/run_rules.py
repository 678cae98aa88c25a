"""The Western Electric rules with the trend rule (NIST/SEMATECH e-Handbook 6.3.2), and the two companion charts'."""

from collections.abc import Sequence
from enum import StrEnum
from itertools import pairwise

from gcsulfur.words import marked as _

# A point exactly on a line is inside it, whatever binary arithmetic made of it.
_DUST = 1e-9
_SIDES = ((1, _("above"), _("risen")), (-1, _("below"), _("fallen")))


class RunRule(StrEnum):
    BEYOND_LIMIT = "beyond_limit"
    TWO_OF_THREE = "two_of_three"
    FOUR_OF_FIVE = "four_of_five"
    ONE_SIDE = "one_side"
    TREND = "trend"
    MOVING_RANGE = "moving_range"
    EWMA = "ewma"

    @property
    def label(self) -> str:
        return _LABELS[self]


_LABELS = {
    RunRule.BEYOND_LIMIT: _("Beyond a control limit"),
    RunRule.TWO_OF_THREE: _("Two of three beyond 2σ"),
    RunRule.FOUR_OF_FIVE: _("Four of five beyond 1σ"),
    RunRule.ONE_SIDE: _("Eight on one side"),
    RunRule.TREND: _("Six rising or falling"),
    RunRule.MOVING_RANGE: _("Sudden jump"),
    RunRule.EWMA: _("Moving average beyond its limit"),
}

# Rule, points needed, among the last so many, beyond so many sigma, sentence.
_ZONES = (
    (RunRule.BEYOND_LIMIT, 1, 1, 3, _("This point is {SIDE} the control limits: find the cause before relying on it.")),
    (
        RunRule.TWO_OF_THREE,
        2,
        3,
        2,
        _("Two of the last three points are more than 2σ {SIDE} the centre: a likely shift."),
    ),
    (
        RunRule.FOUR_OF_FIVE,
        4,
        5,
        1,
        _("Four of the last five points are more than 1σ {SIDE} the centre: a small shift."),
    ),
    (RunRule.ONE_SIDE, 8, 8, 0, _("The last eight points are all {SIDE} the centre: the level has moved.")),
)


def breaches_at(
    scores: Sequence[float], index: int, *, moving_range_ratio: float, ewma_ratio: float, rises_only: bool = False
) -> list[tuple[RunRule, str]]:
    """The rules that point `index` breaks. Scores are in sigma from the centre; a ratio is 1 at its chart's limit."""
    recent = scores[max(0, index - 7) : index + 1]
    found = []
    for sign, side, direction in _SIDES[:1] if rises_only else _SIDES:
        signed = [sign * score for score in recent]
        for rule, needed, among, sigmas, sentence in _ZONES:
            beyond = [score > sigmas + _DUST for score in signed[-among:]]
            if beyond[-1] and sum(beyond) >= needed:
                found.append((rule, sentence.format(SIDE=side)))
        if len(signed) >= 6 and all(later > earlier + _DUST for earlier, later in pairwise(signed[-6:])):
            found.append(
                (RunRule.TREND, _("The last six points have {MOVED} steadily: something is drifting.", MOVED=direction))
            )
        if sign * ewma_ratio > 1 + _DUST:
            found.append(
                (RunRule.EWMA, _("The weighted moving average is {SIDE} its limits: a drift has built up.", SIDE=side))
            )
    if moving_range_ratio > 1 + _DUST and not (rises_only and recent[-1] < recent[-2]):
        found.append((RunRule.MOVING_RANGE, _("The step from the previous point is too large for the usual scatter.")))
    return found
