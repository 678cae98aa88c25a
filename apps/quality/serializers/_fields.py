import re
from typing import Any

from rest_framework import serializers


class Names(serializers.CharField):
    """A list of names, or one text with commas or semicolons between them."""

    def __init__(self, **options: Any) -> None:
        super().__init__(max_length=2000, required=False, allow_blank=True, **options)

    def run_validation(self, data: Any = serializers.empty) -> list[str]:
        if isinstance(data, list) and all(isinstance(name, str) for name in data):
            data = "; ".join(data)
        # A comma between digits belongs to a chemical name.
        return [name.strip() for name in re.split(r";|,(?!\d)", super().run_validation(data)) if name.strip()]


def optional_number() -> serializers.FloatField:
    return serializers.FloatField(allow_null=True)


def sentences() -> serializers.ListField:
    return serializers.ListField(child=serializers.CharField())
