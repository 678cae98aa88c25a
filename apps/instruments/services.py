"""Entering instruments, saying how their files are read, and keeping their maintenance log."""

from collections.abc import Mapping
from datetime import date, datetime, timedelta
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _

from apps.accounts.models import User
from apps.core import clock, records
from apps.core.codes import require_free_code
from apps.core.refusals import Refusal
from apps.core.roles import KEEPERS, MANAGERS
from apps.core.sentences import translated
from apps.core.transactions import service
from apps.instruments.models import Instrument, Maintenance, MaintenanceTask
from gcsulfur.errors import InputError
from gcsulfur.formats import ReadOptions

_CHANNELS = ("sulfur_channel", "hydrocarbon_channel")


@service(KEEPERS)
def create_instrument(*, actor: User, code: str, **details: Any) -> Instrument:
    require_free_code(Instrument, code)
    instrument = Instrument(code=code, **details)
    instrument.read_options = _laid_over({}, instrument.read_options)
    return records.add(actor, instrument, "instrument.created", _("Entered the instrument %s") % code)


@service(KEEPERS)
def edit_instrument(*, actor: User, instrument: Instrument, reason: str = "", **details: Any) -> Instrument:
    column_changed = instrument.column and details.get("column", instrument.column) != instrument.column
    shown_before = instrument.elutes_propyl_sulfide
    if column_changed and details.get("elutes_propyl_sulfide", shown_before) == shown_before:
        # What was shown of the old column says nothing of the new one.
        details["elutes_propyl_sulfide"] = None
    return records.change(actor, instrument, "instrument.edited", _("Edited %s") % instrument, details, reason=reason)


@service(KEEPERS)
def set_file_reading(*, actor: User, instrument: Instrument, **options: Any) -> Instrument:
    """Takes the two channels and any of `ReadOptions`. What is not given stays, and an empty value clears."""
    values = {name: options.pop(name) or "" for name in _CHANNELS if name in options}
    sulfur, hydrocarbon = (values.get(name, getattr(instrument, name)).casefold() for name in _CHANNELS)
    if sulfur and sulfur == hydrocarbon:
        raise Refusal.invalid("hydrocarbon_channel", _("One channel cannot be both sulfur and hydrocarbons."))
    values["read_options"] = _laid_over(instrument.read_options, options)
    summary = _("Changed how the files of %s are read") % instrument
    return records.change(actor, instrument, "instrument.reading_changed", summary, values)


@service(KEEPERS)
def take_out_of_service(*, actor: User, instrument: Instrument, reason: str) -> Instrument:
    if not instrument.in_service:
        raise Refusal("out_of_service", _("%s is already out of service.") % instrument)
    values = {"in_service": False, "out_of_service_reason": reason}
    summary = _("Took %s out of service") % instrument
    return records.change(actor, instrument, "instrument.out_of_service", summary, values, reason=reason)


@service(KEEPERS)
def return_to_service(*, actor: User, instrument: Instrument, reason: str) -> Instrument:
    if instrument.in_service:
        raise Refusal("in_service", _("%s is already in service.") % instrument)
    values = {"in_service": True, "out_of_service_reason": ""}
    summary = _("Returned %s to service") % instrument
    return records.change(actor, instrument, "instrument.in_service", summary, values, reason=reason)


@service(KEEPERS)
def log_maintenance(
    *,
    actor: User,
    instrument: Instrument,
    description: str,
    at: datetime | None = None,
    task: MaintenanceTask | None = None,
    performed_by: str = "",
) -> Maintenance:
    if task and task.instrument_id != instrument.pk:
        raise Refusal.invalid("task", _("This task belongs to %s.") % task.instrument)
    entry = Maintenance(
        instrument=instrument,
        at=min(at or clock.now(), clock.now()),
        description=description,
        task=task,
        performed_by=performed_by or actor.display_name,
        recorded_by=actor,
    )
    summary = _("Logged maintenance of %s, which ends the linearity in force") % instrument
    records.add(actor, entry, "maintenance.logged", summary, about=[instrument])
    _reschedule(actor, task)
    return entry


@service(MANAGERS)
def void_maintenance(*, actor: User, maintenance: Maintenance, reason: str) -> Maintenance:
    """Not for analysts, because it brings back the linearity that the entry ended."""
    if maintenance.is_void:
        raise Refusal("void", _("This entry is already void."))
    instrument = maintenance.instrument
    summary = _("Voided an entry in the maintenance log of %s") % instrument
    records.change(
        actor, maintenance, "maintenance.voided", summary, {"is_void": True}, about=[instrument], reason=reason
    )
    _reschedule(actor, maintenance.task)
    return maintenance


@service(KEEPERS)
def schedule_task(
    *, actor: User, instrument: Instrument, name: str, interval_days: int, first_due_on: date | None = None
) -> MaintenanceTask:
    first = first_due_on or clock.today() + timedelta(days=interval_days)
    task = MaintenanceTask(
        instrument=instrument, name=name, interval_days=interval_days, first_due_on=first, due_on=first
    )
    return records.add(actor, task, "maintenance_task.created", _("Scheduled %s") % task, about=[instrument])


@service(KEEPERS)
def edit_task(*, actor: User, task: MaintenanceTask, reason: str = "", **details: Any) -> MaintenanceTask:
    summary = _("Edited %s") % task
    records.change(actor, task, "maintenance_task.edited", summary, details, about=[task.instrument], reason=reason)
    _reschedule(actor, task)
    return task


def _reschedule(actor: User, task: MaintenanceTask | None) -> None:
    if task is None:
        return
    last = task.done.filter(is_void=False).order_by("-at").first()
    due_on = timezone.localdate(last.at) + timedelta(days=task.interval_days) if last else task.first_due_on
    if due_on != task.due_on:
        records.change(actor, task, "maintenance_task.moved", _("Moved the date of %s") % task, {"due_on": due_on})


def _laid_over(stored: Mapping[str, Any], options: Mapping[str, Any]) -> dict[str, Any]:
    for name, value in options.items():
        try:
            ReadOptions.from_json({name: value})
        except InputError as error:
            raise Refusal.invalid(name, f"{translated(str(error))}.") from None
    try:
        return ReadOptions.from_json(stored).updated(options).to_json()
    except InputError as error:
        raise Refusal("invalid", f"{translated(str(error).capitalize())}.", status=400) from None
