"""The run file that a run's records add up to. The same records always give the same text."""

import json
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from typing import Any

from django.utils.translation import gettext as _

from apps.calibrations.queries import calibration_of, history_for
from apps.core import clock
from apps.core.sentences import translated
from apps.runs import measurements
from apps.runs.models import Injection, Run, Vial
from apps.runs.models.evaluation import sha256
from apps.standards.models import Standard
from apps.standards.queries import run_file_standards
from gcsulfur.errors import InputError
from gcsulfur.run import injection_label


@dataclass(frozen=True)
class Document:
    content: dict[str, Any]
    injections: list[Injection]
    sources: dict[int, dict[str, int | None]]

    @cached_property
    def text(self) -> str:
        return json.dumps(self.content, allow_nan=False, separators=(",", ":"))

    @cached_property
    def hash(self) -> str:
        return sha256(self.text)

    @property
    def last_at(self) -> datetime:
        return max(map(_time, _used(self.injections)))

    @property
    def standards(self) -> list[Standard]:
        return list(dict.fromkeys(injection.standard for injection in self.injections if injection.standard))


def borrowed_injections(run: Run) -> list[Injection]:
    """The calibration injections of the run whose calibration this one uses."""
    if run.calibration is None:
        return []
    lender = Run.objects.get(pk=run.calibration.run_id)
    calibrating = lender.sequence.filter(role=Injection.Role.CALIBRATION, excluded="")
    return [injection for injection in calibrating if injection.is_made]


def document_of(run: Run) -> Document | None:
    """None while nothing has been injected. It reads no file, and raises InputError where the records fall short."""
    own = [injection for injection in run.sequence if injection.is_made]
    if not own:
        return None
    if run.calibration and calibration_of(run.calibration.run_id) is None:
        message = _("The calibration of %s is no longer in force. Choose another under “Edit”.")
        raise InputError(message % run.calibration.run_number)
    injections = [*own, *borrowed_injections(run)]
    measured = measurements.inline(injections, run.method_version)
    with_standard = [injection for injection in injections if injection.standard]
    standards, names = run_file_standards([(i.standard, _time(i)) for i in with_standard if i.standard])
    standard_names = dict(zip(with_standard, names, strict=True))
    content = {
        "format": "labsys-run/1",
        **run.method_version.run_file_keys(),
        "ambient": _ambient(run),
        "history": _history(run, injections),
        "standards": standards,
        "samples": {i.sample.number: i.sample.run_file_entry() for i in own if i.sample},
        "vials": {_vial_name(run, i): _vial(run, i, i.vial) for i in injections if i.vial},
        "injections": [{**_planned(run, i, standard_names.get(i)), **measured[i.pk].keys} for i in injections],
    }
    sources = {
        i.pk: {"chromatogram": i.chromatogram_id, "integration": measured[i.pk].integration_id} for i in injections
    }
    return Document(content, injections, sources)


def _planned(run: Run, injection: Injection, standard_name: str | None) -> dict[str, Any]:
    return _stated(
        id=injection.pk,
        label=injection_label(injection.position, "" if injection.run_id == run.pk else str(injection.run)),
        role=injection.role,
        sample=injection.sample.number if injection.sample else None,
        standard=standard_name,
        vial=_vial_name(run, injection),
        at=clock.utc_text(_time(injection)),
        excluded=injection.excluded or None,
        ambient=None if injection.run_id == run.pk else _ambient(injection.run),
        **{name: getattr(injection, name) for name in Injection.AMOUNTS},
    )


def _history(run: Run, injections: list[Injection]) -> dict[str, Any]:
    used = _used(injections)
    calibrating = [injection for injection in used if injection.role == Injection.Role.CALIBRATION]
    return history_for(
        run.method_version,
        min(map(_time, calibrating or used)),
        until=max(map(_time, used)),
        run_id=run.calibration.run_id if run.calibration else run.pk,
    )


def _used(injections: list[Injection]) -> list[Injection]:
    return [injection for injection in injections if not injection.excluded] or injections


def _ambient(run: Run) -> dict[str, Any]:
    return _stated(pressure_kpa=run.pressure_kpa, temperature_c=run.temperature_c)


def _vial(run: Run, injection: Injection, vial: Vial) -> dict[str, Any]:
    needed = (field for field in run.definition.vial_fields if field.required and injection.role in field.roles)
    if (
        lacking := [translated(field.label.lower()) for field in needed if getattr(vial, field.key) is None]
    ) and not injection.excluded:
        message = _("Vial %(vial)s lacks: %(what)s. Complete the vial worksheet.")
        raise InputError(message % {"vial": vial, "what": ", ".join(lacking)})
    return _stated(**{name: getattr(vial, name) for name in Vial.MEASURES})


def _vial_name(run: Run, injection: Injection) -> str | None:
    if injection.vial is None:
        return None
    return injection.vial.name if injection.run_id == run.pk else f"{injection.vial.name} ({injection.run})"


def _time(injection: Injection) -> datetime:
    if injection.at is None:
        raise InputError(_("Injection %d has no time.") % injection.position)
    return injection.at


def _stated(**keys: Any) -> dict[str, Any]:
    return {key: value for key, value in keys.items() if value is not None}
