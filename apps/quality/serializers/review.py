from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from apps.core.web import Input, Ref
from apps.methods.serializers import compound_field
from apps.quality.models import ControlChart
from apps.quality.queries.trends import RESULTS_SHOWN
from apps.quality.serializers._fields import optional_number, sentences
from apps.quality.serializers.charts import SignalOutput
from apps.quality.serializers.specifications import OUTCOMES, ConformityStatementOutput
from apps.runs.models import Result
from gcsulfur.methods import METHODS


class DiagnosisOutput(serializers.Serializer):
    cause = serializers.CharField()
    clause = serializers.CharField()
    rules = sentences()
    message = serializers.CharField()


class UnusualAmountOutput(serializers.Serializer):
    compound = serializers.CharField()
    value = optional_number()
    median = optional_number()
    score = optional_number()
    message = serializers.CharField()


class ResultQualityOutput(serializers.Serializer):
    result = Ref(Result, read_only=True)
    sample = serializers.CharField(source="result.sample.number")
    conformity = ConformityStatementOutput(many=True)
    unusual = UnusualAmountOutput(many=True)


class RunBreachOutput(serializers.Serializer):
    chart = Ref(ControlChart, read_only=True)
    value = optional_number()
    rules = sentences()


class RunQualityOutput(serializers.Serializer):
    diagnoses = DiagnosisOutput(many=True)
    signals = SignalOutput(many=True)
    breaches = RunBreachOutput(many=True)
    results = ResultQualityOutput(many=True)


class TrendInput(Input):
    compound = compound_field(required=False, allow_blank=True, help_text=_("A compound, or `total`."))
    method = serializers.ChoiceField(list(METHODS), label=_("Method"), required=False, allow_blank=True)
    until = serializers.DateField(label=_("Collected up to"), required=False)
    count = serializers.IntegerField(label=_("Results"), min_value=2, max_value=500, default=RESULTS_SHOWN)


class TrendPointOutput(serializers.Serializer):
    result = Ref(Result, read_only=True)
    sample = serializers.CharField(source="result.sample.number")
    collected_at = serializers.DateTimeField()
    value = serializers.FloatField(source="amount.value", allow_null=True)
    reporting_limit = serializers.FloatField(source="amount.reporting_limit", allow_null=True)
    qualifier = serializers.CharField(
        source="amount.qualifier", help_text="Empty, not_detected, below_limit, over_range or no_result."
    )
    outcome = serializers.ChoiceField(OUTCOMES, allow_null=True)


class TrendSeriesOutput(serializers.Serializer):
    title = serializers.CharField()
    unit = serializers.CharField()
    basis = serializers.CharField()
    specification = serializers.CharField(allow_null=True)
    minimum = optional_number()
    maximum = optional_number()
    points = TrendPointOutput(many=True)


class TrendOutput(serializers.Serializer):
    method = serializers.CharField(allow_null=True)
    compounds = sentences()
    series = TrendSeriesOutput(many=True)
    earlier_until = serializers.DateField(allow_null=True, help_text="As `until`, it gives the results before these.")
