"""An analyst's corrections to a chromatogram's peaks."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext as _

from apps.accounts.models import User
from apps.chromatograms import integrating
from apps.chromatograms.models import Chromatogram, Integration
from apps.chromatograms.traces import require_trace
from apps.chromatograms.usage import Usage, usage_of
from apps.core import audit, records
from apps.core.refusals import Refusal, require_reason
from apps.core.roles import BENCH
from apps.core.transactions import service
from apps.methods.queries import peak_name
from gcsulfur import peaks


@dataclass(frozen=True)
class Draft:
    """Corrections worked out but not saved. `corrections` are all of them, from the integrator's own peaks on."""

    replaces: Integration
    corrections: list[dict[str, Any]]
    outcome: peaks.Integration


def require_correctable(*, actor: User, chromatogram: Chromatogram) -> Usage:
    usage = usage_of(chromatogram, brief=True)
    if usage is None:
        raise Refusal("not_in_a_run", _("Peaks are corrected once the chromatogram is in a run."))
    if usage.locked:
        raise usage.locked
    if not chromatogram.has_trace:
        raise Refusal("no_trace", _("This is a peak table, with no trace to integrate."))
    if usage.method_version.parsed_settings.areas == "vendor":
        message = _("This method version uses the areas from the instrument's own software.")
        raise Refusal("vendor_areas", message, _("Correct the peaks there, and upload the new export."))
    return usage


def draft(chromatogram: Chromatogram, usage: Usage, corrections: object, *, start_over: bool = False) -> Draft:
    current = integrating.ensure_integrated(chromatogram, usage.method_version)
    added = [_with_compound_code(correction.to_json()) for correction in peaks.parse_corrections(corrections)]
    everything = added if start_over else [*current.corrections, *added]
    automatic = integrating.automatic_version(current).sulfur
    assert automatic is not None
    trace, settings = require_trace(chromatogram, chromatogram.channel), integrating.settings_of(usage.method_version)
    return Draft(current, everything, peaks.apply_corrections(trace, automatic, everything, settings))


def work_out(
    *, actor: User, chromatogram: Chromatogram, corrections: object, start_over: bool = False, **others: Any
) -> dict[str, Any]:
    usage = require_correctable(actor=actor, chromatogram=chromatogram)
    drafted = draft(chromatogram, usage, corrections, start_over=start_over)
    return {**others, "actor": actor, "chromatogram": chromatogram, "drafted": drafted}


@service(BENCH)
def save_correction(*, actor: User, chromatogram: Chromatogram, drafted: Draft, reason: str) -> Chromatogram:
    usage = require_correctable(actor=actor, chromatogram=chromatogram)
    before = drafted.replaces
    if integrating.current_integrations([chromatogram], usage.method_version).get(chromatogram.pk) != before:
        raise Refusal("stale", _("Someone else has just changed these peaks."), _("Look at them again."))
    if drafted.corrections == before.corrections:
        raise Refusal("no_change", _("Nothing was corrected."), _("Move, add or rename a peak first."), status=400)
    require_reason(reason, _("Say why the peaks were corrected."))
    after = Integration(
        chromatogram=chromatogram,
        recipe_json=before.recipe_json,
        corrections_json=json.dumps(drafted.corrections),
        sulfur_json=json.dumps(drafted.outcome.to_json()),
        hydrocarbon_json=before.hydrocarbon_json,
        author=actor,
        reason=reason,
    )
    integrating.add_version(after)
    changes = [audit.Change(_("Peak"), _in_words(old), _in_words(new)) for old, new in changed_peaks(before, after)]
    summary = _("Corrected the peaks of %s") % chromatogram
    return records.change(
        actor, chromatogram, "chromatogram.corrected", summary, about=[usage.run], changes=changes, reason=reason
    )


def correct_peaks(
    *, actor: User, chromatogram: Chromatogram, corrections: Sequence[Any], reason: str, start_over: bool = False
) -> Chromatogram:
    arguments = work_out(actor=actor, chromatogram=chromatogram, corrections=corrections, start_over=start_over)
    return save_correction(**arguments, reason=reason)


@service(BENCH)
def choose_channels(
    *, actor: User, chromatogram: Chromatogram, channel: str, reason: str, hydrocarbon_channel: str = ""
) -> Chromatogram:
    usage = usage_of(chromatogram, brief=True)
    if usage and usage.locked:
        raise usage.locked
    names = [each["name"] for each in chromatogram.channels]
    if channel not in names:
        raise Refusal.invalid("channel", _("The file has no such channel."))
    if hydrocarbon_channel and (hydrocarbon_channel not in names or hydrocarbon_channel == channel):
        raise Refusal.invalid("hydrocarbon_channel", _("Choose another of the file's channels, or none."))
    values = {"channel": channel, "hydrocarbon_channel": hydrocarbon_channel}
    summary, about = _("Chose the channels of %s") % chromatogram, [usage.run] if usage else []
    return records.change(actor, chromatogram, "chromatogram.corrected", summary, values, about=about, reason=reason)


def changed_peaks(before: Integration, after: Integration) -> list[tuple[peaks.Peak | None, peaks.Peak | None]]:
    """Pairs of old and new peak, in order of retention. One that was added or removed has None beside it."""
    old, new = (list(version.sulfur.peaks) if version.sulfur else [] for version in (before, after))
    gone = [peak for peak in old if _essence(peak) not in map(_essence, new)]
    pairs: list[tuple[peaks.Peak | None, peaks.Peak | None]] = []
    for peak in (peak for peak in new if _essence(peak) not in map(_essence, old)):
        inside = [former for former in gone if peak.start_min <= former.rt_min <= peak.end_min]
        former = max(inside, key=lambda former: former.area, default=None)
        gone = [other for other in gone if other is not former]
        pairs.append((former, peak))
    pairs += [(peak, None) for peak in gone]
    return sorted(pairs, key=lambda pair: max(peak.rt_min for peak in pair if peak))


def _essence(peak: peaks.Peak) -> tuple[Any, ...]:
    return peak.start_min, peak.end_min, peak.area, peak.compound


def _in_words(peak: peaks.Peak | None) -> str:
    if peak is None:
        return ""
    figures = {"rt": peak.rt_min, "start": peak.start_min, "end": peak.end_min, "area": peak.area}
    text = _("%(rt).3f min, from %(start).3f to %(end).3f, area %(area).6g") % figures
    return f"{peak.compound}: {text}" if peak.compound else text


def _with_compound_code(correction: dict[str, Any]) -> dict[str, Any]:
    name = correction.get("compound")
    return {**correction, "compound": peak_name(name)} if name else correction
