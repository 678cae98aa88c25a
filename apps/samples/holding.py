"""Holding clocks: when a sample's time runs out, and how it stands now."""

from dataclasses import dataclass
from datetime import UTC, timedelta
from functools import cached_property
from typing import Any, Literal

from django.utils.translation import gettext as _

from apps.core import clock
from apps.core.conventions import duration_text
from apps.methods.queries import current_versions
from apps.samples.models import Sample
from gcsulfur.run import Settings

_WARNING_SHARE = 0.25
LONGEST_WARNING = timedelta(hours=24)

ClockState = Literal["none", "running", "running_out", "expired", "met", "missed"]
_TONES = {"running": "note", "running_out": "warn", "expired": "bad", "met": "good", "missed": "bad"}


@dataclass(frozen=True)
class HoldingClock:
    state: ClockState
    text: str
    left: timedelta | None = None

    @property
    def tone(self) -> str:
        return _TONES.get(self.state, "quiet")


class Limits:
    """The laboratory's holding times, read once for however many samples."""

    @cached_property
    def _settings(self) -> list[tuple[str, Settings]]:
        return [(version.method, version.parsed_settings) for version in current_versions()]

    def hours(self, sample: Sample) -> float | None:
        """The shortest among the method's current versions, since any instrument may get the sample."""
        versions: list[Settings | None] = [settings for method, settings in self._settings if method == sample.method]
        limits = [sample.definition.holding_hours(sample.container, settings) for settings in versions or [None]]
        return min((hours for hours in limits if hours is not None), default=None)

    def clock_values(self, sample: Sample) -> dict[str, Any]:
        """`holding_hours` and `holding_deadline`, from the sample as it stands in memory."""
        kind, study = sample.container_kind, sample.stability_study
        hours = study.holding_hours if study else self.hours(sample)
        start = sample.collected_at
        if kind.counted_from == "receipt":
            start, hours = (sample.received_at, hours) if sample.received_at else (start, kind.transit_hours)
        # In UTC, so that the hours are elapsed ones across a clock change.
        deadline = None if hours is None else start.astimezone(UTC) + timedelta(hours=hours)
        return {"holding_hours": hours, "holding_deadline": deadline}


def holding_clock(sample: Sample) -> HoldingClock:
    deadline = sample.holding_deadline
    if sample.is_closed:
        return HoldingClock("none", "")
    if deadline is None or sample.holding_hours is None:
        return HoldingClock("none", _("No limit"))
    left = deadline.astimezone(UTC) - (sample.analysed_at or clock.now()).astimezone(UTC)
    span = duration_text(left)
    if sample.analysed_at:
        if left < timedelta():
            return HoldingClock("missed", _("Analysed %s late") % span)
        return HoldingClock("met", _("Analysed in time"))
    if left < timedelta():
        return HoldingClock("expired", _("%s over") % span, left)
    soon = left <= min(timedelta(hours=sample.holding_hours * _WARNING_SHARE), LONGEST_WARNING)
    in_transit = sample.container_kind.counted_from == "receipt" and sample.received_at is None
    return HoldingClock(
        "running_out" if soon else "running", (_("%s to arrive") if in_transit else _("%s left")) % span, left
    )
