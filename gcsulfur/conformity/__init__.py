"""Does a sample meet a specification? This is apart from whether its analysis passed QA."""

from gcsulfur.conformity._decision import Conformity, Judgement, Outcome, judge
from gcsulfur.conformity._specification import (
    EXAMPLE_SPECIFICATIONS,
    LIMIT_UNITS,
    Comparison,
    DecisionRule,
    Limit,
    Specification,
)

__all__ = [
    "EXAMPLE_SPECIFICATIONS",
    "LIMIT_UNITS",
    "Comparison",
    "Conformity",
    "DecisionRule",
    "Judgement",
    "Limit",
    "Outcome",
    "Specification",
    "judge",
]
