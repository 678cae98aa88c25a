from typing import Any

from django.utils.translation import gettext_lazy as _
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from apps.clients.models import Client
from apps.core.web import Input, Moment, RecordInput, RecordOutput, Ref, reason_field
from apps.samples.holding import ClockState, holding_clock
from apps.samples.models import Sample, StabilityStudy, containers
from apps.samples.serializers.fields import SamplingPointField, VesselField
from apps.samples.services.studies import studies_for

DETAILS = [
    *("method", "container", "collected_at", "client_reference", "sampling_point", "vessel", "matrix", "sampler"),
    *("line_pressure_kpa", "line_temperature_c", "gas_g_mol", "tests_wanted", "priority", "due_on", "remarks"),
]


def client_field() -> Ref:
    return Ref(Client, label=_("Client"), offered=lambda: Client.objects.filter(is_active=True))


class SampleDetailsInput(RecordInput):
    container = serializers.ChoiceField(containers(), label=_("Container"))
    collected_at = Moment(label=_("Collected"), past=True)
    sampling_point = SamplingPointField()
    vessel = VesselField()

    class Meta:
        model = Sample
        fields = DETAILS
        extra_kwargs = {"tests_wanted": {"help_text": _("A note for the analyst, such as “H2S and total”.")}}


class SampleInput(SampleDetailsInput):
    client = client_field()

    class Meta(SampleDetailsInput.Meta):
        fields = ["client", *DETAILS]


class SampleEditInput(SampleDetailsInput):
    reason = reason_field(required=False, allow_blank=True, help_text=_("Needed once the sample has been received."))

    class Meta(SampleDetailsInput.Meta):
        fields = [*DETAILS, "reason"]


class SampleOutput(RecordOutput):
    sampling_point = serializers.CharField(source="sampling_point.name", allow_null=True)
    sampling_point_id = serializers.IntegerField(allow_null=True)
    defects = serializers.ListField(child=serializers.CharField(), help_text="Checklist items that were not met.")
    qualifiers = serializers.ListField(child=serializers.CharField(), help_text="As they print on the certificate.")
    holding_state = serializers.SerializerMethodField()

    class Meta:
        model = Sample
        fields = [
            *("number", "status", "client", "delivery", *DETAILS, "sampling_point_id"),
            *("received_at", "defects", "qualifiers", "closing_reason"),
            *("holding_hours", "holding_deadline", "holding_state", "stability_study", "analysed_at", "reported_at"),
            *("custody", "holder", "location"),
        ]

    @extend_schema_field(ClockState)  # type: ignore[arg-type]
    def get_holding_state(self, sample: Sample) -> str:
        return holding_clock(sample).state

    def to_representation(self, instance: Any) -> dict[str, Any]:
        shown = super().to_representation(instance)
        is_client = getattr(self.context.get("actor"), "is_client", False)
        return {**shown, "holder": None, "location": ""} if is_client else shown


class ExtensionInput(Input):
    study = Ref(StabilityStudy, label=_("Stability study"), style={"wide": True})
    reason = reason_field(required=False, allow_blank=True)

    def get_fields(self) -> dict[str, Any]:
        fields: dict[str, Any] = super().get_fields()
        if sample := self.context.get("record"):
            fields["study"].offered = lambda: studies_for(sample)
        return fields


class WarningsOutput(serializers.Serializer):
    results = serializers.ListField(child=serializers.CharField())


class TimelineEntryOutput(serializers.Serializer):
    at = Moment()
    action = serializers.CharField()
    summary = serializers.CharField()
    actor_name = serializers.CharField(source="by", allow_blank=True)
    reason = serializers.CharField(allow_blank=True)
    changes = serializers.ListField(child=serializers.DictField(child=serializers.CharField(allow_blank=True)))


class TimelineOutput(serializers.Serializer):
    results = TimelineEntryOutput(many=True)
