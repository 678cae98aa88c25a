from django.conf import settings
from django.db import models
from django.utils.translation import gettext_lazy as _

from apps.core.models import Record


class CustodyEvent(Record):
    """One link of a sample's chain. Each begins where the one before it ended."""

    class Step(models.TextChoices):
        RECEIVED = "received", _("Received")
        HANDED_OVER = "handed_over", _("Handed over")
        STORED = "stored", _("Put in storage")
        TAKEN = "taken", _("Taken from storage")
        RETURNED = "returned", _("Returned to the client")
        DISPOSED = "disposed", _("Disposed of")

    sample = models.ForeignKey(
        "samples.Sample", models.PROTECT, "custody_events", verbose_name=_("sample"), db_index=False
    )
    sequence = models.PositiveIntegerField(_("link"))
    step = models.CharField(_("step"), max_length=20, choices=Step.choices)
    at = models.DateTimeField(_("when"))
    recorded_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, "+", verbose_name=_("recorded by"))
    # Names are kept as they were on the day.
    released_by = models.CharField(_("from"), max_length=300, blank=True)
    accepted_by = models.CharField(_("to"), max_length=300, blank=True)
    location = models.CharField(_("where"), max_length=100, blank=True)
    reason = models.TextField(_("why"))

    append_only = True

    class Meta:
        verbose_name = _("custody event")
        verbose_name_plural = _("custody events")
        ordering = ["sample_id", "sequence"]
        constraints = [models.UniqueConstraint(fields=["sample", "sequence"], name="custody_chain_never_forks")]

    def __str__(self) -> str:
        return f"{self.sample}: {self.get_step_display()}"
