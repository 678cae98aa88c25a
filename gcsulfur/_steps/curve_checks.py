"""The checks on a calibration."""

from statistics import fmean

from gcsulfur._steps.curve_report import response_factor
from gcsulfur._steps.curves import levels_of, linearity_fault, standard_compounds
from gcsulfur._steps.day import Day
from gcsulfur._steps.working import hours, listed, shown, when
from gcsulfur.calibration import Power, SquareRoot
from gcsulfur.results import Linearity, Reference
from gcsulfur.words import marked as _
from gcsulfur.words import sentences


def check_replicates(day: Day) -> None:
    needed = day.method.last_replicates
    for code in standard_compounds(day):
        for level in levels_of(day, code):
            judge, values = day.judge("replicates", standard=level.standard, compound=code), level.responses
            subject = (
                code
                if level.shot.k == 1
                else _("{code} at {amount} ppmv", code=code, amount=shown(level.amount / day.atoms(code), 3))
            )
            if needed and len(values) < needed:
                judge.breach(
                    sentences(
                        _(
                            "{SUBJECT} has {count} of the {needed} injections needed.",
                            SUBJECT=subject,
                            count=len(values),
                            needed=needed,
                        ),
                        _("Inject the standard again."),
                    )
                )
            elif len(values) < 2:
                judge.skip(_("{SUBJECT} was injected once.", SUBJECT=subject))
            else:
                judge.measure(
                    _("The range of the {SIGNALS} of {COMPOUND}", SIGNALS=day.signals, COMPOUND=subject),
                    100 * (max(values) - min(values)) / fmean(values),
                    _("100 × (largest − smallest) / mean"),
                    f"100 × ({shown(max(values))} − {shown(min(values))}) / {shown(fmean(values))}",
                    _("Go on injecting the standard until it is steady."),
                    [shot.reference(peak) for shot, peak in level.peaks],
                )


def check_retention(day: Day) -> None:
    for code, fitted in day.curves.items():
        judge = day.judge("retention", compound=code)
        times = [time for shot, peak in fitted.peaks if (time := shot.peaks[peak].rt_min) is not None]
        if not times:
            judge.skip(_("The peaks of {code} have no retention times.", code=code))
            continue
        judge.measure(
            _("The spread of the retention times of {code}", code=code),
            max(times) - min(times),
            _("latest − earliest"),
            f"{shown(max(times))} − {shown(min(times))}",
            _("Check the carrier flow, the oven program and the valve timing."),
            [shot.reference(peak) for shot, peak in fitted.peaks],
        )


def check_linearity(day: Day) -> None:
    """Judge each straight line of three levels or more, and note the range that the good ones establish."""
    tops = {}
    for code, fitted in day.curves.items():
        if fitted.model != "linear" or fitted.level_count < 3:
            continue
        judge = day.judge("linearity", compound=code)
        errors = [fitted.error_pct(level, fmean(level.responses)) for level in fitted.levels]
        worst = max(map(abs, errors))
        judge.measure(
            _("The largest error of a level of {code}", code=code),
            worst,
            _("largest |100 × (amount read from the line / amount injected − 1)|"),
            _("largest of {errors}", errors=listed(errors)),
            _("Service the detector, narrow the range, or calibrate with straight lines between the levels."),
            [Reference(calibration=code)],
        )
        if judge.admits(worst):
            tops[code] = fitted.levels[-1].amount / day.atoms(code)
    if tops and len(tops) == sum(fitted.level_count >= 3 for fitted in day.curves.values()):
        day.linearity = Linearity(at=day.having("calibration")[-1].at.isoformat(), top_ppmv=tops)
    if not any(check["rule"] == "linearity" for check in day.checks):
        day.judge("linearity").skip(_("It is judged on a straight line of three levels or more."))


def check_linearity_current(day: Day) -> None:
    judge, study = day.judge("linearity_current"), day.run.history.linearity
    remedy = _("Calibrate at three levels.")
    if all(fitted.level_count >= 3 for fitted in day.curves.values()):
        judge.skip(_("This calibration has three levels or more.") if day.curves else _("There is no calibration."))
    elif study is None:
        judge.breach(sentences(_("Fewer than three levels rest on a linearity study, and none is on record."), remedy))
    else:
        now = day.shots[-1].at
        days, numbers = hours(study.at, now) / 24, f"{when(now)} − {when(study.at)}"
        what = _("The time since linearity was confirmed")
        judge.measure(what, days, _("last injection − linearity study"), numbers, remedy, fault=linearity_fault(day))


def check_curve_fit(day: Day) -> None:
    for code, fitted in day.curves.items():
        curve, source = fitted.curve, [Reference(calibration=code)]
        if not isinstance(curve, Power | SquareRoot):
            continue
        judge = day.judge("curve_fit", compound=code)
        if curve.r is None:
            judge.skip(_("{code} has one level, with the exponent taken from the settings.", code=code))
        else:
            remedy = _("Look for a stray point in the residuals, or narrow the range.")
            numbers = _("over {count} injections", count=len(fitted.peaks))
            judge.measure(
                _("r of {code}", code=code),
                curve.r,
                _("correlation coefficient in the model's axes"),
                numbers,
                remedy,
                source,
            )
        if isinstance(curve, Power):
            remedy = _("Check the flame's gas flows, and whether the signal is already linearised.")
            day.judge("exponent", compound=code).measure(
                _("The exponent of {code}", code=code),
                curve.exponent,
                _("n in A = b × xⁿ"),
                shown(curve.exponent),
                remedy,
                source,
            )


def check_equimolar(day: Day) -> None:
    name = day.method.reference_compound or ""
    reference = day.curves.get(name)
    if day.settings.response != "linear":
        day.judge("equimolar").skip(_("It is judged on straight lines through zero."))
        return
    if reference is None or len(day.curves) == 1:
        day.judge("equimolar").skip(_("It needs {name} and another compound in the calibration.", name=name))
        return
    for code, fitted in day.curves.items():
        if fitted is not reference:
            day.judge("equimolar", compound=code).measure(
                _("The factor per sulfur atom of {code}, against that of {name},", code=code, name=name),
                100 * (fitted.factor / reference.factor - 1),
                _("100 × (F per sulfur atom / the reference's − 1)"),
                f"100 × ({shown(fitted.factor)} / {shown(reference.factor)} − 1)",
                _("The standard may have degraded, or the detector may need service."),
                [Reference(calibration=code), Reference(calibration=name)],
            )


def check_daily_drift(day: Day) -> None:
    history = day.run.history
    if day.settings.response != "linear":
        day.judge("daily_drift").skip(_("It is judged on straight lines through zero."))
        return
    for code, fitted in day.curves.items():
        judge, previous = day.judge("daily_drift", compound=code), history.response_factors.get(code)
        if previous is None:
            judge.skip(_("{code} has no previous response factor.", code=code))
            continue
        serviced, before = history.maintenance_at, history.calibrated_at
        excuse = ""
        if serviced and serviced <= max(shot.at for shot, _ in fitted.peaks) and (before is None or serviced > before):
            excuse = (
                _("the instrument has been serviced since the previous calibration")
                if before
                else _("the instrument may have been serviced since the previous calibration")
            )
        factor = response_factor(day, fitted)
        judge.measure(
            _("The change of the factor of {code} since the previous calibration", code=code),
            100 * (factor / previous - 1),
            _("100 × (F / previous F − 1)"),
            f"100 × ({shown(factor)} / {shown(previous)} − 1)",
            _("Service the detector and set its gas flows again."),
            [Reference(calibration=code)],
            unless=excuse,
        )
