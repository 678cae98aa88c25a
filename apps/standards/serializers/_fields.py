from typing import Any

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise
from rest_framework import serializers

from apps.core.web import Moment

PERCENT: dict[str, Any] = {"min_value": 0, "max_value": 100}
CELSIUS: dict[str, Any] = {"min_value": -100, "max_value": 500}
GRAMS: dict[str, Any] = {"min_value": 0.001, "max_value": 10_000}


def code_field() -> serializers.CharField:
    help_text = _("Left empty, it takes the next number.")
    return serializers.CharField(label=_("Code"), max_length=40, required=False, allow_blank=True, help_text=help_text)


def when_field(label: StrOrPromise, help_text: StrOrPromise = "") -> Moment:
    return Moment(label=label, past=True, required=False, help_text=help_text or _("Left empty, it is now."))


class CautionOutput(serializers.Serializer):
    message = serializers.CharField()
    severe = serializers.BooleanField()
