from datetime import UTC, datetime
from zoneinfo import ZoneInfo

from apps.core import clock
from apps.core.models import AuditEvent
from apps.dashboard.demo import _founding, build_demo
from apps.runs.models import Run


def test_the_demo_builds_just_after_midnight_with_a_clock_change_and_a_new_year_behind_it(db, tmp_path, monkeypatch):
    zone = ZoneInfo("Pacific/Auckland")
    monkeypatch.setattr(_founding, "_local_zone", lambda: zone)
    now = datetime(2026, 4, 6, 0, 5, tzinfo=zone).astimezone(UTC)
    with clock.pretend(now):
        build_demo(password="a long test password", files_folder=tmp_path)
    times = list(AuditEvent.objects.order_by("pk").values_list("at", flat=True))
    assert times == sorted(times) and times[-1] <= now
    failed = Run.objects.filter(verdict="fail").order_by("pk").values_list("status", flat=True)
    assert list(failed) == ["approved", "closed", "evaluated"]
    assert {run.number[:3] for run in Run.objects.all()} == {"R25", "R26"}
