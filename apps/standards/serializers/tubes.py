from typing import Any

from django.utils.translation import gettext_lazy as _
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from apps.core.web import Input, Moment, Number, RecordInput, RecordOutput, long_text, reason_field
from apps.methods.serializers import compound_field
from apps.standards import cautions, tube_state
from apps.standards.models import Inspection, PermeationTube, Weighing
from apps.standards.serializers._fields import (
    CELSIUS,
    GRAMS,
    PERCENT,
    CautionOutput,
    code_field,
    when_field,
)

_DETAILS = [
    *("compound", "supplier", "serial_number", "received_at", "equilibrated_at"),
    *("rate_ng_min", "rate_uncertainty_pct", "certified_c", "temperature_coefficient_pct", "impurity_pct"),
    *("certificate_number", "traceable_to", "expires_on", "full_g", "empty_g"),
]
_OPTIONS: dict[str, dict[str, Any]] = {
    "equilibrated_at": {"past": True, "help_text": _("Leave it empty until the tube has settled in its oven.")},
    "rate_ng_min": {"min_value": 0.001, "max_value": 1e9, "style": {"section": _("Certificate")}},
    "rate_uncertainty_pct": PERCENT,
    "certified_c": CELSIUS,
    "temperature_coefficient_pct": PERCENT,
    "impurity_pct": PERCENT,
    "full_g": {**GRAMS, "style": {"section": _("Liquid")}},
    "empty_g": GRAMS,
}


class TubeInput(RecordInput):
    code = code_field()
    compound = compound_field()
    received_at = when_field(_("Received"))

    class Meta:
        model = PermeationTube
        fields = ["code", *_DETAILS]
        extra_kwargs = _OPTIONS


class TubeEditInput(RecordInput):
    compound = compound_field()
    received_at = Moment(label=_("Received"), past=True)
    reason = reason_field()

    class Meta:
        model = PermeationTube
        fields = [*_DETAILS, "reason"]
        extra_kwargs = _OPTIONS


class EquilibriumInput(Input):
    equilibrated_at = when_field(_("In equilibrium from"))


class WeighingInput(Input):
    mass_g = Number(label=_("Mass (g)"), help_text=_("To 0.01 mg, as in 12.34567."), **GRAMS)
    balance = serializers.CharField(label=_("Balance"), max_length=120)
    at = when_field(_("Weighed"))
    finding = serializers.ChoiceField(
        Inspection.Finding.choices,
        label=_("Permeation surface"),
        required=False,
        allow_blank=True,
        help_text=_("Records the month's inspection with it."),
    )
    explanation = long_text(
        _("Explanation"), required=False, allow_blank=True, help_text=_("Only if a queried mass is to be kept.")
    )


class InspectionInput(RecordInput):
    at = when_field(_("Inspected"))

    class Meta:
        model = Inspection
        fields = ["finding", "at", "note"]


class WeighingOutput(RecordOutput):
    before_equilibrium = serializers.BooleanField()

    class Meta:
        model = Weighing
        fields = ["tube", "at", "mass_g", "balance", "weighed_by", "before_equilibrium", "doubt", "explanation"]
        fields += ["is_void"]


class InspectionOutput(RecordOutput):
    class Meta:
        model = Inspection
        fields = ["at", "finding", "note", "inspected_by"]


class TubeStateOutput(serializers.Serializer):
    fitted_rate_ng_min = serializers.FloatField(allow_null=True)
    fitted_uncertainty_ng_min = serializers.FloatField(allow_null=True, help_text="95 %, from three weighings on.")
    difference_pct = serializers.FloatField(allow_null=True, help_text="Of the fitted rate from the certified one.")
    rates_disagree = serializers.BooleanField()
    compound_rate_ng_min = serializers.FloatField(allow_null=True, help_text="Certified or fitted, less impurities.")
    liquid_left_pct = serializers.FloatField(allow_null=True)


class TubeSummaryOutput(RecordOutput):
    class Meta:
        model = PermeationTube
        fields = ["code", "status", *_DETAILS, "discarded_at", "weighing_due_at", "spent_at"]


class TubeOutput(TubeSummaryOutput):
    state = serializers.SerializerMethodField()
    inspections = InspectionOutput(many=True)
    warnings = serializers.SerializerMethodField()

    class Meta(TubeSummaryOutput.Meta):
        fields = [*TubeSummaryOutput.Meta.fields, "state", "inspections", "warnings"]

    @extend_schema_field(TubeStateOutput)
    def get_state(self, tube: PermeationTube) -> object:
        return TubeStateOutput(tube_state.state_of(tube)).data

    @extend_schema_field(CautionOutput(many=True))
    def get_warnings(self, tube: PermeationTube) -> object:
        return CautionOutput(cautions.about_tube(tube), many=True).data
