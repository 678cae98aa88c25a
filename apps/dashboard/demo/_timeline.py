"""A story is a generator that yields each moment at which it goes on. Stories are lived side by side."""

import heapq
from collections.abc import Iterator
from datetime import datetime

from apps.core import clock
from apps.core.transactions import exclusive
from apps.dashboard.demo.simulation import do_waiting_jobs

Story = Iterator[datetime]


def live_through(*stories: Story) -> None:
    """In the order of time, so that numbers and the audit trail run forwards."""
    waiting = [(next(story), order, story) for order, story in enumerate(stories)]
    heapq.heapify(waiting)
    while waiting:
        moment, order, story = heapq.heappop(waiting)
        # One transaction for the step and the jobs that it asks for: each commit waits for the disk.
        with clock.pretend(moment), exclusive():
            later = next(story, None)
            do_waiting_jobs()
        if later:
            heapq.heappush(waiting, (max(later, moment), order, story))
