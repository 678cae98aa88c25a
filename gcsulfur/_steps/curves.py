"""Each compound's calibration curve, and whose curve a compound without one borrows."""

import math
from dataclasses import dataclass
from functools import cached_property
from statistics import fmean

from gcsulfur._steps.day import Day
from gcsulfur._steps.shot import Shot
from gcsulfur._steps.working import hours
from gcsulfur.calibration import Curve, Linear, fit_curve
from gcsulfur.errors import InputError
from gcsulfur.words import marked as _
from gcsulfur.words import sentences

_NUDGE = 1e-6
_WORST_TAILING = 3.0


@dataclass(frozen=True)
class Level:
    """One standard at one relative amount. `amount` is in ppmv of sulfur on the column."""

    standard: str
    amount: float
    peaks: list[tuple[Shot, int]]

    @property
    def shot(self) -> Shot:
        return self.peaks[0][0]

    @property
    def responses(self) -> list[float]:
        return [shot.response(peak) for shot, peak in self.peaks]


@dataclass(frozen=True)
class Fitted:
    code: str
    model: str
    exponent: float | None
    levels: list[Level]  # rising
    curve: Curve
    top: float  # of the range in force, as sulfur

    @property
    def peaks(self) -> list[tuple[Shot, int]]:
        return [pair for level in self.levels for pair in level.peaks]

    @property
    def level_count(self) -> int:
        return len({f"{level.amount:.9g}" for level in self.levels})

    @property
    def factor(self) -> float:
        """ppmv of sulfur per area; at the top level where the model is not linear."""
        top = self.levels[-1]
        return 1 / self.curve.slope if isinstance(self.curve, Linear) else top.amount / fmean(top.responses)

    def error_pct(self, level: Level, response: float) -> float:
        return 100 * (self.curve.amount(response) / level.amount - 1)

    def sensitivities(self, response: float) -> list[float]:
        """The relative change of the amount read at this response, per relative change of each level's amount."""
        if self.level_count == 1:
            return [1 / len(self.levels)] * len(self.levels)
        amount = self.curve.amount(response)
        return [(nudged.amount(response) / amount - 1) / _NUDGE / share for nudged, share in self._nudged]

    @cached_property
    def _nudged(self) -> list[tuple[Curve, int]]:
        curves = []
        for level in self.levels:
            # Levels of equal amount move together, or one corner of a curve would become two.
            moved = [math.isclose(other.amount, level.amount, rel_tol=10 * _NUDGE) for other in self.levels]
            levels = [(o.amount * (1 + _NUDGE * m), o.responses) for o, m in zip(self.levels, moved, strict=True)]
            curves.append((fit_curve(self.model, levels, self.exponent), sum(moved)))
        return curves

    @cached_property
    def abnormal(self) -> bool:
        return any(
            shot.overloaded(peak) or shot.cut_short(peak) or (shot.peaks[peak].tailing or 1) > _WORST_TAILING
            for shot, peak in self.peaks
        )


def levels_of(day: Day, code: str) -> list[Level]:
    levels = []
    for shots in day.levels():
        stated = day.stated(shots[0]).get(code)
        peaks = [(shot, peak) for shot in shots if (peak := shot.peak_of(code)) is not None]
        if stated and peaks:
            amount = stated.ppmv * day.atoms(code) * shots[0].k
            levels.append(Level(shots[0].injection.standard or "", amount, peaks))
    return sorted(levels, key=lambda level: level.amount)


def standard_compounds(day: Day) -> list[str]:
    codes = dict.fromkeys(code for shot in day.having("calibration") for code in day.stated(shot))
    return sorted(codes, key=lambda code: day.times.get(code, math.inf))


def calibrate(day: Day) -> None:
    settings = day.settings
    for code in ["H2S"] if day.method.basis == "as H2S" else standard_compounds(day):
        if not (levels := levels_of(day, code)):
            continue
        try:
            curve = fit_curve(settings.response, [(v.amount, v.responses) for v in levels], settings.exponent)
        except InputError as error:
            day.judge("calibrated", compound=code).breach(
                _("{code} has no calibration: {CAUSE}.", code=code, CAUSE=error)
            )
            if settings.response in ("power", "sqrt"):
                day.judge("curve_fit", compound=code).breach(
                    _("No curve fits {code}: {CAUSE}.", code=code, CAUSE=error)
                )
            continue
        top = max(levels[-1].amount, _studied_top(day, code))
        day.curves[code] = fitted = Fitted(code, settings.response, settings.exponent, levels, curve, top)
        for shot, peak in fitted.peaks:
            shot.used_peaks.add(peak)
    for code in day.method.analytes:
        if day.curves and code not in day.curves:
            day.judge("calibrated", compound=code).breach(
                sentences(_("{code} is not calibrated.", code=code), _("Inject a standard that holds it."))
            )
    if not any(levels_of(day, code) for code in standard_compounds(day)):
        day.judge("calibrated").breach(
            sentences(_("There is no calibration."), _("Inject a standard, and check that its peaks are found."))
        )


def linearity_fault(day: Day) -> str:
    """Why the instrument's linearity study, its age apart, is not in force; empty if it is."""
    study, serviced, now = day.run.history.linearity, day.run.history.maintenance_at, day.shots[-1].at
    if study is None:
        return _("none is on record")
    if study.at > now:
        return _("that was after this run")
    return _("the instrument has been serviced since") if serviced and study.at < serviced <= now else ""


def _studied_top(day: Day, code: str) -> float:
    study = day.run.history.linearity
    if study is None or day.settings.response != "linear" or linearity_fault(day):
        return 0.0
    current = day.judge("linearity_current").admits(hours(study.at, day.shots[-1].at) / 24)
    return study.top_ppmv.get(code, 0.0) * day.atoms(code) if current else 0.0


def curve_for(day: Day, code: str | None, rt_min: float | None) -> Fitted | None:
    """A compound's own curve, or the one it borrows per sulfur atom."""
    for candidate in (code, day.settings.borrow_from):
        if candidate in day.curves:
            return day.curves[candidate]
    time = rt_min if rt_min is not None else day.times.get(code or "", 0.0)
    return min(
        day.curves.values(),
        key=lambda fitted: (fitted.abnormal, abs(day.times.get(fitted.code, math.inf) - time)),
        default=None,
    )
