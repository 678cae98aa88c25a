from typing import Any

from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from apps.core.sentences import translated_lazy
from apps.core.web import Input, Moment, RecordInput, RecordOutput, Ref, long_text, reason_field
from apps.instruments.models import Instrument, Maintenance, MaintenanceTask
from gcsulfur.formats.options import CHOICES

_DETAILS = [
    "name",
    "detector",
    "make",
    "serial_number",
    "location",
    "column",
    "elutes_propyl_sulfide",
    "loop_ml",
    "carrier_gas",
    "carrier_flow_ml_min",
    "minutes_per_injection",
    "conditions",
]
_OPTIONS: dict[str, dict[str, Any]] = {
    "column": {"style": {"section": _("Column and conditions"), "wide": True}},
    "loop_ml": {"positive": True, "max_value": 1000},
    "carrier_flow_ml_min": {"positive": True, "max_value": 1000},
    "minutes_per_injection": {"positive": True, "max_value": 1440},
}
_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp1258", "cp932", "cp936", "cp949"]


class InstrumentInput(RecordInput):
    class Meta:
        model = Instrument
        fields = ["code", *_DETAILS]
        extra_kwargs = {**_OPTIONS, "code": {"validators": []}}


class InstrumentEditInput(RecordInput):
    reason = reason_field(required=False, allow_blank=True)

    class Meta:
        model = Instrument
        fields = [*_DETAILS, "reason"]
        extra_kwargs = _OPTIONS


def _text(label: Any, help_text: Any, **style: Any) -> serializers.CharField:
    return serializers.CharField(
        label=label, help_text=help_text, max_length=120, required=False, allow_blank=True, style=style
    )


def _choice(name: str, label: Any, **style: Any) -> serializers.ChoiceField:
    return serializers.ChoiceField(
        [(value, translated_lazy(words)) for value, words in CHOICES[name].items()],
        label=label,
        required=False,
        allow_blank=True,
        style=style,
    )


def _column(label: Any) -> serializers.IntegerField:
    return serializers.IntegerField(label=label, min_value=1, max_value=10_000, required=False, allow_null=True)


class FileReadingInput(Input):
    """What is left out stays as it is, and an empty value clears."""

    sulfur_channel = _text(_("Sulfur channel"), _("Its name in the files. Needed only if it is not recognised."))
    hydrocarbon_channel = _text(_("Hydrocarbon channel"), _("An FID, a TCD, or the second gate of a PFPD."))
    time_zone = _text(
        _("Time zone"), _("Of its computer's clock, if not the laboratory's."), section=_("Dates, numbers and text")
    )
    date_order = _choice("date_order", _("Order of dates"))
    decimal_mark = _choice("decimal_mark", _("Decimal mark"))
    code_page = _text(_("Code page"), _("For text that is not Unicode; cp1252 if empty."), suggestions=_CODE_PAGES)
    table_kind = _choice("table_kind", _("A plain table is"), section=_("Tables that do not explain themselves"))
    time_unit = _choice("time_unit", _("Its times are in"))
    time_column = _column(_("Column of the time"))
    value_column = _column(_("Column of the signal or area"))
    height_column = _column(_("Column of the height"))
    name_column = _column(_("Column of the compound"))


class MaintenanceInput(Input):
    description = long_text(_("Work done"))
    at = Moment(label=_("Finished"), past=True, required=False, help_text=_("Left empty, it is now."))
    task = Ref(MaintenanceTask, label=_("Scheduled task that it completes"), required=False, allow_null=True)
    performed_by = serializers.CharField(
        label=_("Done by"), max_length=150, required=False, allow_blank=True, help_text=_("Left empty, it is you.")
    )

    def get_fields(self) -> dict[str, Any]:
        fields: dict[str, Any] = super().get_fields()
        if instrument := self.context.get("record"):
            fields["task"].offered = lambda: instrument.tasks.filter(is_active=True).order_by("due_on")
        return fields


class MaintenanceTaskInput(RecordInput):
    class Meta:
        model = MaintenanceTask
        fields = ["name", "interval_days", "first_due_on"]
        extra_kwargs = {
            "first_due_on": {"required": False, "help_text": _("Left empty, it is one interval from today.")}
        }


class MaintenanceTaskEditInput(RecordInput):
    reason = reason_field(required=False, allow_blank=True)

    class Meta:
        model = MaintenanceTask
        fields = ["name", "interval_days", "first_due_on", "is_active", "reason"]
        extra_kwargs = {
            "first_due_on": {"help_text": _("Once it has been logged, it falls due an interval after that.")}
        }


class InstrumentOutput(RecordOutput):
    class Meta:
        model = Instrument
        fields = [
            "code",
            *_DETAILS,
            "in_service",
            "out_of_service_reason",
            "sulfur_channel",
            "hydrocarbon_channel",
            "read_options",
        ]


class MaintenanceOutput(RecordOutput):
    class Meta:
        model = Maintenance
        fields = ["instrument", "at", "description", "task", "performed_by", "is_void"]


class MaintenanceTaskOutput(RecordOutput):
    class Meta:
        model = MaintenanceTask
        fields = ["instrument", "name", "interval_days", "first_due_on", "due_on", "is_active"]
