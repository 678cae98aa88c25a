"""An injection's data: a chromatogram, or a reading that was typed in."""

from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import Any, NamedTuple

from django.db.models import prefetch_related_objects
from django.utils.translation import gettext as _

from apps.chromatograms import inbox
from apps.chromatograms.integrating import current_integrations, inline_keys
from apps.chromatograms.models import Chromatogram
from apps.core.audit import Change
from apps.methods.models import MethodVersion
from apps.runs.models import Injection
from apps.runs.progress import set_part
from gcsulfur.errors import InputError


class NotIntegrated(InputError):
    """The worker has not yet come to one of the files."""


class Placing(NamedTuple):
    chromatogram: Chromatogram
    matched: str
    at: datetime | None = None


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
    waiting = [chromatogram for chromatogram in chromatograms if chromatogram.pk not in done]
    prefetch_related_objects(waiting, "upload__file")
    return waiting


def attach(placings: Mapping[Injection, Placing | None], *, confirmed: bool = False) -> list[Change]:
    """Give each injection its chromatogram, or none. Those that they had instead go back to the inbox."""
    held = {injection.chromatogram for injection in placings if injection.chromatogram}
    placed = [placing.chromatogram for placing in placings.values() if placing]
    for chromatogram in held.difference(placed):
        inbox.release(chromatogram)
    inbox.take(*(chromatogram for chromatogram in placed if chromatogram not in held))
    # All are taken off before any is put on, since two injections may be changing places.
    moving = [i.pk for i, new in placings.items() if new and i.chromatogram not in (None, new.chromatogram)]
    Injection.objects.filter(pk__in=moving).update(chromatogram=None)
    changes = []
    for injection, placing in sorted(placings.items(), key=lambda pair: (pair[1] is not None, pair[0].position)):
        values: dict[str, Any] = {"chromatogram": None, "matched": "", "at": None, "confirmed": False, "excluded": ""}
        if placing:
            at = placing.at or placing.chromatogram.acquired_at
            values = {**placing._asdict(), "at": at, "confirmed": confirmed}
        changes += set_part(injection, values, _("Injection %d") % injection.position)
    return changes


def _chromatograms(injections: Sequence[Injection]) -> list[Chromatogram]:
    return [injection.chromatogram for injection in injections if injection.chromatogram]
