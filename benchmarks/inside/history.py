"""Building a lab of any size: live through one period, copy it, and live through the present day on top."""

from datetime import datetime, timedelta
from typing import Any

from django.db import connection

from apps.accounts.models import Laboratory
from apps.clients.models import Client
from apps.clients.services import link_user, unlink_user
from apps.core import clock
from apps.core.models import Counter
from apps.dashboard.demo import found_laboratory, live_through
from apps.quality.services import fix_instrument_limits
from benchmarks.inside import copying, work
from labsys import database

# 100,000 samples then take ten years.
PERIOD = timedelta(days=3652.5) / (100_000 / work.SAMPLES_IN_A_PERIOD)
_YEARS = 11


def seed(password: str) -> dict[str, Any]:
    """Gives what `grow` has to be told."""
    database.migrate()
    lab = found_laboratory(password, now=clock.now() - timedelta(days=365 * _YEARS))
    Laboratory.objects.update(sample_pattern="S-{n}", run_pattern="R-{n}", certificate_pattern="C-{n}")
    lab, start = work.reopened(), lab.day(0)
    marks: dict[str, Any] = {"start": start.isoformat()}

    def story() -> work.Story:
        yield start - timedelta(days=2)
        work.add_standards(lab, _YEARS + 2)
        yield from work.linearity_runs(lab, lab.client("DEMO"))
        marks["before_clients"] = copying.last_ids()
        companies = work.add_clients(lab, copying.GROUP_MARK)
        marks["before_period"] = copying.last_ids()
        Counter.objects.update(last=int(copying.PERIOD_MARK) * 100)
        yield start
        yield from work.period(lab, companies)

    with lab.laboratory.in_effect():
        live_through(story())
    return marks


def grow(samples: int, thinned: bool, start: str, before_clients: dict, before_period: dict) -> None:
    periods = samples // work.SAMPLES_IN_A_PERIOD
    first_start = clock.now() - timedelta(days=1) - periods * PERIOD
    plan = copying.Plan(
        periods, first_start - datetime.fromisoformat(start), PERIOD, before_clients, before_period, thinned
    )
    copying.multiply(plan)
    Counter.objects.update(last=(copying.FIRST_LABEL + periods) * 100)
    lab = work.reopened()
    client = Client.objects.get(code=f"A{copying.FIRST_LABEL}")
    with lab.laboratory.in_effect():
        unlink_user(actor=lab.admin, client=lab.client("DEMO"), user=lab.client_user)
        link_user(actor=lab.admin, client=client, user=lab.client_user)
        if periods >= 10:
            days = {"first_day": first_start.date(), "last_day": (first_start + 8 * PERIOD).date()}
            fix_instrument_limits(actor=lab.supervisor, instrument=lab.instrument("GC-1"), **days)
        live_through(work.present_day(lab, client))
    with connection.cursor() as cursor:
        cursor.execute("PRAGMA wal_checkpoint(TRUNCATE)")
