"""A sample's results: each compound, the unknowns and the total, with their flags, uncertainty and working."""

from gcsulfur._steps.amounts import Amount, Findings
from gcsulfur._steps.budgets import contributions
from gcsulfur._steps.coverage import may_lack_sulfur
from gcsulfur._steps.day import Day
from gcsulfur._steps.judge import is_breach
from gcsulfur._steps.working import listed, mean_of, shown, step
from gcsulfur.calibration import Linear, Power, SquareRoot
from gcsulfur.results import FLAGS, Component, Reference, SampleResult, Step, TotalSulfur
from gcsulfur.uncertainty import Contribution, combine
from gcsulfur.words import marked as _
from gcsulfur.words import sentences

_CARRIED_TO_THE_TOTAL = {"estimated", "over_range", "incomplete", "diluted", "in_blank", "manually_integrated"}


def ordered(flags: set[str]) -> list[str]:
    return [flag for flag in FLAGS if flag in flags]


def limit_flags(value: float, reporting_limit: float, detection_limit: float | None) -> set[str]:
    """The flags of a detected amount that is too small to report."""
    if value >= reporting_limit * (1 - 1e-9):
        return set()
    above = detection_limit is not None and value >= detection_limit * (1 - 1e-9)
    return {"below_limit", "above_detection_limit"} if above else {"below_limit"}


def is_reportable(day: Day, amount: Amount) -> bool:
    return bool(amount.on_column) and not limit_flags(amount.on_column, day.reporting_limit(amount.code), None)


def no_total(*flags: str) -> TotalSulfur:
    return TotalSulfur(
        ppmv=None,
        mg_m3=None,
        pg=None,
        gr_100scf=None,
        unknown_ppmv=None,
        expanded_uncertainty=None,
        reporting_limit=None,
        flags=list(flags),
        uncertainty=None,
        working=[],
    )


def no_result(day: Day, name: str) -> SampleResult:
    return SampleResult(
        id=day.run.samples[name].id,
        verdict="fail",
        analysed_at=None,
        injections=[],
        components={},
        unknowns=[],
        total_sulfur=no_total("no_result"),
    )


def lateness(day: Day, name: str) -> set[str]:
    clocks = (c for c in day.checks if c["rule"] in ("holding_time", "transit_time") and c.get("sample") == name)
    return {"holding_time_exceeded"} if any(is_breach(c) and c["value"] is not None for c in clocks) else set()


def report_samples(day: Day) -> None:
    for name in day.run.samples:
        findings, judge = day.findings.get(name), day.judge("quantified", own=True, sample=name)
        day.samples[name] = _report(day, name, findings) if findings else no_result(day, name)
        if findings is None:
            judge.breach(
                sentences(_("{name} has no injection in use.", name=name), _("Inject it, or take it off this run."))
            )
        elif not day.curves:
            judge.breach(_("{name} has no result, because there is no calibration.", name=name))


def _report(day: Day, name: str, findings: Findings) -> SampleResult:
    for shot in day.having("sample", sample=name):
        if shot not in findings.shots:
            shot.note = _("The results come from another dilution.")
    budgets, late = [contributions(day, amount) for amount in findings.amounts], lateness(day, name)
    reports = [_component(day, amount, budget, late) for amount, budget in zip(findings.amounts, budgets, strict=True)]
    named = len(findings.components)
    return SampleResult(
        id=day.run.samples[name].id,
        verdict="pass",
        analysed_at=findings.shots[-1].at.isoformat(),
        injections=[shot.index for shot in findings.shots],
        components=dict(zip(findings.components, reports[:named], strict=True)),
        unknowns=reports[named:],
        total_sulfur=_total(day, findings, reports, [part for budget in budgets for part in budget], late),
    )


def scope_value(day: Day, amount: Amount) -> float:
    """What the method's scope speaks of: sulfur on the column where it is given in pg, and otherwise the result."""
    unit = day.method.limit_unit
    return (amount.on_column if unit == "pg S" else amount.sulfur_ppmv) * day.per_sulfur_ppmv(unit, amount.code)


