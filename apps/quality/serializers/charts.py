from typing import Any

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from apps.core.sentences import translated_lazy
from apps.core.web import Input, RecordOutput, Ref, long_text, reason_field
from apps.core.web.fields import find
from apps.instruments.models import Instrument
from apps.quality.models import ControlChart, Quantity, Signal
from apps.quality.queries.charts import POINTS_SHOWN, limits_of
from apps.quality.serializers._fields import Names, optional_number
from apps.runs.models import Run
from gcsulfur.statistics.run_rules import RunRule

_RULES = [(rule.value, translated_lazy(rule.label)) for rule in RunRule]


class ChartBaselineInput(Input):
    first_day = serializers.DateField(label=_("First day"))
    last_day = serializers.DateField(label=_("Last day"))
    leave_out = Names(label=_("Runs to leave out"), help_text=_("Their numbers, with commas between."))
    reason = reason_field(
        required=False, allow_blank=True, help_text=_("Needed to replace limits, or to leave runs out.")
    )

    def validate_leave_out(self, numbers: list[str]) -> list[Run]:
        runs = {number: find(Run.objects.all(), number) for number in numbers}
        if unknown := [number for number, run in runs.items() if run is None]:
            raise serializers.ValidationError(gettext("There is no run “%s”.") % unknown[0])
        return list(runs.values())


class _WhichCharts(Input):
    instrument = Ref(Instrument, label=_("Instrument"))
    quantity = serializers.ChoiceField(
        Quantity.choices, label=_("Quantity"), required=False, allow_blank=True, help_text=_("Leave it empty for all.")
    )
    replace = serializers.BooleanField(label=_("Also replace limits that are already fixed"), required=False)


class InstrumentBaselineInput(_WhichCharts, ChartBaselineInput):
    pass


class ChartWindowInput(Input):
    until = serializers.DateField(label=_("Up to"), required=False)
    count = serializers.IntegerField(label=_("Points"), min_value=2, max_value=500, default=POINTS_SHOWN)


class CloseSignalInput(Input):
    cause = long_text(_("Cause"))
    action = long_text(_("Action taken"))
    with_related = serializers.BooleanField(
        label=_("Also close this instrument's other open signals of the same quantity"),
        required=False,
        style={"wide": True},
    )


class ControlLimitsOutput(serializers.Serializer):
    centre = serializers.FloatField()
    sigma = serializers.FloatField()
    lower = optional_number()
    upper = serializers.FloatField()
    mean_moving_range = serializers.FloatField()
    moving_range_upper = serializers.FloatField()
    ewma_lower = optional_number()
    ewma_upper = serializers.FloatField()
    provisional = serializers.BooleanField()


class ControlChartOutput(RecordOutput):
    limits = serializers.SerializerMethodField()
    has_open_signal = serializers.SerializerMethodField()

    class Meta:
        model = ControlChart
        fields = [
            *("instrument", "method", "quantity", "compound", "unit", "limits"),
            *("baseline_points", "baseline_from", "baseline_to", "has_open_signal"),
        ]

    @extend_schema_field(ControlLimitsOutput(allow_null=True))
    def get_limits(self, chart: ControlChart) -> dict[str, Any] | None:
        return limits_of(chart)

    def get_has_open_signal(self, chart: ControlChart) -> bool:
        return chart.has_open_signal


class SkippedChartOutput(serializers.Serializer):
    chart = Ref(ControlChart, read_only=True)
    reason = serializers.CharField()


class FixedLimitsOutput(serializers.Serializer):
    fixed = ControlChartOutput(many=True)
    skipped = SkippedChartOutput(many=True)


class RuleBreachOutput(serializers.Serializer):
    rule = serializers.ChoiceField(_RULES)
    title = serializers.CharField()
    message = serializers.CharField()


class ControlPointOutput(serializers.Serializer):
    run = serializers.CharField(source="point.run.number")
    at = serializers.DateTimeField(source="point.at")
    value = serializers.FloatField(source="point.value", allow_null=True, help_text="Null for a clean blank.")
    standard = serializers.CharField(source="point.standard")
    moving_range = optional_number()
    ewma = optional_number()
    breaches = RuleBreachOutput(many=True, source="findings")


class ChartEventOutput(serializers.Serializer):
    at = serializers.DateTimeField()
    kind = serializers.CharField(help_text="maintenance, standard or method_version")
    description = serializers.CharField()


class ChartWindowOutput(serializers.Serializer):
    limits = ControlLimitsOutput(allow_null=True)
    points = ControlPointOutput(many=True)
    events = ChartEventOutput(many=True)
    earlier_until = serializers.DateField(allow_null=True, help_text="As `until`, it gives the points before these.")


class SignalOutput(RecordOutput):
    instrument = serializers.CharField(source="chart.instrument.code")
    quantity = serializers.ChoiceField(Quantity.choices, source="chart.quantity")
    compound = serializers.CharField(source="chart.compound")
    unit = serializers.CharField(source="chart.unit")
    rules = serializers.SerializerMethodField()

    class Meta:
        model = Signal
        fields = [
            *("chart", "instrument", "quantity", "compound", "run", "at", "value", "unit", "rules", "message"),
            *("status", "cause", "action", "closed_by", "closed_at"),
        ]

    def get_rules(self, signal: Signal) -> list[str]:
        return signal.rules.split()
