import json
from collections.abc import Iterable, Mapping
from typing import Any

from django.utils.translation import gettext as _

from apps.accounts.models import User
from apps.core import records
from apps.core.models import Record
from apps.core.refusals import Refusal, require_reason
from apps.core.roles import SUPERVISORS
from apps.core.transactions import service
from apps.instruments.models import Instrument
from apps.methods import content, presets, wording
from apps.methods.models import MethodVersion
from apps.methods.queries import catalogue, require_current
from gcsulfur.methods import METHODS

Keys = Mapping[str, Any]


@service(SUPERVISORS)
def create_method_version(
    *,
    actor: User,
    instrument: Instrument,
    method: str,
    preset: str = "",
    name: str = "",
    settings: Keys | None = None,
    retention_min: Keys | None = None,
    rules: Keys | None = None,
    reason: str = "",
) -> MethodVersion:
    """Start from a preset. Where the instrument already has the method, this replaces it, and needs a reason."""
    if method not in METHODS:
        raise Refusal.invalid("method", _("Choose one of %s.") % ", ".join(METHODS))
    definition, known = METHODS[method], catalogue()
    previous = MethodVersion.objects.filter(instrument=instrument, method=method).order_by("version").last()
    if previous and previous.is_current and not reason.strip():
        message = _("%s is in use. Revise that, or give a reason to start again from a preset.") % previous
        raise Refusal.invalid("reason", message)
    start = presets.chosen(definition, preset, instrument)
    version = MethodVersion(instrument=instrument, method=method, preset=start.key, name=name, previous=previous)
    before = presets.starting_settings(definition, start, instrument)
    return _store(
        actor,
        version,
        content.changed_settings(definition, before, settings or {}, rules or {}, known),
        content.checked_retention(start.retention_min if retention_min is None else retention_min, known),
        reason,
    )


@service(SUPERVISORS)
def revise_method_version(
    *,
    actor: User,
    method_version: MethodVersion,
    reason: str,
    name: str | None = None,
    settings: Keys | None = None,
    retention_min: Keys | None = None,
    rules: Keys | None = None,
    about: Iterable[Record] = (),
) -> MethodVersion:
    """The next version. Settings and rules that are not named stay; a retention table replaces the whole table."""
    before, known = method_version, catalogue()
    require_current(before)
    require_reason(reason)
    version = MethodVersion(instrument=before.instrument, method=before.method, preset=before.preset, previous=before)
    version.name = before.name if name is None else name
    return _store(
        actor,
        version,
        content.changed_settings(before.definition, before.settings, settings or {}, rules or {}, known),
        content.checked_retention(before.retention_min if retention_min is None else retention_min, known),
        reason,
        about,
    )


@service(SUPERVISORS)
def adopt_retention_times(
    *, actor: User, method_version: MethodVersion, retention_min: Keys, reason: str, about: Iterable[Record] = ()
) -> MethodVersion:
    """The next version with these times, to 0.001 min. Compounds that are not named keep theirs."""
    found = content.checked_retention(retention_min, catalogue())
    times = method_version.retention_min | {code: round(minutes, 3) for code, minutes in found.items()}
    return revise_method_version(
        actor=actor, method_version=method_version, retention_min=times, reason=reason, about=about
    )


@service(SUPERVISORS)
def adopt_detection_limits(
    *, actor: User, method_version: MethodVersion, detection_limits: Keys, reason: str, about: Iterable[Record] = ()
) -> MethodVersion:
    """The next version with these limits, in the method's unit. Compounds that are not named keep theirs."""
    found = content.changed_settings(
        method_version.definition, {}, {"detection_limits": detection_limits}, {}, catalogue()
    )
    limits = method_version.parsed_settings.detection_limits | found.get("detection_limits", {})
    return revise_method_version(
        actor=actor, method_version=method_version, settings={"detection_limits": limits}, reason=reason, about=about
    )


@service(SUPERVISORS)
def retire_method_version(*, actor: User, method_version: MethodVersion, reason: str) -> MethodVersion:
    require_current(method_version)
    require_reason(reason)
    return records.change(
        actor,
        method_version,
        "method_version.retired",
        _("Retired %s.") % method_version,
        {"status": MethodVersion.Status.RETIRED},
        about=[method_version.instrument],
        reason=reason,
    )


def _store(
    actor: User,
    version: MethodVersion,
    settings: Keys,
    retention_min: Mapping[str, float],
    reason: str,
    about: Iterable[Record] = (),
) -> MethodVersion:
    content.require_consistent(settings, retention_min)
    previous = version.previous
    version.settings_text, version.retention_text = json.dumps(settings), json.dumps(retention_min)
    version.version, version.reason, version.author = previous.version + 1 if previous else 1, reason, actor
    changes = wording.differences(previous, version) if previous else wording.departures(version)
    if previous and previous.is_current:
        if not changes:
            raise Refusal("unchanged", _("Nothing differs from %s.") % previous, _("No new version was made."))
        summary = _("%(old)s was superseded by version %(new)d.") % {"old": previous, "new": version.version}
        superseded = {"status": MethodVersion.Status.SUPERSEDED}
        records.change(actor, previous, "method_version.superseded", summary, superseded, reason=reason)
    return records.add(
        actor,
        version,
        "method_version.created",
        _("Put %s into use.") % version,
        about=[version.instrument, *about],
        changes=changes,
        reason=reason,
    )
