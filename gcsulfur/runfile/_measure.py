"""From an instrument file to the peaks that a run file holds."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from gcsulfur.errors import InputError
from gcsulfur.peaks import Integration, IntegrationSettings, apply_corrections, integrate
from gcsulfur.run import Areas, Injection
from gcsulfur.runfile._messages import validated
from gcsulfur.signals import Channel, InstrumentFile
from gcsulfur.words import marked as _

FILE_KEYS = ("file", "file_index", "channel", "hydrocarbon_channel", "read_options", "integration", "corrections")


def inline_form(
    channel: Channel, integration: Integration | None, hydrocarbon: Integration | None = None, *, areas: Areas = "own"
) -> dict[str, Any]:
    """An injection's measured keys, from integrations already made. The channel's trace itself is not looked at.

    A channel that was not integrated, having no trace, gives its vendor's peak table whichever areas are asked for.
    """
    form: dict[str, Any] = {"signal_unit": channel.unit, "areas": areas if integration else "vendor"}
    if integration:
        form["noise"] = integration.noise
        if integration.searched_min is not None:
            form["searched_min"] = [list(span) for span in integration.searched_min]
        if integration.doubts:
            form["warnings"] = list(integration.doubts)
        form["peaks" if areas == "own" else "trace_peaks"] = [peak.to_json() for peak in integration.peaks]
        if areas == "own" and integration.manual:
            form["manual"] = True
    if form["areas"] == "vendor":
        if not channel.has_peak_table:
            raise InputError(_("the vendor's areas are wanted, but the file has no peak table"))
        form["peaks"] = [
            {"rt_min": peak.rt_min, "area": peak.area, "height": _positive(peak.height), "label": peak.name}
            for peak in channel.vendor_peaks
            if peak.area > 0  # Vendors list a compound that was not found, and a dip, as a row without area.
        ]
    if hydrocarbon:
        form["hydrocarbon_peaks"] = [peak.to_json() for peak in hydrocarbon.peaks]
    return form


def _positive(height: float | None) -> float | None:
    return height if height and height > 0 else None


def measure(source: bytes | Path | InstrumentFile, keys: Mapping[str, Any]) -> dict[str, Any]:
    """Read and integrate a file, giving the keys that take the place of `file` and its companions in an injection.

    `keys` are an injection's: `file` (its name), `file_index`, `channel`, `hydrocarbon_channel`, `read_options`,
    `areas`, `integration` and `corrections`. The result has `at` only if the file's time has an offset, or
    `read_options` a time zone.
    """
    return measure_injection(source, validated(Injection, {"role": "blank", **keys}))


def read(source: bytes | Path | InstrumentFile, injection: Injection) -> InstrumentFile:
    from gcsulfur import formats  # Slow to import, and a run of peak tables has no need of it.

    if isinstance(source, InstrumentFile):
        return source
    options = formats.ReadOptions.from_json(injection.read_options)
    if isinstance(source, Path):
        return formats.read_path(source, options)
    return formats.read_bytes(
        source, (injection.file or "file").replace("\\", "/").rstrip("/").rpartition("/")[2], options
    )


def measure_injection(source: bytes | Path | InstrumentFile, injection: Injection) -> dict[str, Any]:
    from gcsulfur import formats

    acquisitions, index = read(source, injection).injections, injection.file_index
    if (index is None and len(acquisitions) != 1) or (index or 0) >= len(acquisitions):
        raise InputError(
            _("the file holds {count} injections; choose one with file_index, counting from 0", count=len(acquisitions))
        )
    acquisition, areas = acquisitions[index or 0], injection.areas or "own"
    channel = formats.sulfur_channel(acquisition, injection.channel)
    if injection.corrections and (channel.trace is None or areas == "vendor"):
        raise InputError(_("corrections apply to a trace that is integrated here, not to the vendor's areas"))
    integration = hydrocarbon = None
    if channel.trace:
        settings = injection.integration or IntegrationSettings()
        integration = integrate(channel.trace, settings)
        if injection.corrections:
            integration = apply_corrections(channel.trace, integration, injection.corrections, settings)
    if injection.hydrocarbon_channel:
        second = formats.hydrocarbon_channel(acquisition, injection.hydrocarbon_channel)
        if second is channel:
            raise InputError(_("the sulfur and hydrocarbon channels are the same"))
        hydrocarbon = integrate(second.trace) if second and second.trace else None
    form = inline_form(channel, integration, hydrocarbon, areas=areas)
    if acquisition.acquired_at and acquisition.acquired_at.utcoffset() is not None:
        form["at"] = acquisition.acquired_at.isoformat()
    return form
