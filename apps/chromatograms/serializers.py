from typing import Any

from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from apps.chromatograms.models import Chromatogram, Integration, Upload
from apps.core.sentences import translated
from apps.core.web import Input, Number, RecordOutput, reason_field
from apps.core.web.fields import MAX_ROWS
from gcsulfur.formats.options import CHOICES

_ANSWERABLE = (*CHOICES, "time_column", "value_column", "height_column", "name_column", "sulfur_channel")


class FilesInput(Input):
    files = serializers.ListField(
        child=serializers.FileField(allow_empty_file=True), label=_("Files"), allow_empty=False, max_length=MAX_ROWS
    )
    paths = serializers.ListField(
        child=serializers.CharField(max_length=1000),
        required=False,
        max_length=MAX_ROWS,
        help_text="Each file's path in a dropped folder, in the same order, so that a `.D` folder stays whole.",
    )


class AnswerInput(Input):
    def get_fields(self) -> dict[str, Any]:
        upload = self.context.get("record")
        if upload is None:
            return {name: serializers.CharField(required=False) for name in _ANSWERABLE}
        return {
            asked["option"]: serializers.ChoiceField(
                [(value, words if value == words else translated(words)) for value, words in asked["choices"]],
                label=translated(asked["text"]),
                required=asked["required"],
                allow_blank=not asked["required"],
            )
            for asked in (upload.question or {}).get("questions", ())
        }


class ChannelsInput(Input):
    def get_fields(self) -> dict[str, Any]:
        chromatogram = self.context.get("record")

        def choice(**options: Any) -> serializers.Field:
            if chromatogram is None:
                return serializers.CharField(**options)
            return serializers.ChoiceField([channel["name"] for channel in chromatogram.channels], **options)

        return {
            "channel": choice(label=_("Sulfur channel")),
            "hydrocarbon_channel": choice(label=_("Hydrocarbon channel"), required=False, allow_blank=True),
            "reason": reason_field(),
        }


class CorrectionInput(Input):
    corrections = serializers.ListField(
        child=serializers.DictField(), max_length=500, help_text="As a run file's `corrections`; added to those saved."
    )
    start_over = serializers.BooleanField(
        default=False, style={"input_type": "hidden"}, help_text="Begin from the integrator's own peaks instead."
    )
    reason = reason_field()


class TraceInput(Input):
    channel = serializers.CharField(required=False, max_length=300, help_text="By default, the sulfur channel.")
    start_min = Number(required=False)
    end_min = Number(required=False)
    buckets = serializers.IntegerField(min_value=10, max_value=10_000, required=False)


class TraceOutput(serializers.Serializer):
    time_min = serializers.ListField(child=serializers.FloatField())
    signal = serializers.ListField(child=serializers.FloatField())


class PeakTableInput(Input):
    version = serializers.IntegerField(min_value=1, max_value=10**6, required=False)
    corrections = serializers.CharField(required=False, help_text="A JSON list of corrections to try without saving.")
    start_over = serializers.BooleanField(required=False)


class VendorPeakOutput(serializers.Serializer):
    rt_min = serializers.FloatField(allow_null=True)
    area = serializers.FloatField(allow_null=True)
    height = serializers.FloatField(allow_null=True)
    name = serializers.CharField(allow_null=True)


class IntegratedPeakOutput(serializers.Serializer):
    name = serializers.CharField(allow_blank=True, help_text="As the run identified it.")
    rt_min = serializers.FloatField()
    area = serializers.FloatField(help_text="Signal × seconds.")
    height = serializers.FloatField()
    start_min = serializers.FloatField()
    end_min = serializers.FloatField()
    baseline_start = serializers.FloatField()
    baseline_end = serializers.FloatField()
    width_min = serializers.FloatField()
    signal_to_noise = serializers.FloatField()
    tailing = serializers.FloatField(allow_null=True)
    resolution = serializers.FloatField(allow_null=True)
    flags = serializers.ListField(child=serializers.CharField())


class PeakTableOutput(serializers.Serializer):
    version = serializers.IntegerField(allow_null=True)
    noise = serializers.FloatField(allow_null=True)
    warnings = serializers.ListField(child=serializers.CharField())
    peaks = IntegratedPeakOutput(many=True)
    vendor_peaks = VendorPeakOutput(many=True)


class ChannelOutput(serializers.Serializer):
    name = serializers.CharField(allow_blank=True)
    unit = serializers.CharField(allow_blank=True)
    points = serializers.IntegerField()


class IntegrationOutput(RecordOutput):
    corrections = serializers.ListField(child=serializers.DictField())

    class Meta:
        model = Integration
        fields = ["version", "corrections", "author", "reason"]


class ChromatogramSummaryOutput(RecordOutput):
    warnings = serializers.ListField(child=serializers.CharField())

    class Meta:
        model = Chromatogram
        fields = [
            *("name", "instrument", "upload", "sample_name", "acquired_at", "status"),
            *("channel", "hydrocarbon_channel", "warnings"),
        ]


class ChromatogramOutput(ChromatogramSummaryOutput):
    channels = ChannelOutput(many=True)
    integrations = IntegrationOutput(many=True)

    class Meta:
        model = Chromatogram
        fields = [*ChromatogramSummaryOutput.Meta.fields, "channels", "integrations"]


class UploadOutput(RecordOutput):
    sha256 = serializers.CharField(source="file.sha256")
    size = serializers.IntegerField(source="file.size")
    question = serializers.DictField(allow_null=True, help_text="What to send to `answer/`, with a preview.")

    class Meta:
        model = Upload
        fields = ["name", "instrument", "format", "status", "sha256", "size", "question"]


class RefusedFileOutput(serializers.Serializer):
    name = serializers.CharField()
    reason = serializers.CharField()


class ArrivalOutput(serializers.Serializer):
    accepted = UploadOutput(many=True)
    chromatograms = ChromatogramSummaryOutput(many=True)
    refused = RefusedFileOutput(many=True)
