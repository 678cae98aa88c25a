"""Applying the rules that look at a chromatogram's shape to the peaks that results rest on."""

from collections.abc import Callable, Iterable
from statistics import fmean

from gcsulfur import trace_checks
from gcsulfur._steps.coverage import completeness, doubts
from gcsulfur._steps.day import Day
from gcsulfur._steps.judge import Judge
from gcsulfur._steps.sample_report import is_reportable
from gcsulfur._steps.shot import METHANE, UNKNOWN, Shot, as_integration
from gcsulfur._steps.working import shown, step
from gcsulfur.trace_checks import Finding
from gcsulfur.words import marked as _
from gcsulfur.words import sentences

_SENSITIVITY_MG_KG = 0.1


def check_traces(day: Day) -> None:
    """To follow the reports, which mark the peaks in use."""
    faint = {
        (shot, peak)
        for findings in day.findings.values()
        for amount in findings.amounts
        if not is_reportable(day, amount) and not day.method.analytes
        for shot, peak in amount.pairs
    }
    shots = [shot for shot in day.shots if not shot.note and shot.role != "blank"]

    def reported(shot: Shot, leave_out: Iterable[tuple[Shot, int | None]] = ()) -> dict[int, str]:
        places = {peak: shot.in_trace(peak) for peak in sorted(shot.used_peaks) if (shot, peak) not in leave_out}
        return {place: shot.names.get(peak, UNKNOWN) for peak, place in places.items() if place is not None}

    def quench(shot: Shot, judge: Judge) -> list[Finding]:
        if shot.trace is None or shot.injection.hydrocarbon_peaks is None:
            return []
        hydrocarbon = as_integration(shot.injection.hydrocarbon_peaks, 0.0)
        return trace_checks.hydrocarbon_quench(shot.trace, reported(shot), hydrocarbon, judge.number)

    def resolution(shot: Shot, judge: Judge) -> list[Finding]:
        unused = (peak for peak, code in shot.names.items() if peak not in shot.used_peaks and code != METHANE)
        places = ((shot.in_trace(peak), shot.names[peak]) for peak in unused if shot.role == "sample")
        elsewhere = {place: code for place, code in places if place is not None}
        return trace_checks.resolution(shot.trace, reported(shot, faint), judge.number, elsewhere) if shot.trace else []

    with_blanks = [shot for shot in day.shots if not shot.note]
    _apply(day, "trace_complete", with_blanks, lambda s, _: completeness(day, s))
    _apply(day, "integration", with_blanks, lambda s, _: doubts(day, s))
    _apply(day, "saturation", shots, lambda s, _: trace_checks.saturation(s.trace, reported(s)) if s.trace else [])
    _apply(day, "self_quench", shots, lambda s, _: trace_checks.self_quench(s.trace, reported(s)) if s.trace else [])
    _apply(day, "resolution", shots, resolution)
    _apply(day, "hydrocarbon_quench", shots, quench, _("a trace with a hydrocarbon channel"))
    _apply(
        day, "methane_breakthrough", shots, lambda s, _: _methane(day, s), _("a trace, and methane's retention time")
    )
    _apply(day, "sensitivity", shots, lambda s, judge: _sensitivity(day, s, judge), _("traces of the standard"))


def _methane(day: Day, shot: Shot) -> list[Finding]:
    """A peak that is left out of the total is always told of, even in a peak table."""
    rule, peak = "methane_breakthrough", shot.peak_of(METHANE)
    if peak is not None:
        message = sentences(
            _("A peak at methane's time is not sulfur, and is left out of the total."),
            _("The flame is too rich: give it more oxidant or less hydrogen."),
        )
        return [Finding(rule, True, message, shot.response(peak))]
    looked = shot.trace and METHANE in day.times and shot.role != "calibration"
    return [Finding(rule, False, _("There is no peak at methane's time."))] if looked else []


def _sensitivity(day: Day, shot: Shot, judge: Judge) -> list[Finding]:
    fitted = day.curves.get(day.method.analytes[0])
    if fitted is None or shot.trace is None:
        return []
    heights = [
        source.trace.peaks[place].height / source.response(peak)
        for source, peak in fitted.levels[0].peaks
        if source.trace and (place := source.in_trace(peak)) is not None
    ]
    amount = _SENSITIVITY_MG_KG / day.per_sulfur_ppmv("mg/kg", fitted.code)
    if not heights:
        return []
    return trace_checks.sensitivity(shot.trace.noise, fitted.curve.response(amount) * fmean(heights), judge.number)


def _apply(
    day: Day, rule: str, shots: list[Shot], look: Callable[[Shot, Judge], list[Finding]], needs: str = _("a trace")
) -> None:
    """Record each breach, and one pass for each sample or standard that has none."""
    if day.method.rule(rule) is None:
        return
    seen: dict[tuple[bool, str | None, str | None], list[tuple[Shot, Finding]]] = {}
    for shot in shots:
        for finding in look(shot, day.judge(rule)):
            subject = (shot.role == "sample", shot.injection.sample, shot.injection.standard)
            seen.setdefault(subject, []).append((shot, finding))
    if not seen:
        day.judge(rule).skip(_("This check needs {NEED}, which the run does not have.", NEED=needs))
    for (own, sample, standard), found in seen.items():
        judge = day.judge(rule, own=own, sample=sample, standard=standard)
        breaches = [(shot, finding) for shot, finding in found if finding.breached]
        worst = min if judge.rule and judge.rule.kind == "min" else max
        for shot, finding in breaches or [worst(found, key=lambda pair: pair[1].value or 0.0)]:
            source = shot.reference(shot.peak_of(finding.compound or ""))
            numbers = "" if finding.value is None else shown(finding.value)
            working = [step(_("From the trace"), finding.message, numbers, finding.value, references=[source])]
            if finding.breached:
                message = _("In {INJECTION}: {FINDING}", INJECTION=shot.label, FINDING=finding.message)
                judge.about(compound=finding.compound, injection=shot.index).breach(message, finding.value, working)
            else:
                judge.record("pass", finding.message, finding.value, working)
