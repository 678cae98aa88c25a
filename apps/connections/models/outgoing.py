from django.db import models
from django.utils.translation import gettext_lazy as _

from apps.core.models import Record


class Outgoing(Record):
    """A message for another system, tried until it arrives or its time is up."""

    class Status(models.TextChoices):
        PENDING = "pending", _("Waiting")
        SENT = "sent", _("Sent")
        FAILED = "failed", _("Failed")
        DROPPED = "dropped", _("Not sent")

    TONES = {"pending": "busy", "sent": "good", "failed": "bad"}

    status = models.CharField(_("status"), max_length=8, choices=Status.choices, default=Status.PENDING)
    sending = models.PositiveIntegerField(default=1, editable=False)
    """One more each time a person sends it again, which ends the retries of the time before."""
    tries = models.PositiveIntegerField(_("tries"), default=0, editable=False)
    next_try_at = models.DateTimeField(_("next try"), null=True, editable=False)
    sent_at = models.DateTimeField(_("sent"), null=True, editable=False)
    problem = models.TextField(_("problem"), blank=True, editable=False)

    class Meta:
        abstract = True
