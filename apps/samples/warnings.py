"""What someone should know before analysing a sample or approving its result. None of it stops the work."""

from datetime import UTC, datetime, timedelta

from django.utils.translation import gettext as _

from apps.core import clock
from apps.core.conventions import date_text, duration_text, number_text
from apps.samples.models import Sample, Vessel, VesselCheck

MUCH_RICHER = 10
RICH_PPMV = 10.0


def sample_warnings(sample: Sample) -> list[str]:
    if sample.is_closed:
        return []
    return [*_transit(sample), *(_of_its_vessel(sample, sample.vessel) if sample.vessel else ())]


def vessel_warnings(vessel: Vessel, at: datetime | None = None) -> list[str]:
    """Periodic checks (D5504 9.2.1) that had failed, lapsed or never been made at that time."""
    at, warnings = at or clock.now(), []
    for activity in (VesselCheck.Activity.STABILITY, VesselCheck.Activity.CARRY_OVER):
        last = next((check for check in vessel.checks.all() if check.activity == activity and check.at <= at), None)
        words = {"vessel": vessel, "check": activity.label.lower(), "date": last and date_text(last.at)}
        if last is None:
            warnings.append(_("Vessel %(vessel)s has had no %(check)s.") % words)
        elif not last.passed:
            warnings.append(_("Vessel %(vessel)s failed its %(check)s of %(date)s.") % words)
        elif at - last.at > timedelta(days=vessel.check_interval_days):
            warnings.append(_("Vessel %(vessel)s is overdue for its %(check)s; the last was on %(date)s.") % words)
    return warnings


def held_before(sample: Sample) -> Sample | None:
    if sample.vessel is None:
        return None
    earlier = sample.vessel.samples.filter(collected_at__lt=sample.collected_at)
    return earlier.exclude(status=Sample.Status.CANCELLED).order_by("-collected_at", "-pk").first()


def _transit(sample: Sample) -> list[str]:
    kind = sample.container_kind
    if kind.transit_hours is None or sample.received_at is None:
        return []
    took = sample.received_at.astimezone(UTC) - sample.collected_at.astimezone(UTC)
    if took <= timedelta(hours=kind.transit_hours):
        return []
    words = {"took": duration_text(took), "hours": kind.transit_hours, "clause": kind.clause}
    return [_("It took %(took)s to arrive; %(clause)s allows %(hours)g h. Its result will be flagged.") % words]


def _of_its_vessel(sample: Sample, vessel: Vessel) -> list[str]:
    warnings = vessel_warnings(vessel, sample.collected_at)
    before = held_before(sample)
    if before is None:
        return warnings
    between = [check for check in vessel.checks.all() if before.collected_at < check.at <= sample.collected_at]
    if not any(check.activity == VesselCheck.Activity.CLEANING for check in between):
        message = _("No cleaning of vessel %(vessel)s is recorded since it held %(before)s.")
        warnings.insert(0, message % {"vessel": vessel, "before": before})
    blank = next((check for check in between if check.activity == VesselCheck.Activity.CARRY_OVER), None)
    return warnings if blank and blank.passed else [*_carry_over(sample, before), *warnings]


def _carry_over(sample: Sample, before: Sample) -> list[str]:
    held = before.total_sulfur_ppmv
    if not held:
        return []
    if sample.analysed_at:
        # With no total, nothing was detected, and so nothing was carried over.
        level, basis = sample.total_sulfur_ppmv, _("this sample has %s ppmv")
        if not level:
            return []
    else:
        level, basis = _last_at_its_point(sample), _("this sampling point last had %s ppmv")
    if held < (RICH_PPMV if level is None else MUCH_RICHER * level):
        return []
    words = {"vessel": sample.vessel, "before": before, "held": number_text(held, 3)}
    fact = _("Vessel %(vessel)s last held %(before)s, with %(held)s ppmv of sulfur") % words
    comparison = "" if level is None else f"; {basis % number_text(level, 3)}"
    return [f"{fact}{comparison}. " + _("No blank since has ruled out carry-over, so the result may be too high.")]


def _last_at_its_point(sample: Sample) -> float | None:
    if sample.sampling_point is None:
        return None
    known = sample.sampling_point.samples.filter(total_sulfur_ppmv__isnull=False).order_by("-collected_at")
    return known.values_list("total_sulfur_ppmv", flat=True).first()
