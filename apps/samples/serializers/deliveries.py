from collections.abc import Mapping
from typing import Any

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from apps.core.sentences import translated_lazy
from apps.core.web import Input, Moment, RecordOutput, Ref, Rows
from apps.samples.models import METHOD_CODES, Delivery, Sample, containers
from apps.samples.serializers.fields import text
from apps.samples.serializers.samples import DETAILS, SampleDetailsInput, client_field
from apps.samples.sheets import MAX_SHEET_BYTES
from gcsulfur.formats.options import CHOICES

_CODE_PAGES = [
    *(("cp1252", _("Western European")), ("cp1250", _("Central European")), ("cp1251", _("Cyrillic"))),
    *(("cp1253", _("Greek")), ("cp1254", _("Turkish")), ("cp1256", _("Arabic")), ("cp1258", _("Vietnamese"))),
    *(("cp932", _("Japanese")), ("cp936", _("Simplified Chinese")), ("cp949", _("Korean"))),
]
_ROW_ON_A_PAGE = [
    *("client_reference", "sampling_point", "collected_at", "method", "container", "vessel"),
    *("line_pressure_kpa", "line_temperature_c"),
]


def _choice(label: Any, choices: Any, **options: Any) -> serializers.ChoiceField:
    return serializers.ChoiceField(list(choices), label=label, required=False, allow_blank=True, **options)


def _in_words(labels: Mapping[str, str]) -> list[tuple[str, Any]]:
    return [(value, translated_lazy(label)) for value, label in labels.items()]


class _OptionalDetails(SampleDetailsInput):
    method = _choice(_("Method"), METHOD_CODES)
    container = _choice(_("Container"), containers())
    collected_at = Moment(label=_("Collected"), past=True, required=False, allow_null=True)


class DeliveryRowInput(_OptionalDetails):
    def get_fields(self) -> dict[str, Any]:
        fields = super().get_fields()
        return {name: fields[name] for name in _ROW_ON_A_PAGE} if "query" in self.context else fields


class DeliveryInput(_OptionalDetails):
    client = client_field()
    order_reference = text(_("Client's order"), 100)
    samples = Rows(
        DeliveryRowInput,
        label=_("Samples"),
        fill_down=True,
        help_text=_("What a row leaves empty is taken from above. You can paste cells from a spreadsheet."),
    )

    class Meta(SampleDetailsInput.Meta):
        fields = [
            *("client", "order_reference", "method", "container", "collected_at", "sampling_point", "sampler"),
            *("matrix", "tests_wanted", "priority", "due_on", "remarks", "samples"),
        ]
        extra_kwargs: dict[str, Any] = {"remarks": {"style": {"wide": False}}}


class DeliveryOutput(RecordOutput):
    class Meta:
        model = Delivery
        fields = ["number", "client", "order_reference", "sample_count"]


class DeliveryWithSamplesOutput(DeliveryOutput):
    samples = serializers.SerializerMethodField()

    class Meta(DeliveryOutput.Meta):
        fields = [*DeliveryOutput.Meta.fields, "samples"]

    def get_samples(self, delivery: Delivery) -> list[str]:
        return list(delivery.samples.order_by("pk").values_list("number", flat=True))


class SheetInput(Input):
    client = client_field()
    order_reference = text(_("Client's order"), 100)
    file = serializers.FileField(label=_("CSV or XLSX file"), required=False, max_length=255)
    text = serializers.CharField(
        label=_("Or paste the cells, with their headings"),
        required=False,
        allow_blank=True,
        trim_whitespace=False,
        max_length=MAX_SHEET_BYTES,
        style={"base_template": "textarea.html", "rows": 7},
    )
    method = _choice(_("Method"), METHOD_CODES, style={"section": _("Where the sheet does not say")})
    container = _choice(_("Container"), containers())
    date_order = _choice(_("Order of dates"), _in_words(CHOICES["date_order"]))
    decimal_mark = _choice(_("Decimal mark"), _in_words(CHOICES["decimal_mark"]))
    code_page = _choice(_("Alphabet of an old CSV file"), _CODE_PAGES)

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if "file" not in attrs and not attrs.get("text", "").strip():
            raise serializers.ValidationError({"file": gettext("Choose a file, or paste the cells.")})
        if "file" in attrs and attrs["file"].size > MAX_SHEET_BYTES:
            message = gettext("It is larger than %d MB, which no list of samples is.") % (MAX_SHEET_BYTES // 2**20)
            raise serializers.ValidationError({"file": message})
        return attrs


class SheetSampleOutput(serializers.ModelSerializer):
    sampling_point = serializers.CharField(source="sampling_point.name", allow_null=True)
    vessel = serializers.CharField(source="vessel.serial_number", allow_null=True)
    collected_at = Moment(allow_null=True)
    method = serializers.CharField(allow_blank=True)
    container = serializers.CharField(allow_blank=True)

    class Meta:
        model = Sample
        fields = DETAILS


class SheetRowOutput(serializers.Serializer):
    row = serializers.IntegerField(help_text="As a spreadsheet numbers it.")
    outcome = serializers.ChoiceField(["new", "already_registered", "fault"])
    number = serializers.CharField(allow_null=True)
    sample = SheetSampleOutput(help_text="As it was read.")
    faults = serializers.DictField(child=serializers.ListField(child=serializers.CharField()), help_text="By column.")


class SheetOutput(serializers.Serializer):
    delivery = Ref(Delivery, read_only=True, allow_null=True, help_text="Null in a preview, and if nothing was new.")
    ignored_columns = serializers.ListField(child=serializers.CharField(), source="sheet.ignored")
    rows = SheetRowOutput(many=True)
