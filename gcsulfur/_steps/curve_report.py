"""A calibration as it is shown: its factor, its points in the model's own axes, and its working."""

import math
from statistics import fmean

from gcsulfur._steps.curves import Fitted
from gcsulfur._steps.day import Day
from gcsulfur._steps.working import listed, mean_of, shown, step
from gcsulfur.calibration import Linear, Power, Segments, SquareRoot
from gcsulfur.compounds import SULFUR_G_MOL
from gcsulfur.results import Calibration, CalibrationPoint, Level, Reference, Step
from gcsulfur.units import molar_volume
from gcsulfur.words import marked as _

_MODELS = {"segments": _("segments"), "power": _("power"), "sqrt": _("sqrt")}


def response_factor(day: Day, fitted: Fitted) -> float:
    """The method's own F."""
    return fitted.factor * (1 if day.method.factor_as_sulfur else day.per_sulfur_ppmv(day.method.unit, fitted.code))


def report_curves(day: Day) -> None:
    for code, fitted in day.curves.items():
        day.calibration[code] = _report(day, fitted)


def _amount_axis(day: Day, fitted: Fitted) -> tuple[float, str]:
    """The unit in which the method's standard plots amounts, and how much of it one ppmv of sulfur is."""
    if day.method.gas_g_mol is None:
        return 1.0, "ppmv S"
    if isinstance(fitted.curve, Power):
        ambient = fitted.levels[0].shot.ambient
        return SULFUR_G_MOL / molar_volume(ambient.temperature_c, ambient.pressure_kpa) * day.settings.loop_ml, "ng S"
    return day.per_sulfur_ppmv(day.method.unit, fitted.code), day.method.unit


def _place(fitted: Fitted, scale: float, amount: float, response: float) -> tuple[float, float, float]:
    """A point in the model's axes, and the curve's y above the same x."""
    curve = fitted.curve
    if isinstance(curve, Power):
        return math.log(amount * scale), math.log(response), math.log(curve.response(amount))
    if isinstance(curve, SquareRoot):
        return math.sqrt(response), amount * scale, (curve.intercept + curve.slope * math.sqrt(response)) * scale
    return amount * scale, response, curve.response(amount)


def _points(day: Day, fitted: Fitted, scale: float) -> list[CalibrationPoint]:
    positions = {(level.standard, level.shot.level): i for i, level in enumerate(fitted.levels)}
    points = []
    for shot in sorted([*day.shots, *day.excluded], key=lambda shot: shot.index):
        if shot.role != "calibration" or fitted.code not in day.stated(shot):
            continue
        peak = shot.peak_of(fitted.code)
        amount, response = day.stated(shot)[fitted.code].ppmv * day.atoms(fitted.code) * shot.k, shot.response(peak)
        x, y, on_curve = _place(fitted, scale, amount, response) if response else (None, None, None)
        points.append(
            CalibrationPoint(
                injection=shot.index,
                peak=peak,
                level=positions.get((shot.injection.standard or "", shot.level)),
                amount=amount * scale,
                response=response or None,
                used=peak in shot.used_peaks,
                note=shot.note or (_("The peak was not found.") if peak is None else ""),
                x=x,
                y=y,
                residual=None if y is None or on_curve is None else y - on_curve,
                error_pct=100 * (fitted.curve.amount(response) / amount - 1) if response else None,
            )
        )
    return points


