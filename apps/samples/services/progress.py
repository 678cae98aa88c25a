"""For the services of higher apps, which have already checked who asks."""

from datetime import datetime
from typing import Any

from django.utils.translation import gettext as _

from apps.core import clock, records
from apps.core.roles import Actor
from apps.core.transactions import exclusive
from apps.samples.models import Sample, StabilityStudy
from apps.samples.services.studies import reset_clocks


def note_analysed(actor: Actor | None, sample: Sample, at: datetime, total_sulfur_ppmv: float | None = None) -> None:
    """Stop the holding clock at the last injection used. The total is None when there is none to state."""
    values = {"status": Sample.Status.ANALYSED, "analysed_at": at, "total_sulfur_ppmv": total_sulfur_ppmv}
    allowed = (Sample.Status.RECEIVED, Sample.Status.ANALYSED)
    _advance(actor, sample, allowed, "sample.analysed", _("Analysed %s") % sample, values)


def note_reported(actor: Actor | None, sample: Sample) -> None:
    values = {"status": Sample.Status.REPORTED, "reported_at": clock.now()}
    allowed = (Sample.Status.RECEIVED, Sample.Status.ANALYSED)
    _advance(actor, sample, allowed, "sample.reported", _("Reported %s") % sample, values)


def reopen(actor: Actor | None, sample: Sample, reason: str = "") -> None:
    """Put it back among those waiting, with its clock running from the same start."""
    values = {"status": Sample.Status.RECEIVED, "analysed_at": None, "reported_at": None}
    allowed = (Sample.Status.ANALYSED, Sample.Status.REPORTED)
    _advance(actor, sample, allowed, "sample.reopened", _("Reopened %s for analysis") % sample, values, reason)
    # A reported sample kept its extension when the study was withdrawn. A new result must not rest on it.
    if study := StabilityStudy.objects.filter(samples=sample, withdrawn_at__isnull=False).first():
        reset_clocks(actor, [sample], _("The stability study %s was withdrawn.") % study, stability_study=None)


def _advance(
    actor: Actor | None,
    sample: Sample,
    allowed: tuple[str, ...],
    action: str,
    summary: str,
    values: dict[str, Any],
    reason: str = "",
) -> None:
    """A worker may report the same thing twice, or late; then nothing changes."""
    with exclusive():
        sample.refresh_from_db(fields=["revision", *values])
        if sample.status in allowed and any(getattr(sample, name) != value for name, value in values.items()):
            records.change(actor, sample, action, summary, values, reason=reason)
