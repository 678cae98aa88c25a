from typing import Any

from django.utils.translation import gettext_lazy as _
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from apps.accounts.models import User
from apps.core.roles import DESK
from apps.core.web import Ref
from apps.samples.models import Sample, Vessel


def text(label: Any, max_length: int, **options: Any) -> serializers.CharField:
    return serializers.CharField(label=label, max_length=max_length, required=False, allow_blank=True, **options)


@extend_schema_field({"oneOf": [{"type": "string", "maxLength": 140}, {"type": "integer"}], "nullable": True})
class SamplingPointField(serializers.CharField):
    """One of the client's sampling points, by name or by id."""

    def __init__(self) -> None:
        super().__init__(label=_("Sampling point"), max_length=140, required=False, allow_blank=True, allow_null=True)
        self.style = {"autocomplete": "off"}

    def run_validation(self, data: Any = serializers.empty) -> Any:
        return data if type(data) is int else super().run_validation(data)


class VesselField(Ref):
    """A client's user may name the vessel they were sent, but is shown no list of them."""

    def __init__(self) -> None:
        super().__init__(Vessel, label=_("Vessel"), required=False, allow_null=True)
        self.style = {"input_type": "text", "placeholder": _("Serial number")}

    def allowed(self, records: Any) -> Any:
        return records


class PlaceField(serializers.CharField):
    """Suggests the places where samples are now."""

    def __init__(self, label: Any, **options: Any) -> None:
        super().__init__(label=label, max_length=100, **{"required": False, "allow_blank": True, **options})

    def bind(self, field_name: str, parent: Any) -> None:
        super().bind(field_name, parent)
        if "query" in self.context:
            stored = Sample.objects.filter(custody=Sample.Custody.STORED).order_by("-pk")[:200]
            self.style = {"suggestions": sorted(set(stored.values_list("location", flat=True)))}


def colleague(**options: Any) -> Ref:
    def at_work() -> Any:
        return User.objects.filter(pk__in=[user.pk for user in User.objects.all() if user.has_any_role(DESK)])

    return Ref(User, offered=at_work, **options)
