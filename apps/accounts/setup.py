"""The first start: one link, good until it is used, creates the laboratory and its administrator."""

from typing import Any

from django.urls import reverse
from django.utils.crypto import salted_hmac
from django.utils.translation import gettext as _

from apps.accounts.models import Laboratory, User
from apps.accounts.services import add_user
from apps.core import records
from apps.core.refusals import Refusal
from apps.core.roles import Role
from apps.core.transactions import exclusive


def setup_key() -> str | None:
    return None if User.objects.exists() else salted_hmac("labsys.setup", "", algorithm="sha256").hexdigest()[:32]


def setup_link() -> str | None:
    key = setup_key()
    return reverse("setup", args=[key]) if key else None


def set_up(*, laboratory: dict[str, Any], administrator: dict[str, Any], other_roles: list[str]) -> User:
    """`administrator["password"]` is a hash."""
    with exclusive():
        if User.objects.exists():
            raise Refusal("already_set_up", _("This laboratory is already set up."), _("Sign in instead."))
        lab = Laboratory(**laboratory)
        with lab.in_effect():
            user = add_user(None, roles=[Role.ADMINISTRATOR, *other_roles], **administrator)
            records.add(user, lab, "laboratory.created", _("Set up the laboratory %s") % lab)
    return user
