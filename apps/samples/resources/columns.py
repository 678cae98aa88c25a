"""How a sample is shown wherever samples are listed."""

from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from apps.core.web import Column, badge
from apps.samples.holding import holding_clock
from apps.samples.models import Sample

_STATUS_TONES = {"registered": "quiet", "received": "note", "analysed": "note", "reported": "good", "rejected": "bad"}


def clock_badge(sample: Sample) -> str:
    standing = holding_clock(sample)
    return badge(standing.text, standing.tone) if standing.text else ""


def status_badges(sample: Sample) -> str:
    status = badge(sample.get_status_display(), _STATUS_TONES.get(sample.status, "quiet"))
    is_open = sample.status != Sample.Status.REPORTED and not sample.is_closed
    if sample.priority == Sample.Priority.URGENT and is_open:
        return format_html("{} {}", status, badge(_("Urgent"), "warn"))
    return status


STATUS = Column("status", html=status_badges)
CLOCK = Column("holding_deadline", _("holding time"), html=clock_badge)
