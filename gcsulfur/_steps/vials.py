"""D6021: each vial's three extractions, and the checks on them."""

import math
from dataclasses import dataclass
from functools import cached_property, reduce

from gcsulfur._steps.day import Day
from gcsulfur._steps.judge import Judge
from gcsulfur._steps.shot import Shot
from gcsulfur._steps.working import listed, shown, step
from gcsulfur.headspace import APPARATUS, apparatus_for, total_area
from gcsulfur.results import Reference, Step, VialResult
from gcsulfur.run import Vial
from gcsulfur.statistics.regression import Line, fit_line
from gcsulfur.words import marked as _
from gcsulfur.words import sentences


@dataclass(frozen=True)
class Series:
    """The extractions of one vial."""

    name: str
    vial: Vial
    shots: list[Shot]

    @property
    def pairs(self) -> list[tuple[Shot, int | None]]:
        return [(shot, shot.peak_of("H2S")) for shot in self.shots]

    @cached_property
    def readings(self) -> list[float]:
        return [shot.response(peak) for shot, peak in self.pairs]

    @property
    def empty(self) -> bool:
        return not any(self.readings)

    @property
    def total(self) -> float | None:
        return total_area(*self.readings[:2]) if len(self.readings) > 1 else None

    @cached_property
    def line(self) -> Line | None:
        complete = len(self.readings) == 3 and all(self.readings)
        return fit_line((1, 2, 3), map(math.log, self.readings)) if complete else None

    @property
    def r_squared(self) -> float | None:
        return self.line.r**2 if self.line and self.line.r is not None else None

    @property
    def references(self) -> list[Reference]:
        return [shot.reference(peak) for shot, peak in self.pairs]

    def total_step(self) -> Step:
        numbers = "{0}² / ({0} − {1})".format(*map(shown, self.readings)) if self.total else listed(self.readings)
        title = _("Total area of vial {vial}", vial=self.name)
        return step(title, "A_T = A₁² / (A₁ − A₂)", numbers, self.total, "", "D6021 10.3.1", self.references)


def series_of(day: Day, role: str, **keys: str) -> list[Series]:
    by_vial: dict[str, list[Shot]] = {}
    for shot in day.having(role, **keys):
        by_vial.setdefault(shot.injection.vial or "", []).append(shot)
    return [Series(name, day.run.vials[name], shots) for name, shots in by_vial.items()]


def read_vials(day: Day) -> None:
    for role in ("calibration", "sample"):
        for whole in series_of(day, role):
            for shot in whole.shots[3:]:
                shot.note = _("Only a vial's first three extractions are used.")
        for series in series_of(day, role):
            for shot, peak in series.pairs:
                shot.used_peaks.update(() if peak is None else (peak,))
            day.vials[series.name] = _report(series)
            _check_fit(day, series)


def _report(series: Series) -> VialResult:
    injection = series.shots[0].injection
    return VialResult(
        role=injection.role,
        sample=injection.sample,
        standard=injection.standard,
        injections=[shot.index for shot in series.shots],
        readings=[reading or None for reading in series.readings],
        points=[[number, math.log(reading)] for number, reading in enumerate(series.readings, 1) if reading],
        slope=series.line.slope if series.line else None,
        intercept=series.line.intercept if series.line else None,
        r_squared=series.r_squared,
        total_area=series.total,
        h2s_ug=None,
        specimen_g=series.vial.mass_g,
        value=None,
    )


def judge_of(day: Day, rule: str, series: Series) -> Judge:
    injection = series.shots[0].injection
    own = injection.role == "sample"
    return day.judge(rule, own=own, sample=injection.sample, standard=injection.standard, vial=series.name)