def _flags(day: Day, amount: Amount) -> set[str]:
    if amount.fitted is None:
        return {"no_result"}
    missed = any(day.missed(shot, amount.code) for shot in amount.shots)
    if missed and not amount.detected:
        return {"incomplete", "no_result"}
    by_hand = any(shot.by_hand(peak) for shot, peak in amount.pairs)
    flags = {"manually_integrated": by_hand, "diluted": amount.k < 1 - 1e-9, "not_detected": not amount.detected}
    if amount.detected:
        flags |= {
            "manually_integrated": by_hand or any(shot.by_hand(peak) for shot, peak in amount.fitted.peaks),
            "estimated": amount.borrowed and day.method.basis != "as H2S",
            "tentative": amount.borrowed and amount.code is not None and day.method.flags_tentative,
            "over_range": not amount.in_range,
            "incomplete": missed or any(shot.cut_short(peak) for shot, peak in amount.pairs),
            "in_blank": amount.code in day.in_blank,
            "outside_scope": day.is_analyte(amount.code)
            and is_reportable(day, amount)
            and not day.judge("method_range").admits(scope_value(day, amount)),
        }
        limits = day.reporting_limit(amount.code), day.detection_limit(amount.code)
        flags |= dict.fromkeys(limit_flags(amount.on_column, *limits), True)
    return {flag for flag, raised in flags.items() if raised}


def _component(day: Day, amount: Amount, causes: list[Contribution], late: set[str]) -> Component:
    amount.mark_used()
    code, sulfur, compound = amount.code, amount.sulfur_ppmv or None, day.compound(amount.code)
    to_unit, detection_limit = day.per_sulfur_ppmv(day.method.unit, code), day.detection_limit(code)
    budget = combine(sulfur * to_unit, [cause.scaled(to_unit) for cause in causes]) if sulfur else None
    return Component(
        name=compound.name if compound else amount.name_if_unknown,
        value=sulfur and sulfur * to_unit,
        unit=day.method.unit,
        ppmv=sulfur and amount.ppmv,
        sulfur_ppmv=sulfur,
        mg_m3=sulfur and sulfur * day.per_sulfur_ppmv("mg/m³", code),
        pg_s=sulfur and sulfur * day.sulfur_in("pg S"),
        expanded_uncertainty=budget["expanded_uncertainty"] if budget else None,
        reporting_limit=day.reporting_limit(code) / amount.k * to_unit,
        detection_limit=detection_limit and detection_limit / amount.k * to_unit,
        flags=ordered(_flags(day, amount) | late),
        rt_min=amount.rt_min,
        borrowed_from=amount.fitted.code if amount.fitted and amount.borrowed else None,
        relative_amount=amount.k,
        injections=[shot.index for shot in amount.shots],
        analysed_at=amount.shots[-1].at.isoformat(),
        uncertainty=budget,
        working=_working(day, amount, to_unit),
    )


def reading_steps(day: Day, amount: Amount) -> list[Step]:
    """From each peak to the sulfur on the column."""
    if amount.fitted is None:
        return []
    fitted, curve, steps = amount.fitted, amount.fitted.curve, []
    for (shot, peak), response, sulfur in zip(amount.pairs, amount.responses, amount.each, strict=True):
        area = shown(response)
        if peak is None:
            formula, numbers = _("an absent peak counts as zero"), _("no peak")
        elif isinstance(curve, Linear):
            formula, numbers = _("x = A × F per sulfur atom"), f"{area} × {shown(fitted.factor)}"
        elif isinstance(curve, Power):
            formula, numbers = (
                "x = (A / b)^(1 / n)",
                f"({area} / {shown(curve.coefficient)})^(1 / {shown(curve.exponent)})",
            )
        elif isinstance(curve, SquareRoot):
            formula, numbers = "x = a + b × √A", f"{shown(curve.intercept)} + {shown(curve.slope)} × √{area}"
        else:
            formula = _("x, between the corners (x, A) of the curve")
            corners = zip(curve.amounts, curve.responses, strict=True)
            numbers = _("{area} along {corners}", area=area, corners=", ".join(f"({listed(c)})" for c in corners))
        sources = [shot.reference(peak), Reference(calibration=fitted.code)]
        sources += [Reference(standard=name) for name in dict.fromkeys(level.standard for level in fitted.levels)]
        title = (
            _("Sulfur in {INJECTION}, on the curve of {code}", INJECTION=shot.label, code=fitted.code)
            if amount.borrowed
            else _("Sulfur in {INJECTION}", INJECTION=shot.label)
        )
        steps.append(step(title, formula, numbers, sulfur, "ppmv S", day.method.result_clause, sources))
    return [*steps, amount.shots[0].k_step()] if amount.shots[0].factors else steps


