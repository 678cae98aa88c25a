"""The parts from which a method describes itself to pages and to the evaluation."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from gcsulfur.run import Role, Severity
from gcsulfur.words import marked as _

OURS = _("default of this software")
Limit = float | tuple[float, float]
# Relative slack, so that floating-point dust neither fails an exact 10.0 % nor passes a strict limit.
_DUST = 1e-9


def at_most(value: float, limit: float) -> bool:
    return value <= limit + _DUST * abs(limit)


def at_least(value: float, limit: float) -> bool:
    return value >= limit - _DUST * abs(limit)


@dataclass(frozen=True)
class Rule:
    """A check. `kind` says how its value meets its limit, and so which way is looser; `fixed` rules cannot be eased."""

    key: str
    title: str
    clause: str
    kind: Literal["max", "min", "within", "between", "none"] = "none"
    limit: Limit | None = None
    unit: str = ""
    severity: Severity = "required"
    strict: bool = False
    fixed: bool = False
    of_calibration: bool = False

    @property
    def from_standard(self) -> bool:
        """False for this software's own defaults: easing one of those is no modification of the method."""
        return self.clause != OURS

    @property
    def looser(self) -> Literal["higher", "lower", "wider"] | None:
        return {"max": "higher", "within": "higher", "min": "lower", "between": "wider"}.get(self.kind)  # type: ignore[return-value]

    def bounds(self, limit: Limit | None) -> tuple[float | None, float | None]:
        if limit is None or isinstance(limit, tuple):
            return limit or (None, None)
        return {"min": (limit, None), "within": (-limit, limit)}.get(self.kind, (None, limit))

    def admits(self, value: float, limit: Limit | None) -> bool:
        low, high = self.bounds(limit)
        if self.strict:
            return (low is None or not at_most(value, low)) and (high is None or not at_least(value, high))
        return (low is None or at_least(value, low)) and (high is None or at_most(value, high))

    def is_looser(self, limit: Limit) -> bool:
        (low, high), (own_low, own_high) = self.bounds(limit), self.bounds(self.limit)
        return (low is not None and own_low is not None and low < own_low) or (
            high is not None and own_high is not None and high > own_high
        )

    def describe(self, limit: Limit | None, unit: str | None = None) -> str:
        """A limit in words: "at most 5 %", "90 to 110 %"."""
        if limit is None:
            return ""
        unit = self.unit if unit is None else unit
        if isinstance(limit, tuple):
            return _("{low} to {HIGH}", low=f"{limit[0]:.7g}", HIGH=f"{limit[1]:.7g} {unit}".strip())
        if self.kind == "within":
            return _("within ±{LIMIT}", LIMIT=f"{limit:.4g} {unit}".strip())
        if self.kind == "min":
            words = _("above {LIMIT}") if self.strict else _("at least {LIMIT}")
        else:
            words = _("under {LIMIT}") if self.strict else _("at most {LIMIT}")
        return words.format(LIMIT=f"{limit:.5g} {unit}".strip())


@dataclass(frozen=True)
class Setting:
    """A key of the run file's `settings`. The three `per_` types are tables of numbers, by compound or by `choices`."""

    key: str
    label: str
    type: Literal["number", "integer", "boolean", "choice", "compound", "per_compound", "per_container", "per_choice"]
    default: Any = None
    unit: str = ""
    clause: str = ""
    choices: tuple[tuple[str, str], ...] = ()
    help: str = ""
    standard_choices: tuple[str, ...] | None = None  # any other choice is a modification
    higher_is_looser: bool = False


@dataclass(frozen=True)
class Field:
    """A number recorded on an injection, a vial or the run's `ambient`. Empty `roles` means all."""

    key: str
    label: str
    unit: str = ""
    roles: tuple[Role, ...] = ()
    required: bool = False
    help: str = ""


@dataclass(frozen=True)
class ReceiptItem:
    """Something to confirm on receipt, and what a certificate says when it is not so."""

    key: str
    label: str
    defect: str
    clause: str

    @property
    def qualifier(self) -> str:
        return f"{self.defect} ({self.clause})."


@dataclass(frozen=True)
class Container:
    key: str
    label: str
    holding_hours: float | None
    clause: str
    counted_from: Literal["collection", "receipt"] = "collection"
    transit_hours: float | None = None
    checklist: tuple[ReceiptItem, ...] = ()
    reusable: bool = False


@dataclass(frozen=True)
class Preset:
    """A starting point for a method version."""

    key: str
    label: str
    clause: str
    retention_min: Mapping[str, float] = field(default_factory=dict)
    settings: Mapping[str, Any] = field(default_factory=dict)
