from collections.abc import Iterator
from typing import Any

from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from apps.methods.queries import catalogue


class CompoundNames:
    """Read only when a page lists them."""

    def __iter__(self) -> Iterator[str]:
        return (name for compound in catalogue() for name in (compound.code, compound.name))


def compound_field(**options: Any) -> serializers.CharField:
    """A compound as it was typed. A page suggests the laboratory's list, and the service looks the name up."""
    options.setdefault("style", {"suggestions": CompoundNames()})
    return serializers.CharField(label=_("Compound"), max_length=200, **options)
