"""How a sample is shown wherever samples are listed."""

from collections.abc import Iterable

from django.utils.html import format_html_join
from django.utils.translation import gettext_lazy as _

from apps.core.web import Column, badge
from apps.samples.holding import holding_clock
from apps.samples.models import Sample

_STATUS_TONES = {"registered": "quiet", "received": "note", "analysed": "note", "reported": "good", "rejected": "bad"}


def clock_badge(sample: Sample) -> str:
    standing = holding_clock(sample)
    return badge(standing.text, standing.tone) if standing.text else ""


def status_badges(sample: Sample) -> str:
    badges = [badge(sample.get_status_display(), _STATUS_TONES.get(sample.status, "quiet"))]
    is_open = sample.status != Sample.Status.REPORTED and not sample.is_closed
    if sample.priority == Sample.Priority.URGENT and is_open:
        badges.append(badge(_("Urgent"), "warn"))
    if sample.qualifiers and not sample.is_closed:
        badges.append(badge(_("Defect"), "warn"))
    return format_html_join(" ", "{}", zip(badges))


def sample_rows(samples: Iterable[Sample]) -> list[tuple[Sample, str, str]]:
    """For `samples/table.html`."""
    return [(sample, clock_badge(sample), status_badges(sample)) for sample in samples]


STATUS = Column("status", html=status_badges)
CLOCK = Column("holding_deadline", _("holding time"), html=clock_badge)
