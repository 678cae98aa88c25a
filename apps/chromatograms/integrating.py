"""Integrating a chromatogram under a method version, and giving its peaks to a run."""

import json
from collections.abc import Iterable, Sequence
from typing import Any

from django.db.models import Max

from apps.chromatograms.models import Chromatogram, Integration
from apps.chromatograms.traces import trace_of
from apps.core.transactions import exclusive
from apps.methods.models import MethodVersion
from gcsulfur import peaks
from gcsulfur.runfile import inline_form


def settings_of(method_version: MethodVersion) -> peaks.IntegrationSettings:
    return method_version.parsed_settings.integration or peaks.IntegrationSettings()


def current_integrations(
    chromatograms: Iterable[Chromatogram], method_version: MethodVersion
) -> dict[int, Integration]:
    """By chromatogram id, in one query, leaving out those not yet integrated with these settings."""
    settings = settings_of(method_version)
    by_id = {chromatogram.pk: chromatogram for chromatogram in chromatograms}
    recipes = {pk: _recipe(chromatogram, settings) for pk, chromatogram in by_id.items()}
    current = {}
    for integration in Integration.objects.filter(chromatogram__in=list(by_id)).order_by("version"):
        if integration.recipe_json == recipes[integration.chromatogram_id]:
            integration.chromatogram = by_id[integration.chromatogram_id]
            current[integration.chromatogram_id] = integration
    return current


def ensure_integrated(chromatogram: Chromatogram, method_version: MethodVersion) -> Integration:
    """Call it outside the lock. It reads the file only if these settings were never applied to it."""
    if known := current_integrations([chromatogram], method_version):
        return known[chromatogram.pk]
    store_integrations([integrated(chromatogram, method_version)], method_version)
    return current_integrations([chromatogram], method_version)[chromatogram.pk]


def integrated(chromatogram: Chromatogram, method_version: MethodVersion) -> Integration:
    """The integrator's own peaks, not yet stored."""
    settings = settings_of(method_version)
    sulfur = trace_of(chromatogram, chromatogram.channel)
    hydrocarbon = trace_of(chromatogram, chromatogram.hydrocarbon_channel) if chromatogram.hydrocarbon_channel else None
    return Integration(
        chromatogram=chromatogram,
        recipe_json=_recipe(chromatogram, settings),
        sulfur_json=json.dumps(peaks.integrate(sulfur, settings).to_json() if sulfur else None),
        hydrocarbon_json=json.dumps(peaks.integrate(hydrocarbon).to_json() if hydrocarbon else None),
    )


def store_integrations(found: Sequence[Integration], method_version: MethodVersion) -> None:
    """In one transaction, leaving out any that someone else has stored meanwhile."""
    chromatograms = [integration.chromatogram for integration in found]
    with exclusive():
        known = current_integrations(chromatograms, method_version)
        versions = Integration.objects.filter(chromatogram__in=chromatograms).values_list("chromatogram")
        last = dict(versions.annotate(last=Max("version")))
        new = [integration for integration in found if integration.chromatogram_id not in known]
        for integration in new:
            integration.version, integration.revision = last.get(integration.chromatogram_id, 0) + 1, 1
        Integration.objects.bulk_create(new)


def add_version(integration: Integration) -> Integration:
    last = integration.chromatogram.integrations.aggregate(last=Max("version"))["last"]
    integration.version = (last or 0) + 1
    integration.save()
    return integration


def automatic_version(integration: Integration) -> Integration:
    """The integrator's own peaks, on which this version's corrections were made."""
    same_recipe = integration.chromatogram.integrations.filter(recipe_json=integration.recipe_json)
    return same_recipe.earliest("version")


def inline_keys(integration: Integration, method_version: MethodVersion) -> dict[str, Any]:
    """An injection's measured keys in a run file, less `at`. No file is read."""
    chromatogram = integration.chromatogram
    if chromatogram.is_typed:
        rows = ({**row, "compound": row["name"]} for row in chromatogram.sulfur["vendor_peaks"])
        keys = ("rt_min", "area", "height", "compound")
        return {"areas": "vendor", "peaks": [{key: row[key] for key in keys if row[key] is not None} for row in rows]}
    areas = method_version.parsed_settings.areas
    return inline_form(chromatogram.sulfur_without_trace(), integration.sulfur, integration.hydrocarbon, areas=areas)


def file_keys(integration: Integration, method_version: MethodVersion) -> dict[str, Any] | None:
    """The keys that recompute `inline_keys` from the raw file, or None for a typed table.

    `file` is the bare name. Put a folder before it if need be, but keep the name: an Agilent channel is called by it.
    """
    chromatogram = integration.chromatogram
    if chromatogram.upload is None:
        return None
    keys = {
        "file": chromatogram.upload.name,
        "file_index": chromatogram.file_index,
        "read_options": chromatogram.read_options,
        "areas": method_version.parsed_settings.areas,
        "corrections": integration.corrections,
        **integration.recipe,
    }
    return {key: value for key, value in keys.items() if value not in ("", [], {})}


def _recipe(chromatogram: Chromatogram, settings: peaks.IntegrationSettings) -> str:
    recipe = {
        "channel": chromatogram.channel,
        "hydrocarbon_channel": chromatogram.hydrocarbon_channel,
        # Only what was set, so that a later release's new default does not make every integration look outdated.
        "integration": settings.model_dump(mode="json", exclude_defaults=True),
    }
    return json.dumps(recipe, sort_keys=True)