def _report(day: Day, fitted: Fitted) -> Calibration:
    curve, atoms, signal = fitted.curve, day.atoms(fitted.code), day.signal
    scale, unit = _amount_axis(day, fitted)
    reference = day.curves.get(day.method.reference_compound or "")
    factor_unit = _(
        "{unit} per {SIGNAL}", unit=day.method.unit + (" S" if day.method.factor_as_sulfur else ""), SIGNAL=signal
    )
    report = Calibration(
        model=fitted.model,
        response_factor=response_factor(day, fitted),
        response_factor_unit=factor_unit,
        sulfur_ppmv_per_area=fitted.factor,
        against_reference_pct=100 * (fitted.factor / reference.factor - 1)
        if reference and fitted.model == "linear"
        else None,
        pg_s_per_area=fitted.factor * day.sulfur_in("pg S"),
        equation="",
        rt_min=day.times.get(fitted.code),
        top_ppmv=fitted.top / atoms,
        amount_unit=unit,
        x_label=_("Amount ({unit})", unit=unit),
        y_label=signal.capitalize(),
        levels=[
            Level(
                standard=level.standard,
                relative_amount=level.shot.k,
                ppmv=level.amount / atoms,
                amount=level.amount * scale,
                mean_response=fmean(level.responses),
                error_pct=fitted.error_pct(level, fmean(level.responses)),
            )
            for level in fitted.levels
        ],
        points=_points(day, fitted, scale),
        curve=[],
        calibrated_at=max(shot.at for shot, _ in fitted.peaks).isoformat(),
        working=[],
    )
    ends = [(level.amount, response) for level in fitted.levels for response in level.responses]
    match curve:
        case Linear():
            report["equation"] = f"A = {shown(curve.slope / scale)} x"
            ends = [(0.0, 0.0), ends[-1]]
        case Segments():
            report["equation"] = _("Straight lines through zero and the mean of each level")
            ends = list(zip(curve.amounts, curve.responses, strict=True))
        case Power():
            coefficient = curve.coefficient / scale**curve.exponent
            report.update({"exponent": curve.exponent, "coefficient": coefficient, "r": curve.r})
            report.update({"x_label": _("ln amount ({unit})", unit=unit), "y_label": _("ln {SIGNAL}", SIGNAL=signal)})
            report["equation"] = f"A = {shown(coefficient)} x^{shown(curve.exponent)}"
        case SquareRoot():
            report.update({"intercept": curve.intercept * scale, "slope": curve.slope * scale, "r": curve.r})
            report.update({"x_label": _("√{SIGNAL}", SIGNAL=signal), "y_label": _("Amount ({unit})", unit=unit)})
            report["equation"] = f"x = {shown(curve.intercept * scale)} + {shown(curve.slope * scale)} √A"
    corners = sorted({(x, y) for x, _, y in (_place(fitted, scale, *end) for end in ends)})
    report["curve"] = [[x, y] for x, y in (corners if isinstance(curve, Segments) else (corners[0], corners[-1]))]
    report["working"] = _working(day, fitted, report)
    return report


def _working(day: Day, fitted: Fitted, report: Calibration) -> list[Step]:
    code, clause, steps = fitted.code, day.method.factor_clause, []
    for name in dict.fromkeys(level.standard for level in fitted.levels):
        steps += day.standards[name][code].working
    for level in fitted.levels:
        stated, sources = day.standards[level.standard][code], [shot.reference(peak) for shot, peak in level.peaks]
        if level.shot.factors:
            steps.append(level.shot.k_step())
        numbers = f"{shown(stated.ppmv)} × {day.atoms(code)} × {shown(level.shot.k)}"
        standard = [Reference(standard=level.standard)]
        steps.append(step(_("Sulfur injected"), "x = C × L × k", numbers, level.amount, "ppmv S", clause, standard))
        numbers = mean_of(listed(level.responses))
        steps.append(
            step(_("Mean {SIGNAL}", SIGNAL=day.signal), "A", numbers, fmean(level.responses), "", clause, sources)
        )
    top, to_unit = fitted.levels[-1], shown(report["response_factor"] / fitted.factor)
    formula, numbers = "x / A", f"{shown(top.amount)} / {shown(fmean(top.responses))}"
    if fitted.model != "linear":
        steps.append(
            step(
                _("Curve"),
                _("{MODEL}, x in {unit}", MODEL=_MODELS[fitted.model], unit=report["amount_unit"]),
                report["equation"],
                None,
                "",
                clause,
            )
        )
        formula = _("x / A at the top level")
    elif len(fitted.levels) > 1:
        sxx = sum(level.amount**2 for level in fitted.levels)
        formula, numbers = "Σx² / Σ(x × A)", f"{shown(sxx)} / {shown(sxx / fitted.factor)}"
    if to_unit != "1":
        formula, numbers = (
            _("({FORMULA}) × {unit} of {code} per ppmv S", FORMULA=formula, unit=day.method.unit, code=code),
            f"({numbers}) × {to_unit}",
        )
    factor, unit = report["response_factor"], report["response_factor_unit"]
    return [*steps, step(_("Response factor"), _("F = {FORMULA}", FORMULA=formula), numbers, factor, unit, clause)]
