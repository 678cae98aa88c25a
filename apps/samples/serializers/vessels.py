from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from apps.core.web import Input, Moment, Number, RecordInput, RecordOutput, long_text, reason_field
from apps.samples.models import StabilityStudy, Vessel, VesselCheck
from apps.samples.warnings import vessel_warnings

_VESSEL = ["lining", "volume_ml", "owner", "check_interval_days"]
_FOUND = ["recovery_pct", "held_hours", "residue_ppmv", "notes"]
_STUDY = ["title", "method", "container", "holding_hours", "client", "concluded_on", "findings"]


def _when() -> Moment:
    return Moment(label=_("When"), past=True, required=False, help_text=_("Left empty, it is now."))


class VesselInput(RecordInput):
    class Meta:
        model = Vessel
        fields = ["serial_number", "container", *_VESSEL]
        extra_kwargs = {
            "serial_number": {"help_text": _("If it is only digits, put a letter or two before them.")},
            "volume_ml": {"positive": True},
        }


class VesselEditInput(RecordInput):
    reason = reason_field(required=False, allow_blank=True)

    class Meta:
        model = Vessel
        fields = [*_VESSEL, "reason"]
        extra_kwargs = {"volume_ml": {"positive": True}}


class VesselOutput(RecordOutput):
    warnings = serializers.SerializerMethodField()

    class Meta:
        model = Vessel
        fields = ["serial_number", "container", *_VESSEL, "retired_at", "warnings"]

    def get_warnings(self, vessel: Vessel) -> list[str]:
        return [] if vessel.retired_at else vessel_warnings(vessel)


class CleaningInput(Input):
    at = _when()
    notes = long_text(_("How it was cleaned"), required=False, allow_blank=True)


class VesselCheckInput(Input):
    activity = serializers.ChoiceField(VesselCheck.Activity.choices[1:], label=_("Check"))
    passed = serializers.BooleanField(label=_("It passed"), initial=None, style={"input_type": "yes-no"})
    at = _when()
    recovery_pct = Number(label=_("Stability: recovery (%)"), min_value=0, required=False, allow_null=True)
    held_hours = Number(label=_("Stability: after holding for (h)"), positive=True, required=False, allow_null=True)
    residue_ppmv = Number(
        label=_("Carry-over: sulfur in the blank (ppmv)"), min_value=0, required=False, allow_null=True
    )
    notes = long_text(_("Notes"), required=False, allow_blank=True)


class VesselCheckOutput(RecordOutput):
    class Meta:
        model = VesselCheck
        fields = ["vessel", "activity", "at", "performed_by", "passed", *_FOUND]


class VesselFillingOutput(serializers.Serializer):
    sample = serializers.CharField(source="number")
    collected_at = Moment()
    matrix = serializers.CharField()
    total_sulfur_ppmv = Number(allow_null=True)


class VesselFillingsOutput(serializers.Serializer):
    results = VesselFillingOutput(many=True)


class StabilityStudyInput(RecordInput):
    class Meta:
        model = StabilityStudy
        fields = _STUDY


class StabilityStudyOutput(RecordOutput):
    class Meta:
        model = StabilityStudy
        fields = [*_STUDY, "withdrawn_at"]
