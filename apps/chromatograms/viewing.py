"""What the viewer draws."""

import json
from typing import Any

from django.http import HttpResponse
from django.utils.translation import gettext as _

from apps.accounts.models import User
from apps.chromatograms import correcting, integrating
from apps.chromatograms.models import Chromatogram, Integration, Upload
from apps.chromatograms.traces import require_trace, trace_of
from apps.chromatograms.usage import Usage, usage_of
from apps.core import files
from apps.core.refusals import Refusal
from gcsulfur import peaks

_SAME_PEAK_MIN = 0.005


def thinned_trace(
    *,
    actor: User,
    chromatogram: Chromatogram,
    channel: str = "",
    start_min: float | None = None,
    end_min: float | None = None,
    buckets: int = 1500,
) -> dict[str, Any]:
    """The lowest and highest point of each bucket, so that no peak is hidden."""
    if start_min is not None and end_min is not None and end_min <= start_min:
        raise Refusal.invalid("end_min", _("The end must be after the start."))
    shown = peaks.thin(require_trace(chromatogram, channel or chromatogram.channel), start_min, end_min, buckets)
    return {"time_min": shown.time_min.tolist(), "signal": shown.signal.tolist()}


def peak_table(
    *,
    actor: User,
    chromatogram: Chromatogram,
    version: int | None = None,
    corrections: str = "",
    start_over: bool = False,
) -> dict[str, Any]:
    """A saved version's peaks, or what they would be after these corrections."""
    usage = usage_of(chromatogram)
    stored = _version(chromatogram, usage, version)
    found = stored.sulfur if stored else None
    if corrections or start_over:
        correctable = correcting.require_correctable(actor=actor, chromatogram=chromatogram)
        found = correcting.draft(chromatogram, correctable, _parsed(corrections or "[]"), start_over=start_over).outcome
    elif stored is None and (trace := trace_of(chromatogram, chromatogram.channel)):
        found = peaks.integrate(trace, integrating.settings_of(usage.method_version) if usage else None)
    return {
        "version": stored.version if stored else None,
        "noise": found.noise if found else None,
        "warnings": list(found.warnings) if found else [],
        "peaks": [{**peak.to_json(), "name": _name(peak, usage)} for peak in found.peaks] if found else [],
        "vendor_peaks": chromatogram.sulfur["vendor_peaks"] or [],
    }


def raw_file(*, actor: User, upload: Upload) -> HttpResponse:
    return files.download(upload.file.read(), upload.name)


def before_and_after(integration: Integration) -> dict[str, Any]:
    """The context of `chromatograms/before_and_after.html`, for a corrected version."""
    automatic = integrating.automatic_version(integration)
    changed = correcting.changed_peaks(automatic, integration)
    pairs = [
        {
            "rt_min": next(peak.rt_min for peak in (new, old) if peak),
            "before": old,
            "after": new,
            "change_pct": 100 * (new.area / old.area - 1) if old and new else None,
        }
        for old, new in changed
    ]
    touched = [peak for pair in changed for peak in pair if peak]
    start, end = min((p.start_min for p in touched), default=0.0), max((p.end_min for p in touched), default=0.0)
    versions = integration.chromatogram.integrations.filter(
        recipe_json=integration.recipe_json, version__gt=automatic.version, version__lte=integration.version
    )
    return {
        "chromatogram": integration.chromatogram,
        "automatic": automatic,
        "corrected": integration,
        "pairs": pairs,
        "span": f"{start - (end - start) / 4} {end + (end - start) / 4}" if touched else "",
        "versions": versions.select_related("author").order_by("version"),
    }


def _version(chromatogram: Chromatogram, usage: Usage | None, version: int | None) -> Integration | None:
    if version is None:
        current = integrating.current_integrations([chromatogram], usage.method_version) if usage else {}
        return current.get(chromatogram.pk)
    if found := chromatogram.integrations.filter(version=version).first():
        return found
    raise Refusal.invalid("version", _("This chromatogram has no such version."))


def _parsed(corrections: str) -> object:
    try:
        return json.loads(corrections)
    except (ValueError, RecursionError):
        raise Refusal.invalid("corrections", _("This is not a JSON list of corrections.")) from None


def _name(peak: peaks.Peak, usage: Usage | None) -> str:
    near = max(peak.width_min / 2, _SAME_PEAK_MIN)
    named = [(abs(rt - peak.rt_min), name) for rt, name in (usage.names if usage else ())]
    distance, name = min(named, default=(near, ""))
    return peak.compound or (name if distance < near else "")
