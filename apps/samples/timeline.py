"""A sample's whole life in one list: what the audit trail holds of it, with the moments that nobody enters."""

from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

from django.db.models import Prefetch
from django.utils.translation import gettext as _

from apps.core import audit, clock
from apps.core.conventions import moment_text
from apps.core.models import AuditEvent, AuditSubject
from apps.samples.entries import CLOCK_SLACK
from apps.samples.holding import holding_clock
from apps.samples.models import Sample

LONGEST = 200


@dataclass(frozen=True)
class TimelineEntry:
    at: datetime
    action: str
    summary: str
    by: str = ""
    reason: str = ""
    changes: list[dict[str, str]] = field(default_factory=list)
    related: list[Any] = field(default_factory=list)


def timeline(sample: Sample) -> list[TimelineEntry]:
    """Oldest first. Of a very long history, the latest `LONGEST` events."""
    others = Prefetch("subjects", AuditSubject.objects.exclude(kind=Sample.record_kind()), "others")
    events = reversed(audit.history(sample).prefetch_related(others)[:LONGEST])
    collected = _("Collected at %s") % sample.sampling_point if sample.sampling_point else _("Collected")
    life = [TimelineEntry(sample.collected_at, "sample.collected", collected, sample.sampler)]
    life += [_from_event(event, sample) for event in events]
    if sample.analysed_at:
        life.append(
            TimelineEntry(sample.analysed_at, "sample.injected", _("Last injection used; the holding clock stops"))
        )
    if sample.holding_deadline and holding_clock(sample).state not in ("none", "met"):
        summary = _("Holding time ran out") if sample.holding_deadline < clock.now() else _("Holding time will run out")
        life.append(TimelineEntry(sample.holding_deadline, "sample.holding_ends", summary))
    return sorted(life, key=lambda happening: happening.at)


def _from_event(event: AuditEvent, sample: Sample) -> TimelineEntry:
    at, summary = event.at, event.summary
    if event.action == "sample.received" and sample.received_at and abs(at - sample.received_at) > CLOCK_SLACK:
        at, summary = (
            sample.received_at,
            _("%(summary)s (entered %(at)s)") % {"summary": summary, "at": moment_text(at)},
        )
    related = [subject for subject in getattr(event, "others", ()) if subject.label not in summary][:3]
    return TimelineEntry(at, event.action, summary, event.actor_name, event.reason, event.changes, related)
