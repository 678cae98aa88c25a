"""Managing users, tokens and the laboratory's details."""

import secrets
from dataclasses import dataclass
from datetime import timedelta
from typing import Any

from django.contrib.auth.hashers import make_password
from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from apps.accounts import identity
from apps.accounts.models import Laboratory, Scope, Token, User
from apps.core import clock, files, records
from apps.core.models import StoredFile
from apps.core.refusals import Refusal
from apps.core.roles import ADMINISTRATORS, EVERYONE, Role
from apps.core.transactions import exclusive, service
from apps.core.web.fields import find
from gcsulfur.errors import InputError

TOKEN_DAYS = 365


@dataclass(frozen=True)
class IssuedToken:
    token: Token
    secret: str


def hash_new_password(password: str, user: User, field: str = "password") -> str:
    try:
        validate_password(password, user)
    except ValidationError as error:
        raise Refusal.invalid(field, " ".join(error.messages)) from None
    return make_password(password)


def add_user(actor: User | None, *, roles: list[str], **details: Any) -> User:
    """With no check of who asks: for setting up. `password` is a hash."""
    with exclusive():
        if User.objects.filter(username__iexact=details["username"]).exists():
            raise Refusal.invalid("username", _("Somebody already has this user name."))
        user = User(roles=_checked_roles(roles), **details)
        return records.add(actor, user, "user.created", _("Created the user %s") % user.username)


@service(ADMINISTRATORS)
def create_user(*, actor: User, password_hash: str, **details: Any) -> User:
    return add_user(actor, password=password_hash, must_change_password=True, **details)


@service(ADMINISTRATORS)
def edit_user(*, actor: User, user: User, reason: str = "", **details: Any) -> User:
    if details.get("email", user.email) != user.email:
        details["sso_subject"] = ""
    if "roles" in details:
        details["roles"] = _checked_roles(details["roles"])
        if Role.ADMINISTRATOR not in details["roles"]:
            _keep_an_administrator(user)
    return records.change(actor, user, "user.edited", _("Edited the user %s") % user.username, details, reason=reason)


@service(ADMINISTRATORS)
def deactivate_user(*, actor: User, user: User, reason: str) -> User:
    _keep_an_administrator(user)
    summary = _("Deactivated the user %s") % user.username
    return records.change(actor, user, "user.deactivated", summary, {"is_active": False}, reason=reason)


@service(ADMINISTRATORS)
def reactivate_user(*, actor: User, user: User) -> User:
    summary = _("Reactivated the user %s") % user.username
    return records.change(actor, user, "user.reactivated", summary, {"is_active": True})


@service(ADMINISTRATORS)
def unlock_user(*, actor: User, user: User) -> User:
    values = {"locked_until": None, "failed_attempts": 0}
    return records.change(actor, user, "user.unlocked", _("Unlocked the user %s") % user.username, values)


@service(ADMINISTRATORS)
def reset_password(*, actor: User, user: User, password_hash: str, reason: str) -> User:
    values = {"password": password_hash, "must_change_password": True, "locked_until": None, "failed_attempts": 0}
    summary = _("Reset the password of %s") % user.username
    return records.change(actor, user, "user.password_reset", summary, values, reason=reason)


def check_password_change(
    *, actor: User, current_password: str, new_password: str, one_time_code: str = ""
) -> dict[str, Any]:
    summary = _("Wrong password given to change that of %s") % actor.username
    if not identity.check_password(actor, current_password, one_time_code, "user.password_change_failed", summary):
        raise identity.wrong_password(actor, "current_password")
    if new_password == current_password:
        raise Refusal.invalid("new_password", _("Choose a password other than the present one."))
    return {"actor": actor, "password_hash": hash_new_password(new_password, actor, "new_password")}


@service(EVERYONE)
def change_password(*, actor: User, password_hash: str) -> User:
    values = {"password": password_hash, "must_change_password": False}
    return records.change(actor, actor, "user.password_changed", _("Changed their own password"), values)


@service(EVERYONE)
def issue_token(*, actor: User, name: str, scopes: list[str], days: int, user: User | None = None) -> IssuedToken:
    owner = user or actor
    if owner != actor and not (actor.has_any_role(ADMINISTRATORS) and owner.is_client):
        # Otherwise an administrator could act in a colleague's name.
        message = _("Staff make their own tokens; an administrator can make one only for a client's user.")
        raise Refusal("forbidden", message, _("Sign in as the user that the token is for."), status=403)
    return _issue(actor, owner, name, scopes, days)


def issue_token_for(username: str) -> str:
    """For the command line, where whoever runs it holds the database anyway."""
    with exclusive(), Laboratory.current().in_effect():
        user = find(User.objects.filter(is_active=True), username)
        if user is None:
            raise InputError(_("There is no active user named “%s”.") % username)
        return _issue(None, user, _("Made on the command line"), list(Scope.values), TOKEN_DAYS).secret


@service(EVERYONE)
def revoke_token(*, actor: User, token: Token) -> Token:
    if token.user_id != actor.pk and not actor.has_any_role(ADMINISTRATORS):
        raise Refusal("forbidden", _("Only its owner or an administrator can revoke a token."), status=403)
    if token.revoked_at:
        raise Refusal("already_revoked", _("This token is already revoked."))
    summary = _("Revoked the token “%s”") % token
    return records.change(actor, token, "token.revoked", summary, {"revoked_at": clock.now()}, about=[token.user])


@service(ADMINISTRATORS)
def edit_laboratory(*, actor: User, laboratory: Laboratory, reason: str = "", **details: Any) -> Laboratory:
    summary = _("Edited the laboratory's details")
    return records.change(actor, laboratory, "laboratory.edited", summary, details, reason=reason)


@service(ADMINISTRATORS)
def set_logo(*, actor: User, laboratory: Laboratory, written: StoredFile | None) -> Laboratory:
    logo = files.register(written) if written else None
    return records.change(actor, laboratory, "laboratory.edited", _("Changed the laboratory's logo"), {"logo": logo})


def _issue(actor: User | None, owner: User, name: str, scopes: list[str], days: int) -> IssuedToken:
    secret = f"labsys_{secrets.token_urlsafe(32)}"
    expires_at = clock.now() + timedelta(days=days)
    token = Token(user=owner, name=name, digest=Token.digest_of(secret), scopes=sorted(scopes), expires_at=expires_at)
    summary = _("Issued the token “%(name)s” for %(user)s") % {"name": name, "user": owner.username}
    return IssuedToken(records.add(actor, token, "token.issued", summary, about=[owner]), secret)


def _checked_roles(roles: list[str]) -> list[str]:
    chosen = [role.value for role in Role if role in roles]
    if not chosen:
        raise Refusal.invalid("roles", _("Choose at least one role."))
    if Role.CLIENT in chosen and len(chosen) > 1:
        raise Refusal.invalid("roles", _("A client's user cannot also be staff."))
    return chosen


def _keep_an_administrator(leaving: User) -> None:
    others = User.objects.filter(is_active=True).exclude(pk=leaving.pk)
    if leaving.has_any_role(ADMINISTRATORS) and not any(user.has_any_role(ADMINISTRATORS) for user in others):
        message = _("%s is the only administrator.") % leaving
        raise Refusal("last_administrator", message, _("Make somebody else an administrator first."))
