from collections.abc import Sequence
from typing import Any

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from apps.core.web import Input, Moment, RecordOutput, Ref, Rows, reason_field
from apps.core.web.fields import MAX_ROWS
from apps.samples.models import CustodyEvent, Sample
from apps.samples.serializers.fields import PlaceField, colleague, text
from apps.samples.serializers.samples import SampleOutput
from gcsulfur.methods import METHODS

_CHECKLIST_KEYS = sorted({i.key for method in METHODS.values() for kind in method.containers for i in kind.checklist})
_STEPS = [
    ("take", _("Take from storage")),
    ("hand_over", _("Hand over")),
    ("store", _("Put in storage")),
    ("return", _("Return to the client")),
    ("dispose", _("Dispose of")),
]


def _defects() -> serializers.MultipleChoiceField:
    return serializers.MultipleChoiceField(
        label=_("Checklist"), choices=_CHECKLIST_KEYS, required=False, help_text=_("Checklist items that are not met.")
    )


def _why() -> serializers.CharField:
    return text(_("Why"), 500, help_text=_("If it is not the usual reason."))


class _Arrival(Input):
    received_at = Moment(label=_("Received"), past=True, required=False, help_text=_("Left empty, it is now."))
    delivered_by = text(_("Delivered by"), 200, help_text=_("The courier or person. Left empty, it is the client."))
    location = PlaceField(
        _("Put in"), help_text=_("A store, so that anyone can take it. Left empty, it stays with you.")
    )


class _Findings(Input):
    defects = _defects()
    other_defect = text(_("Other defect"), 300, help_text=_("Prints on the certificate as you write it."))
    rejection_reason = text(_("Reject it, because"), 500, help_text=_("Only if it will not be analysed."))


class ReceiptInput(_Arrival, _Findings):
    pass


class ReceiptRowInput(_Findings):
    sample = Ref(Sample, label=_("Sample"), style={"input_type": "hidden"})
    arrived = serializers.BooleanField(label=_("Arrived"), default=True)


class ReceiptCorrectionInput(Input):
    received_at = Moment(label=_("Received"), past=True, required=False)
    defects = _defects()
    other_defect = text(_("Other defect"), 300, help_text=_("Prints on the certificate as you write it."))
    reason = reason_field()


class DeliveryReceiptInput(_Arrival):
    samples = Rows(ReceiptRowInput, label=_("Samples"), required=False, help_text=_("Left out, all that are expected."))


class TakeInput(Input):
    location = PlaceField(_("Where to"))
    reason = _why()


class HandOverInput(Input):
    to = colleague(label=_("To"))
    location = PlaceField(_("Where"))
    reason = _why()


class StoreInput(Input):
    location = PlaceField(_("Where"), required=True, allow_blank=False)
    reason = _why()


class ReturnInput(Input):
    recipient = text(_("Given to"), 200, help_text=_("The courier or person. Left empty, it is the client."))
    location = PlaceField(_("Where"))
    reason = _why()


class DisposalInput(Input):
    location = PlaceField(_("Where or how"), help_text=_("Vented in the fume hood, say."))
    reason = _why()


class SampleNumbers(serializers.ListField):
    """Sample numbers: a list, or one text with spaces, commas or line breaks between them."""

    def __init__(self, **options: Any) -> None:
        super().__init__(child=Ref(Sample), allow_empty=False, label=_("Samples"), **options)

    def to_internal_value(self, data: Any) -> list[Sample]:
        items: Sequence[Any] = data if isinstance(data, list) else [data]
        named = [n for item in items for n in (item.replace(",", " ").split() if isinstance(item, str) else [item])]
        if len(named) > MAX_ROWS:
            raise serializers.ValidationError(gettext("At most %d samples can be named at once.") % MAX_ROWS)
        try:
            return super().to_internal_value(named)
        except serializers.ValidationError as error:
            by_item: Any = error.detail.values() if isinstance(error.detail, dict) else [error.detail]
            raise serializers.ValidationError([fault for faults in by_item for fault in faults]) from None


class MoveInput(Input):
    samples = SampleNumbers(
        style={"input_type": "lines", "rows": 6}, help_text=_("Scan each label, or type one number a line.")
    )
    step = serializers.ChoiceField(_STEPS, label=_("What happens to them"))
    to = colleague(label=_("Handed to"), required=False, allow_null=True, help_text=_("For a hand-over."))
    location = PlaceField(_("Where"), help_text=_("Needed for storage."))
    recipient = text(_("Given to"), 200, help_text=_("For a return, if not to the client itself."))
    reason = _why()


class MovedOutput(serializers.Serializer):
    results = SampleOutput(many=True, source="*")


class CustodyEventOutput(RecordOutput):
    class Meta:
        model = CustodyEvent
        fields = ["sequence", "step", "at", "released_by", "accepted_by", "location", "reason", "recorded_by"]


class CustodyOutput(serializers.Serializer):
    results = CustodyEventOutput(many=True)
