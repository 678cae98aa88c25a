"""A method version in a person's words: each value beside the standard's, and what differs between two versions."""

import json
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from apps.core.audit import Change
from apps.core.sentences import translated
from apps.core.web.columns import as_text
from apps.methods.models import MethodVersion
from gcsulfur.methods import INTEGRATION, Limit, Rule, Setting
from gcsulfur.peaks import IntegrationSettings, TimedEvent

SEVERITIES = {"required": _("Required"), "advisory": _("Advisory"), "off": _("Off")}
EVENTS = {"off": _("Integration off"), "split": _("Forced split"), "skim": _("Skim riders")}


@dataclass(frozen=True)
class Line:
    key: str
    label: str
    value: str
    default: str
    clause: str = ""


@dataclass(frozen=True)
class CompoundLine:
    code: str
    rt_min: float | None
    reporting_limit: float | None
    detection_limit: float | None


def value_text(setting: Setting, value: Any) -> str:
    if value is None:
        return ""
    if setting.type == "choice":
        return translated(dict(setting.choices)[value])
    return f"{as_text(value)} {translated(setting.unit)}".strip()


def limit_text(rule: Rule, limit: Limit | None) -> str:
    """Unlike a check's message, this rounds nothing: two limits that differ must read differently."""
    if limit is None:
        return ""
    if isinstance(limit, tuple):
        words = gettext("%(low)s to %(high)s") % {"low": as_text(float(limit[0])), "high": as_text(float(limit[1]))}
    else:
        words = f"{comparison_text(rule)} {as_text(float(limit))}".replace("± ", "±")
    return f"{words} {translated(rule.unit)}".strip()


def comparison_text(rule: Rule) -> str:
    return {
        "within": gettext("within ±"),
        "min": gettext("above") if rule.strict else gettext("at least"),
        "max": gettext("under") if rule.strict else gettext("at most"),
    }.get(rule.kind, "")


def rule_text(rule: Rule, severity: str, limit: Limit | None) -> str:
    return ", ".join(filter(None, (str(SEVERITIES[severity]), limit_text(rule, limit))))


def setting_lines(version: MethodVersion) -> Iterator[Line]:
    values = version.settings
    for setting in version.definition.settings:
        if setting.type in ("per_container", "per_choice"):
            for key, label in setting.choices:
                value, default = ((table or {}).get(key) for table in (values.get(setting.key), setting.default))
                yield _line(
                    setting, value, default, f"{translated(setting.label)}: {translated(label[:1].lower() + label[1:])}"
                )
        elif setting.type != "per_compound":
            yield _line(setting, values.get(setting.key), setting.default, translated(setting.label))


def integration_lines(version: MethodVersion) -> Iterator[Line]:
    chosen = version.parsed_settings.integration or IntegrationSettings()
    for setting in INTEGRATION:
        yield _line(setting, getattr(chosen, setting.key), setting.default, translated(setting.label))
    yield Line("events", gettext("Timed events"), "; ".join(map(_event_text, chosen.events)), "")


def rule_lines(version: MethodVersion) -> Iterator[Line]:
    method, settings = version.definition, version.parsed_settings
    for rule in method.rules:
        used = rule_text(rule, method.severity(rule, settings), method.limit(rule, settings))
        default = rule_text(rule, rule.severity, rule.limit)
        yield Line(rule.key, translated(rule.title), used, default, translated(rule.clause))


def compound_lines(version: MethodVersion) -> list[CompoundLine]:
    settings = version.parsed_settings
    tables = (version.retention_min, settings.reporting_limits, settings.detection_limits)
    codes = dict.fromkeys(code for table in tables for code in table)
    return [CompoundLine(code, *(table.get(code) for table in tables)) for code in codes]


def differences(before: MethodVersion, after: MethodVersion) -> list[Change]:
    old, new = _in_words(before), _in_words(after)
    changes = (Change(label, old.get(label, ""), new.get(label, "")) for label in {**new, **old})
    return [change for change in changes if change.old != change.new]


def departures(version: MethodVersion) -> list[Change]:
    """What a first version holds beyond the method's defaults."""
    blank = MethodVersion(method=version.method, name=version.name, retention_text="{}")
    blank.settings_text = json.dumps(version.definition.default_settings())
    return differences(blank, version)


def _in_words(version: MethodVersion) -> Mapping[str, str]:
    lines = (*setting_lines(version), *integration_lines(version), *rule_lines(version))
    words = {gettext("Name"): version.name, **{line.label: line.value for line in lines}}
    settings, unit = version.parsed_settings, version.definition.unit
    for label, table, table_unit in (
        (gettext("Retention time of %s"), version.retention_min, "min"),
        (gettext("Reporting limit of %s"), settings.reporting_limits, unit),
        (gettext("Detection limit of %s"), settings.detection_limits, unit),
    ):
        words.update({label % code: f"{as_text(value)} {table_unit}" for code, value in table.items()})
    return words


def _line(setting: Setting, value: Any, default: Any, label: str) -> Line:
    return Line(
        setting.key, label, value_text(setting, value), value_text(setting, default), translated(setting.clause)
    )


def _event_text(event: TimedEvent) -> str:
    if event.action == "split":
        pattern = gettext("%(action)s at %(start)s min")
    elif event.end_min is None:
        pattern = gettext("%(action)s from %(start)s min on")
    else:
        pattern = gettext("%(action)s from %(start)s to %(end)s min")
    return pattern % {"action": EVENTS[event.action], "start": as_text(event.start_min), "end": as_text(event.end_min)}
