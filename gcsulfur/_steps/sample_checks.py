"""The checks that are a sample's own: duplicates, range, scope and holding time."""

import math
from collections.abc import Callable
from datetime import datetime
from statistics import fmean

from gcsulfur._steps.amounts import Amount
from gcsulfur._steps.day import Day
from gcsulfur._steps.judge import Judge
from gcsulfur._steps.sample_report import is_reportable, scope_value
from gcsulfur._steps.working import hours, listed, mean_of, shown, when
from gcsulfur.results import Reference
from gcsulfur.words import marked as _
from gcsulfur.words import sentences

_INJECT_AGAIN = _("Inject the sample again, and look for a leak or an unconditioned line.")


def _duplicates(day: Day, compare: Callable[[Day, Judge, Amount], None], *, required: bool) -> None:
    for name, findings in day.findings.items():
        judge = day.judge("duplicate", own=True, sample=name)
        for group in findings.groups_used:
            if len(group) == 1:
                said = (
                    _("{name} was injected only once at this dilution.", name=name)
                    if len(findings.groups) > 1
                    else _("{name} was injected only once.", name=name)
                )
                once = judge.about(injection=group[0].index, compound=next(iter(day.method.analytes), None))
                once.breach(sentences(said, _("Inject it again."))) if required else once.skip(said)
        for amount in findings.amounts:
            if len(amount.shots) > 1 and amount.detected and amount.fitted and day.is_analyte(amount.code):
                compare(day, judge.about(compound=amount.subject), amount)


def check_duplicates_against_the_first(day: Day) -> None:
    _duplicates(day, _against_the_first, required=True)


def check_duplicate_areas(day: Day) -> None:
    _duplicates(day, _range_of_areas, required=False)


def check_duplicates_against_repeatability(day: Day) -> None:
    _duplicates(day, _against_repeatability, required=True)


def _against_the_first(day: Day, judge: Judge, amount: Amount) -> None:
    first, *later = (sulfur / amount.k / amount.atoms for sulfur in amount.each)
    judged = [value for value in later if max(first, value) >= 1 - 1e-9]
    if not judged:
        judge.skip(_("Duplicates of {COMPOUND} are not judged under 1 ppmv.", COMPOUND=amount.label))
    elif not first:
        judge.breach(
            sentences(
                _("The first injection lacks {COMPOUND}, and a later one has it.", COMPOUND=amount.label), _INJECT_AGAIN
            )
        )
    else:
        worst = max(judged, key=lambda value: abs(value - first))
        judge.measure(
            _("The difference between duplicates of {COMPOUND}", COMPOUND=amount.label),
            100 * abs(worst - first) / first,
            _("100 × |later − first| / first"),
            f"100 × |{shown(worst)} − {shown(first)}| / {shown(first)}",
            _INJECT_AGAIN,
            amount.references,
        )


def _range_of_areas(day: Day, judge: Judge, amount: Amount) -> None:
    values = amount.responses
    small = amount.on_column < 5 * day.reporting_limit(amount.code) * (1 - 1e-9)
    judge.measure(
        _("The range of the {SIGNALS} of {COMPOUND}", SIGNALS=day.signals, COMPOUND=amount.label),
        100 * (max(values) - min(values)) / fmean(values),
        _("100 × (largest − smallest) / mean"),
        f"100 × ({shown(max(values))} − {shown(min(values))}) / {shown(fmean(values))}",
        _INJECT_AGAIN,
        amount.references,
        unless=_("the result is under five times the reporting limit") if small else "",
    )


def _against_repeatability(day: Day, judge: Judge, amount: Amount) -> None:
    unit = day.method.unit
    values = [sulfur / amount.k * day.per_sulfur_ppmv(unit, amount.code) for sulfur in amount.each]
    judge.against(judge.number * math.sqrt(fmean(values)), unit).measure(
        _("The difference between duplicates of {COMPOUND}", COMPOUND=amount.label),
        max(values) - min(values),
        _("largest − smallest, against {factor:g} × √mean", factor=judge.number),
        _(
            "{largest} − {smallest}, against {factor:g} × √{mean}",
            largest=shown(max(values)),
            smallest=shown(min(values)),
            factor=judge.number,
            mean=shown(fmean(values)),
        ),
        _INJECT_AGAIN,
        amount.references,
    )


def check_range(day: Day) -> None:
    for name, findings in day.findings.items():
        for amount in findings.amounts:
            if not (amount.detected and amount.fitted and day.is_analyte(amount.code)):
                continue
            to_unit = day.per_sulfur_ppmv(day.method.unit, amount.code)
            judge = day.judge("range", own=True, sample=name, compound=amount.subject)
            judge.against(amount.top * to_unit, day.method.unit).measure(
                _("The amount of {COMPOUND} on the column", COMPOUND=amount.label),
                amount.on_column * to_unit,
                _("mean of the injections, before allowing for dilution"),
                mean_of(listed(sulfur * to_unit for sulfur in amount.each)),
                _("Dilute the sample, or inject less of it."),
                amount.references,
            )


def judge_scope(day: Day, name: str, code: str, value: float, sources: list[Reference]) -> None:
    what = _("{code} on the column", code=code) if day.method.limit_unit == "pg S" else code
    remedy = _("The method's stated precision does not reach there: say so with the result.")
    judge = day.judge("method_range", own=True, sample=name, compound=code)
    judge.measure(what, value, _("the amount, in the unit of the method's scope"), shown(value), remedy, sources)


def check_scope(day: Day) -> None:
    for name, findings in day.findings.items():
        for code, amount in findings.components.items():
            if day.is_analyte(code) and is_reportable(day, amount):
                judge_scope(day, name, code, scope_value(day, amount), amount.references)


def check_holding_times(day: Day) -> None:
    for name, findings in day.findings.items():
        judge_holding_time(day, name, findings.shots[-1].at, [findings.shots[-1].reference()])


def judge_holding_time(day: Day, name: str, analysed: datetime, sources: list[Reference]) -> None:
    sample, judge = day.run.samples[name], day.judge("holding_time", own=True, sample=name)
    counted_from = (day.method.container(sample.container) or day.method.containers[0]).counted_from
    start, event = (
        (sample.received_at, _("receipt")) if counted_from == "receipt" else (sample.collected_at, _("collection"))
    )
    limit = sample.holding_hours or day.method.holding_hours(sample.container, day.settings)
    if limit is not None:
        judge = judge.against(limit, "h", kind="max")
    if start is None:
        said = _("The time of {EVENT} of {name} is not recorded.", EVENT=event, name=name)
        judge.skip(said) if limit is None else judge.breach(
            sentences(said, _("Record it, so that the holding time can be told."))
        )
        return
    judge.measure(
        _("The time from {EVENT} to analysis", EVENT=event),
        hours(start, analysed),
        _("last injection used − {EVENT}", EVENT=event),
        f"{when(analysed)} − {when(start)}",
        _("Ask for a new sample, or report the results as past their holding time."),
        sources,
        unless=_("the method sets no limit") if limit is None else "",
        fault=_("the sample was not kept refrigerated")
        if sample.refrigerated is False and counted_from == "receipt"
        else "",
    )
