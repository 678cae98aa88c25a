from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from apps.core.web import Input, RecordInput, RecordOutput, Ref, reason_field
from apps.quality.models import DetectionLimitStudy
from apps.quality.serializers._fields import Names, optional_number, sentences
from apps.runs.models import Run


class StudyEditInput(RecordInput):
    compounds = Names(
        label=_("Compounds"), help_text=_("With commas between. Empty takes all that the standard holds.")
    )

    class Meta:
        model = DetectionLimitStudy
        fields = ["level", "compounds", "first_day", "last_day"]


class StudyInput(StudyEditInput):
    class Meta:
        model = DetectionLimitStudy
        fields = ["instrument", "method", "standard", "sampling_point", *StudyEditInput.Meta.fields]
        extra_kwargs = {"first_day": {"required": False, "help_text": _("Runs already made count too.")}}


class LeaveOutRunInput(Input):
    run = Ref(Run, label=_("Run"), offered=lambda: Run.objects.order_by("-pk"))
    reason = reason_field(_("What went wrong"))


class AdoptStudyInput(Input):
    keep_verified = serializers.BooleanField(
        label=_("Keep each limit in force that this study verifies"), required=False, style={"wide": True}
    )
    raise_reporting_limits = serializers.BooleanField(
        label=_("Raise a reporting limit that is below its new detection limit"), required=False, style={"wide": True}
    )
    reason = reason_field(_("Note"), required=False, allow_blank=True)


class DetectionLimitStudyOutput(RecordOutput):
    compounds = sentences()
    adopted_limits = serializers.DictField(child=serializers.FloatField())
    unit = serializers.CharField()

    class Meta:
        model = DetectionLimitStudy
        fields = [
            *StudyInput.Meta.fields,
            *("left_out", "status", "unit", "adopted_limits", "method_version", "adopted_by", "due_on"),
        ]


class StudyMeasurementOutput(serializers.Serializer):
    run = serializers.CharField()
    analysed_on = serializers.DateField()
    value = optional_number()
    level = optional_number()


class StudyFindingOutput(serializers.Serializer):
    compound = serializers.CharField()
    unit = serializers.CharField()
    mdl = optional_number()
    from_spikes = optional_number()
    from_blanks = optional_number()
    recovery_pct = optional_number()
    in_force = optional_number()
    reporting_limit = optional_number()
    may_keep = serializers.BooleanField(allow_null=True)
    shortfalls = sentences()
    working = sentences()
    notes = sentences()
    spikes = StudyMeasurementOutput(many=True)
    blanks = StudyMeasurementOutput(many=True)


class StudyFindingsOutput(serializers.Serializer):
    results = StudyFindingOutput(many=True, source="findings")
