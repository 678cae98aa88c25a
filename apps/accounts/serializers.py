from functools import cache
from typing import Any
from zoneinfo import available_timezones

from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from apps.accounts.models import Laboratory, Scope, Signature, Token, User
from apps.accounts.services import TOKEN_DAYS
from apps.core.roles import ADMINISTRATORS, Role
from apps.core.web import Input, RecordInput, RecordOutput, Ref, reason_field

_NEW_PASSWORD_HELP = _("At least 10 characters, and not a common one.")
_LABORATORY_FIELDS = [
    *("name", "accreditation", "address", "phone", "email"),
    *("time_zone", "paper", "decimal_mark", "date_format"),
    *("sample_pattern", "run_pattern", "certificate_pattern", "idle_minutes", "self_approval"),
]


def _password(label: Any, autocomplete: str = "new-password", help_text: Any = None) -> serializers.CharField:
    style = {"input_type": "password", "autocomplete": autocomplete}
    return serializers.CharField(label=label, max_length=200, trim_whitespace=False, style=style, help_text=help_text)


def _roles() -> serializers.MultipleChoiceField:
    help_text = _(
        "Reception registers and receives samples. An analyst also makes runs, and a supervisor also approves them. "
        "An administrator keeps users and settings. A client sees only their own samples, and has no other role."
    )
    return serializers.MultipleChoiceField(
        label=_("Roles"), choices=Role.choices, allow_empty=False, help_text=help_text
    )


def _code(**options: Any) -> serializers.CharField:
    style = {"autocomplete": "one-time-code"}
    return serializers.CharField(label=_("Code from your authenticator"), max_length=10, style=style, **options)


@cache
def _zones() -> frozenset[str]:
    return frozenset(available_timezones() - {"Factory", "localtime"})


class _ZoneField(serializers.CharField):
    def bind(self, field_name: str, parent: Any) -> None:
        super().bind(field_name, parent)
        self.style = {"suggestions": sorted(_zones()), "autocomplete": "time-zone"}

    def to_internal_value(self, data: Any) -> str:
        zone = super().to_internal_value(data)
        if zone not in _zones():
            raise serializers.ValidationError(_("Choose a zone from the list, such as Europe/Oslo."))
        return zone


class SignInInput(Input):
    username = serializers.CharField(label=_("User name"), max_length=150, style={"autocomplete": "username"})
    password = _password(_("Password"), "current-password")

    def get_fields(self) -> dict[str, Any]:
        fields = super().get_fields()
        if User.objects.filter(uses_one_time_codes=True, is_active=True).exists():
            fields["one_time_code"] = _code(help_text=_("Only if you have set one up."), required=False)
        return fields


class CodeInput(Input):
    code = _code()


class EnrolmentOutput(serializers.Serializer):
    secret = serializers.CharField()
    uri = serializers.CharField()


class SetupInput(RecordInput):
    laboratory = serializers.CharField(label=_("Laboratory's name"), max_length=200)
    time_zone = _ZoneField(label=_("Time zone"))
    password = _password(_("Password"), help_text=_NEW_PASSWORD_HELP)
    other_roles = serializers.MultipleChoiceField(
        label=_("Besides administrator, you are also"),
        choices=[(role.value, role.label) for role in (Role.RECEPTION, Role.ANALYST, Role.SUPERVISOR)],
        help_text=_("An administrator alone does no laboratory work. A supervisor can do all of it."),
        initial=set[Any]({Role.SUPERVISOR.value}),
        required=False,
    )

    class Meta:
        model = User
        fields = ["laboratory", "time_zone", "full_name", "username", "password", "other_roles"]


class NewUserInput(RecordInput):
    roles = _roles()
    password = _password(
        _("First password"), help_text=_("At least 10 characters. They must change it when they first sign in.")
    )

    class Meta:
        model = User
        fields = ["username", "full_name", "job_title", "email", "roles", "password"]


class UserEditInput(RecordInput):
    roles = _roles()
    reason = reason_field(required=False, allow_blank=True)

    class Meta:
        model = User
        fields = ["full_name", "job_title", "email", "roles", "reason"]


class PasswordResetInput(Input):
    password = _password(
        _("Temporary password"), help_text=_("At least 10 characters. They must change it when they next sign in.")
    )
    reason = reason_field()


class PasswordChangeInput(Input):
    current_password = _password(_("Current password"), "current-password")
    new_password = _password(_("New password"), help_text=_NEW_PASSWORD_HELP)

    def get_fields(self) -> dict[str, Any]:
        fields = super().get_fields()
        if getattr(self.context.get("actor"), "uses_one_time_codes", True):
            fields["one_time_code"] = _code(required=False)
        return fields


class UserOutput(RecordOutput):
    roles = serializers.ListField(child=serializers.ChoiceField(Role.choices))

    class Meta:
        model = User
        fields = [
            *("username", "full_name", "job_title", "email", "roles"),
            *("is_active", "must_change_password", "locked_until", "uses_one_time_codes"),
        ]


class NewTokenInput(RecordInput):
    scopes = serializers.MultipleChoiceField(
        label=_("It may"), choices=Scope.choices, allow_empty=False, initial=set[Any]({Scope.READ.value})
    )
    days = serializers.IntegerField(label=_("Valid for (days)"), min_value=1, max_value=1830, default=TOKEN_DAYS)
    user = Ref(
        User,
        label=_("For a client's user"),
        help_text=_("Leave it empty for a token of your own."),
        required=False,
        offered=lambda: User.objects.filter(is_active=True, roles=[Role.CLIENT.value]),
    )

    class Meta:
        model = Token
        fields = ["name", "days", "scopes", "user"]

    def get_fields(self) -> dict[str, Any]:
        fields, actor = super().get_fields(), self.context.get("actor")
        if actor and not actor.has_any_role(ADMINISTRATORS):
            del fields["user"]
        return fields


class TokenOutput(RecordOutput):
    scopes = serializers.ListField(child=serializers.ChoiceField(Scope.choices))

    class Meta:
        model = Token
        fields = ["name", "user", "scopes", "expires_at", "revoked_at"]


class IssuedTokenOutput(serializers.Serializer):
    token = TokenOutput()
    secret = serializers.CharField(help_text="Shown this once.")


class LaboratoryEditInput(RecordInput):
    time_zone = _ZoneField(label=_("Time zone"))
    reason = reason_field(required=False, allow_blank=True)

    class Meta:
        model = Laboratory
        fields = [*_LABORATORY_FIELDS, "reason"]


class LogoInput(Input):
    file = serializers.FileField(
        label=_("Logo"), required=False, help_text=_("PNG or JPEG, up to 2 MB. Choose none to remove the logo.")
    )


class LaboratoryOutput(RecordOutput):
    class Meta:
        model = Laboratory
        fields = [*_LABORATORY_FIELDS, "is_demo"]


class SignatureOutput(RecordOutput):
    class Meta:
        model = Signature
        fields = ["user", "name", "job_title", "at", "meaning", "content_hash"]
