"""The page on which a version is revised, built from what its method says of itself."""

from dataclasses import asdict
from typing import Any

from django.utils.translation import gettext as _
from rest_framework import serializers

from apps.core.refusals import Refusal
from apps.core.sentences import compound_name, translated
from apps.core.web import Input, Number, Rows
from apps.methods import wording
from apps.methods.models import MethodVersion
from apps.methods.queries import catalogue
from apps.methods.serializers.fields import compound_field
from gcsulfur.compounds import Catalogue
from gcsulfur.errors import InputError
from gcsulfur.methods import INTEGRATION, Method, Rule, Setting
from gcsulfur.peaks import IntegrationSettings

_MARKER = "methane"
_TABLES = ("per_container", "per_choice")
_OPTIONAL: dict[str, Any] = {"required": False, "allow_null": True}


def fields_for(method: Method) -> dict[str, Any]:
    known = catalogue()
    settings = {s.key: _setting_field(s, known) for s in method.settings if s.type != "per_compound"}
    integration = {setting.key: _setting_field(setting, known) for setting in INTEGRATION}
    rules = {rule.key: _rule_group(rule) for rule in method.rules if not rule.fixed}
    return {
        "settings": _group(settings)(label=_("Settings")),
        "retention_min": _compound_rows(method, known),
        "integration": _group(integration)(label=_("Integration")),
        "events": _event_rows(),
        "rules": _group(rules)(label=_("Rules")),
    }


def starting_values(version: MethodVersion, _actor: object = None) -> dict[str, Any]:
    method, settings = version.definition, version.parsed_settings
    integration = (settings.integration or IntegrationSettings()).model_dump(mode="json")
    rules = {}
    for rule in method.rules:
        limit = method.limit(rule, settings)
        limits = {"low": limit[0], "high": limit[1]} if isinstance(limit, tuple) else {"limit": limit}
        rules[rule.key] = {"severity": method.severity(rule, settings), **limits}
    return {
        "name": version.name,
        "settings": version.settings,
        "retention_min": [asdict(line) for line in wording.compound_lines(version)],
        "integration": integration,
        "events": integration["events"],
        "rules": rules,
    }


def content_of(method: Method, entered: dict[str, Any]) -> dict[str, Any]:
    """What was entered, as the API would have been given it."""
    settings = {key: _filled(value) if isinstance(value, dict) else value for key, value in entered["settings"].items()}
    columns = _compound_columns(entered["retention_min"])
    settings["reporting_limits"], settings["detection_limits"] = columns["reporting_limit"], columns["detection_limit"]
    settings["integration"] = _integration(_filled(entered["integration"]), entered["events"])
    rules = {
        rule.key: _rule_change(rule, entered["rules"][rule.key])
        for rule in method.rules
        if rule.key in entered["rules"]
    }
    return {"settings": settings, "retention_min": columns["rt_min"], "rules": rules}


def _group(fields: dict[str, Any]) -> type[Input]:
    return type("Group", (Input,), fields)


def _filled(values: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in values.items() if value is not None}


def _setting_field(setting: Setting, known: Catalogue) -> Any:
    style = {"unit": translated(setting.unit), "clause": translated(setting.clause)}
    described: dict[str, Any] = {"label": translated(setting.label), "help_text": translated(setting.help)}
    if setting.type in _TABLES:
        defaults = setting.default or {}
        parts = {
            key: Number(
                label=translated(label),
                positive=setting.type == "per_container",
                style={**style, "default": wording.value_text(setting, defaults.get(key))},
                **_OPTIONAL,
            )
            for key, label in setting.choices
        }
        return _group(parts)(**described)
    options: dict[str, Any] = {**described, "style": {**style, "default": wording.value_text(setting, setting.default)}}
    if setting.type == "boolean":
        return serializers.BooleanField(**options)
    if setting.type in ("choice", "compound"):
        choices = [(value, translated(label)) for value, label in setting.choices] or sorted(
            ((c.code, f"{c.code} ({compound_name(c.name)})") for c in known), key=lambda c: c[0].lower()
        )
        return serializers.ChoiceField(choices, **options, **({} if setting.default else _OPTIONAL))
    return (serializers.IntegerField if setting.type == "integer" else Number)(**options, **_OPTIONAL)


