from typing import Any

from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from apps.accounts import logos, one_time_codes, services
from apps.accounts import serializers as api
from apps.accounts.models import Laboratory, Scope, Token, User
from apps.core.numbering import first_number
from apps.core.roles import ADMINISTRATORS, EVERYONE, MANAGERS
from apps.core.web import Action, Column, Filter, Menu, Panel, Query, ReasonInput, Resource, Section, badge, register


def _hash_password(*, password: str, **others: Any) -> dict[str, Any]:
    owner = others.get("user") or User(username=others["username"], full_name=others["full_name"])
    return {**others, "password_hash": services.hash_new_password(password, owner)}


def _to_account(result: object, record: object) -> str:
    return reverse("account:list")


def _standing(user: User) -> str:
    if not user.is_active:
        return badge(_("Deactivated"), "quiet")
    return badge(_("Locked"), "warn") if user.is_locked else badge(_("Active"), "good")


def _detail(name: str) -> Column:
    """A pattern or a format is shown by an example."""

    def example(laboratory: Laboratory) -> str:
        is_pattern = name.endswith("_pattern")
        return _("As in %s") % (
            first_number(getattr(laboratory, name)) if is_pattern else Column(name).value(laboratory)
        )

    return Column(name, html=example if name.endswith(("_pattern", "_format", "_mark")) else None)


_USER_STATUS = Column("is_active", _("status"), html=_standing)

register(
    Resource(
        path="users",
        model=User,
        output=api.UserOutput,
        readers=MANAGERS,
        menu=Menu.SETUP,
        menu_order=20,
        ordering="username",
        columns=[Column("username"), Column("full_name"), Column("role_names", _("roles")), _USER_STATUS],
        facts=[
            Column("username"),
            Column("job_title"),
            Column("email"),
            Column("role_names", _("roles")),
            Column("last_login", _("last signed in")),
            Column("must_change_password"),
            Column("uses_one_time_codes"),
        ],
        filters=[Filter("is_active")],
        status=_USER_STATUS,
        actions=[
            Action("create", _("Add a user"), services.create_user, api.NewUserInput, prepare=_hash_password),
            Action("edit", _("Edit"), services.edit_user, api.UserEditInput),
            Action("unlock", _("Unlock"), services.unlock_user, applies=lambda user: user.is_locked, tone="primary"),
            Action(
                "reset-password",
                _("Reset the password"),
                services.reset_password,
                api.PasswordResetInput,
                prepare=_hash_password,
            ),
            Action(
                "remove-authenticator",
                _("Remove their authenticator"),
                one_time_codes.remove,
                ReasonInput,
                help=_("For a lost phone. They can then set up another."),
                applies=lambda user: user.uses_one_time_codes,
            ),
            Action("reactivate", _("Reactivate"), services.reactivate_user, applies=lambda user: not user.is_active),
            Action(
                "deactivate",
                _("Deactivate"),
                services.deactivate_user,
                ReasonInput,
                help=_("They can no longer sign in, and their tokens stop. Their name stays on all they did."),
                applies=lambda user: user.is_active,
                tone="danger",
            ),
        ],
    )
)

_SCOPES = Column("scopes", html=lambda token: "; ".join(str(one.label) for one in Scope if one in token.scopes))
_TOKEN_STATUS = Column(
    "is_valid",
    _("valid"),
    html=lambda token: (
        badge(_("Valid"), "good")
        if token.is_valid
        else badge(_("Revoked") if token.revoked_at else _("Expired"), "quiet")
    ),
)

register(
    Resource(
        path="tokens",
        model=Token,
        output=api.TokenOutput,
        readers=EVERYONE,
        menu=Menu.SETUP,
        menu_order=30,
        menu_roles=ADMINISTRATORS,
        queryset=lambda: Token.objects.select_related("user"),
        narrow=lambda tokens, actor: tokens if actor.has_any_role(ADMINISTRATORS) else tokens.filter(user=actor),
        columns=[
            Column("name"),
            Column("user.full_name", _("user")),
            _SCOPES,
            Column("expires_at"),
            _TOKEN_STATUS,
        ],
        facts=[Column("user.full_name", _("user")), _SCOPES, Column("expires_at"), Column("revoked_at")],
        status=_TOKEN_STATUS,
        empty=_("A token lets another system use the API in your name."),
        actions=[
            Action(
                "create",
                _("Issue a token"),
                services.issue_token,
                api.NewTokenInput,
                output=api.IssuedTokenOutput,
                secret=True,
                scope="tokens",
                result_template="accounts/token_issued.html",
                example={"name": "Billing system", "scopes": ["read"], "days": 90},
            ),
            Action(
                "revoke",
                _("Revoke"),
                services.revoke_token,
                help=_("Whatever uses this token stops working at once."),
                applies=lambda token: token.is_valid,
                tone="danger",
                done=_("The token is revoked."),
            ),
        ],
    )
)

register(
    Resource(
        path="laboratories",
        model=Laboratory,
        output=api.LaboratoryOutput,
        menu=Menu.SETUP,
        menu_order=10,
        single=True,
        columns=[Column("name")],
        facts=[_detail(name) for name in api.LaboratoryEditInput.Meta.fields if name not in ("name", "reason")],
        panels=[Panel("accounts/logo.html")],
        actions=[
            Action("set-logo", _("Change the logo"), services.set_logo, api.LogoInput, prepare=logos.read_upload),
            Action("edit", _("Edit"), services.edit_laboratory, api.LaboratoryEditInput, tone="primary"),
        ],
        queries=[Query("logo", _("Logo"), logos.show, media_type="image/png", tone="hidden")],
    )
)

register(
    Section(
        path="account",
        title=_("Your account"),
        readers=EVERYONE,
        queries=[
            Query(
                "",
                _("Your account"),
                lambda actor: actor,
                output=api.UserOutput,
                template="accounts/account.html",
                on_list=True,
            )
        ],
        actions=[
            Action(
                "password",
                _("Change your password"),
                services.change_password,
                api.PasswordChangeInput,
                on_list=True,
                prepare=services.check_password_change,
                output=api.UserOutput,
                template="accounts/password.html",
                done=_("Your password is changed."),
                then=lambda _user, _record: "/",
            ),
            Action(
                "start-codes",
                _("Set up an authenticator"),
                one_time_codes.start,
                help=_("Signing in and signing will then need a code from your phone as well as your password."),
                on_list=True,
                signs=True,
                secret=True,
                output=api.EnrolmentOutput,
                tone="hidden",
                result_template="accounts/authenticator.html",
            ),
            Action(
                "confirm-codes",
                _("Confirm the authenticator"),
                one_time_codes.confirm,
                api.CodeInput,
                on_list=True,
                output=api.UserOutput,
                tone="hidden",
                done=_("Your authenticator is set up."),
                then=_to_account,
            ),
            Action(
                "stop-codes",
                _("Stop using the authenticator"),
                one_time_codes.stop,
                on_list=True,
                signs=True,
                output=api.UserOutput,
                tone="hidden",
                then=_to_account,
            ),
        ],
    )
)
