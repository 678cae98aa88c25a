from typing import Any

from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from apps.core.web import Number, RecordInput, RecordOutput, reason_field
from apps.methods.models import Compound


class CompoundOutput(RecordOutput):
    synonyms = serializers.ListField(child=serializers.CharField())
    molar_mass_g_mol = Number()
    sulfur_atoms = serializers.IntegerField()
    sulfur_mass_pct = Number()

    class Meta:
        model = Compound
        fields = [
            "code",
            "name",
            "formula",
            "cas",
            "synonyms",
            "built_in",
            "molar_mass_g_mol",
            "sulfur_atoms",
            "sulfur_mass_pct",
        ]


class _CompoundInput(RecordInput):
    synonyms = serializers.ListField(child=serializers.CharField(max_length=120), max_length=30, required=False)

    def get_fields(self) -> dict[str, Any]:
        fields = super().get_fields()
        if "query" in self.context:
            fields["synonyms"] = serializers.CharField(
                label=_("Synonyms"),
                help_text=_("Other names that files and people use for it, one on each line."),
                max_length=1000,
                allow_blank=True,
                required=False,
                style={"base_template": "textarea.html"},
            )
        return fields

    def validate_synonyms(self, given: str | list[str]) -> list[str]:
        names = given.splitlines() if isinstance(given, str) else given
        kept = list(dict.fromkeys(filter(None, map(str.strip, names))))
        return self._declared_fields["synonyms"].run_validation(kept)


class NewCompoundInput(_CompoundInput):
    class Meta:
        model = Compound
        fields = ["code", "name", "formula", "cas", "synonyms"]
        extra_kwargs: dict[str, Any] = {"code": {"validators": []}}


class CompoundEditInput(_CompoundInput):
    reason = reason_field()

    class Meta:
        model = Compound
        fields = ["name", "formula", "cas", "synonyms", "reason"]
