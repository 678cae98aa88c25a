from typing import Any

from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from apps.calibrations.factor_history import DEFAULT_DAYS
from apps.calibrations.models import Calibration
from apps.core.web import Input, Moment, Number, RecordOutput, Ref
from apps.methods.models import MethodVersion, method_choices
from apps.methods.serializers import compound_field

_SUMMARY = [
    "instrument",
    "method",
    "method_version",
    "calibrated_at",
    "standards",
    "run",
    "status",
    "supersedes",
    "verdict",
    "linearity",
    "levels",
    "response_factors",
    "factor_unit",
]


class CalibrationSummaryOutput(RecordOutput):
    run = serializers.CharField(source="run_number")
    response_factors = serializers.DictField(child=Number())

    class Meta:
        model = Calibration
        fields = _SUMMARY


class CalibrationOutput(CalibrationSummaryOutput):
    result = serializers.DictField(
        help_text="Its part of the run's result: `calibration`, `linearity`, `standards`, `vials`, `checks`, and "
        "`injections` by their position in the run."
    )

    class Meta:
        model = Calibration
        fields = [*_SUMMARY, "result"]


class UsableCalibrationsInput(Input):
    at = Moment(required=False, help_text="When the run is to start. By default, now.")


class UsableCalibrationsOutput(serializers.Serializer):
    results = CalibrationSummaryOutput(many=True)


class LinearityStandingOutput(serializers.Serializer):
    method_version = Ref(MethodVersion, read_only=True)
    method = serializers.CharField(source="method_version.method")
    required = serializers.BooleanField(help_text="Runs of fewer than three levels need it.")  # type: ignore[assignment]
    in_force = serializers.BooleanField()
    problem = serializers.CharField(help_text="Why it is not in force.")
    study = Ref(Calibration, read_only=True, allow_null=True)
    due_at = Moment(allow_null=True)
    top_ppmv = serializers.DictField(child=Number())


class InstrumentLinearityOutput(serializers.Serializer):
    results = LinearityStandingOutput(many=True)


class FactorHistoryInput(Input):
    method = serializers.ChoiceField(
        method_choices(), label=_("Method"), required=False, help_text=_("Left empty, it is the one last calibrated.")
    )
    compound = compound_field(required=False, help_text=_("Left empty, it is the method's reference compound."))
    days = serializers.IntegerField(label=_("Days back"), min_value=1, max_value=7320, default=DEFAULT_DAYS)

    def get_fields(self) -> dict[str, Any]:
        fields = super().get_fields()
        instrument = self.context.get("record")
        if "query" in self.context and instrument:
            recent = instrument.calibrations.order_by("-calibrated_at").values_list("response_factors", flat=True)[:50]
            fields["compound"].style = {"suggestions": sorted({code for factors in recent for code in factors})}
        return fields


class FactorPointOutput(serializers.Serializer):
    calibration = Ref(Calibration, read_only=True)
    run = serializers.CharField(source="calibration.run_number")
    calibrated_at = Moment(source="calibration.calibrated_at")
    verdict = serializers.CharField(source="calibration.verdict")
    response_factor = Number()
    unit = serializers.CharField(source="calibration.factor_unit")
    change_pct = Number(allow_null=True, help_text="From the last one that passed with the same settings.")
    settings_changed = serializers.BooleanField()


class FactorMaintenanceOutput(serializers.Serializer):
    id = serializers.IntegerField()
    at = Moment()
    description = serializers.CharField()


class FactorHistoryOutput(serializers.Serializer):
    method = serializers.CharField()
    compound = serializers.CharField()
    compounds = serializers.ListField(child=serializers.CharField())
    points = FactorPointOutput(many=True)
    maintenance = FactorMaintenanceOutput(many=True)
    has_more = serializers.BooleanField(help_text="Only the newest 1,000 calibrations of the period are given.")
