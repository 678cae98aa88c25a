"""Turning findings into checks, under a method's rules and a laboratory's settings."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, cast

from gcsulfur._steps.working import shown, step
from gcsulfur.results import Check, Reference, Status, Step
from gcsulfur.run import Settings
from gcsulfur.words import marked as _
from gcsulfur.words import sentences

if TYPE_CHECKING:
    from gcsulfur.methods import Limit, Method, Rule


@dataclass(frozen=True)
class Judge:
    """Records checks of one rule on one subject. Under a method that lacks the rule, it records nothing."""

    method: "Method"
    settings: Settings
    checks: list[Check]
    rule: "Rule | None"
    own: bool = False  # the sample's own, not the run's
    subject: dict[str, Any] = field(default_factory=dict)

    @property
    def limit(self) -> "Limit | None":
        return self.method.limit(self.rule, self.settings) if self.rule else None

    @property
    def number(self) -> float:
        """The limit of a rule whose limit is one number."""
        return cast(float, self.limit)

    def about(self, **subject: Any) -> "Judge":
        return replace(self, subject={**self.subject, **subject})

    def admits(self, value: float) -> bool:
        return self.rule is None or self.rule.admits(value, self.limit)

    def against(self, limit: "Limit", unit: str, **changes: Any) -> "Judge":
        """The same rule, with a limit that was worked out for this subject."""
        if self.rule is None:
            return self
        settings = self.settings.model_copy(update={"limits": {}})
        return replace(self, settings=settings, rule=replace(self.rule, limit=limit, unit=unit, **changes))

    def measure(
        self,
        what: str,
        value: float,
        formula: str,
        numbers: str,
        remedy: str,
        references: Iterable[Reference] = (),
        *,
        unless: str = "",
        fault: str = "",
        earlier: Iterable[Step] = (),
    ) -> Check | None:
        """Judge a value. `unless` says why it is only shown; `fault` is a breach whatever the value."""
        if self.rule is None:
            return None
        working = [*earlier, step(what, formula, numbers, value, self.rule.unit, self.rule.clause, references)]
        # A near miss is shown with enough digits to be seen to miss.
        digits = next((n for n in range(4, 12) if self.admits(float(shown(value, n))) == self.admits(value)), 4)
        found = f"{shown(value, digits)} {self.rule.unit}".strip()
        if unless:
            return self.record(
                "skipped",
                _("{WHAT} is {FOUND}, and is not judged: {REASON}.", WHAT=what, FOUND=found, REASON=unless),
                value,
                working,
            )
        if fault:
            return self.breach(
                sentences(_("{WHAT} is {FOUND}, but {FAULT}.", WHAT=what, FOUND=found, FAULT=fault), remedy),
                value,
                working,
            )
        limit = self.rule.describe(self.limit)
        if self.admits(value):
            said = _("{WHAT} is {FOUND} ({LIMIT}).") if limit else _("{WHAT} is {FOUND}.")
            return self.record("pass", said.format(WHAT=what, FOUND=found, LIMIT=limit), value, working)
        return self.breach(
            sentences(_("{WHAT} is {FOUND}, and must be {LIMIT}.", WHAT=what, FOUND=found, LIMIT=limit), remedy),
            value,
            working,
        )

    def breach(self, message: str, value: float | None = None, working: Iterable[Step] = ()) -> Check | None:
        advisory = self.rule and self.method.severity(self.rule, self.settings) == "advisory"
        return self.record("warn" if advisory else "fail", message, value, working)

    def skip(self, message: str) -> Check | None:
        return self.record("skipped", message)

    def record(
        self, status: Status, message: str, value: float | None = None, working: Iterable[Step] = ()
    ) -> Check | None:
        if self.rule is None:
            return None
        if self.method.severity(self.rule, self.settings) == "off":
            status, message = "skipped", _("This rule is turned off in the method's settings.")
        limit = self.limit
        check = Check(
            rule=self.rule.key,
            title=self.rule.title,
            status=status,
            scope="sample" if self.own else "run",
            value=value,
            limit=list(limit) if isinstance(limit, tuple) else limit,
            limit_text=self.rule.describe(limit),
            unit=self.rule.unit,
            clause=self.rule.clause,
            message=message,
            working=list(working),
        )
        check.update({key: item for key, item in self.subject.items() if item is not None})  # type: ignore[typeddict-item]
        self.checks.append(check)
        return check


def is_breach(check: Check | None) -> bool:
    return check is not None and check["status"] in ("fail", "warn")
