"""Standards made in the laboratory, by the ideal gas law."""

from typing import Annotated

from gcsulfur.calculators._contract import (
    AmbientC,
    AmbientKpa,
    Calculation,
    CompoundName,
    Figure,
    Input,
    PurityPct,
    checked,
    compound_of,
    shown,
)
from gcsulfur.compounds import COMPOUNDS, SULFUR_G_MOL
from gcsulfur.errors import InputError
from gcsulfur.units import BALANCE_GASES, KPA_PER_PSI, STANDARD_KPA, molar_volume, per_ppmv
from gcsulfur.words import marked as _

_BALANCE_CHOICES = tuple((name, name) for name in BALANCE_GASES)


@checked
def cos_liquid_standard(
    *,
    cos_ml: Annotated[float, Input(_("COS gas injected"), "mL")] = 0.5,
    solvent_ml: Annotated[float, Input(_("Solvent"), "mL")] = 100.0,
    solvent_g_ml: Annotated[float, Input(_("Solvent density"), "g/mL", minimum=0.3, maximum=3)] = 0.6919,
    purity_pct: PurityPct = 100.0,
    ambient_c: AmbientC = 25.0,
    ambient_kpa: AmbientKpa = STANDARD_KPA,
) -> Calculation:
    """COS gas dissolved in isooctane (D5303 X1)."""
    volume = molar_volume(ambient_c, ambient_kpa)
    sulfur_mg = cos_ml * purity_pct / 100 / volume * SULFUR_G_MOL
    solution_g = solvent_ml * solvent_g_ml + sulfur_mg / COMPOUNDS["COS"].sulfur_fraction / 1000
    ng_ul, mg_kg = 1000 * sulfur_mg / solvent_ml, 1000 * sulfur_mg / solution_g
    return Calculation(
        (
            Figure("sulfur_ng_ul", _("Sulfur by volume"), ng_ul, "ng S/µL"),
            Figure("sulfur_mg_kg", _("Sulfur by mass"), mg_kg, "mg S/kg"),
            Figure("sulfur_mg", _("Sulfur added"), sulfur_mg, "mg"),
        ),
        (
            _molar_volume_working(ambient_c, ambient_kpa),
            _(
                "Sulfur = {cos_ml} mL × {purity_pct} % / {volume} L/mol × {sulfur_g_mol} g/mol = {sulfur_mg} mg",
                cos_ml=shown(cos_ml),
                purity_pct=shown(purity_pct),
                volume=shown(volume),
                sulfur_g_mol=SULFUR_G_MOL,
                sulfur_mg=shown(sulfur_mg),
            ),
            _(
                "By volume = {sulfur_mg} mg / {solvent_ml} mL = {ng_ul} ng S/µL",
                sulfur_mg=shown(sulfur_mg),
                solvent_ml=shown(solvent_ml),
                ng_ul=shown(ng_ul),
            ),
            _(
                "By mass = {sulfur_mg} mg / {solution_g} g = {mg_kg} mg S/kg",
                sulfur_mg=shown(sulfur_mg),
                solution_g=shown(solution_g),
                mg_kg=shown(mg_kg),
            ),
        ),
        (_("This takes all of the COS to dissolve, so leave little headspace."),),
    )


