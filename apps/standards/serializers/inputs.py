"""What is typed for cylinders, blends and generators."""

from typing import Any

from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from apps.core.web import Input, Moment, Number, RecordInput, Ref, Rows, long_text, reason_field
from apps.methods.serializers import compound_field
from apps.standards.models import PermeationTube, PressureReading, Standard, StandardVersion
from apps.standards.queries import usable_standards
from apps.standards.serializers._fields import CELSIUS, PERCENT, code_field, when_field

_CONTENTS = ["unit", "uncertainty_pct", "balance_gas", "balance_g_mol", "components"]
_CERTIFICATE = ["certificate_number", "certified_on", "expires_on", "traceable_to"]
_SETTING = ["tubes", "flow_ml_min", "flow_reference_c", "flow_uncertainty_pct", "oven_c", "oven_uncertainty_c"]
_SETTING += ["balance_gas", "rates"]
_VERSION_OPTIONS: dict[str, dict[str, Any]] = {
    "unit": {"style": {"section": _("What it holds")}},
    "uncertainty_pct": {**PERCENT, "help_text": _("Expanded, k = 2. For components with none of their own.")},
    "balance_g_mol": {"min_value": 2, "max_value": 200, "help_text": _("Only for a mixed balance gas.")},
    "certificate_number": {"style": {"section": _("Certificate")}},
    "traceable_to": {"help_text": _("The reference material or national standard. Printed on certificates.")},
}
_SETTING_OPTIONS: dict[str, dict[str, Any]] = {
    "flow_ml_min": {"min_value": 0.001, "max_value": 1e6, "required": True, "allow_null": False},
    "flow_reference_c": {
        **CELSIUS,
        "required": False,
        "allow_null": False,
        "help_text": _("Usually 25 °C, but mass flow controllers often state it at 0 °C."),
    },
    "flow_uncertainty_pct": PERCENT,
    "oven_c": {**CELSIUS, "required": True, "allow_null": False},
    "oven_uncertainty_c": {"min_value": 0, "max_value": 5},
    "balance_gas": {"label": _("Diluent gas")},
    "rates": {"allow_blank": False, "initial": StandardVersion.Rates.CERTIFIED},
}


def _of_standard(name: str, **options: Any) -> Any:
    """A field that belongs to the standard, in a form that is otherwise about its version."""
    field_class, built = RecordInput().build_standard_field(name, Standard._meta.get_field(name))
    return field_class(**built | options)


def _document() -> serializers.FileField:
    return serializers.FileField(label=_("The supplier's certificate"), max_length=255, required=False)


def _valid_from(help_text: Any) -> Moment:
    return when_field(_("In force from"), help_text)


class StandardComponentInput(Input):
    compound = compound_field(help_text=_("Its code, name or CAS number."))
    value = Number(label=_("Concentration"), positive=True, help_text=_("Of the compound, in the standard's unit."))
    uncertainty_pct = Number(label=_("Own uncertainty (%)"), required=False, allow_null=True, **PERCENT)


class BlendParentInput(Input):
    standard = Ref(Standard, label=_("Standard"), offered=usable_standards)
    volume_ml = Number(label=_("Volume taken (mL)"), positive=True, required=False, allow_null=True)


class _Mixture(RecordInput):
    components = Rows(StandardComponentInput, label=_("Components"), max_length=200)

    class Meta:
        model = StandardVersion
        extra_kwargs = _VERSION_OPTIONS


class CylinderInput(_Mixture):
    code = code_field()
    name = _of_standard("name")
    supplier = _of_standard("supplier")
    lot = _of_standard("lot")
    serial_number = _of_standard("serial_number")
    location = _of_standard("location")
    minimum_pressure_kpa = _of_standard("minimum_pressure_kpa", min_value=0)
    document = _document()

    class Meta(_Mixture.Meta):
        fields = ["code", "name", "supplier", "lot", "serial_number", "location", "minimum_pressure_kpa"]
        fields += [*_CONTENTS, *_CERTIFICATE, "document"]


class RecertificationInput(_Mixture):
    valid_from = _valid_from(_("Earlier injections keep the old values. Left empty, it is now."))
    document = _document()

    class Meta(_Mixture.Meta):
        fields = [*_CONTENTS, *_CERTIFICATE, "valid_from", "document"]


class _Correction(RecordInput):
    valid_from = _valid_from(_("Left empty, it stays as it was."))
    reason = reason_field()

    def get_fields(self) -> dict[str, Any]:
        fields = super().get_fields()
        record = self.context.get("record")
        if record and record.valid_from is None:
            del fields["valid_from"]
        return fields


