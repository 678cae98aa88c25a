"""What each standard holds, how well that is known, and whether it was fit for use."""

import math
from collections.abc import Iterable
from datetime import datetime

from gcsulfur import permeation
from gcsulfur._steps.day import Day, Stated
from gcsulfur._steps.working import hours, shown, step, when
from gcsulfur.compounds import SULFUR_G_MOL
from gcsulfur.results import Reference
from gcsulfur.run import Permeation, Standard, Tube
from gcsulfur.uncertainty import Contribution, stated
from gcsulfur.units import BALANCE_GASES, molar_volume
from gcsulfur.words import marked as _
from gcsulfur.words import sentences


def value_standards(day: Day) -> None:
    def in_order(codes: Iterable[str]) -> list[str]:
        """By retention, so that no sum depends on the order in which a file or a database lists its keys."""
        return sorted(set(codes), key=lambda code: (day.run.retention_min.get(code, math.inf), code))

    for name, standard in day.run.standards.items():
        if generator := standard.permeation:
            codes = in_order(tube.compound for tube in generator.tubes)
            day.standards[name] = {code: _from_tubes(day, name, generator, code) for code in codes}
        else:
            codes = in_order(standard.components)
            day.standards[name] = {code: _from_certificate(day, name, standard, code) for code in codes}


def _certified(name: str, standard: Standard, code: str) -> Contribution:
    expanded_pct = standard.component_uncertainty_pct.get(code, standard.uncertainty_pct)
    return stated(_("Standard"), ("standard", name), expanded_pct, 1.0, _("from the certificate of {name}", name=name))


def _from_certificate(day: Day, name: str, standard: Standard, code: str) -> Stated:
    compound, given = day.run.catalogue[code], standard.components[code]
    if standard.unit == "mg/kg":
        gas = standard.balance_gas
        gas_g_mol = BALANCE_GASES[gas] if isinstance(gas, str) else gas
        ppmv = given * gas_g_mol / compound.molar_mass
        formula = _("C = mg/kg × M(balance gas) / M(compound)")
        numbers = f"{shown(given)} × {shown(gas_g_mol)} / {shown(compound.molar_mass)}"
    elif standard.unit == "ng S/mL":
        ambient = next((shot.ambient for shot in day.shots if shot.injection.standard == name), day.run.ambient)
        volume = molar_volume(ambient.temperature_c, ambient.pressure_kpa)
        ppmv = given * volume / (SULFUR_G_MOL * compound.sulfur_atoms)
        formula = _("C = ng S/mL × Vm(ambient) / (M(S) × L)")
        numbers = f"{shown(given)} × {shown(volume)} / ({SULFUR_G_MOL} × {compound.sulfur_atoms})"
    else:
        ppmv, formula, numbers = given, _("C, as certified"), shown(given)
    working = step(
        _("{code} in {name}", code=code, name=name),
        formula,
        numbers,
        ppmv,
        "ppmv",
        references=[Reference(standard=name)],
    )
    return Stated(ppmv, [working], [_certified(name, standard, code)])


def _from_tubes(day: Day, name: str, generator: Permeation, code: str) -> Stated:
    compound = day.run.catalogue[code]
    rates = {i: permeation.rate_ng_min(tube) for i, tube in enumerate(generator.tubes) if tube.compound == code}
    rate = sum(rates.values())
    ppmv = permeation.ppmv(compound, rate, generator.flow_ml_min, generator.flow_reference_c)
    source, working = [Reference(standard=name)], []
    uncertainty = [stated(_("Diluent flow"), ("flow", name), generator.flow_uncertainty_pct, 1.0)]
    for index, own_rate in rates.items():
        tube, loss = generator.tubes[index], permeation.loss_ng_min(generator.tubes[index])
        formula = _("certified rate") if tube.rate_ng_min else _("−(slope of mass on time)")
        numbers = shown(loss)
        if own_rate != loss:
            formula, numbers = (
                _("{FORMULA} / (1 + impurity / 100)", FORMULA=formula),
                f"{numbers} / (1 + {tube.impurity_pct:g} / 100)",
            )
        working.append(
            step(_("Rate of the {code} tube", code=code), formula, numbers, own_rate, "ng/min", "D6228 7.1", source)
        )
        uncertainty += [part.scaled(own_rate / rate) for part in _tube_uncertainty(name, generator, index)]
    volume = molar_volume(generator.flow_reference_c)
    numbers = f"{shown(rate)} × {shown(volume)} / ({shown(compound.molar_mass)} × {shown(generator.flow_ml_min)})"
    working.append(
        step(
            _("{code} in {name}", code=code, name=name),
            _("C = rate × Vm / (M × flow)"),
            numbers,
            ppmv,
            "ppmv",
            "D5504 6.1.1.3",
            source,
        )
    )
    overall = _certified(name, day.run.standards[name], code)
    return Stated(ppmv, working, uncertainty if overall.effects is None else [overall])