def _rule_group(rule: Rule) -> Input:
    labels = {"none": {}, "between": {"low": _("%s: lower limit"), "high": _("%s: upper limit")}}
    limits, title = labels.get(rule.kind, {"limit": _("%s: limit")}), translated(rule.title)
    fields = {
        "severity": serializers.ChoiceField(list(wording.SEVERITIES.items()), label=_("%s: severity") % title),
        **{name: Number(label=label % title, **_OPTIONAL) for name, label in limits.items()},
    }
    style = {
        "unit": translated(rule.unit),
        "clause": translated(rule.clause),
        "comparison": wording.comparison_text(rule),
        "default": wording.rule_text(rule, rule.severity, rule.limit),
    }
    return _group(fields)(label=title, style=style)


def _rule_change(rule: Rule, entered: dict[str, Any]) -> dict[str, Any]:
    limit = entered.get("limit")
    if isinstance(rule.limit, tuple):
        ends = (entered.get("low"), entered.get("high"))
        limit = [standard if end is None else end for end, standard in zip(ends, rule.limit, strict=True)]
    return {"severity": entered["severity"], "limit": limit}


def _compound_rows(method: Method, known: Catalogue) -> Rows:
    codes = [*(method.analytes or (compound.code for compound in known)), _MARKER]
    row = {
        "code": compound_field(style={"suggestions": codes}),
        "rt_min": Number(label=_("Retention time (min)"), positive=True, **_OPTIONAL),
        "reporting_limit": Number(label=_("Own reporting limit (%s)") % method.unit, positive=True, **_OPTIONAL),
        "detection_limit": Number(label=_("Detection limit (%s)") % method.unit, positive=True, **_OPTIONAL),
    }
    note = _(
        "Name a compound by code, name or CAS number. One without a reporting limit of its own has the general one."
    )
    return Rows(_group(row), label=_("Retention table and limits"), help_text=note, max_length=500, required=False)


def _compound_columns(rows: list[dict[str, Any]]) -> dict[str, dict[str, float]]:
    known, seen, faults = catalogue(), set(), {}
    columns: dict[str, dict[str, float]] = {"rt_min": {}, "reporting_limit": {}, "detection_limit": {}}
    for number, row in enumerate(rows):
        place, values = f"retention_min[{number}].code", _filled({name: row.get(name) for name in columns})
        try:
            code = _MARKER if row["code"].casefold() == _MARKER else known[row["code"]].code
        except InputError as error:
            faults[place] = [translated(str(error))]
            continue
        if code in seen:
            faults[place] = [_("%s is listed twice.") % code]
        elif not values:
            faults[place] = [_("Give %s a time or a limit, or remove the row.") % code]
        elif code == _MARKER and values.keys() != {"rt_min"}:
            faults[place] = [_("Methane is only a marker: it takes a time and no limit.")]
        seen.add(code)
        for name, value in values.items():
            columns[name][code] = value
    if faults:
        raise Refusal.invalid_fields(faults)
    return columns


def _event_rows() -> Rows:
    row = {
        "action": serializers.ChoiceField(list(wording.EVENTS.items()), label=_("Event")),
        "start_min": Number(label=_("At or from (min)"), min_value=0),
        "end_min": Number(label=_("Until (min)"), **_OPTIONAL),
    }
    note = _("A forced split has one time. The others last to the end of the trace unless they are given an end.")
    return Rows(_group(row), label=_("Timed events"), help_text=note, max_length=200, required=False)


def _integration(thresholds: dict[str, Any], events: list[dict[str, Any]]) -> dict[str, Any]:
    """The integrator's own reader would refuse these too, but could not point at the field."""
    faults = {}
    for key, value in thresholds.items():
        try:
            IntegrationSettings.from_json({key: value})
        except InputError as error:
            faults[f"integration.{key}"] = [_("It %s.") % str(error).rpartition(": ")[2].removeprefix("Input ")]
    if thresholds.get("max_width_min", float("inf")) <= thresholds.get("min_width_min", 0):
        faults["integration.max_width_min"] = [_("It must be more than the least width.")]
    for number, event in enumerate(events):
        if (end := event.get("end_min")) is not None and event["action"] == "split":
            faults[f"events[{number}].end_min"] = [_("A forced split has no end.")]
        elif end is not None and end <= event["start_min"]:
            faults[f"events[{number}].end_min"] = [_("It must be later than the start.")]
    if faults:
        raise Refusal.invalid_fields(faults)
    return {**thresholds, "events": [_filled(event) for event in events]}
