"""What a tube's weighings say: its rate, the liquid left, and whether a new mass can be believed."""

import math
from dataclasses import dataclass
from datetime import datetime, timedelta

from django.utils.translation import gettext as _

from apps.core import clock, conventions
from apps.standards.models import PermeationTube
from gcsulfur import permeation
from gcsulfur.errors import InputError
from gcsulfur.statistics.student import t_quantile

# Ten times the 0.01 mg that a weighing is read to: room for buoyancy, and for a tube that is still cooling.
_WEIGHING_SLACK_G = 0.0001
_STEADY_LOSS_SLACK = 0.25
_UNSETTLED_LOSS_FACTOR = 5
_MOST_LOSS_WITHOUT_RATE = 0.1
_UNSTATED_UNCERTAINTY_PCT = 5.0


@dataclass(frozen=True)
class TubeState:
    fit: permeation.FittedRate | None
    fitted_rate_ng_min: float | None
    fitted_uncertainty_ng_min: float | None
    """Expanded to 95 % with Student's t. Two weighings leave no scatter to judge it by."""
    certified_uncertainty_ng_min: float | None
    difference_pct: float | None
    """Of the fitted rate from the certified one."""
    rates_disagree: bool
    compound_rate_ng_min: float | None
    """The certified rate, or else the fitted one, less impurities."""
    liquid_left_pct: float | None


def state_of(tube: PermeationTube) -> TubeState:
    described = tube.described()
    fit, certified = permeation.fit_rate(described.weighings), tube.rate_ng_min
    spread = difference = rate = left = None
    disagree = False
    if fit and fit.standard_uncertainty_ng_min is not None:
        spread = fit.standard_uncertainty_ng_min * t_quantile(0.975, fit.degrees_of_freedom)
    if fit and certified:
        difference = 100 * (fit.rate_ng_min / certified - 1)
        stated_pct = _UNSTATED_UNCERTAINTY_PCT if tube.rate_uncertainty_pct is None else tube.rate_uncertainty_pct
        disagree = spread is not None and abs(difference) > math.hypot(stated_pct, 100 * spread / certified)
    if certified or (fit and fit.rate_ng_min > 0):
        rate = permeation.rate_ng_min(described)
        left = permeation.liquid_left_pct(described, tube.discarded_at or clock.now())
    stated = certified * tube.rate_uncertainty_pct / 100 if certified and tube.rate_uncertainty_pct else None
    left = None if left is None else max(left, 0.0)
    return TubeState(fit, fit.rate_ng_min if fit else None, spread, stated, difference, disagree, rate, left)


def spent_at(tube: PermeationTube) -> datetime | None:
    try:
        return permeation.spent_at(tube.described())
    except InputError:
        return None


def doubt_about(tube: PermeationTube, at: datetime, mass_g: float) -> str:
    """Why this mass at this time is hard to believe, or nothing."""
    if tube.empty_g is not None and mass_g < tube.empty_g - _WEIGHING_SLACK_G:
        return _("This is less than the empty tube's %s g.") % conventions.number_text(tube.empty_g)
    weighings = tube.standing_weighings()
    if not weighings:
        heavier = tube.full_g is not None and mass_g > tube.full_g * 1.001
        return (
            _("This is more than the full tube's %s g.") % conventions.number_text(tube.full_g or 0) if heavier else ""
        )
    nearest = min(reversed(weighings), key=lambda one: abs(one.at - at))
    lost_g = nearest.mass_g - mass_g if nearest.at <= at else mass_g - nearest.mass_g
    rate = _expected_rate(tube)
    expected_g = rate * 1e-9 * (abs(at - nearest.at) / timedelta(minutes=1)) if rate else None
    if expected_g is None:
        least_g, most_g = 0.0, _MOST_LOSS_WITHOUT_RATE * nearest.mass_g
    elif tube.is_steady(min(at, nearest.at)):
        least_g, most_g = expected_g * (1 - _STEADY_LOSS_SLACK), expected_g * (1 + _STEADY_LOSS_SLACK)
    else:
        least_g, most_g = 0.0, expected_g * _UNSETTLED_LOSS_FACTOR
    if least_g - _WEIGHING_SLACK_G <= lost_g <= most_g + _WEIGHING_SLACK_G:
        return ""
    values = {"mg": _milligrams(abs(lost_g)), "time": conventions.moment_text(nearest.at)}
    if lost_g < 0:
        return _("Beside the weighing of %(time)s, the tube would have gained %(mg)s mg.") % values
    doubt = _("Beside the weighing of %(time)s, the tube would have lost %(mg)s mg.") % values
    return doubt if expected_g is None else f"{doubt} {_('Its rate gives %s mg.') % _milligrams(expected_g)}"


def _expected_rate(tube: PermeationTube) -> float | None:
    """The tube's own record, once that is good enough to tell; until then, its certificate."""
    fit = permeation.fit_rate(tube.described().weighings)
    scatter = fit.standard_uncertainty_ng_min if fit else None
    if fit and scatter is not None and scatter < 0.05 * fit.rate_ng_min:
        return fit.rate_ng_min
    return tube.rate_ng_min or (fit.rate_ng_min if fit and fit.rate_ng_min > 0 else None)


def _milligrams(grams: float) -> str:
    return conventions.with_decimal_mark(f"{grams * 1000:.2f}")
