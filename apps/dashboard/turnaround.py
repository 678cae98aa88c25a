"""How long the latest samples took. A fixed number of them is read, so the cost does not grow with the laboratory."""

import math
import statistics
from dataclasses import dataclass
from datetime import datetime, timedelta

from django.utils import timezone

from apps.samples.models import Sample

LATEST = 100


@dataclass(frozen=True)
class Turnaround:
    """From receipt to approval, in elapsed time."""

    samples: int
    since: datetime
    median: timedelta
    nine_in_ten: timedelta
    with_due_date: int
    by_due_date: int
    with_holding_time: int
    within_holding_time: int

    @property
    def median_hours(self) -> float:
        return self.median / timedelta(hours=1)

    @property
    def nine_in_ten_hours(self) -> float:
        return self.nine_in_ten / timedelta(hours=1)


def turnaround() -> Turnaround | None:
    reported = Sample.objects.filter(reported_at__isnull=False).order_by("-reported_at")
    fields = ("received_at", "reported_at", "due_on", "analysed_at", "holding_deadline")
    rows = [row for row in reported.values_list(*fields, named=True)[:LATEST] if row.received_at]
    if not rows:
        return None
    seconds = sorted((row.reported_at - row.received_at).total_seconds() for row in rows)
    on_time = [timezone.localdate(row.reported_at) <= row.due_on for row in rows if row.due_on]
    held = [row.analysed_at <= row.holding_deadline for row in rows if row.holding_deadline and row.analysed_at]
    return Turnaround(
        samples=len(rows),
        since=rows[-1].reported_at,
        median=timedelta(seconds=statistics.median(seconds)),
        nine_in_ten=timedelta(seconds=seconds[math.ceil(len(seconds) * 9 / 10) - 1]),
        with_due_date=len(on_time),
        by_due_date=sum(on_time),
        with_holding_time=len(held),
        within_holding_time=sum(held),
    )