def _working(day: Day, amount: Amount, to_unit: float) -> list[Step]:
    if not amount.sulfur_ppmv:
        reason = _("there is no calibration") if amount.fitted is None else _("no peak that the curve reads above zero")
        if any(day.missed(shot, amount.code) for shot in amount.shots):
            reason = _("the trace does not cover its time")
        return [step(_("No value"), "", reason, None, references=amount.references)]
    method, compound = day.method, day.compound(amount.code)
    formula, numbers = _("mean of x / k"), mean_of(f"{listed(amount.each)} / {shown(amount.k)}")
    if method.basis != "as H2S":
        formula, numbers = _("mean of x / k / L"), f"{numbers} / {amount.atoms}"
    if method.gas_g_mol:
        formula += " × " + (
            _("M(compound) / M({MATRIX})", MATRIX=method.matrix)
            if compound
            else _("M(S) / M({MATRIX})", MATRIX=method.matrix)
        )
        numbers += f" × {shown(to_unit * amount.atoms * method.gas_g_mol)} / {shown(method.gas_g_mol)}"
    result = step(_("Result"), formula, numbers, amount.sulfur_ppmv * to_unit, method.unit, method.result_clause)
    return [*reading_steps(day, amount), result]


def _total(
    day: Day, findings: Findings, reports: list[Component], causes: list[Contribution], late: set[str]
) -> TotalSulfur:
    flags = {flag for report in reports for flag in report["flags"]} & _CARRIED_TO_THE_TOTAL | late
    if any(shot.injection.manual for shot in findings.shots):
        flags.add("manually_integrated")
    if any(may_lack_sulfur(day, shot) for shot in findings.shots):
        flags.add("incomplete")
    if not day.curves:
        return no_total(*ordered({"no_result"} | late))
    if "incomplete" in flags and not any(is_reportable(day, amount) for amount in findings.amounts):
        return no_total(*ordered({"incomplete", "no_result"} | late))
    if all("not_detected" in report["flags"] for report in reports):
        flags.add("not_detected")
    elif not any(is_reportable(day, amount) for amount in findings.amounts):
        flags.add("below_limit")
    total = no_total(*ordered(flags))
    parts = [amount for amount in findings.amounts if amount.sulfur_ppmv]
    ppmv = sum(amount.sulfur_ppmv for amount in parts)
    limit = max(day.reporting_limit(a.code) / a.k for a in parts or findings.amounts)
    total["reporting_limit"] = limit
    if "below_limit" in flags and ppmv >= limit:
        total["flags"].remove("below_limit")
    if not parts:
        return total
    budget, per_ppmv = combine(ppmv, causes), {unit: day.sulfur_in(unit) for unit in ("mg/m³", "pg S", "gr/100 scf")}
    numbers = " + ".join(f"{shown(amount.sulfur_ppmv)} ({amount.label})" for amount in parts)
    clause = day.method.result_clause
    working = [step(_("Total sulfur"), _("Σ result × L, with the unknowns"), numbers, ppmv, "ppmv S", clause)]
    working += [
        step(
            _("In {unit}", unit=unit),
            _("total × {unit} per ppmv of sulfur", unit=unit),
            f"{shown(ppmv)} × {shown(factor)}",
            ppmv * factor,
            unit,
        )
        for unit, factor in per_ppmv.items()
    ]
    return total | {
        "ppmv": ppmv,
        "mg_m3": ppmv * per_ppmv["mg/m³"],
        "pg": ppmv * per_ppmv["pg S"],
        "gr_100scf": ppmv * per_ppmv["gr/100 scf"],
        "unknown_ppmv": sum(amount.sulfur_ppmv for amount in findings.unknowns) or None,
        "expanded_uncertainty": budget["expanded_uncertainty"],
        "uncertainty": budget,
        "working": working,
    }