class ValuesCorrectionInput(_Correction):
    """What is left out stays as it is."""

    components = Rows(StandardComponentInput, label=_("Components"), max_length=200, required=False)

    class Meta(_Mixture.Meta):
        fields = [*_CONTENTS, *_CERTIFICATE, "valid_from", "reason"]


class BlendInput(_Mixture):
    code = code_field()
    name = _of_standard("name")
    location = _of_standard("location")
    prepared_at = when_field(_("Prepared"))
    parents = Rows(BlendParentInput, label=_("Standards it was made from"), max_length=50, required=False)
    recipe = long_text(_("Recipe"), help_text=_("The vessel, the amounts, and any pure compound with its lot."))

    class Meta(_Mixture.Meta):
        fields = ["code", "name", "location", "prepared_at", "expires_on", "parents", "recipe"]
        fields += ["unit", "balance_gas", "balance_g_mol", "components"]
        extra_kwargs = {**_VERSION_OPTIONS, "unit": {"style": {"section": _("What the recipe should give")}}}


class AssayInput(_Mixture):
    assayed_at = when_field(_("Assayed"))
    compared_with = Ref(Standard, label=_("Reference"), offered=usable_standards, required=False, allow_null=True)

    class Meta(_Mixture.Meta):
        fields = ["assayed_at", "compared_with", "certificate_number", "traceable_to", "expires_on"]
        fields += ["unit", "uncertainty_pct", "components"]
        extra_kwargs = {
            **_VERSION_OPTIONS,
            "unit": {"style": {"section": _("What was found")}},
            "certificate_number": {"label": _("Run or report number")},
            "traceable_to": {"help_text": _("Needed when the reference is not in the store.")},
        }


class _Setting(RecordInput):
    tubes = serializers.ManyRelatedField(
        Ref(PermeationTube, offered=lambda: PermeationTube.objects.filter(status="ready").order_by("code")),
        label=_("Tubes"),
        help_text=_("Those in equilibrium are listed."),  # type: ignore[arg-type]
    )

    class Meta:
        model = StandardVersion
        extra_kwargs = _SETTING_OPTIONS


class GeneratorInput(_Setting):
    code = code_field()
    name = _of_standard("name")
    location = _of_standard("location")

    class Meta(_Setting.Meta):
        fields = ["code", "name", "location", *_SETTING]


class _SettingChange(_Setting):
    def get_fields(self) -> dict[str, Any]:
        fields = super().get_fields()
        for name in _SETTING:
            fields[name].required = False
        return fields


class SettingChangeInput(_SettingChange):
    """What is left out stays as it is."""

    valid_from = _valid_from(_("Earlier injections keep the old setting. Left empty, it is now."))

    class Meta(_Setting.Meta):
        fields = [*_SETTING, "valid_from"]


class SettingCorrectionInput(_Correction, _SettingChange):
    """What is left out stays as it is."""

    class Meta(_Setting.Meta):
        fields = [*_SETTING, "valid_from", "reason"]


class StandardEditInput(RecordInput):
    reason = reason_field(required=False, allow_blank=True, help_text=_("Needed to change what identifies it."))

    class Meta:
        model = Standard
        fields = ["name", "supplier", "lot", "serial_number", "location", "minimum_pressure_kpa", "recipe", "reason"]
        extra_kwargs = {"minimum_pressure_kpa": {"min_value": 0}}

    def get_fields(self) -> dict[str, Any]:
        fields, record = super().get_fields(), self.context.get("record")
        if record and not record.is_blend:
            del fields["recipe"]
        if record and record.is_generator:
            del fields["minimum_pressure_kpa"], fields["lot"]
        return fields


class PressureInput(RecordInput):
    at = when_field(_("Read"))

    class Meta:
        model = PressureReading
        fields = ["pressure", "unit", "at", "note"]


class WantedConcentrationInput(Input):
    wanted_ppmv = Number(label=_("Wanted concentration (ppmv)"), min_value=1e-6, max_value=1e6)
    compound = serializers.CharField(
        label=_("Of the compound"), max_length=200, required=False, help_text=_("Needed if it holds several.")
    )

    def get_fields(self) -> dict[str, Any]:
        fields = super().get_fields()
        if record := self.context.get("record"):
            fields["compound"].style = {"suggestions": record.current.compounds}
        return fields


class StandardAsOfInput(Input):
    at = Moment(required=False, help_text="Now, if left out.")


class RelianceExportInput(Input):
    file_format = serializers.ChoiceField(["csv", "xlsx"], default="csv")
