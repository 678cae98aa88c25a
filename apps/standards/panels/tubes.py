"""What the pages and forms of a permeation tube are given."""

from dataclasses import replace
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext as _

from apps.core import clock, conventions
from apps.core.charts import Chart, Marker, Point, Series
from apps.core.web import badge
from apps.standards.models import PermeationTube, Standard, Weighing
from apps.standards.tube_state import TubeState, state_of
from gcsulfur.rounding import format_with_uncertainty

_WEIGHINGS_SHOWN = 24
_INSPECTIONS_SHOWN = 6
_BALANCE_PLACES = 5


def mass_text(mass_g: float | None) -> str | None:
    """To 0.01 mg, or finer if it was read so."""
    if mass_g is None:
        return None
    places = max(_BALANCE_PLACES, -int(Decimal(repr(mass_g)).as_tuple().exponent))
    return conventions.with_decimal_mark(f"{mass_g:.{min(places, 7)}f}")


def weighing_due(tube: PermeationTube) -> object:
    if tube.weighing_due_at is None:
        return None
    day = conventions.date_text(tube.weighing_due_at)
    return badge(_("Due since %s") % day, "warn") if tube.weighing_due_at <= clock.now() else day


def spent_on(tube: PermeationTube) -> str | None:
    return conventions.date_text(tube.spent_at) if tube.spent_at and tube.is_open else None


def last_balance(tube: PermeationTube, _actor: Any) -> dict[str, Any]:
    last = tube.weighings.order_by("pk").last() or Weighing.objects.order_by("pk").last()
    return {"balance": last.balance} if last else {}


def rate(tube: PermeationTube, _actor: Any) -> dict[str, Any]:
    state, weighings = state_of(tube), tube.standing_weighings()
    return {
        "state": state,
        "certified": _with_uncertainty(tube.rate_ng_min, state.certified_uncertainty_ng_min),
        "fitted": _with_uncertainty(state.fitted_rate_ng_min, state.fitted_uncertainty_ng_min),
        "difference": conventions.with_decimal_mark(f"{state.difference_pct or 0:+z.1f}"),
        "spent_on": spent_on(tube),
        "weighing_due": weighing_due(tube),
        "plot": _plot(tube, state, weighings),
        "weighings": [(one, mass_text(one.mass_g)) for one in weighings[::-1][:_WEIGHINGS_SHOWN]],
        "inspections": tube.inspections.order_by("-at", "-pk")[:_INSPECTIONS_SHOWN],
        "generators": Standard.objects.filter(versions__tubes=tube).distinct().order_by("-pk")[:20],
    }


def _with_uncertainty(rate_ng_min: float | None, uncertainty: float | None) -> str:
    if rate_ng_min is None:
        return ""
    # Weighings that happen to lie on a line leave an uncertainty of rounding dust.
    if uncertainty is None or uncertainty < abs(rate_ng_min) * 1e-7 or not rate_ng_min:
        return conventions.number_text(rate_ng_min, 4)
    return conventions.with_decimal_mark(" ± ".join(format_with_uncertainty(rate_ng_min, uncertainty)))


def _plot(tube: PermeationTube, state: TubeState, weighings: list[Weighing]) -> Chart:
    points = [
        Point(one.at, one.mass_g, url=one.get_absolute_url(), tone="unused" if one.before_equilibrium else "")
        for one in weighings
    ]
    series = [Series(_("Weighing"), points)]
    if fit := state.fit:
        ends = fit.start, weighings[-1].at
        series.append(Series(_("Fitted rate"), [Point(at, fit.mass_g(at)) for at in ends], "line"))
        if tube.rate_ng_min:
            certified = replace(fit, rate_ng_min=tube.rate_ng_min)
            series.append(Series(_("Certified rate"), [Point(at, certified.mass_g(at)) for at in ends], "dashed"))
    settled = tube.equilibrated_at
    return Chart(
        title=_("Mass against time"),
        x_label=_("Weighed"),
        y_label=_("Mass (g)"),
        series=series,
        markers=[Marker(settled, _("In equilibrium"))] if settled else [],
        digits=None,
        table=False,
    )
