import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from enum import StrEnum
from typing import Any

from gcsulfur.compounds import COMPOUNDS, Catalogue
from gcsulfur.conformity._amount import Amount, amount_of
from gcsulfur.conformity._specification import Comparison, DecisionRule, Limit, Specification
from gcsulfur.rounding import format_significant, format_to_place, round_to_place, to_decimal
from gcsulfur.words import marked as _


class Outcome(StrEnum):
    """From best to worst. The words avoid "pass" and "fail", which belong to QA."""

    CONFORMS = "conforms"
    CONDITIONALLY_CONFORMS = "conditionally_conforms"
    UNDETERMINED = "undetermined"
    CONDITIONALLY_OUT = "conditionally_out"
    OUT = "out_of_specification"

    @property
    def label(self) -> str:
        return _WORDS[self][0]


_WORDS = {
    Outcome.CONFORMS: (_("Within specification"), _("The sample as tested conforms to {name}.")),
    Outcome.CONDITIONALLY_CONFORMS: (
        _("Conditionally within specification"),
        _("The sample as tested conditionally conforms to {name} ({LIMITS})."),
    ),
    Outcome.UNDETERMINED: (
        _("Cannot be judged"),
        _("The sample as tested cannot be judged against {name} ({LIMITS})."),
    ),
    Outcome.CONDITIONALLY_OUT: (
        _("Conditionally out of specification"),
        _("The sample as tested conditionally does not conform to {name} ({LIMITS})."),
    ),
    Outcome.OUT: (_("Out of specification"), _("The sample as tested does not conform to {name} ({LIMITS}).")),
}
_RANK = tuple(Outcome).index


@dataclass(frozen=True)
class Judgement:
    """One limit's outcome. Figures are in the limit's unit; `value` is None when nothing was quantified.

    `at_most` adds what could have gone unreported, and is None when nothing bounds the amount. `remark` is the
    part of the message that explains the outcome.
    """

    limit: Limit
    outcome: Outcome
    value: float | None
    expanded_uncertainty: float | None
    result_text: str
    message: str
    at_most: float | None
    remark: str


@dataclass(frozen=True)
class Conformity:
    outcome: Outcome
    judgements: tuple[Judgement, ...]
    statement: str


def judge(
    sample: Mapping[str, Any],
    specification: Specification,
    *,
    catalogue: Catalogue = COMPOUNDS,
    gas_g_mol: float | None = None,
) -> Conformity:
    """Judge one entry of an evaluation's `samples`. The outcome is that of the worst limit.

    `gas_g_mol` is the sample's, and serves a limit by mass that states none of its own.
    """
    amounts = [
        (limit, amount_of(replace(limit, gas_g_mol=limit.gas_g_mol or gas_g_mol), sample, catalogue))
        for limit in specification.limits
    ]
    judgements = tuple(_judge_limit(limit, amount, specification) for limit, amount in amounts)
    outcome = _worst(judgement.outcome for judgement in judgements)
    deciding = ", ".join(judgement.limit.label for judgement in judgements if judgement.outcome is outcome)
    finding = _WORDS[outcome][1].format(name=specification.name, LIMITS=deciding)
    statement = f"{finding} {specification.rule_statement}"
    missing = dict.fromkeys(term for _, amount in amounts for term in amount.missing_terms)
    if missing and specification.decision_rule == DecisionRule.GUARD_BAND:
        statement += " " + _(
            "The guard band is too narrow by these unknown terms of uncertainty: {MISSING}.", MISSING="; ".join(missing)
        )
    return Conformity(outcome, judgements, statement)


def _judge_limit(limit: Limit, amount: Amount, specification: Specification) -> Judgement:
    guarded = specification.decision_rule == DecisionRule.GUARD_BAND
    band = specification.guard_band_factor * (amount.uncertainty or 0) if guarded else 0.0
    bounds = [(Decimal(text), sign) for text, sign in ((limit.maximum, 1), (limit.minimum, -1)) if text]
    outcome = _worst(_against(bound, sign, amount, band, specification.comparison) for bound, sign in bounds)
    text = _result_text(amount, [bound for bound, _ in bounds], specification.comparison, limit.unit)
    hidden = limit.maximum is not None and to_decimal(amount.reporting_limit) > Decimal(limit.maximum)
    reason = ""
    if guarded and amount.uncertainty is None:
        outcome, reason = Outcome.UNDETERMINED, _("a guard band needs the result's uncertainty, which is not known")
    elif hidden and _RANK(outcome) <= _RANK(Outcome.UNDETERMINED):
        outcome, reason = Outcome.UNDETERMINED, _("the reporting limit is above the specification")
    elif outcome is Outcome.UNDETERMINED:
        reason = amount.why_unbounded or _("amounts below the reporting limit could decide it either way")
    elif outcome in (Outcome.CONDITIONALLY_CONFORMS, Outcome.CONDITIONALLY_OUT):
        reason = _("it is within the guard band of {band} {unit}", band=format_significant(band, 2), unit=limit.unit)
    message = _(
        "{ON}: {RESULT}, against {REQUIREMENT} ({BASIS}). {OUTCOME}",
        ON=limit.label,
        RESULT=text,
        REQUIREMENT=limit.requirement,
        BASIS=limit.basis,
        OUTCOME=outcome.label,
    )
    message += f": {reason}." if reason else "."
    message = f"{message} {amount.caveat}".rstrip()
    remark = f"{reason[0].upper()}{reason[1:]}. {amount.caveat}".strip() if reason else amount.caveat
    uncertainty, at_most = amount.uncertainty if amount.low else None, None if math.isinf(amount.high) else amount.high
    return Judgement(limit, outcome, amount.low or None, uncertainty, text, message, at_most, remark)


def _against(bound: Decimal, sign: int, amount: Amount, band: float, comparison: Comparison) -> Outcome:
    """Judge both ends of the amount and claim only what holds for both. `sign` is 1 for a maximum."""

    def meets(value: float) -> bool:
        if math.isinf(value):
            return sign < 0
        compared = round_to_place(value, _places(bound)) if comparison == Comparison.ROUNDING else to_decimal(value)
        return sign * (compared - bound) <= 0

    best, worst = (amount.low, amount.high)[::sign]
    if meets(worst):
        return Outcome.CONFORMS if meets(worst + sign * band) else Outcome.CONDITIONALLY_CONFORMS
    if meets(best):
        return Outcome.UNDETERMINED
    return Outcome.CONDITIONALLY_OUT if meets(best - sign * band) else Outcome.OUT


def _result_text(amount: Amount, bounds: list[Decimal], comparison: Comparison, unit: str) -> str:
    if not amount.low:
        return _("no result") if math.isinf(amount.high) else f"< {_beside(amount.high, bounds)} {unit}"
    if comparison == Comparison.ROUNDING:
        shown = " / ".join(dict.fromkeys(format_to_place(amount.low, _places(bound)) for bound in bounds[::-1]))
    else:
        shown = _beside(amount.low, bounds)
    return f"{'≥ ' if math.isinf(amount.high) else ''}{shown} {unit}"


def _beside(value: float, bounds: list[Decimal]) -> str:
    """Three figures, or as many more as it takes for 4.004 not to look like a limit of 4."""
    for digits in range(3, 15):
        text = format_significant(value, digits)
        if all(Decimal(text).compare(bound) == to_decimal(value).compare(bound) for bound in bounds):
            break
    return text


def _places(bound: Decimal) -> int:
    return -int(bound.as_tuple().exponent)


def _worst(outcomes: Iterable[Outcome]) -> Outcome:
    return max(outcomes, key=_RANK)
