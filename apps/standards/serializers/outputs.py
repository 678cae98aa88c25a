"""Cylinders, blends and generators as the API gives them."""

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from apps.core.web import RecordOutput
from apps.standards import cautions, delivery
from apps.standards.models import BlendPart, PressureReading, Standard, StandardVersion
from apps.standards.serializers._fields import CautionOutput


class StandardComponentOutput(serializers.Serializer):
    compound = serializers.CharField()
    value = serializers.FloatField()
    uncertainty_pct = serializers.FloatField(allow_null=True, help_text="Null where the version's own applies.")


class DeliveredOutput(serializers.Serializer):
    compound = serializers.CharField()
    rate_ng_min = serializers.FloatField(allow_null=True)
    ppmv = serializers.FloatField(allow_null=True)


class StandardVersionOutput(RecordOutput):
    components = StandardComponentOutput(many=True)
    tubes = serializers.ListField(child=serializers.CharField(), source="tube_list")
    version = serializers.IntegerField(source="number")
    corrects = serializers.IntegerField(source="corrects.number", allow_null=True, help_text="A version's number.")

    class Meta:
        model = StandardVersion
        fields = [
            *("standard", "version", "source", "valid_from", "corrects", "reason"),
            *("unit", "components", "uncertainty_pct", "balance_gas", "balance_g_mol"),
            *("certificate_number", "certified_on", "traceable_to", "compared_with", "expires_on", "expires_at"),
            *("tubes", "rates", "flow_ml_min", "flow_reference_c", "flow_uncertainty_pct"),
            *("oven_c", "oven_uncertainty_c"),
        ]


class BlendPartOutput(RecordOutput):
    standard = serializers.CharField(source="parent.code")

    class Meta:
        model = BlendPart
        fields = ["standard", "volume_ml"]


class StandardSummaryOutput(RecordOutput):
    is_expired = serializers.BooleanField()
    current = StandardVersionOutput()

    class Meta:
        model = Standard
        fields = [
            *("code", "kind", "name", "status", "status_reason", "is_expired", "supplier", "lot", "serial_number"),
            *("location", "minimum_pressure_kpa", "prepared_at", "recipe", "current"),
        ]


class StandardOutput(StandardSummaryOutput):
    parents = BlendPartOutput(source="parts", many=True)
    delivers = serializers.SerializerMethodField(help_text="What a generator gives now.")
    warnings = serializers.SerializerMethodField()

    class Meta(StandardSummaryOutput.Meta):
        fields = [*StandardSummaryOutput.Meta.fields, "parents", "delivers", "warnings"]

    @extend_schema_field(DeliveredOutput(many=True))
    def get_delivers(self, standard: Standard) -> object:
        return DeliveredOutput(delivery.delivered(standard), many=True).data

    @extend_schema_field(CautionOutput(many=True))
    def get_warnings(self, standard: Standard) -> object:
        return CautionOutput(cautions.about_standard(standard), many=True).data


class StandardAsOfOutput(serializers.Serializer):
    version = StandardVersionOutput()
    delivers = DeliveredOutput(many=True)
    run_file_entry = serializers.DictField(help_text="Its entry under a run file's `standards`.")
    traceability = serializers.DictField()


class FlowOutput(serializers.Serializer):
    flow_ml_min = serializers.FloatField()
    flow_reference_c = serializers.FloatField()
    components = DeliveredOutput(many=True)


class PressureReadingOutput(RecordOutput):
    pressure_kpa = serializers.FloatField()

    class Meta:
        model = PressureReading
        fields = ["standard", "at", "pressure", "unit", "pressure_kpa", "note", "is_void"]


class ReliantRecordOutput(serializers.Serializer):
    id = serializers.IntegerField()
    name = serializers.CharField()
    description = serializers.CharField()
    page = serializers.CharField(help_text="The path of its page.")


class RelianceOutput(serializers.Serializer):
    results = serializers.DictField(
        child=ReliantRecordOutput(many=True), help_text="Under `standards`, `calibrations`, `runs` and `certificates`."
    )
