"""What a method version holds: laying changes over it, and checking them with the evaluation's own reader."""

import re
from collections.abc import Mapping
from typing import Any

from django.utils.translation import gettext as _

from apps.core.refusals import Refusal
from apps.core.sentences import translated
from apps.core.words import storable
from gcsulfur.compounds import Catalogue
from gcsulfur.errors import InputError
from gcsulfur.methods import Method, Rule
from gcsulfur.peaks import IntegrationSettings
from gcsulfur.run import Settings
from gcsulfur.runfile import parse_retention_table, parse_settings

MAX_RETENTION_MIN = 1440
_EVERY_METHOD_HAS = ("integration", "rules", "limits")


def changed_settings(
    method: Method, before: Mapping[str, Any], settings: Mapping[str, Any], rules: Mapping[str, Any], known: Catalogue
) -> dict[str, Any]:
    """A key that is given replaces the one before, and null returns it to the default."""
    offered = [*(setting.key for setting in method.settings), *_EVERY_METHOD_HAS]
    for key in settings:
        if key not in offered:
            message = _("%(method)s has no such setting. It has: %(known)s.")
            raise _fault(f"settings.{key}", message % {"method": method.code, "known": ", ".join(offered)})
    checked = _checked(method, {**before, **settings}, known)
    return _checked(method, _with_rules(method, checked, rules), known) if rules else checked


def checked_retention(table: Mapping[str, Any], known: Catalogue) -> dict[str, float]:
    try:
        times = parse_retention_table(table, known)
    except InputError as error:
        raise _fault("retention_min", translated(str(error).removeprefix("retention_min").lstrip(":, "))) from None
    for code, minutes in times.items():
        if minutes > MAX_RETENTION_MIN:
            raise _fault("retention_min", _("%s would elute after more than a day. Give its time in minutes.") % code)
    return times


def require_consistent(settings: Mapping[str, Any], retention_min: Mapping[str, float]) -> None:
    if (reference := settings.get("retention_reference")) and reference not in retention_min:
        raise _fault("settings.retention_reference", _("%s is not in the retention table.") % reference)


def _checked(method: Method, document: Mapping[str, Any], known: Catalogue) -> dict[str, Any]:
    try:
        parsed = parse_settings(method.code, document, known)
    except InputError as error:
        raise _placed(str(error)) from None
    for key in (*parsed.rules, *parsed.limits):
        _rule(method, key)
    return _written_out(method, parsed)


def _written_out(method: Method, parsed: Settings) -> dict[str, Any]:
    """One spelling for one meaning, so that two versions can be compared."""
    values, written = parsed.model_dump(mode="json"), {}
    for setting in method.settings:
        value = values[setting.key]
        if isinstance(value, dict):
            value = {**(setting.default or {}), **value}
            if setting.choices and (foreign := value.keys() - dict(setting.choices).keys()):
                raise _fault(f"settings.{setting.key}", _("“%s” does not apply to this method.") % min(foreign))
            value = {key: float(number) for key, number in sorted(value.items())}
        if value not in (None, {}):
            written[setting.key] = value
    departures = {
        "integration": (parsed.integration or IntegrationSettings()).model_dump(mode="json", exclude_defaults=True),
        "rules": {r.key: parsed.rules[r.key] for r in method.rules if method.severity(r, parsed) != r.severity},
        "limits": {r.key: values["limits"][r.key] for r in method.rules if method.limit(r, parsed) != r.limit},
    }
    return written | {key: part for key, part in departures.items() if part}


def _with_rules(method: Method, settings: dict[str, Any], rules: Mapping[str, Any]) -> dict[str, Any]:
    parts = {"severity": dict(settings.get("rules", {})), "limit": dict(settings.get("limits", {}))}
    for key, given in rules.items():
        rule = _rule(method, key)
        standard = {"severity": rule.severity, "limit": rule.limit}
        change = standard if given is None else {"severity": given} if isinstance(given, str) else given
        if not isinstance(change, Mapping) or change.keys() - parts.keys():
            raise _fault(f"rules.{key}", _("Give a “severity”, a “limit” or both."))
        for part, value in change.items():
            parts[part][key] = value
    severities, limits = ({k: v for k, v in part.items() if v is not None} for part in parts.values())
    return {**settings, "rules": severities, "limits": limits}


def _rule(method: Method, key: str) -> Rule:
    if rule := method.rule(key):
        return rule
    message = _("%(method)s has no such rule. It has: %(known)s.")
    known = ", ".join(rule.key for rule in method.rules)
    raise _fault(f"rules.{key}", message % {"method": method.code, "known": known})


def _placed(message: str) -> Refusal:
    """The reader says `settings: limits, spike: must be…`; a form wants the field apart from the cause."""
    text = message.removeprefix("settings: ")
    if found := re.fullmatch(r"(?:rules|limits), (\w+)[^:]*: (.*)", text, re.DOTALL):
        return _fault(f"rules.{found[1]}", translated(found[2]))
    if found := re.fullmatch(r"(\w+)[:,] (.*)", text, re.DOTALL):
        return _fault(f"settings.{found[1]}", translated(found[2]))
    return _fault("settings", translated(text))


def _fault(field: str, cause: str) -> Refusal:
    sentence = f"It {cause}" if cause.startswith(("must ", "is ", "has ", "may ")) else cause
    return Refusal.invalid(storable(field)[:80], storable(sentence) + ("" if sentence.endswith((".", "?")) else "."))
