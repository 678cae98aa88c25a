"""The API takes settings as a run file writes them. A page asks for the same things field by field."""

from typing import Any

from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from apps.core.sentences import translated_lazy
from apps.core.web import Input, Ref, reason_field
from apps.instruments.models import Instrument
from apps.methods.models import method_choices
from apps.methods.serializers import revision_form
from gcsulfur.methods import METHODS

_PRESETS = [
    (f"{method.code} {preset.key}", translated_lazy(f"{method.code}: {preset.label} ({preset.clause})"))
    for method in METHODS.values()
    for preset in method.presets
]


class _Content(Input):
    name = serializers.CharField(
        label=_("Name"),
        help_text=_("Your own, such as the number of a procedure."),
        max_length=120,
        allow_blank=True,
        required=False,
    )
    settings = serializers.DictField(
        required=False, help_text="As in a run file. Keys left out stay as they are; null restores the default."
    )
    retention_min = serializers.DictField(required=False, help_text="Compound to minutes. It replaces the whole table.")
    rules = serializers.DictField(
        required=False,
        help_text='Rule to {"severity": "required" | "advisory" | "off", "limit": a number or [low, high]}.',
    )


class NewMethodVersionInput(_Content):
    instrument = Ref(Instrument, label=_("Instrument"), offered=lambda: Instrument.objects.order_by("code"))
    method = serializers.ChoiceField(method_choices())
    preset = serializers.CharField(
        max_length=40, required=False, help_text="By default, the first that suits the instrument's detector."
    )
    reason = reason_field(
        required=False, allow_blank=True, help_text=_("Needed only to replace a version that is in use.")
    )

    def get_fields(self) -> dict[str, Any]:
        fields = super().get_fields()
        if "query" not in self.context:
            return fields
        note = _("The loop and the carrier gas come from the instrument. Everything can be revised afterwards.")
        preset = serializers.ChoiceField(_PRESETS, label=_("Method and preset"), help_text=note, style={"wide": True})
        return {
            "instrument": fields["instrument"],
            "name": fields["name"],
            "preset": preset,
            "reason": fields["reason"],
        }

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if "method" not in attrs:
            attrs["method"], attrs["preset"] = attrs["preset"].split()
        return attrs


class MethodRevisionInput(_Content):
    reason = reason_field(_("Reason for the change"))

    def get_fields(self) -> dict[str, Any]:
        fields = super().get_fields()
        if "query" not in self.context:
            return fields
        own = revision_form.fields_for(self.context["record"].definition)
        return {"name": fields["name"], **own, "reason": fields["reason"]}

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if "query" not in self.context:
            return attrs
        content = revision_form.content_of(self.context["record"].definition, attrs)
        return {"name": attrs.get("name", ""), "reason": attrs["reason"], **content}
