import hashlib

from django.db import models
from django.utils.translation import gettext_lazy as _

from apps.accounts.models.user import User
from apps.core import clock
from apps.core.models import Record


class Scope(models.TextChoices):
    READ = "read", _("Read")
    WRITE = "write", _("Enter and change records")
    UPLOAD = "upload", _("Upload instrument files")
    SIGN = "sign", _("Sign, with the user's password")
    TOKENS = "tokens", _("Issue further tokens")


class Token(Record):
    """An API key. Only its hash is kept; it can do no more than its user's roles and its own scopes allow."""

    user = models.ForeignKey(User, models.PROTECT, related_name="tokens", verbose_name=_("user"))
    name = models.CharField(_("purpose"), max_length=100, help_text=_("Which system will use it."))
    digest = models.CharField(max_length=64, unique=True, editable=False)
    scopes = models.JSONField(_("scopes"), default=list)
    expires_at = models.DateTimeField(_("expires"))
    revoked_at = models.DateTimeField(_("revoked"), null=True)

    searched = ("name", "user.username")
    frozen_fields = ("user", "digest", "scopes", "expires_at")

    class Meta:
        verbose_name = _("API token")
        verbose_name_plural = _("API tokens")

    def __str__(self) -> str:
        return self.name

    @staticmethod
    def digest_of(secret: str) -> str:
        # The secret is 256 random bits, so a slow hash would add nothing.
        return hashlib.sha256(secret.encode()).hexdigest()

    @property
    def is_valid(self) -> bool:
        return self.revoked_at is None and self.expires_at > clock.now()

    def allows(self, scope: str) -> bool:
        return scope in self.scopes or (scope == Scope.UPLOAD and Scope.WRITE in self.scopes)
