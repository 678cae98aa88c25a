from django.db import models
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from apps.clients.models import Client
from apps.core.models import Record
from apps.samples.models import choices


class StabilityStudy(Record):
    """Evidence that samples keep in a kind of container for longer than the method presumes."""

    title = models.CharField(_("title"), max_length=200, help_text=_("With the number of its report, if it has one."))
    method = models.CharField(_("method"), max_length=20, choices=choices.methods)
    container = models.CharField(_("container"), max_length=20, choices=choices.containers)
    holding_hours = models.FloatField(_("holding time proved (h)"))
    client = models.ForeignKey(
        Client,
        models.PROTECT,
        "+",
        null=True,
        blank=True,
        verbose_name=_("only for the client"),
        help_text=_("If it holds only for one client's gas."),
    )
    concluded_on = models.DateField(_("concluded"))
    findings = models.TextField(_("findings"), help_text=_("Compounds, levels, matrix and the losses found."))
    withdrawn_at = models.DateTimeField(_("withdrawn"), null=True)

    searched = ("title", "method")
    frozen_fields = ("method", "container", "holding_hours", "client")

    class Meta:
        verbose_name = _("stability study")
        verbose_name_plural = _("stability studies")

    def __str__(self) -> str:
        return self.title

    @property
    def option_label(self) -> str:
        return gettext("%(title)s (%(hours)g h)") % {"title": self.title, "hours": self.holding_hours}
