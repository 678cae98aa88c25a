from collections.abc import Sequence
from datetime import date
from typing import Any

from django.utils.translation import gettext as _

from apps.accounts.models import User
from apps.core import clock, records
from apps.core.refusals import Refusal, require_reason, require_text
from apps.core.roles import BENCH, SUPERVISORS
from apps.core.sentences import translated
from apps.core.transactions import service
from apps.instruments.models import Instrument
from apps.quality import signalling
from apps.quality.days import end_of, start_of
from apps.quality.models import ControlChart, Signal
from apps.quality.queries.charts import open_signals
from apps.quality.services._guards import require_period
from apps.runs.models import Run
from gcsulfur.errors import InputError
from gcsulfur.statistics.control_charts import fix_limits

MAX_BASELINE_POINTS = 1000


@service(SUPERVISORS)
def fix_chart_limits(
    *,
    actor: User,
    chart: ControlChart,
    first_day: date,
    last_day: date,
    leave_out: Sequence[Run] = (),
    reason: str = "",
) -> ControlChart:
    """From the points of a period when all was well. Replacing limits, or leaving runs out, needs a reason."""
    require_period(first_day, last_day)
    if chart.limits or leave_out:
        require_reason(reason, _("Say why limits are replaced, or runs left out."))
    period = chart.points.filter(at__gte=start_of(first_day), at__lt=end_of(last_day)).order_by("at", "run")
    points = list(period[: MAX_BASELINE_POINTS + 1])
    if len(points) > MAX_BASELINE_POINTS:
        raise Refusal("baseline", _("The period has over %d points.") % MAX_BASELINE_POINTS, _("Choose a shorter one."))
    unwanted = {run.pk for run in leave_out}
    try:
        limits = fix_limits(point.value or 0.0 for point in points if point.run_id not in unwanted)
    except InputError as error:
        raise Refusal("baseline", translated(str(error))) from error
    values = {
        "centre": limits.centre,
        "sigma": limits.sigma,
        "baseline_points": limits.baseline_points,
        "baseline_from": points[0].at,
        "baseline_to": points[-1].at,
    }
    summary = _("Fixed the limits of %s.") % chart
    if leave_out:
        summary += " " + _("Left out: %s.") % ", ".join(map(str, leave_out))
    records.change(actor, chart, "control_chart.limits_fixed", summary, values, reason=reason)
    signalling.judge_since_baseline(chart)
    return chart


@service(SUPERVISORS)
def fix_instrument_limits(
    *,
    actor: User,
    instrument: Instrument,
    first_day: date,
    last_day: date,
    quantity: str = "",
    replace: bool = False,
    leave_out: Sequence[Run] = (),
    reason: str = "",
) -> dict[str, list[Any]]:
    """For each of its charts that has no limits or, with `replace`, for all. Gives those `fixed` and `skipped`."""
    require_period(first_day, last_day)
    charts = instrument.control_charts.order_by("pk")
    charts = charts.filter(quantity=quantity) if quantity else charts
    fixed: list[ControlChart] = []
    skipped: list[dict[str, Any]] = []
    for chart in charts if replace else charts.filter(centre=None):
        try:
            period = {"first_day": first_day, "last_day": last_day}
            fixed.append(fix_chart_limits(actor=actor, chart=chart, leave_out=leave_out, reason=reason, **period))
        except Refusal as refusal:
            if refusal.code != "baseline":
                raise
            skipped.append({"chart": chart, "reason": str(refusal)})
    if not fixed:
        why = min(skipped, key=lambda one: one["chart"].is_one_sided)["reason"] if skipped else ""
        raise Refusal("baseline", _("No limits were fixed."), str(why or _("No chart of %s lacks them.") % instrument))
    return {"fixed": fixed, "skipped": skipped}


def related_signals(signal: Signal) -> list[Signal]:
    """Open ones of the same quantity on the same instrument, which one cause tends to raise together."""
    alike = open_signals().filter(chart__instrument=signal.chart.instrument_id, chart__quantity=signal.chart.quantity)
    return list(alike.exclude(pk=signal.pk))


@service(BENCH)
def close_signal(*, actor: User, signal: Signal, cause: str, action: str, with_related: bool = False) -> Signal:
    if not signal.is_open:
        raise Refusal("not_open", _("This signal is already %s.") % signal.get_status_display().lower())
    require_text("cause", cause, _("Say what caused it, or that no cause was found."))
    require_text("action", action, _("Say what was done, or why nothing was."))
    note = {"status": Signal.Status.CLOSED, "cause": cause, "action": action, "closed_by": actor}
    for one in [signal, *(related_signals(signal) if with_related else ())]:
        latest = one.chart.points.order_by("-at").values_list("at", flat=True).first()
        values = {**note, "closed_at": clock.now(), "covers_until": latest}
        records.change(
            actor, one, "signal.closed", _("Closed the signal %s.") % one, values, about=[one.chart, one.run]
        )
    return signal
