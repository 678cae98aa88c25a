"""A method's settings and retention table, checked and with every compound called by its code."""

from collections.abc import Mapping
from typing import Any, TypeVar

from gcsulfur.compounds import COMPOUNDS, Catalogue
from gcsulfur.errors import InputError
from gcsulfur.methods import METHODS, Limit, Method, Rule
from gcsulfur.run import Run, Settings
from gcsulfur.run._fields import did_you_mean
from gcsulfur.runfile._messages import at, validated
from gcsulfur.words import marked as _

_Value = TypeVar("_Value")
_ALL_RULES = {rule.key for method in METHODS.values() for rule in method.rules}


def method_named(code: object) -> Method:
    if isinstance(code, str) and code.upper() in METHODS:
        return METHODS[code.upper()]
    raise InputError(
        _("method: must be one of {methods}, not {code}", methods=", ".join(METHODS), code=repr(code)[:60])
    )


def code_of(name: str, catalogue: Catalogue, markers: tuple[str, ...] = ()) -> str:
    return name.strip().casefold() if name.strip().casefold() in markers else catalogue[name].code


def by_code(
    table: Mapping[str, _Value], catalogue: Catalogue, place: str, markers: tuple[str, ...] = ()
) -> dict[str, _Value]:
    coded: dict[str, _Value] = {}
    with at(place):
        for name, value in table.items():
            code = code_of(name, catalogue, markers)
            if code in coded:
                raise InputError(_("{code} is listed twice", code=code))
            coded[code] = value
    return coded


def parse_retention_table(table: Mapping[str, Any], catalogue: Catalogue = COMPOUNDS) -> dict[str, float]:
    """Compound → minutes, by code and in order of time. It may also give methane's time."""
    shell = {"format": "labsys-run/1", "method": "any", "injections": [], "retention_min": table}
    times = by_code(validated(Run, shell).retention_min, catalogue, "retention_min", ("methane",))
    return dict(sorted(times.items(), key=lambda item: (item[1], item[0])))


def parse_settings(method_code: str, document: Mapping[str, Any], catalogue: Catalogue = COMPOUNDS) -> Settings:
    """Lay a run file's `settings` over a method's defaults. Raises InputError naming the key at fault."""
    method = method_named(method_code)
    with at("settings"):
        if not isinstance(document, Mapping):
            raise InputError(_("must be an object of keys and values"))
        given = {key: value for key, value in document.items() if value is not None}
        settings = validated(Settings, {**method.default_settings(), **given})
        changes: dict[str, Any] = {
            key: by_code(getattr(settings, key), catalogue, key) for key in ("reporting_limits", "detection_limits")
        }
        for key in ("retention_reference", "borrow_from"):
            if name := getattr(settings, key):
                with at(key):
                    changes[key] = catalogue[name].code
        _check_choices(method, settings)
        _check_rules(method, settings)
        return settings.model_copy(update=changes)


def _check_choices(method: Method, settings: Settings) -> None:
    offered = {setting.key: dict(setting.choices) for setting in method.settings if setting.type == "choice"}
    for key, choices in {"response": {"linear": ""}, **offered}.items():
        if getattr(settings, key) not in (None, *choices):
            raise InputError(
                _(
                    "{key}: {method} allows {choices}, not {given!r}",
                    key=key,
                    method=method.code,
                    choices=", ".join(choices),
                    given=getattr(settings, key),
                )
            )


def _check_rules(method: Method, settings: Settings) -> None:
    """A rule that only another method has is let through, so that one list of rules can serve a whole laboratory."""
    for part, keys in (("rules", settings.rules), ("limits", settings.limits)):
        for key in keys:
            if key not in _ALL_RULES:
                raise InputError(_("{part}: unknown rule {key!r}", part=part, key=key) + did_you_mean(key, _ALL_RULES))
    for key, severity in settings.rules.items():
        if (rule := method.rule(key)) and rule.fixed and severity != rule.severity:
            raise InputError(_("rules, {key}: is always required", key=key))
    for key, limit in settings.limits.items():
        if rule := method.rule(key):
            with at(_("limits, {key}", key=key)):
                _check_limit(rule, limit)


def _check_limit(rule: Rule, limit: Limit) -> None:
    if rule.kind == "none":
        raise InputError(
            _("has no limit to set; use holding_hours") if rule.key == "holding_time" else _("has no limit to set")
        )
    if rule.kind == "between":
        if not isinstance(limit, tuple) or not 0 <= limit[0] <= limit[1]:
            raise InputError(_("must be two numbers from zero up, the lower first"))
    elif isinstance(limit, tuple) or limit < 0:
        raise InputError(_("must be one number, zero or above"))
