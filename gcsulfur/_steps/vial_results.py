"""D6021: the response factor from the calibration vials, and each sample's H2S."""

import math
from dataclasses import replace
from statistics import fmean, stdev

from gcsulfur._steps.budgets import influence
from gcsulfur._steps.controls import BLANK_REMEDY, clean_blank
from gcsulfur._steps.day import Day
from gcsulfur._steps.sample_checks import judge_holding_time, judge_scope
from gcsulfur._steps.sample_report import lateness, limit_flags, no_result, no_total, ordered
from gcsulfur._steps.vials import Series, series_of
from gcsulfur._steps.working import hours, listed, mean_of, shown, step, when
from gcsulfur.compounds import COMPOUNDS
from gcsulfur.headspace import h2s_ug
from gcsulfur.results import Calibration, CalibrationPoint, Component, Level, Reading, Reference
from gcsulfur.uncertainty import Contribution, combine
from gcsulfur.units import molar_volume
from gcsulfur.words import marked as _
from gcsulfur.words import sentences

_H2S = COMPOUNDS["H2S"]


def _standards(day: Day) -> list[tuple[Series, float, float]]:
    """Each calibration vial that has a total area, with its µg and that area."""
    return [(s, day.vials[s.name]["h2s_ug"] or 0.0, s.total) for s in series_of(day, "calibration") if s.total]


def _limit(day: Day) -> float:
    return day.settings.reporting_limits.get("H2S") or day.settings.reporting_limit or 0.0


def calibrate_vials(day: Day) -> None:
    working = []
    for series in series_of(day, "calibration"):
        first, volume_ml = series.shots[0], series.vial.volume_ml or 0.0
        stated, kpa, celsius = day.stated(first)["H2S"], first.ambient.pressure_kpa, first.ambient.temperature_c
        day.vials[series.name]["h2s_ug"] = ug = h2s_ug(stated.ppmv, volume_ml, kpa, celsius)
        numbers = f"{shown(stated.ppmv)} × {shown(volume_ml)} × {shown(_H2S.molar_mass)}"
        numbers += f" / {shown(molar_volume(celsius, kpa))} / 1000"
        formula, source = (
            _("W = C × vial volume × M / Vm(ambient) / 1000"),
            [Reference(standard=first.injection.standard or "")],
        )
        in_vial = step(_("H2S in vial {vial}", vial=series.name), formula, numbers, ug, "µg", "D6021 10.3.2", source)
        working += [*stated.working, in_vial, series.total_step()]
    if not (vials := _standards(day)):
        day.judge("calibrated").breach(
            sentences(_("There is no calibration."), _("It needs a vial of standard whose readings fall."))
        )
        return
    factor, unit = fmean(ug / total for _, ug, total in vials), _("µg per {SIGNAL}", SIGNAL=day.signal)
    numbers = mean_of(", ".join(f"{shown(ug)} / {shown(total)}" for _, ug, total in vials))
    working.append(step(_("Response factor"), "F = W / A_T", numbers, factor, unit, "D6021 10.3.3"))
    most_ug = max(ug for _, ug, _ in vials)
    report = day.calibration["H2S"] = Calibration(
        model="linear",
        response_factor=factor,
        response_factor_unit=unit,
        sulfur_ppmv_per_area=None,
        against_reference_pct=None,
        pg_s_per_area=factor * 1e6 * _H2S.sulfur_fraction,
        equation=f"A_T = {shown(1 / factor)} x",
        rt_min=day.times.get("H2S"),
        top_ppmv=None,
        amount_unit="µg",
        x_label=_("H2S in the vial (µg)"),
        y_label=_("Total {SIGNAL}", SIGNAL=day.signal),
        levels=[],
        points=[],
        curve=[[0.0, 0.0], [most_ug, most_ug / factor]],
        calibrated_at=max(series.shots[-1].at for series, _, _ in vials).isoformat(),
        working=working,
    )
    for level, (series, ug, total) in enumerate(vials):
        (first, peak), error_pct = series.pairs[0], 100 * (factor * total / ug - 1)
        name, ppmv = first.injection.standard or "", day.stated(first)["H2S"].ppmv
        report["levels"].append(
            Level(standard=name, relative_amount=1.0, ppmv=ppmv, amount=ug, mean_response=total, error_pct=error_pct)
        )
        report["points"].append(
            CalibrationPoint(
                injection=first.index,
                peak=peak,
                level=level,
                amount=ug,
                response=total,
                used=True,
                note="",
                x=ug,
                y=total,
                residual=total - ug / factor,
                error_pct=error_pct,
            )
        )


