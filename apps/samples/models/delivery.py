from django.db import models
from django.utils.translation import gettext_lazy as _

from apps.clients.models import Client
from apps.core.models import Record


class Delivery(Record):
    """Samples of one client that were logged together."""

    number = models.CharField(_("number"), max_length=40, unique=True)
    client = models.ForeignKey(Client, models.PROTECT, "deliveries", verbose_name=_("client"), db_index=False)
    order_reference = models.CharField(_("client's order"), max_length=100, blank=True)
    sample_count = models.PositiveIntegerField(_("samples"))

    lookup = "number"
    searched = ("number", "order_reference", "client.code", "client.name")
    frozen_fields = ("number", "client")

    class Meta:
        verbose_name = _("delivery")
        verbose_name_plural = _("deliveries")
        indexes = [models.Index(fields=["client", "id"]), models.Index(fields=["created_at", "id"])]

    def __str__(self) -> str:
        return self.number
