from django.db import models
from django.utils.translation import gettext_lazy as _

from apps.accounts.models import User
from apps.certificates.models import Certificate
from apps.connections.models.outgoing import Outgoing
from apps.core.models import Record


class Mail(Outgoing):
    """One e-mail to one address."""

    class Purpose(models.TextChoices):
        NOTICE = "notice", _("Notice to staff")
        CERTIFICATE = "certificate", _("Certificate")
        WITHDRAWAL = "withdrawal", _("Withdrawal of a certificate")
        TEST = "test", _("Test")

    purpose = models.CharField(_("purpose"), max_length=12, choices=Purpose.choices)
    recipient = models.EmailField(_("to"))
    subject = models.CharField(_("subject"), max_length=300)
    certificate = models.ForeignKey(Certificate, models.PROTECT, "mails", null=True, verbose_name=_("certificate"))
    body = models.TextField(editable=False)
    message_id = models.CharField(max_length=40, unique=True, editable=False)

    searched = ("recipient", "subject")
    frozen_fields = ("purpose", "recipient", "subject", "certificate", "body", "message_id")

    class Meta:
        verbose_name = _("e-mail")
        verbose_name_plural = _("e-mails")
        indexes = [models.Index(fields=[name, "id"]) for name in ("status", "purpose")]

    def __str__(self) -> str:
        return self.subject


class NoticeChoice(Record):
    """What a member of staff wants to be told by e-mail."""

    user = models.OneToOneField(User, models.PROTECT, related_name="+", editable=False)
    clocks = models.BooleanField(_("holding clocks running out"), default=False)
    runs = models.BooleanField(_("runs for me to review, or sent back to me"), default=False)
    samples = models.BooleanField(_("samples waiting for analysis"), default=False)

    TOPICS = ("clocks", "runs", "samples")

    def __str__(self) -> str:
        return _("E-mail notices for %s") % self.user

    @property
    def topics(self) -> list[str]:
        return [topic for topic in self.TOPICS if getattr(self, topic)]


class Notice(models.Model):
    """That a person has been told of something, so that they are not told again."""

    user = models.ForeignKey(User, models.PROTECT, "+")
    key = models.CharField(max_length=100)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["user", "key"], name="told_once")]

    def __str__(self) -> str:
        return self.key