def check_vial_blanks(day: Day) -> None:
    """A blank's reading is taken for a first extraction, and set against the limit in the lightest specimen."""
    lightest_g = min((series.vial.mass_g or 1.0 for series in series_of(day, "sample")), default=1.0)
    to_pg, vials = 1e6 * _H2S.sulfur_fraction, _standards(day)
    for shot in day.having("blank"):
        judge, peak = day.judge("blank", injection=shot.index), shot.peak_of("H2S")
        limit_pg = judge.number * _limit(day) * lightest_g * to_pg
        reading = Reading(injection=shot.index, compound="H2S", value=None, expected=None, reporting_limit=_limit(day))
        if vials:
            day.readings.append(reading)
        if peak is None:
            clean_blank(judge, limit_pg, shot.reference())
        elif not vials:
            judge.breach(_("The blank shows H2S, which cannot be measured without a calibration."))
        else:
            shot.used_peaks.add(peak)
            per_reading = fmean(ug / series.readings[0] for series, ug, _ in vials)
            value = shot.response(peak) * per_reading * to_pg
            reading["value"] = value / to_pg / lightest_g
            numbers = f"{shown(shot.response(peak))} × {shown(per_reading)} × {shown(to_pg)}"
            formula = _("reading × (the standard's µg / its first reading) × pg S per µg")
            judge.about(compound="H2S").against(limit_pg, "pg S").measure(
                _("The H2S in the blank"), value, formula, numbers, BLANK_REMEDY, [shot.reference(peak)]
            )
            if value >= _limit(day) * lightest_g * to_pg:
                day.in_blank.add("H2S")


def report_vial_samples(day: Day) -> None:
    for name, sample in day.run.samples.items():
        vials, judge = series_of(day, "sample", sample=name), day.judge("quantified", own=True, sample=name)
        day.samples[name] = result = no_result(day, name)
        if not vials:
            judge.breach(
                sentences(_("{name} has no vial in use.", name=name), _("Analyse it, or take it off this run."))
            )
            continue
        shots = day.having("sample", sample=name)
        _check_transit(day, name)
        judge_holding_time(day, name, shots[-1].at, [shots[-1].reference()])
        result.update({"id": sample.id, "analysed_at": shots[-1].at.isoformat(), "total_sulfur": no_total()})
        result["injections"] = [shot.index for shot in shots]
        result["components"]["H2S"] = _component(day, name, vials)
        if "H2S" not in day.calibration:
            judge.breach(_("{name} has no result, because there is no calibration.", name=name))
        for series in vials:
            if series.total is None and not series.empty:
                judge.about(vial=series.name).breach(
                    sentences(
                        _(
                            "Vial {vial} gives no result: that needs a second reading below the first.",
                            vial=series.name,
                        ),
                        _("Complete it, or exclude it and take a new specimen."),
                    )
                )


def _check_transit(day: Day, name: str) -> None:
    sample, judge = day.run.samples[name], day.judge("transit_time", own=True, sample=name)
    if sample.collected_at is None or sample.received_at is None:
        judge.breach(
            sentences(
                _("The time of collection or of receipt of {name} is not recorded.", name=name), _("Record both.")
            )
        )
        return
    judge.measure(
        _("The time from collection to receipt"),
        hours(sample.collected_at, sample.received_at),
        _("receipt − collection"),
        f"{when(sample.received_at)} − {when(sample.collected_at)}",
        _("Ask for a new sample, or report the result as past its holding time."),
    )


