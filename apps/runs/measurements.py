"""An injection's data: a chromatogram, or a reading that was typed in."""

from collections.abc import Sequence
from datetime import datetime
from typing import Any, NamedTuple

from django.utils.translation import gettext as _

from apps.chromatograms import inbox
from apps.chromatograms.integrating import current_integrations, inline_keys
from apps.chromatograms.models import Chromatogram
from apps.core.audit import Change
from apps.methods.models import MethodVersion
from apps.runs.models import Injection
from apps.runs.progress import set_quietly
from gcsulfur.errors import InputError


class NotIntegrated(InputError):
    """The worker has not yet come to one of the files."""


class Measured(NamedTuple):
    keys: dict[str, Any]
    integration_id: int | None


def inline(injections: Sequence[Injection], version: MethodVersion) -> dict[int, Measured]:
    """Each injection's measured keys in a run file, by its id. No file is read."""
    integrations = current_integrations(_chromatograms(injections), version)
    measured = {}
    for injection in injections:
        if injection.chromatogram is None:
            measured[injection.pk] = Measured({"reading": injection.reading}, None)
            continue
        integration = integrations.get(injection.chromatogram.pk)
        if integration is None:
            raise NotIntegrated(_("%s has not been integrated yet.") % injection.chromatogram)
        try:
            measured[injection.pk] = Measured(inline_keys(integration, version), integration.pk)
        except InputError as error:
            if not injection.excluded:
                raise InputError(f"{injection.chromatogram}: {error}") from None
            measured[injection.pk] = Measured({"peaks": []}, None)
    return measured


def not_integrated(injections: Sequence[Injection], version: MethodVersion) -> list[Chromatogram]:
    chromatograms = _chromatograms(injections)
    done = current_integrations(chromatograms, version)
    return [chromatogram for chromatogram in chromatograms if chromatogram.pk not in done]


def attach(
    injection: Injection,
    chromatogram: Chromatogram | None,
    matched: str = "",
    *,
    confirmed: bool = False,
    at: datetime | None = None,
) -> list[Change]:
    """Put a chromatogram, or none, in place of the injection's own, which goes back to the inbox."""
    if injection.chromatogram != chromatogram:
        if injection.chromatogram:
            inbox.release(injection.chromatogram)
        if chromatogram:
            inbox.take(chromatogram)
    values = {"chromatogram": chromatogram, "matched": matched, "confirmed": confirmed}
    at = at or (chromatogram.acquired_at if chromatogram else None)
    cleared = {} if chromatogram else {"excluded": ""}
    return set_quietly(injection, {**values, "at": at, **cleared}, _("Injection %d") % injection.position)


def _chromatograms(injections: Sequence[Injection]) -> list[Chromatogram]:
    return [injection.chromatogram for injection in injections if injection.chromatogram]