def _check_fit(day: Day, series: Series) -> None:
    judge, readings = judge_of(day, "mhe_fit", series), series.readings
    remedy = (
        _("Repeat it with a new specimen from another container.")
        if judge.own
        else _("Fill a new vial and calibrate again.")
    )
    working = [series.total_step()]
    if len(readings) < 3:
        judge.breach(
            sentences(
                _("Vial {vial} has {count} of its three extractions.", vial=series.name, count=len(readings)),
                _("Complete them."),
            ),
            None,
            working,
        )
    elif series.empty and judge.own:
        judge.skip(_("No H2S was detected in vial {vial}.", vial=series.name))
    elif series.r_squared is None:
        judge.breach(
            sentences(
                _(
                    "The readings of vial {vial} ({readings}) give no line.",
                    vial=series.name,
                    readings=listed(readings),
                ),
                remedy,
            ),
            None,
            working,
        )
    else:
        fault = "" if readings[0] > readings[1] > readings[2] else _("the readings do not fall one after another")
        if any(shot.injection.vial == series.name and shot.at <= series.shots[-1].at for shot in day.excluded):
            fault = _("an excluded extraction took H2S from the vial before the last of them")
        numbers = _("ln of {readings}", readings=listed(readings))
        what = _("R² of vial {vial}", vial=series.name)
        judge.measure(
            what, series.r_squared, _("R² of ln A on 1, 2, 3"), numbers, remedy, series.references, fault=fault
        )


def check_specimens(day: Day) -> None:
    for series in series_of(day, "sample"):
        vial, mass_g = series.vial, series.vial.mass_g or 0.0
        formula, numbers = (
            (_("as weighed"), shown(mass_g))
            if vial.specimen_g
            else (_("filled − empty"), f"{vial.filled_g} − {vial.empty_g}")
        )
        judge_of(day, "specimen_mass", series).measure(
            _("The specimen in vial {vial}", vial=series.name), mass_g, formula, numbers, _("Weigh out a new specimen.")
        )


def check_apparatus(day: Day) -> None:
    for series in (*series_of(day, "calibration"), *series_of(day, "sample")):
        judge, vial, before = judge_of(day, "apparatus", series), series.vial, len(day.checks)
        if vial.oven_min is not None:
            what, remedy = _("The time of vial {vial} in the oven", vial=series.name), _("Keep to the oven time.")
            judge.measure(what, vial.oven_min, _("as recorded"), shown(vial.oven_min), remedy)
        if vial.oven_c is not None:
            tolerance = day.settings.oven_tolerance_c
            judge.against((60 - tolerance, 60 + tolerance), "°C").measure(
                _("The oven for vial {vial}", vial=series.name),
                vial.oven_c,
                _("as recorded"),
                shown(vial.oven_c),
                _("Adjust the oven."),
            )
        _check_sizes(day, series, judge)
        if len(day.checks) == before:
            judge.skip(_("No oven time, oven temperature or loop is recorded for vial {vial}.", vial=series.name))


def _check_sizes(day: Day, series: Series, judge: Judge) -> None:
    first, value = series.shots[0], day.vials[series.name]["value"]
    loop_ml = series.vial.loop_ml or first.injection.volume_ml
    if loop_ml is None and "loop_ml" in day.settings.model_fields_set:
        loop_ml = day.settings.loop_ml
    sizes: list[tuple[str, float | None, list[float], str]] = []
    if first.role == "calibration":
        ppmv = day.stated(first)["H2S"].ppmv
        suited, level = apparatus_for(ppmv / 10), _("a standard of {ppmv} ppmv", ppmv=shown(ppmv, 3))
        sizes = [
            (_("vial"), series.vial.volume_ml, [suited.vial_ml], level),
            (_("loop"), loop_ml, [suited.loop_ml], level),
        ]
    elif value:
        loops = [a.loop_ml for a in APPARATUS if a.from_ug_g <= value <= a.to_ug_g] or [apparatus_for(value).loop_ml]
        sizes = [(_("loop"), loop_ml, loops, f"{shown(value, 3)} µg/g")]
    for part, used_ml, tabled_ml, level in sizes:
        if used_ml is None:
            continue
        # A vial's measured capacity differs a little from its nominal size.
        nearest = min(tabled_ml, key=lambda ml: abs(math.log(ml / used_ml)))
        sizes_ml = reduce(lambda one, other: _("{ONE} or {OTHER}", ONE=one, OTHER=other), map(shown, tabled_ml))
        judge.against((0.9 * nearest, 1.1 * nearest), "mL").measure(
            _("The {PART} of {vial}", PART=part, vial=series.name),
            used_ml,
            _("as recorded"),
            shown(used_ml),
            _("For {LEVEL}, use a {PART} of {SIZES} mL.", LEVEL=level, PART=part, SIZES=sizes_ml),
        )
