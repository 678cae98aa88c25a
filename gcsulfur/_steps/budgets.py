"""The causes of uncertainty in an amount read from a calibration curve."""

import math
from collections.abc import Hashable
from statistics import fmean, stdev

from gcsulfur._steps.amounts import Amount
from gcsulfur._steps.curves import Fitted
from gcsulfur._steps.day import Day
from gcsulfur._steps.shot import Shot
from gcsulfur.uncertainty import Contribution, stated
from gcsulfur.words import marked as _

INFLUENCES = {
    "dilution": _("Dilution"),
    "pressure": _("Injection pressure"),
    "volume": _("Injected volume"),
    "split_ratio": _("Split ratio"),
    "borrowed_response": _("Borrowed response"),
    "vial_volume": _("Vial volume"),
    "specimen_mass": _("Specimen mass"),
    "ambient": _("Ambient pressure and temperature"),
}


def influence(day: Day, key: str, error: Hashable, value: float) -> Contribution:
    """The effect of something whose uncertainty the laboratory states in its settings."""
    known: dict[str, float] = dict(day.settings.uncertainty_pct.items())
    return stated(INFLUENCES[key], (key, error), known.get(key), value, _("from the method's settings"))


def contributions(day: Day, amount: Amount) -> list[Contribution]:
    """In ppmv of sulfur in the sample."""
    fitted, value = amount.fitted, amount.sulfur_ppmv
    if fitted is None or not value:
        return []
    weights = fitted.sensitivities(max(fmean(filter(None, amount.responses)), fitted.curve.response(amount.on_column)))
    found = _of_injecting(day, amount.shots[0], -value)
    for level, weight in zip(fitted.levels, weights, strict=True):
        found += [part.scaled(value * weight) for part in day.standards[level.standard][fitted.code].uncertainty]
        found += _of_injecting(day, level.shot, value * weight)
    leverage = math.sqrt(sum(w * w / len(level.peaks) for level, w in zip(fitted.levels, weights, strict=True)))
    scatter = _scatter(fitted, _("Calibration"))
    found += [scatter.scaled(value * leverage), _repeatability(amount, fitted)]
    if amount.borrowed and day.method.basis != "as H2S":
        found.append(influence(day, "borrowed_response", fitted.code, value))
    return found


def _of_injecting(day: Day, shot: Shot, value: float) -> list[Contribution]:
    """A split ratio is the same whenever it is set; a dilution, pressure or volume is measured anew for each gas."""
    gas = (shot.injection.standard, shot.injection.sample)
    return [influence(day, key, f if key == "split_ratio" else (gas, f), value) for key, f in shot.factors.items()]


def _scatter(fitted: Fitted, name: str) -> Contribution:
    """The relative scatter of single injections about the curve.

    Its vector holds one residual for each injection, so a sum over compounds finds the correlation that was there.
    """
    dof = len(fitted.peaks) - fitted.curve.parameters
    if dof < 1:
        return Contribution(name, None)
    effects: dict[Hashable, float] = {
        shot.index: fitted.error_pct(level, shot.response(peak)) / 100 / math.sqrt(dof)
        for level in fitted.levels
        for shot, peak in level.peaks
    }
    basis = _("scatter of {count} calibration injections about the curve", count=len(fitted.peaks))
    return Contribution(name, effects, basis, dof, "calibration")


def _repeatability(amount: Amount, fitted: Fitted) -> Contribution:
    """Two injections often agree by luck, so a sample is never taken to be steadier than the standard."""
    count, mean = len(amount.each), amount.on_column
    if count < 2:
        return Contribution(_("Repeatability"), None)
    floor = _scatter(fitted, _("Repeatability"))
    if floor.effects and math.hypot(*floor.effects.values()) > stdev(amount.each) / mean:
        return floor.scaled(amount.sulfur_ppmv / math.sqrt(count))
    effects: dict[Hashable, float] = {
        shot.index: (each - mean) / amount.k / math.sqrt(count * (count - 1))
        for shot, each in zip(amount.shots, amount.each, strict=True)
    }
    basis = _("scatter of the sample's {count} injections", count=count)
    return Contribution(_("Repeatability"), effects, basis, count - 1, ("sample", amount.shots[0].index))
