from typing import Any

from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from apps.core.web import Input
from apps.samples.printing.labels import STOCKS
from apps.samples.serializers.custody import SampleNumbers


class LabelsInput(Input):
    stock = serializers.ChoiceField([(key, name) for key, (name, _layout) in STOCKS.items()], label=_("Roll or sheet"))
    copies = serializers.IntegerField(label=_("Copies of each"), min_value=1, max_value=20, default=1)
    first_position = serializers.IntegerField(
        label=_("Start at label"), min_value=1, default=1, help_text=_("On a sheet that is partly used, row by row.")
    )

    def get_fields(self) -> dict[str, Any]:
        # A page has to ask, or it would answer with the PDF before it was seen.
        fields = super().get_fields()
        fields["stock"].required = "query" in self.context
        return fields


class ManyLabelsInput(LabelsInput):
    samples = SampleNumbers(style={"input_type": "lines", "rows": 6}, help_text=_("One number a line."))