def _tube_uncertainty(name: str, generator: Permeation, index: int) -> list[Contribution]:
    tube, error = generator.tubes[index], ("tube", name, index)
    rate = stated(_("Permeation rate"), error, tube.rate_uncertainty_pct, 1.0, _("as certified"))
    if tube.rate_ng_min is None and (fit := permeation.fit_rate(tube.weighings)):
        scatter = fit.standard_uncertainty_ng_min
        effects = None if scatter is None else {error: scatter / fit.rate_ng_min}
        basis = _("standard error of the slope of the weighings")
        rate = Contribution(_("Permeation rate"), effects, basis, fit.degrees_of_freedom, error)  # type: ignore[arg-type]
    oven_c, per_c = generator.oven_uncertainty_c, tube.temperature_coefficient_pct
    oven_pct = None if oven_c is None or per_c is None else oven_c * per_c
    return [rate, stated(_("Tube temperature"), ("oven", name), oven_pct, 1.0, _("the oven's uncertainty × % per °C"))]


def check_standards(day: Day) -> None:
    for name, standard in day.run.standards.items():
        uses = [shot.at for shot in day.shots if shot.injection.standard == name]
        if not uses:
            continue
        _check_date(day, name, standard, uses[-1])
        _check_assay(day, name, standard, uses[0])
        if generator := standard.permeation:
            _check_flow(day, name, generator)
            for tube in generator.tubes:
                _check_tube(day, name, generator, tube, uses[-1])


def _check_date(day: Day, name: str, standard: Standard, used: datetime) -> None:
    judge = day.judge("standard_valid", standard=name)
    if standard.expires_at is None:
        judge.skip(_("{name} has no expiry date.", name=name))
        return
    judge.against(0.0, _("days"), kind="min").measure(
        _("The time left until {name} expired", name=name),
        hours(used, standard.expires_at) / 24,
        _("expiry − last injection"),
        f"{when(standard.expires_at)} − {when(used)}",
        _("Use a standard that is in date, or have this one certified again."),
        [Reference(standard=name)],
    )


def _check_assay(day: Day, name: str, standard: Standard, first_used: datetime) -> None:
    judge = day.judge("standard_assayed", standard=name)
    if not standard.blend:
        judge.skip(_("{name} is not a blend made in the laboratory.", name=name))
    elif standard.assayed_at is None or standard.assayed_at > first_used:
        judge.breach(
            sentences(
                _("The blend {name} had not been assayed when it was injected.", name=name),
                _("Assay it, then calibrate again."),
            )
        )
    else:
        judge.record(
            "pass", _("The blend {name} was assayed on {assayed_at}.", name=name, assayed_at=when(standard.assayed_at))
        )


def _check_flow(day: Day, name: str, generator: Permeation) -> None:
    judge, known_pct = day.judge("tube_flow", standard=name), generator.flow_uncertainty_pct
    if known_pct is None:
        judge.skip(_("The uncertainty of the diluent flow is not recorded."))
    else:
        remedy = _("Use a better flow meter, or calibrate this one.")
        judge.measure(_("The uncertainty of the flow"), known_pct, _("as recorded"), shown(known_pct), remedy)


def _check_tube(day: Day, name: str, generator: Permeation, tube: Tube, used: datetime) -> None:
    weighing, fill, temperature = (
        day.judge(rule, standard=name, compound=tube.compound)
        for rule in ("tube_weighing", "tube_fill", "tube_temperature")
    )
    source, the_tube = [Reference(standard=name)], _("the {code} tube", code=tube.compound)
    last, left_pct = permeation.last_weighing(tube, used), permeation.liquid_left_pct(tube, used)
    if last is None:
        weighing.record(
            "warn",
            sentences(_("There is no weighing of {TUBE} before this run.", TUBE=the_tube), _("Weigh it every month.")),
        )
    else:
        days, numbers = hours(last.at, used) / 24, f"{when(used)} − {when(last.at)}"
        weighing.measure(
            _("The time since {TUBE} was weighed", TUBE=the_tube),
            days,
            _("last use − last weighing"),
            numbers,
            _("Weigh it."),
            source,
        )
    if last is None or left_pct is None:
        fill.skip(
            _("The liquid in {TUBE} cannot be told without its full and empty masses and a weighing.", TUBE=the_tube)
        )
    else:
        lost_g = permeation.loss_ng_min(tube) * 60e-9 * hours(last.at, used)
        fill.measure(
            _("The liquid left in {TUBE}", TUBE=the_tube),
            left_pct,
            _("100 × (last mass − loss since − empty) / (full − empty)"),
            f"100 × ({last.mass_g} − {shown(lost_g)} − {tube.empty_g}) / ({tube.full_g} − {tube.empty_g})",
            _("Discard it and calibrate with a new one."),
            source,
        )
    if generator.oven_c is None or tube.certified_c is None:
        temperature.skip(_("The oven's temperature, or the one certified for {TUBE}, is not recorded.", TUBE=the_tube))
    else:
        temperature.measure(
            _("The oven's departure from the temperature certified for {TUBE}", TUBE=the_tube),
            generator.oven_c - tube.certified_c,
            _("oven − certified"),
            f"{generator.oven_c:g} − {tube.certified_c:g}",
            _("Correct the oven, let the tube settle and calibrate again."),
            source,
        )
