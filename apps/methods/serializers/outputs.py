from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from apps.core.web import Number, RecordOutput
from apps.methods import presets, wording
from apps.methods.models import MethodVersion

_SUMMARY = ["instrument", "method", "version", "name", "preset", "status", "previous", "reason", "author"]


class MethodModificationOutput(serializers.Serializer):
    key = serializers.CharField()
    title = serializers.CharField()
    standard = serializers.CharField()
    used = serializers.CharField()
    clause = serializers.CharField()
    message = serializers.CharField()


class MethodDifferenceOutput(serializers.Serializer):
    field = serializers.CharField()
    old = serializers.CharField()
    new = serializers.CharField()


class MethodRuleOutput(serializers.Serializer):
    key = serializers.CharField()
    title = serializers.CharField()
    clause = serializers.CharField()
    kind = serializers.CharField(help_text="max, min, within, between, or none where there is no limit.")
    limit = serializers.JSONField(allow_null=True, help_text="A number, or [low, high].")
    unit = serializers.CharField()
    severity = serializers.CharField()
    strict = serializers.BooleanField()
    fixed = serializers.BooleanField()


class MethodSettingOutput(serializers.Serializer):
    key = serializers.CharField()
    label = serializers.CharField()  # type: ignore[assignment]
    type = serializers.CharField()
    default = serializers.JSONField(allow_null=True)
    unit = serializers.CharField()
    clause = serializers.CharField()
    choices = serializers.ListField(child=serializers.ListField(child=serializers.CharField()))


class MethodPresetOutput(serializers.Serializer):
    key = serializers.CharField()
    label = serializers.CharField()  # type: ignore[assignment]
    clause = serializers.CharField()
    retention_min = serializers.DictField(child=Number())
    settings = serializers.DictField()


class MethodDefinitionOutput(serializers.Serializer):
    code = serializers.CharField()
    title = serializers.CharField()
    edition = serializers.CharField()
    unit = serializers.CharField()
    presets = MethodPresetOutput(many=True)
    settings = MethodSettingOutput(many=True)
    rules = MethodRuleOutput(many=True)


class MethodListOutput(serializers.Serializer):
    results = MethodDefinitionOutput(many=True)


class MethodVersionSummaryOutput(RecordOutput):
    modifications = MethodModificationOutput(many=True)

    class Meta:
        model = MethodVersion
        fields = [*_SUMMARY, "modifications"]


class MethodVersionOutput(MethodVersionSummaryOutput):
    settings = serializers.DictField(help_text="As in a run file.")
    retention_min = serializers.DictField(child=Number())
    rules = serializers.SerializerMethodField(help_text="Each rule's `severity` and `limit`.")
    differences = serializers.SerializerMethodField(help_text="From the version before.")
    warnings = serializers.SerializerMethodField(help_text="Where the instrument's record says otherwise.")

    class Meta:
        model = MethodVersion
        fields = [*_SUMMARY, "settings", "retention_min", "rules", "modifications", "differences", "warnings"]

    def get_rules(self, version: MethodVersion) -> dict[str, dict[str, Any]]:
        method, settings = version.definition, version.parsed_settings
        return {
            rule.key: {"severity": method.severity(rule, settings), "limit": method.limit(rule, settings)}
            for rule in method.rules
        }

    def get_warnings(self, version: MethodVersion) -> list[str]:
        return presets.disagreements(version)

    @extend_schema_field(MethodDifferenceOutput(many=True))
    def get_differences(self, version: MethodVersion) -> list[dict[str, str]]:
        changes = wording.differences(version.previous, version) if version.previous else []
        return [change._asdict() for change in changes]
