"""Permeation tubes as gas standards (ASTM D5504 6.1.1, D6228 7.1, after Practice D3609)."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime, timedelta

from gcsulfur.compounds import Compound
from gcsulfur.errors import InputError
from gcsulfur.run import Tube, Weighing
from gcsulfur.statistics.regression import fit_line
from gcsulfur.units import molar_volume
from gcsulfur.words import marked as _

_NEGLIGIBLE_IMPURITY_PCT = 0.1
_MINUTE = timedelta(minutes=1)


@dataclass(frozen=True)
class FittedRate:
    """The line through a tube's weighings. Two weighings leave no scatter to judge its uncertainty by."""

    rate_ng_min: float
    standard_uncertainty_ng_min: float | None
    degrees_of_freedom: int
    start: datetime
    start_mass_g: float

    def mass_g(self, at: datetime) -> float:
        return self.start_mass_g - self.rate_ng_min * 1e-9 * ((at - self.start) / _MINUTE)


def fit_rate(weighings: Iterable[Weighing]) -> FittedRate | None:
    """Minus the slope of mass on time. None until there are weighings at two times after equilibrium."""
    steady = sorted((weighing for weighing in weighings if not weighing.before_equilibrium), key=lambda w: w.at)
    if len({weighing.at for weighing in steady}) < 2:
        return None
    start = steady[0].at
    line = fit_line([(w.at - start) / _MINUTE for w in steady], [w.mass_g for w in steady])
    uncertainty = None if line.slope_sd is None else line.slope_sd * 1e9
    return FittedRate(-line.slope * 1e9, uncertainty, line.degrees_of_freedom, start, line.intercept)


def loss_ng_min(tube: Tube) -> float:
    """How fast the tube loses mass, impurities included: as certified, or else as weighed."""
    if tube.rate_ng_min is not None:
        return tube.rate_ng_min
    fitted = fit_rate(tube.weighings)
    if fitted is None:
        raise InputError(
            _("the {code} tube needs a certified rate, or two weighings after equilibrium", code=tube.compound)
        )
    if fitted.rate_ng_min <= 0:
        raise InputError(_("the weighings of the {code} tube show no loss of mass", code=tube.compound))
    return fitted.rate_ng_min


def rate_ng_min(tube: Tube) -> float:
    """How fast the tube gives off its compound."""
    impure = tube.impurity_pct > _NEGLIGIBLE_IMPURITY_PCT
    return loss_ng_min(tube) / (1 + tube.impurity_pct / 100 if impure else 1)


def last_weighing(tube: Tube, at: datetime | None = None) -> Weighing | None:
    """The latest weighing, or the latest up to a time."""
    return max((w for w in tube.weighings if at is None or w.at <= at), key=lambda w: w.at, default=None)


def liquid_left_pct(tube: Tube, at: datetime) -> float | None:
    """Projected from the last weighing before then. None without one, or without the full and empty masses."""
    last = last_weighing(tube, at)
    if last is None or tube.full_g is None or tube.empty_g is None:
        return None
    mass_g = last.mass_g - loss_ng_min(tube) * 1e-9 * ((at - last.at) / _MINUTE)
    return 100 * (mass_g - tube.empty_g) / (tube.full_g - tube.empty_g)


def spent_at(tube: Tube, left_pct: float = 10.0) -> datetime | None:
    """When the liquid will be down to this share. None if that cannot be told, or is over a century away."""
    last = last_weighing(tube)
    if last is None or tube.full_g is None or tube.empty_g is None:
        return None
    spare_g = last.mass_g - tube.empty_g - (tube.full_g - tube.empty_g) * left_pct / 100
    minutes = spare_g * 1e9 / loss_ng_min(tube)
    return last.at + minutes * _MINUTE if abs(minutes) < 100 * 365 * 1440 else None


def ppmv(compound: Compound, rate_ng_min: float, flow_ml_min: float, flow_reference_c: float = 25.0) -> float:
    """The concentration in a diluent flow that is metered at this temperature and 101.325 kPa."""
    if not 0 < flow_ml_min < math.inf:
        raise InputError(_("the diluent flow must be above zero"))
    return rate_ng_min * molar_volume(flow_reference_c) / (compound.molar_mass * flow_ml_min)


def flow_for(compound: Compound, rate_ng_min: float, wanted_ppmv: float, flow_reference_c: float = 25.0) -> float:
    """The diluent flow, in mL/min, that gives a wanted concentration."""
    if not 0 < wanted_ppmv < math.inf:
        raise InputError(_("the wanted concentration must be above zero"))
    return ppmv(compound, rate_ng_min, 1.0, flow_reference_c) / wanted_ppmv
