from typing import Any

from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from apps.accounts.models import User
from apps.clients.models import Client, Contact, SamplingPoint
from apps.core.web import Input, RecordInput, RecordOutput, Ref, reason_field
from gcsulfur.units import GAS_UNITS

_DETAILS = ["name", "email", "phone", "address"]
_WISHES = [
    *("report_units", "reference_c", "as_sulfur"),
    *("show_uncertainty", "include_chromatograms", "email_certificates"),
]
_CONTACT = ["name", "job_title", "email", "phone", "receives_certificates"]
_POINT = ["name", "matrix", "description"]


def _optional_reason() -> serializers.CharField:
    return reason_field(required=False, allow_blank=True)


class ClientInput(RecordInput):
    report_units = serializers.MultipleChoiceField(
        label=_("Units"),
        choices=GAS_UNITS,
        required=False,
        help_text=_("With none ticked, results are in the method's own unit."),
        style={"section": _("Its certificates")},
    )

    class Meta:
        model = Client
        fields = ["code", *_DETAILS, *_WISHES]


class ClientEditInput(ClientInput):
    reason = _optional_reason()

    class Meta:
        model = Client
        fields = [*_DETAILS, "is_active", *_WISHES, "reason"]


class ClientUserInput(Input):
    user = Ref(
        User,
        label=_("User"),
        offered=lambda: User.objects.filter(pk__in=[u.pk for u in User.objects.filter(is_active=True) if u.is_client]),
        help_text=_("Only users with the client role are listed."),
        style={"deliberate": True},
    )


class LinkedUserInput(Input):
    user = Ref(User, label=_("User"))

    def get_fields(self) -> dict[str, Any]:
        fields: dict[str, Any] = super().get_fields()
        if client := self.context.get("record"):
            fields["user"].offered = client.logins.all
        return fields


class ClientOutput(RecordOutput):
    report_units = serializers.ListField(child=serializers.CharField())
    logins = Ref(User, many=True, read_only=True)

    class Meta:
        model = Client
        fields = ["code", *_DETAILS, *_WISHES, "is_active", "logins"]


class ContactInput(RecordInput):
    class Meta:
        model = Contact
        fields = ["client", *_CONTACT]


class ContactEditInput(RecordInput):
    reason = _optional_reason()

    class Meta:
        model = Contact
        fields = [*_CONTACT, "is_active", "reason"]


class ContactOutput(RecordOutput):
    class Meta:
        model = Contact
        fields = ["client", *_CONTACT, "is_active"]


class SamplingPointInput(RecordInput):
    class Meta:
        model = SamplingPoint
        fields = ["client", *_POINT]
        validators: list[object] = []


class SamplingPointEditInput(RecordInput):
    reason = _optional_reason()

    class Meta:
        model = SamplingPoint
        fields = [*_POINT, "is_active", "reason"]


class SamplingPointOutput(RecordOutput):
    class Meta:
        model = SamplingPoint
        fields = ["client", *_POINT, "is_active"]
