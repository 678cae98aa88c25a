from collections.abc import Collection
from typing import TYPE_CHECKING

from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.core.validators import RegexValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

from apps.core import clock
from apps.core.models import Record
from apps.core.roles import Role

if TYPE_CHECKING:
    from apps.accounts.identity import Proof

_USERNAME = RegexValidator(r"^[A-Za-z][\w.@+-]*\Z", _("Begin with a letter; then letters, digits and . @ + - _ only."))


class User(Record, AbstractBaseUser):
    username = models.CharField(_("user name"), max_length=150, unique=True, validators=[_USERNAME])
    full_name = models.CharField(_("full name"), max_length=140, help_text=_("As it prints under a signature."))
    job_title = models.CharField(_("job title"), max_length=100, blank=True)
    email = models.EmailField(_("e-mail"), blank=True)
    roles = models.JSONField(_("roles"), default=list)
    is_active = models.BooleanField(_("active"), default=True)
    must_change_password = models.BooleanField(_("must change password"), default=False)
    failed_attempts = models.PositiveIntegerField(default=0, editable=False)
    locked_until = models.DateTimeField(_("locked until"), null=True)
    uses_one_time_codes = models.BooleanField(_("uses an authenticator"), default=False)
    code_secret = models.CharField(max_length=64, blank=True, editable=False)
    last_code_step = models.PositiveBigIntegerField(default=0, editable=False)
    sso_subject = models.CharField(_("single sign-on identity"), max_length=600, blank=True)

    objects = BaseUserManager["User"]()

    USERNAME_FIELD = "username"
    lookup = "username"
    searched = ("username", "full_name", "email")
    frozen_fields = ("username",)

    class Meta:
        verbose_name = _("user")
        verbose_name_plural = _("users")
        ordering = ["full_name"]

    def __str__(self) -> str:
        return self.full_name

    @property
    def display_name(self) -> str:
        return f"{self.full_name} ({self.username})"

    @property
    def role_names(self) -> list[str]:
        return [str(role.label) for role in Role if role in self.roles]

    @property
    def is_client(self) -> bool:
        return Role.CLIENT in self.roles

    @property
    def is_locked(self) -> bool:
        return self.locked_until is not None and self.locked_until > clock.now()

    def has_any_role(self, roles: Collection[Role]) -> bool:
        return self.is_active and any(role in self.roles for role in roles)

    def prove_identity(self, password: str, code: str = "") -> "Proof":
        from apps.accounts.identity import prove_identity

        return prove_identity(self, password, code)
