from django.db import models
from django.utils.translation import gettext_lazy as _

from apps.accounts.models.user import User
from apps.core import clock
from apps.core.models import Record


class Signature(Record):
    """Who signed, when and with what meaning, bound to the hash of what they signed."""

    user = models.ForeignKey(User, models.PROTECT, related_name="+", verbose_name=_("user"))
    name = models.CharField(_("signed by"), max_length=140)
    job_title = models.CharField(_("job title"), max_length=100, blank=True)
    at = models.DateTimeField(_("signed"), default=clock.now)
    meaning = models.CharField(_("meaning"), max_length=200)
    subject_kind = models.CharField(max_length=80, editable=False)
    subject_id = models.BigIntegerField(editable=False)
    content_hash = models.CharField(_("hash of what was signed"), max_length=64)

    append_only = True

    class Meta:
        verbose_name = _("signature")
        indexes = [models.Index(fields=["subject_kind", "subject_id"])]

    def __str__(self) -> str:
        return f"{self.meaning}: {self.name}"