def _component(day: Day, name: str, vials: list[Series]) -> Component:
    factor = day.calibration["H2S"]["response_factor"] if "H2S" in day.calibration else None
    values, working, clause = {}, [], day.method.result_clause
    for series in vials:
        working.append(series.total_step())
        if factor and series.total and (mass_g := series.vial.mass_g):
            values[series.name] = in_vial = factor * series.total / mass_g
            day.vials[series.name].update({"h2s_ug": factor * series.total, "value": in_vial})
            numbers = f"{shown(factor)} × {shown(series.total)} / {shown(mass_g)}"
            sources = [
                Reference(calibration="H2S"),
                *(Reference(standard=v["standard"]) for v in day.calibration["H2S"]["levels"]),
            ]
            title = _("H2S by vial {vial}", vial=series.name)
            working.append(step(title, _("C = F × A_T / specimen"), numbers, in_vial, "µg/g", clause, sources))
        elif factor and series.empty:
            values[series.name] = 0.0
    value = fmean(values.values()) if any(values.values()) else None
    flags, detection_limit, budget = lateness(day, name), day.settings.detection_limits.get("H2S"), None
    pairs = [pair for series in (*vials, *(series for series, _, _ in _standards(day))) for pair in series.pairs]
    flags |= {"manually_integrated" for shot, peak in pairs if shot.by_hand(peak)}
    flags |= {"incomplete" for shot, peak in pairs if shot.cut_short(peak) or day.missed(shot, "H2S")}
    if value is None:
        flags.add("not_detected" if len(values) == len(vials) and "incomplete" not in flags else "no_result")
    else:
        working.append(
            step(_("Result"), _("mean of the vials"), mean_of(listed(values.values())), value, "µg/g", clause)
        )
        budget = combine(value, _contributions(day, [s for s in vials if s.name in values], values, value))
        flags |= limit_flags(value, _limit(day), detection_limit)
        flags |= {"in_blank" for _ in day.in_blank} | {"over_range" for shot, peak in pairs if shot.overloaded(peak)}
        if "below_limit" not in flags:
            judge_scope(day, name, "H2S", value, vials[0].references)
            flags |= set() if day.judge("method_range").admits(value) else {"outside_scope"}
    shots = day.having("sample", sample=name)
    return Component(
        name=_H2S.name,
        value=value,
        unit="µg/g",
        ppmv=None,
        sulfur_ppmv=None,
        mg_m3=None,
        pg_s=None,
        expanded_uncertainty=budget["expanded_uncertainty"] if budget else None,
        reporting_limit=_limit(day),
        detection_limit=detection_limit,
        flags=ordered(flags),
        rt_min=None,
        borrowed_from=None,
        relative_amount=1.0,
        injections=[shot.index for shot in shots],
        analysed_at=shots[-1].at.isoformat(),
        uncertainty=budget,
        working=working,
    )


def _contributions(day: Day, vials: list[Series], values: dict[str, float], value: float) -> list[Contribution]:
    standards = _standards(day)
    # Only this sample's vials and the standard's are pooled, so that no result depends on another client's.
    lines = [series.line for series in (*vials, *(series for series, _, _ in standards)) if series.line]
    scatter = math.sqrt(fmean((line.residual_sd or 0.0) ** 2 for line in lines)) if lines else None

    def readings(name: str, series: Series, share: float) -> Contribution:
        """An error in A₁ or A₂ is multiplied by about A₁ / (A₁ − A₂) on its way into A_T."""
        if scatter is None:
            return Contribution(name, None)
        first, second = series.readings[:2]
        gain = math.hypot(2 - first / (first - second), second / (first - second))
        basis = _(
            "a reading's scatter of {scatter:.2g} % about the ln A lines, amplified {gain:.2g} times by A₁ − A₂",
            scatter=100 * scatter,
            gain=gain,
        )
        return Contribution(name, {series.name: share * gain * scatter}, basis, len(lines), "readings")

    found, factors = [], sum(ug / total for _, ug, total in standards)
    for series, ug, total in standards:
        share = value * ug / total / factors
        found += [part.scaled(share) for part in day.stated(series.shots[0])["H2S"].uncertainty]
        found += [influence(day, "vial_volume", series.name, share), influence(day, "ambient", None, share)]
        found.append(readings(_("Calibration readings"), series, share))
    own = []
    for series in vials:
        if share := values[series.name] / len(values):
            found.append(influence(day, "specimen_mass", series.name, share))
            own.append(readings(_("Sample readings"), series, share))
    if len(values) > 1:
        between = stdev(values.values()) / math.sqrt(len(values))
        if between > (combine(value, own)["standard_uncertainty"] or 0.0):
            basis = _("scatter of {count} vials, which is more than their readings explain", count=len(values))
            own = [
                replace(
                    own[0],
                    effects={"vials": between},
                    basis=basis,
                    degrees_of_freedom=len(values) - 1,
                    estimate="vials",
                )
            ]
    return found + own
