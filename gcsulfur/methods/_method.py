from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal

from gcsulfur.methods._parts import Container, Field, Limit, Preset, Rule, Setting
from gcsulfur.results import Modification
from gcsulfur.run import Role, Settings, Severity
from gcsulfur.words import marked as _

if TYPE_CHECKING:
    from gcsulfur._steps.day import Day

_SEVERITIES = {"required": _("required"), "advisory": _("advisory"), "off": _("not checked")}


@dataclass(frozen=True)
class Plan:
    """What a proposed sequence is to hold."""

    samples: Sequence[str]
    standard: str
    levels: int  # 0 when an existing calibration is used
    settings: Settings


@dataclass(frozen=True)
class Method:
    """A test method: what pages need to know of it, and the steps that evaluate its runs."""

    code: str
    title: str
    edition: str
    unit: str
    units: tuple[str, ...]  # that a result can be stated in
    matrix: str
    containers: tuple[Container, ...]
    roles: tuple[Role, ...]
    injection_fields: tuple[Field, ...]
    run_fields: tuple[Field, ...]
    settings: tuple[Setting, ...]
    rules: tuple[Rule, ...]
    presets: tuple[Preset, ...]  # the first gives the retention table of a run that has none
    standard_units: tuple[str, ...]
    propose: Callable[[Plan], list[dict[str, Any]]]
    steps: tuple[Callable[["Day"], None], ...]
    vial_fields: tuple[Field, ...] = ()
    analytes: tuple[str, ...] = ()  # empty: every sulfur compound
    reports_total: bool = True
    certifies_cylinder: bool = False
    offers_levels: bool = True  # a calibration may have several levels
    reuses_calibration: bool = True
    basis: Literal["as the compound", "as H2S"] = _("as the compound")
    gas_g_mol: float | None = None  # of the sample, where the method fixes it
    limit_unit: str = "pg S"  # of the general reporting limit and of the scope
    reference_compound: str | None = None  # that the others' responses are compared with
    factor_as_sulfur: bool = False  # F is per sulfur atom, not per molecule
    last_replicates: int | None = None  # earlier injections of a level only condition the system
    flame_photometric: bool = False  # only there can one compound give an M-shaped peak
    flags_tentative: bool = False
    factor_clause: str = ""
    result_clause: str = ""

    @property
    def uses_vials(self) -> bool:
        return bool(self.vial_fields)

    @cached_property
    def _rules_by_key(self) -> dict[str, Rule]:
        return {rule.key: rule for rule in self.rules}

    def rule(self, key: str) -> Rule | None:
        return self._rules_by_key.get(key)

    def container(self, key: str | None) -> Container | None:
        return next((container for container in self.containers if container.key == key), None)

    def default_settings(self) -> dict[str, Any]:
        return {
            setting.key: dict(setting.default) if isinstance(setting.default, Mapping) else setting.default
            for setting in self.settings
            if setting.default is not None
        }

    def sequence(
        self,
        samples: Sequence[str],
        standard: str,
        *,
        levels: int = 1,
        existing_calibration: bool = False,
        settings: Settings | None = None,
    ) -> list[dict[str, Any]]:
        """A day's injections in order, each in the run file's keys."""
        settings = settings or Settings.model_validate(self.default_settings())
        if settings.response != "linear" and not (settings.response == "power" and settings.exponent):
            levels = max(levels, 3)
        if existing_calibration and self.reuses_calibration:
            levels = 0
        return self.propose(Plan(samples, standard, levels, settings))

    def holding_hours(self, container: str | None, settings: Settings | None = None) -> float | None:
        """The holding time of a container. One that the method does not name gets the shortest."""
        hours = {kind.key: kind.holding_hours for kind in self.containers}
        hours.update(settings.holding_hours.items() if settings else ())
        if container in hours:
            return hours[container]
        return min((limit for limit in hours.values() if limit is not None), default=None)

    def severity(self, rule: Rule, settings: Settings) -> Severity:
        return rule.severity if rule.fixed else settings.rules.get(rule.key, rule.severity)

    def limit(self, rule: Rule, settings: Settings) -> Limit | None:
        return settings.limits.get(rule.key, rule.limit)

    def modifications(self, settings: Settings) -> list[Modification]:
        """Where these settings ask less than the standard does."""
        found: list[Modification] = []

        def note(key: str, title: str, standard: str, used: str, clause: str) -> None:
            message = _(
                "{TITLE}: {USED}, in place of {STANDARD} ({CLAUSE}).",
                TITLE=title,
                USED=used,
                STANDARD=standard,
                CLAUSE=clause,
            )
            found.append(
                Modification(key=key, title=title, standard=standard, used=used, clause=clause, message=message)
            )

        strictness = ("off", "advisory", "required")
        for rule in self.rules:
            if not rule.from_standard:
                continue
            severity, limit = self.severity(rule, settings), self.limit(rule, settings)
            if strictness.index(severity) < strictness.index(rule.severity):
                note(rule.key, rule.title, _SEVERITIES[rule.severity], _SEVERITIES[severity], rule.clause)
            if severity != "off" and limit is not None and rule.is_looser(limit):
                note(rule.key, rule.title, rule.describe(rule.limit), rule.describe(limit), rule.clause)
        for container in self.containers:
            hours = self.holding_hours(container.key, settings)
            if hours and container.holding_hours and hours > container.holding_hours:
                title = _("Holding time ({CONTAINER})", CONTAINER=container.label.lower())
                note("holding_hours", title, f"{container.holding_hours:g} h", f"{hours:g} h", container.clause)
        for setting in self.settings:
            value, labels = getattr(settings, setting.key), dict(setting.choices)
            if setting.standard_choices and value not in setting.standard_choices:
                note(setting.key, setting.label, labels[setting.default].lower(), labels[value].lower(), setting.clause)
            if setting.higher_is_looser and value > setting.default:
                standard, used = (f"{number:g} {setting.unit}" for number in (setting.default, value))
                note(setting.key, setting.label, standard, used, setting.clause)
        return found