@checked
def cos_gas_blend(
    *,
    cos_ml: Annotated[float, Input(_("COS into the first bottle"), "mL")] = 1.0,
    transfer_ml: Annotated[float, Input(_("First blend into the second bottle"), "mL")] = 1.0,
    bottle_ml: Annotated[float, Input(_("Volume of each bottle"), "mL")] = 980.0,
    fill_psig: Annotated[float, Input(_("Fill pressure, gauge"), "psig", minimum=0, maximum=3000)] = 10.0,
    balance_gas: Annotated[str, Input(_("Balance gas"), choices=_BALANCE_CHOICES)] = "propylene",
    purity_pct: PurityPct = 100.0,
    ambient_kpa: AmbientKpa = STANDARD_KPA,
) -> Calculation:
    """COS diluted twice through pressurised bottles (D5303 X2). Syringe volumes are at room pressure."""
    if max(cos_ml, transfer_ml) >= bottle_ml:
        raise InputError(_("A syringe volume must be smaller than the bottle."))
    cos, gas_g_mol = COMPOUNDS["COS"], BALANCE_GASES[balance_gas]
    fill_kpa = ambient_kpa + fill_psig * KPA_PER_PSI
    gas_ml = bottle_ml * fill_kpa / ambient_kpa
    first_ppmv = 1e4 * purity_pct * cos_ml / (gas_ml + cos_ml)
    ppmv = first_ppmv * transfer_ml / (gas_ml + transfer_ml)
    mg_kg = ppmv * per_ppmv("mg/kg", cos, gas_g_mol=gas_g_mol)
    return Calculation(
        (
            Figure("cos_mg_kg", _("COS in {GAS}, by mass", GAS=balance_gas), mg_kg, "mg/kg"),
            Figure("cos_ppmv", _("COS by volume"), ppmv, "ppmv"),
            Figure("first_blend_ppmv", _("COS in the first bottle"), first_ppmv, "ppmv"),
        ),
        (
            _(
                "Gas in a bottle, at room pressure = {bottle_ml} mL × {fill_kpa} kPa / {ambient_kpa} kPa = {gas_ml} mL",
                bottle_ml=shown(bottle_ml),
                fill_kpa=shown(fill_kpa),
                ambient_kpa=shown(ambient_kpa),
                gas_ml=shown(gas_ml),
            ),
            _(
                "First blend = {purity_pct} % × {cos_ml} mL / {total_ml} mL = {first_ppmv} ppmv",
                purity_pct=shown(purity_pct),
                cos_ml=shown(cos_ml),
                total_ml=shown(gas_ml + cos_ml),
                first_ppmv=shown(first_ppmv),
            ),
            _(
                "Second blend = {first_ppmv} ppmv × {transfer_ml} mL / {total_ml} mL = {ppmv} ppmv",
                first_ppmv=shown(first_ppmv),
                transfer_ml=shown(transfer_ml),
                total_ml=shown(gas_ml + transfer_ml),
                ppmv=shown(ppmv),
            ),
            _(
                "By mass = {ppmv} ppmv × {molar_mass} / {gas_g_mol} = {mg_kg} mg/kg",
                ppmv=shown(ppmv),
                molar_mass=shown(cos.molar_mass),
                gas_g_mol=shown(gas_g_mol),
                mg_kg=shown(mg_kg),
            ),
        ),
        (
            _("Let the syringe fall to room pressure before injecting, or it carries more than it reads."),
            _("Assay the blend before calibrating with it (D5303 3.4)."),
        ),
    )


@checked
def liquid_in_bag(
    *,
    compound: CompoundName,
    density_g_ml: Annotated[float, Input(_("Density of the liquid"), "g/mL", minimum=0.3, maximum=3)],
    liquid_ul: Annotated[float, Input(_("Liquid injected"), "µL")] = 1.0,
    bag_l: Annotated[float, Input(_("Gas in the bag"), "L")] = 10.0,
    purity_pct: PurityPct = 100.0,
    ambient_c: AmbientC = 25.0,
    ambient_kpa: AmbientKpa = STANDARD_KPA,
) -> Calculation:
    """A neat liquid evaporated into a bag of diluent (D5504 6.2.6)."""
    substance, volume = compound_of(compound), molar_volume(ambient_c, ambient_kpa)
    mass_mg = liquid_ul * density_g_ml * purity_pct / 100
    vapour_ml = mass_mg / substance.molar_mass * volume
    if vapour_ml > 100 * bag_l:
        raise InputError(_("That much liquid would be over a tenth of the bag as vapour. Check the volumes' units."))
    total_ml = 1000 * bag_l + vapour_ml
    ppmv = 1e6 * vapour_ml / total_ml
    return Calculation(
        (
            Figure("ppmv", _("{code} in the bag", code=substance.code), ppmv, "ppmv"),
            Figure("sulfur_ppmv", _("As sulfur"), ppmv * substance.sulfur_atoms, "ppmv S"),
            Figure("mass_mg", _("Compound injected"), mass_mg, "mg"),
        ),
        (
            _molar_volume_working(ambient_c, ambient_kpa),
            _(
                "Mass = {liquid_ul} µL × {density_g_ml} g/mL × {purity_pct} % = {mass_mg} mg",
                liquid_ul=shown(liquid_ul),
                density_g_ml=shown(density_g_ml),
                purity_pct=shown(purity_pct),
                mass_mg=shown(mass_mg),
            ),
            _(
                "Vapour = {mass_mg} mg / {molar_mass} g/mol × {volume} L/mol = {vapour_ml} mL",
                mass_mg=shown(mass_mg),
                molar_mass=shown(substance.molar_mass),
                volume=shown(volume),
                vapour_ml=shown(vapour_ml),
            ),
            _(
                "Concentration = {vapour_ml} mL / {total_ml} mL = {ppmv} ppmv",
                vapour_ml=shown(vapour_ml),
                total_ml=shown(total_ml),
                ppmv=shown(ppmv),
            ),
        ),
        (_("This takes all of the liquid to evaporate and none to stay on the bag's wall."),),
    )


def _molar_volume_working(ambient_c: float, ambient_kpa: float) -> str:
    volume = shown(molar_volume(ambient_c, ambient_kpa))
    return _(
        "Molar volume at {ambient_c:g} °C and {ambient_kpa:g} kPa = R·T/P = {volume} L/mol",
        ambient_c=ambient_c,
        ambient_kpa=ambient_kpa,
        volume=volume,
    )
