from datetime import timedelta
from typing import Any

from django.db.models import Min, Q
from django.utils.text import Truncator
from django.utils.translation import gettext_lazy as _

from apps.core import clock, conventions
from apps.core.attachments import allow_attachments
from apps.core.roles import KEEPERS
from apps.core.web import Action, Column, Filter, Menu, Panel, ReasonInput, Resource, badge, register
from apps.core.web.columns import VOID
from apps.instruments import serializers as api
from apps.instruments import services
from apps.instruments.models import Instrument, Maintenance, MaintenanceTask
from apps.instruments.queries import DUE_SOON_DAYS

_LOG_SHOWN = 8


def _due(day: Any) -> object:
    if day is None or day > clock.today() + timedelta(days=DUE_SOON_DAYS):
        return day
    text = conventions.date_text(day)
    return badge(_("Overdue: %s") % text, "bad") if day < clock.today() else badge(_("Due %s") % text, "warn")


def _reading(instrument: Instrument, _actor: Any = None) -> dict[str, Any]:
    channels = {name: getattr(instrument, name) for name in ("sulfur_channel", "hydrocarbon_channel")}
    return channels | instrument.read_options


def _reading_in_words(instrument: Instrument, _actor: Any) -> dict[str, Any]:
    given = _reading(instrument)
    fields = [(field, given[name]) for name, field in api.FileReadingInput().fields.items() if given.get(name)]
    return {"reading": [(field.label, getattr(field, "choices", {}).get(value, value)) for field, value in fields]}


def _maintenance(instrument: Instrument, _actor: Any) -> dict[str, Any]:
    tasks = instrument.tasks.filter(is_active=True).order_by("due_on", "pk")
    return {
        "tasks": [(task, _due(task.due_on)) for task in tasks],
        "log": instrument.maintenance.filter(is_void=False).order_by("-at", "-pk")[:_LOG_SHOWN],
    }


_IN_SERVICE = Column(
    "in_service",
    html=lambda one: badge(_("In service"), "good") if one.in_service else badge(_("Out of service"), "bad"),
)

register(
    Resource(
        path="instruments",
        model=Instrument,
        output=api.InstrumentOutput,
        example={"code": "GC-7", "name": "Sulfur GC", "detector": "SCD", "loop_ml": 1.0},
        menu=Menu.STORE,
        menu_order=30,
        ordering="code",
        queryset=lambda: Instrument.objects.annotate(next_due_on=Min("tasks__due_on", filter=Q(tasks__is_active=True))),
        columns=[
            Column("code"),
            Column("name"),
            Column("detector"),
            Column("column", minor=True),
            Column("next_due_on", _("next maintenance"), html=lambda one: _due(one.next_due_on)),
            _IN_SERVICE,
            *(Column(name, export_only=True) for name in ("make", "serial_number", "location", "loop_ml")),
        ],
        facts=[Column(name) for name in api.InstrumentInput.Meta.fields if name not in ("code", "name")],
        filters=[Filter("detector"), Filter("in_service")],
        subtitle=lambda one: one.name,
        status=_IN_SERVICE,
        empty=_("Enter the chromatograph or analyser first. Methods, calibrations and runs all belong to one."),
        panels=[
            Panel("instruments/out_of_service.html", order=-10),
            Panel("instruments/maintenance.html", _maintenance, 15),
            Panel("instruments/reading.html", _reading_in_words, 50),
        ],
        actions=[
            Action(
                "create",
                _("Add an instrument"),
                services.create_instrument,
                api.InstrumentInput,
                example={"code": "GC-7", "name": "Sulfur GC", "detector": "SCD", "loop_ml": 1.0},
            ),
            Action("edit", _("Edit"), services.edit_instrument, api.InstrumentEditInput),
            Action(
                "log-maintenance",
                _("Log maintenance"),
                services.log_maintenance,
                api.MaintenanceInput,
                help=_("Maintenance ends the linearity in force: it has to be confirmed again with three levels."),
                output=api.MaintenanceOutput,
                creates=True,
                tone="primary",
                done=_("The maintenance is logged. Linearity has to be confirmed again after it."),
                then=lambda _entry, instrument: instrument.get_absolute_url(),
                example={"description": "Replaced the ceramic tubes."},
            ),
            Action(
                "schedule-task",
                _("Schedule a task"),
                services.schedule_task,
                api.MaintenanceTaskInput,
                help=_("It falls due again one interval after each time it is logged."),
                output=api.MaintenanceTaskOutput,
                creates=True,
                tone="hidden",
                then=lambda _task, instrument: instrument.get_absolute_url(),
            ),
            Action(
                "set-file-reading",
                _("Set how files are read"),
                services.set_file_reading,
                api.FileReadingInput,
                help=_("For what a file leaves unsaid. What it states itself always comes first."),
                initial=_reading,
                tone="hidden",
            ),
            Action(
                "take-out-of-service",
                _("Take out of service"),
                services.take_out_of_service,
                ReasonInput,
                help=_("No sample can be run on it until it returns. It can still be calibrated."),
                applies=lambda one: one.in_service,
                tone="danger",
            ),
            Action(
                "return-to-service",
                _("Return to service"),
                services.return_to_service,
                ReasonInput,
                help=_("Say what was put right. If it was repaired, log that as maintenance too."),
                applies=lambda one: not one.in_service,
            ),
        ],
    )
)
allow_attachments(Instrument, KEEPERS)

register(
    Resource(
        path="maintenance-entries",
        model=Maintenance,
        output=api.MaintenanceOutput,
        ordering="-at",
        queryset=lambda: Maintenance.objects.select_related("instrument", "task__instrument"),
        columns=[
            Column("at"),
            Column("instrument"),
            Column("description", html=lambda entry: Truncator(entry.description).chars(120), sort=""),
            Column("task.name", _("scheduled task")),
            Column("performed_by"),
            VOID,
        ],
        facts=[*(Column(name) for name in ("instrument", "at", "description", "task", "performed_by")), VOID],
        filters=[Filter("instrument"), Filter("at"), Filter("is_void")],
        empty=_("Maintenance is logged on its instrument's page."),
        actions=[
            Action(
                "void",
                _("Void"),
                services.void_maintenance,
                ReasonInput,
                help=_("For an entry made in error. The linearity that it ended is in force again."),
                applies=lambda entry: not entry.is_void,
                tone="danger",
            )
        ],
    )
)
allow_attachments(Maintenance, KEEPERS)

register(
    Resource(
        path="maintenance-tasks",
        model=MaintenanceTask,
        output=api.MaintenanceTaskOutput,
        argument="task",
        ordering="due_on",
        queryset=lambda: MaintenanceTask.objects.select_related("instrument"),
        columns=[
            Column("name"),
            Column("instrument"),
            Column("interval_days"),
            Column("due_on", html=lambda task: _due(task.due_on) if task.is_active else None),
            Column("is_active"),
        ],
        filters=[Filter("instrument"), Filter("due_on"), Filter("is_active")],
        empty=_("A task is scheduled on its instrument's page."),
        actions=[Action("edit", _("Edit"), services.edit_task, api.MaintenanceTaskEditInput, tone="primary")],
    )
)
