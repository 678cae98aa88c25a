from typing import Any

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from apps.core.sentences import translated_lazy
from apps.core.web import Input, Number, RecordInput, RecordOutput, Ref, Rows, reason_field
from apps.quality.models import Specification, SpecificationVersion
from apps.quality.models.specifications import COMPARISONS, DECISION_RULES
from apps.quality.serializers._fields import optional_number
from apps.quality.services.specifications import MAX_LIMITS
from apps.runs.models import Result
from gcsulfur.conformity import EXAMPLE_SPECIFICATIONS, LIMIT_UNITS, Outcome

OUTCOMES = [(outcome.value, translated_lazy(outcome.label)) for outcome in Outcome]
_SUBJECTS = ["H2S", "COS", "H2S + COS", "Mercaptan sulfur", "Mercaptans", "Total sulfur", "THT", "TBM"]


class _Bound(serializers.CharField):
    """Text, because the rounding method tells 4 from 4.0."""

    def __init__(self, label: Any) -> None:
        style = {"input_type": "number"}
        super().__init__(label=label, max_length=20, required=False, allow_blank=True, allow_null=True, style=style)

    def to_internal_value(self, data: Any) -> str:
        if isinstance(data, float):
            raise serializers.ValidationError(
                gettext('Give it as text, such as "4.0", so that its last digit is known.')
            )
        return super().to_internal_value(data)


class _Unit(serializers.ChoiceField):
    def to_internal_value(self, data: Any) -> Any:
        return super().to_internal_value({"mg/m3": "mg/m³", "ug/g": "µg/g", "μg/g": "µg/g"}.get(str(data), data))


class SpecificationLimit(Input):
    on = serializers.CharField(label=_("Compound or group"), max_length=300, style={"suggestions": _SUBJECTS})
    minimum = _Bound(_("Minimum"))
    maximum = _Bound(_("Maximum"))
    unit = _Unit(LIMIT_UNITS, label=_("Unit"))
    as_sulfur = serializers.BooleanField(label=_("As sulfur"), required=False)
    reference_c = Number(label=_("At (°C)"), required=False, allow_null=True)
    reference_kpa = Number(label=_("At (kPa)"), required=False, allow_null=True)
    gas_g_mol = Number(label=_("Gas (g/mol)"), required=False, allow_null=True)


class _Terms(Input):
    limits = Rows(
        SpecificationLimit,
        label=_("Limits"),
        max_length=MAX_LIMITS,
        help_text=_(
            "Join compounds with +. mg/m³ needs its temperature; the pressure is one atmosphere unless given. "
            "mg/kg of a gas measured by volume needs the gas's molar mass."
        ),
    )
    decision_rule = serializers.ChoiceField(
        DECISION_RULES, label=_("Decision rule (ILAC G8)"), required=False, initial="simple"
    )
    guard_band_factor = Number(
        label=_("Guard band"),
        help_text=_("In expanded uncertainties. Simple acceptance ignores it."),
        positive=True,
        required=False,
        initial=1,
    )
    comparison = serializers.ChoiceField(COMPARISONS, label=_("Compare (ASTM E29)"), required=False, initial="absolute")


_TERMS = ["limits", "decision_rule", "guard_band_factor", "comparison"]


class SpecificationInput(_Terms, RecordInput):
    class Meta:
        model = Specification
        fields = ["name", "client", "sampling_point", "method", *_TERMS]


class SpecificationRevisionInput(_Terms, RecordInput):
    reason = reason_field()

    class Meta:
        model = Specification
        fields = ["name", *_TERMS, "reason"]

    def get_fields(self) -> dict[str, Any]:
        fields = super().get_fields()
        fields["name"].required = fields["limits"].required = False
        return fields


class SpecificationExampleInput(RecordInput):
    example = serializers.ChoiceField(
        [(key, translated_lazy(example.name)) for key, example in EXAMPLE_SPECIFICATIONS.items()], label=_("Example")
    )

    class Meta:
        model = Specification
        fields = ["example", "client", "sampling_point", "method"]


class SpecificationVersionOutput(RecordOutput):
    limits = SpecificationLimit(many=True)
    author = serializers.CharField(source="author.display_name")

    class Meta:
        model = SpecificationVersion
        fields = ["version", "name", *_TERMS, "author", "reason"]


class SpecificationVersionsOutput(serializers.Serializer):
    results = SpecificationVersionOutput(many=True, source="versions")


class SpecificationOutput(RecordOutput):
    version = serializers.IntegerField(source="current.version")
    limits = SpecificationLimit(many=True, source="current.limits")
    decision_rule = serializers.ChoiceField(DECISION_RULES, source="current.decision_rule")
    guard_band_factor = serializers.FloatField(source="current.guard_band_factor")
    comparison = serializers.ChoiceField(COMPARISONS, source="current.comparison")

    class Meta:
        model = Specification
        fields = ["name", "client", "sampling_point", "method", "is_active", "version", *_TERMS]


class LimitJudgementOutput(serializers.Serializer):
    on = serializers.CharField()
    requirement = serializers.CharField()
    basis = serializers.CharField()
    result = serializers.CharField()
    value = optional_number()
    unit = serializers.CharField()
    expanded_uncertainty = optional_number()
    outcome = serializers.ChoiceField(OUTCOMES)
    message = serializers.CharField()


class ConformityStatementOutput(serializers.Serializer):
    specification = serializers.IntegerField()
    name = serializers.CharField()
    version = serializers.IntegerField()
    outcome = serializers.ChoiceField(OUTCOMES)
    statement = serializers.CharField()
    limits = LimitJudgementOutput(many=True)


class AssessmentOutput(serializers.Serializer):
    result = Ref(Result, read_only=True)
    sample = serializers.CharField(source="result.sample.number")
    conformity = ConformityStatementOutput(source="statement")


class AssessmentsOutput(serializers.Serializer):
    results = AssessmentOutput(many=True, source="assessments")
