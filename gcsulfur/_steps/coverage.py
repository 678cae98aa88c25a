"""Whether a trace holds all that its injection's results claim, and what the integrator doubted in it."""

from gcsulfur._steps.day import Day
from gcsulfur._steps.shot import METHANE, UNKNOWN, Shot
from gcsulfur.peaks import ENDS_ON_A_PEAK, PeakFlag
from gcsulfur.trace_checks import Finding
from gcsulfur.words import marked as _
from gcsulfur.words import sentences

_ROOM_IN_WIDTHS = 3


def completeness(day: Day, shot: Shot) -> list[Finding]:
    """A compound's peak that is cut short, and an absence that the trace cannot vouch for."""
    rule, spans = "trace_complete", shot.injection.searched_min
    if shot.trace is None or (spans == () and shot.role == "blank"):  # A clean blank on a clipped signal is flat.
        return []
    if spans == ():
        return [
            Finding(
                rule,
                True,
                sentences(_("The trace holds no signal to integrate."), _("Check the detector, and inject again.")),
            )
        ]
    found = [
        Finding(
            rule,
            True,
            sentences(_("{code} is cut short, so its area is too low.", code=code), _("Lengthen the run.")),
            compound=code,
        )
        for peak, code in sorted(shot.names.items())
        if peak in shot.used_peaks and day.is_analyte(code) and shot.cut_short(peak)
    ]
    for code in _sought(day, shot):
        if day.missed(shot, code):
            message = sentences(
                _(
                    "The integrated trace does not cover {code} at {time:.2f} min, so it cannot be called absent.",
                    code=code,
                    time=day.times[code],
                ),
                _("Check the length of the run and where integration is off."),
            )
            found.append(Finding(rule, True, message, compound=code))
    return found or [Finding(rule, False, _("The trace covers every compound that is reported, and cuts none short."))]


def doubts(day: Day, shot: Shot) -> list[Finding]:
    """What may make a result wrong, and only a look at the chromatogram can settle."""
    rule = "integration"
    if shot.trace is None:
        return []
    found = [Finding(rule, True, warning) for warning in shot.injection.warnings]
    for peak in sorted(shot.used_peaks):
        code, time = shot.names.get(peak), shot.peaks[peak].rt_min
        if time is None or not day.is_analyte(code):
            continue
        if code is None and shot.cut_short(peak):
            message = _("The unknown at {time:.2f} min is cut short, so the total may be too low.", time=time)
            found.append(Finding(rule, True, message, compound=UNKNOWN))
        elif _is_at_the_end(shot, peak) and not shot.cut_short(peak):
            message = sentences(
                _("The trace ends just after the peak at {time:.2f} min, which may read low.", time=time),
                _("Lengthen the run."),
            )
            found.append(Finding(rule, True, message, compound=code or UNKNOWN))
        if code and PeakFlag.SHOULDER in shot.flags(peak):
            message = sentences(
                _("{code} has a shoulder, so its area may hold a second compound.", code=code),
                _("Split it if it does."),
            )
            found.append(Finding(rule, True, message, compound=code))
    if shot.role == "sample" and day.method.reports_total and shot.injection.searched_min:
        sought = _sought(day, shot)
        if beyond := [code for code in _not_covered(day, shot) if code not in sought]:
            message = sentences(
                _(
                    "The integrated trace does not cover {beyond}, so the total may be too low.",
                    beyond=", ".join(beyond),
                ),
                _("Lengthen the run, or take them out of the retention table."),
            )
            found.append(Finding(rule, True, message))
    return found or [Finding(rule, False, _("The integrator had no doubt that bears on a result."))]


def may_lack_sulfur(day: Day, shot: Shot) -> bool:
    """Whether a total from this injection could leave out a compound that has no result of its own."""
    ends_on_a_peak = any(warning.startswith(ENDS_ON_A_PEAK) for warning in shot.injection.warnings)
    return day.method.reports_total and (ends_on_a_peak or bool(_not_covered(day, shot)))


def _not_covered(day: Day, shot: Shot) -> list[str]:
    return [code for code in day.times if code != METHANE and day.missed(shot, code)]


def _is_at_the_end(shot: Shot, peak: int) -> bool:
    """Noise hides whether a weak peak had come down to its baseline, so it is not flagged as cut short."""
    spans, found = shot.injection.searched_min, shot.peaks[peak]
    return bool(spans and (found.rt_min or 0.0) + _ROOM_IN_WIDTHS * (found.width_min or 0.0) > spans[-1][1])


def _sought(day: Day, shot: Shot) -> list[str]:
    """The compounds of which this injection's results say something, even if only that they are absent."""
    if shot.injection.standard:
        return list(day.stated(shot))
    if findings := day.findings.get(shot.injection.sample or ""):
        used = (code for code, amount in findings.components.items() if shot in amount.shots)
        return [code for code in used if day.is_analyte(code)]
    return list(day.method.analytes or day.curves)
