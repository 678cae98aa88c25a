"""The rules for a sample's details, the same whether it is typed, pasted, imported or corrected."""

import hashlib
import json
from collections.abc import Mapping
from datetime import UTC, timedelta
from difflib import get_close_matches
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _

from apps.clients.models import Client, SamplingPoint
from apps.core import clock
from apps.core.sentences import translated
from apps.samples.models import CONTAINERS, Sample, Vessel
from gcsulfur.methods import METHODS
from gcsulfur.units import ZERO_CELSIUS_K

Faults = dict[str, list[str]]

# Clocks differ a little, and "now" read from one must not be the future on another.
CLOCK_SLACK = timedelta(minutes=2)


class Entries:
    """Checks one client's samples in turn, and remembers which vessels they fill."""

    def __init__(self, client: Client) -> None:
        self.client = client
        self._points = list(client.sampling_points.all())
        self._filled: set[int] = set()

    def new(self, details: Mapping[str, Any]) -> tuple[Sample, Faults]:
        """An unsaved sample, and what is wrong with it by field."""
        sample = Sample(client=self.client)
        faults = self.fill(sample, {name: value for name, value in details.items() if value not in (None, "")})
        if not sample.matrix and sample.sampling_point:
            sample.matrix = sample.sampling_point.matrix
        if not sample.matrix and sample.method in METHODS:
            sample.matrix = sample.definition.matrix
        if sample.collected_at:
            sample.fingerprint = fingerprint(sample)
        return sample, faults

    def fill(self, sample: Sample, details: Mapping[str, Any]) -> Faults:
        faults: dict[str, str] = {}
        for name, value in details.items():
            if name == "sampling_point":
                value, faults[name] = self._point(value, sample)
            setattr(sample, name, value)
        faults.update(_of_the_method(sample))
        faults.update(_of_the_times(sample))
        if sample.line_pressure_kpa is not None and sample.line_pressure_kpa <= 0:
            faults["line_pressure_kpa"] = _("An absolute pressure is more than zero.")
        if sample.line_temperature_c is not None and sample.line_temperature_c <= -ZERO_CELSIUS_K:
            faults["line_temperature_c"] = _("This is below absolute zero.")
        if sample.gas_g_mol is not None and not 2 <= sample.gas_g_mol <= 200:
            faults["gas_g_mol"] = _("A gas has a molar mass of 2 to 200 g/mol.")
        if sample.vessel and details.keys() & {"vessel", "container"}:
            faults["vessel"] = self._of_the_vessel(sample, sample.vessel)
        return {name: [fault] for name, fault in faults.items() if fault}

    def _point(self, given: SamplingPoint | str | int | None, sample: Sample) -> tuple[SamplingPoint | None, str]:
        if given in (None, ""):
            return None, ""
        wanted = " ".join(given.split()).casefold() if isinstance(given, str) else getattr(given, "pk", given)
        for point in self._points:
            if wanted in (point.pk, " ".join(point.name.split()).casefold()):
                usable = point.is_active or point.pk == sample.sampling_point_id
                return point, "" if usable else _("%s is no longer in use.") % point
        fault = _("%(client)s has no sampling point “%(name)s”.") % {"client": self.client, "name": given}
        nearest = get_close_matches(str(given), [point.name for point in self._points if point.is_active], 1)
        hint = _("Did you mean “%s”?") % nearest[0] if nearest else _("It has to be added to the client first.")
        return None, f"{fault} {hint}"

    def _of_the_vessel(self, sample: Sample, vessel: Vessel) -> str:
        if vessel.container != sample.container:
            return _("%(vessel)s is a %(kind)s.") % {"vessel": vessel, "kind": vessel.get_container_display().lower()}
        if vessel.pk in self._filled:
            return _("Another sample of this delivery is in %s.") % vessel
        self._filled.add(vessel.pk)
        if sample.pk and vessel.samples.filter(pk=sample.pk).exists():
            return ""
        if vessel.retired_at:
            return _("%s is retired.") % vessel
        waiting = vessel.samples.filter(status__in=[Sample.Status.REGISTERED, Sample.Status.RECEIVED])
        if waiting.exclude(custody__in=[Sample.Custody.RETURNED, Sample.Custody.DISPOSED]).exists():
            return _("%s still holds a sample that waits for analysis.") % vessel
        return ""


def fingerprint(sample: Sample) -> str:
    """What makes two entries the same sample."""
    facts = [
        *(sample.client_id, sample.client_reference.casefold(), sample.sampling_point_id),
        *(sample.method, sample.container, sample.vessel_id),
        # A spreadsheet that saves the file again drops the seconds.
        sample.collected_at.astimezone(UTC).isoformat(timespec="minutes"),
    ]
    return hashlib.sha256(json.dumps(facts).encode()).hexdigest()


def _of_the_method(sample: Sample) -> dict[str, str]:
    if sample.method not in METHODS:
        return {"method": _("Choose one of %s.") % ", ".join(METHODS)}
    kinds = sample.definition.containers
    if not sample.container and (sample.vessel or len(kinds) == 1):
        sample.container = sample.vessel.container if sample.vessel else kinds[0].key
    if sample.definition.container(sample.container) is None:
        words = {
            "method": sample.method,
            "kinds": ", ".join(translated(CONTAINERS[kind.key].lower()) for kind in kinds),
        }
        return {"container": _("%(method)s takes one of these: %(kinds)s.") % words}
    return {}


def _of_the_times(sample: Sample) -> dict[str, str]:
    if sample.collected_at is None:
        return {"collected_at": _("Say when it was collected: its holding time depends on it.")}
    if sample.collected_at > clock.now() + CLOCK_SLACK:
        return {"collected_at": _("This is in the future.")}
    if sample.received_at and sample.received_at < sample.collected_at:
        return {"collected_at": _("It cannot have been collected after it was received.")}
    if sample.due_on and sample.due_on < timezone.localdate(sample.collected_at):
        return {"due_on": _("It cannot be due before it was collected.")}
    return {}
