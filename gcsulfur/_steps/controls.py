"""The checks on the run as a whole: blank, check standard, the room, and the age of the calibration."""

from functools import reduce

from gcsulfur._steps.amounts import amount_of, everything_in
from gcsulfur._steps.day import Day
from gcsulfur._steps.judge import Judge
from gcsulfur._steps.sample_report import reading_steps
from gcsulfur._steps.shot import Shot
from gcsulfur._steps.working import hours, shown, step, when
from gcsulfur.results import Reference
from gcsulfur.words import marked as _
from gcsulfur.words import sentences

BLANK_REMEDY = _("Purge the lines and the valve, and repeat the blank until it is clean.")


def require_blank(day: Day) -> None:
    if day.having("sample") and not day.having("blank"):
        day.judge("blank").breach(sentences(_("The run has no blank."), _("Inject nitrogen or zero air.")))


def clean_blank(judge: Judge, limit_pg: float, source: Reference) -> None:
    working = [step(_("The largest peak in the blank"), "", _("no peak"), 0.0, "pg S", references=[source])]
    judge.against(limit_pg, "pg S").record("pass", _("The blank has no peak."), 0.0, working)


def check_blanks(day: Day) -> None:
    to_pg = day.sulfur_in("pg S")
    for shot in day.having("blank"):
        judge = day.judge("blank", injection=shot.index)
        amounts = everything_in(day, [shot])
        if not amounts:
            clean_blank(
                judge,
                judge.number * day.reporting_limit(next(iter(day.method.analytes), None)) * to_pg,
                shot.reference(),
            )
            continue
        if not day.curves:
            judge.breach(_("The blank has peaks, which cannot be measured without a calibration."))
            continue
        for amount in amounts:
            amount.mark_used()
            if amount.code and amount.on_column >= (
                day.detection_limit(amount.code) or day.reporting_limit(amount.code)
            ):
                day.in_blank.add(amount.code)
        # Compounds can have limits of their own, so the largest is the one that is furthest towards its limit.
        worst = max(amounts, key=lambda amount: amount.on_column / day.reporting_limit(amount.code))
        limit_pg = judge.number * day.reporting_limit(worst.code) * to_pg
        judge.about(compound=worst.subject).against(limit_pg, "pg S").measure(
            _("The largest peak in the blank, {COMPOUND},", COMPOUND=worst.label),
            worst.on_column * to_pg,
            _("x × pg per ppmv of sulfur"),
            f"{shown(worst.on_column)} × {shown(to_pg)}",
            BLANK_REMEDY,
            worst.references,
            earlier=reading_steps(day, worst),
        )


def check_check_standards(day: Day) -> None:
    samples, checks = day.having("sample"), day.having("check")
    for shot in checks:
        name = shot.injection.standard or ""
        judge = day.judge("check_standard", standard=name, injection=shot.index)
        if not day.curves:
            judge.breach(_("The check standard cannot be measured without a calibration."))
            continue
        for code, stated in day.stated(shot).items():
            amount = amount_of(day, code, [shot])
            amount.mark_used()
            deviation = 100 * (stated.ppmv - amount.ppmv) / stated.ppmv
            judge.about(compound=code, recovery_pct=100 - deviation).measure(
                _(
                    "The deviation of {code} in the check standard (recovery {recovery:.1f} %)",
                    code=code,
                    recovery=100 - deviation,
                ),
                deviation,
                _("100 × (stated − measured) / stated"),
                f"100 × ({shown(stated.ppmv)} − {shown(amount.ppmv)}) / {shown(stated.ppmv)}",
                _("The response has changed: look at the detector, calibrate again and repeat the samples."),
                [*amount.references, Reference(standard=name)],
                earlier=reading_steps(day, amount),
            )
    if samples and not (checks and day.shots.index(checks[-1]) > day.shots.index(samples[-1])):
        day.judge("check_standard").breach(
            sentences(_("No check standard follows the last sample."), _("Inject the standard again."))
        )


def check_ambient(day: Day) -> None:
    """Sea level and 25 °C are assumed where nothing is recorded. That is told of wherever it reaches the results."""
    calibrations = day.having("calibration")
    by_volume = [
        shot
        for shot in calibrations
        if day.method.uses_vials or day.run.standards[shot.injection.standard or ""].unit == "ng S/mL"
    ]
    gauged = _against_the_barometer([*calibrations, *day.having("check")])
    if by_volume or gauged:
        _judge_ambient(day.judge("ambient"), [*by_volume, *gauged], by_volume)
    for name in day.run.samples:
        shots = day.having("sample", sample=name)
        if shots and (own := _against_the_barometer([*calibrations, *shots])):
            _judge_ambient(day.judge("ambient", own=True, sample=name), [s for s in own if s not in gauged], [])


def _against_the_barometer(shots: list[Shot]) -> list[Shot]:
    """Those with a pressure of their own. When all have one, the barometer cancels."""
    gauged = [shot for shot in shots if shot.injection.pressure_kpa and shot.scales]
    return gauged if len(gauged) < len(shots) else []


def _judge_ambient(judge: Judge, need_pressure: list[Shot], need_temperature: list[Shot]) -> None:
    needs = (
        ("pressure_kpa", _("a barometric pressure of {value:g} kPa"), need_pressure),
        ("temperature_c", _("a room temperature of {value:g} °C"), need_temperature),
    )
    assumed = dict.fromkeys(
        words.format(value=getattr(shot.ambient, key))
        for key, words, shots in needs
        for shot in shots
        if key not in shot.ambient.model_fields_set
    )
    if assumed:
        conditions = reduce(lambda one, other: _("{ONE} and {OTHER}", ONE=one, OTHER=other), assumed)
        judge.breach(
            sentences(
                _("The results assume {CONDITIONS}.", CONDITIONS=conditions), _("Record what was read in the room.")
            )
        )
    elif need_pressure:
        judge.record("pass", _("The room's conditions that the results depend on are recorded."))


def check_calibration_age(day: Day) -> None:
    judge, calibrations = day.judge("calibration_age"), day.having("calibration")
    users = [shot for shot in day.shots if shot.role != "calibration"]
    if not calibrations or not any(shot.role != "blank" for shot in users):
        judge.skip(_("No injection uses a calibration."))
        return
    made = calibrations[-1]
    # A cylinder may be analysed before its reference; a blank before the calibration does not age it.
    user = max((s for s in users if s.role != "blank" or s.at > made.at), key=lambda shot: abs(shot.at - made.at))
    (start, end), serviced = sorted((made.at, user.at)), day.run.history.maintenance_at
    judge.measure(
        _("The age of the calibration"),
        hours(start, end),
        _("last injection that uses it − last calibration injection"),
        f"{when(end)} − {when(start)}",
        _("Calibrate again in a new run, and repeat the later injections there."),
        [made.reference(), user.reference()],
        fault=_("the instrument was serviced in between") if serviced and start < serviced < end else "",
    )
