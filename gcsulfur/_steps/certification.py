"""D5504 X1: certifying a cylinder. It is analysed twice, each time on a fresh calibration with H2S."""

from collections.abc import Callable
from statistics import fmean, stdev

from gcsulfur._steps.day import Day
from gcsulfur._steps.judge import Judge
from gcsulfur._steps.sample_report import no_result
from gcsulfur._steps.shot import METHANE, Shot
from gcsulfur._steps.working import hours, listed, shown, when
from gcsulfur.results import Analysis, Reference
from gcsulfur.words import marked as _
from gcsulfur.words import sentences


def in_two_analyses(*steps: Callable[[Day], None]) -> Callable[[Day], None]:
    """A step that takes each analysis through `steps`, compares the two, and reports the second."""

    def certify(day: Day) -> None:
        first, second = (_analysis(day, number) for number in (1, 2))
        for analysis in (first, second):
            if not analysis.shots:
                analysis.judge("calibrated").breach(
                    _("Analysis {number} has not been made yet.", number=analysis.analysis)
                )
                continue
            for each in steps:
                each(analysis)
        latest = second if second.curves else first
        day.times, day.calibration = latest.times, latest.calibration
        for name in day.run.samples:
            day.samples[name] = second.samples.get(name) or no_result(day, name)
            day.samples[name]["analyses"] = [_summary(one, name) for one in (first, second) if name in one.findings]
            _check_incubation(day.judge("incubation", own=True, sample=name), first, second, name)
            if name in first.findings and name in second.findings and first.curves and second.curves:
                _check_stability(day.judge("stability", own=True, sample=name), first, second, name)

    return certify


def _analysis(day: Day, number: int) -> Day:
    def belongs(shot: Shot) -> bool:
        """A blank that names no analysis goes with the injection nearest to it."""
        if shot.injection.analysis:
            return shot.injection.analysis == number
        numbered = (other for other in day.shots if other.injection.analysis)
        nearest = min(numbered, key=lambda other: abs(other.at - shot.at), default=shot)
        return (nearest.injection.analysis or 1) == number

    shots, excluded = [*filter(belongs, day.shots)], [*filter(belongs, day.excluded)]
    return Day(day.run, day.method, shots, excluded, number, day.checks, day.standards)


def check_rsd(day: Day) -> None:
    for shots in day.levels():
        judge = day.judge("rsd", standard=shots[0].injection.standard)
        _judge_rsd(judge, "H2S", shots, [shot.response(shot.peak_of("H2S")) for shot in shots])
    for name, findings in day.findings.items():
        judge, shots = day.judge("rsd", sample=name), findings.groups[0]
        for code, amount in findings.components.items():
            if amount.detected:
                _judge_rsd(judge, code, list(amount.shots), amount.responses)
        totals = [sum(s.response(p) for p in range(len(s.peaks)) if s.names.get(p) != METHANE) for s in shots]
        _judge_rsd(judge, "total", shots, totals)


def _judge_rsd(judge: Judge, code: str, shots: list[Shot], values: list[float]) -> None:
    judge = judge.about(compound=code)
    name = judge.subject.get("sample") or judge.subject["standard"]
    subject = _("the total in {name}", name=name) if code == "total" else _("{code} in {name}", code=code, name=name)
    if len(values) < 3:
        judge.breach(
            sentences(
                _(
                    "There are {count} of the three injections needed for {SUBJECT}.",
                    count=len(values),
                    SUBJECT=subject,
                ),
                _("Inject it again."),
            )
        )
    elif not any(values):
        judge.breach(
            sentences(_("There is no peak for {SUBJECT}.", SUBJECT=subject), _("Check the cylinder and its line."))
        )
    else:
        judge.measure(
            _("The relative standard deviation of {SUBJECT}", SUBJECT=subject),
            100 * stdev(values) / fmean(values),
            _("100 × sample standard deviation / mean"),
            _(
                "100 × {s} / {mean}, from {values}",
                s=shown(stdev(values)),
                mean=shown(fmean(values)),
                values=listed(values),
            ),
            _("Condition the line, and inject until three in a row agree."),
            [shot.reference(shot.peak_of(code)) for shot in shots],
        )


def _check_incubation(judge: Judge, first: Day, second: Day, name: str) -> None:
    before, after = (
        [s for s in one.shots if s.role == "sample" and s.injection.sample == name] for one in (first, second)
    )
    if not before or not after:
        limit = judge.rule.describe(judge.limit) if judge.rule else ""
        judge.breach(_("{name} needs two analyses, {LIMIT} apart.", name=name, LIMIT=limit))
        return
    judge.measure(
        _("The time between the two analyses"),
        hours(before[-1].at, after[0].at),
        _("first injection of analysis 2 − last injection of analysis 1"),
        f"{when(after[0].at)} − {when(before[-1].at)}",
        _("Wait, and make the second analysis again."),
        [before[-1].reference(), after[0].reference()],
    )


def _check_stability(judge: Judge, first: Day, second: Day, name: str) -> None:
    summaries = _summary(first, name), _summary(second, name)
    before, after = ({**summary["components"], "total": summary["total_ppmv"]} for summary in summaries)
    remedy = _("The mixture is not stable: do not certify it.")
    for code in dict.fromkeys([*after, *before]):
        old, new, subject = before.get(code), after.get(code), _("the total") if code == "total" else code
        sources: list[Reference] = [
            shot.reference(shot.peak_of(code)) for one in (first, second) for shot in one.findings[name].shots
        ]
        if old:
            judge.about(compound=code).measure(
                _("The change of {SUBJECT} between the analyses", SUBJECT=subject),
                100 * abs((new or 0.0) / old - 1),
                _("100 × |second / first − 1|"),
                f"100 × |{shown(new or 0.0)} / {shown(old)} − 1|",
                remedy,
                sources,
            )
        elif new:
            judge.about(compound=code).breach(
                sentences(_("Only the second analysis found {SUBJECT}.", SUBJECT=subject), remedy)
            )


def _summary(day: Day, name: str) -> Analysis:
    result, fitted = day.samples[name], day.curves.get("H2S")
    reference = fitted.levels[-1].standard if fitted else None
    standard = day.run.standards[reference] if reference else None
    return Analysis(
        analysis=day.analysis or 1,
        analysed_at=result["analysed_at"],
        components={code: component["value"] for code, component in result["components"].items()},
        total_ppmv=result["total_sulfur"]["ppmv"],
        unknown_ppmv=result["total_sulfur"]["unknown_ppmv"],
        reference=reference,
        reference_ppmv=day.standards[reference]["H2S"].ppmv if reference else None,
        reference_cylinder_number=standard.cylinder_number if standard else "",
        reference_batch=standard.batch if standard else "",
        response_factor=fitted.factor if fitted else None,
    )
