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

_BALANCE_CHOICES = tuple((name, name) for name in BALANCE_GASES)


@checked
def cos_liquid_standard(
    *,
    cos_ml: Annotated[float, Input("COS gas injected", "mL")] = 0.5,
    solvent_ml: Annotated[float, Input("Solvent", "mL")] = 100.0,
    solvent_g_ml: Annotated[float, Input("Solvent density", "g/mL", minimum=0.3, maximum=3)] = 0.6919,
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
            Figure("sulfur_ng_ul", "Sulfur by volume", ng_ul, "ng S/µL"),
            Figure("sulfur_mg_kg", "Sulfur by mass", mg_kg, "mg S/kg"),
            Figure("sulfur_mg", "Sulfur added", sulfur_mg, "mg"),
        ),
        (
            _molar_volume_working(ambient_c, ambient_kpa),
            f"Sulfur = {shown(cos_ml)} mL × {shown(purity_pct)} % / {shown(volume)} L/mol × {SULFUR_G_MOL} g/mol "
            f"= {shown(sulfur_mg)} mg",
            f"By volume = {shown(sulfur_mg)} mg / {shown(solvent_ml)} mL = {shown(ng_ul)} ng S/µL",
            f"By mass = {shown(sulfur_mg)} mg / {shown(solution_g)} g = {shown(mg_kg)} mg S/kg",
        ),
        ("This takes all of the COS to dissolve, so leave little headspace.",),
    )


@checked
def cos_gas_blend(
    *,
    cos_ml: Annotated[float, Input("COS into the first bottle", "mL")] = 1.0,
    transfer_ml: Annotated[float, Input("First blend into the second bottle", "mL")] = 1.0,
    bottle_ml: Annotated[float, Input("Volume of each bottle", "mL")] = 980.0,
    fill_psig: Annotated[float, Input("Fill pressure (gauge)", "psig", minimum=0, maximum=3000)] = 10.0,
    balance_gas: Annotated[str, Input("Balance gas", choices=_BALANCE_CHOICES)] = "propylene",
    purity_pct: PurityPct = 100.0,
    ambient_kpa: AmbientKpa = STANDARD_KPA,
) -> Calculation:
    """COS diluted twice through pressurised bottles (D5303 X2). Syringe volumes are at room pressure."""
    if max(cos_ml, transfer_ml) >= bottle_ml:
        raise InputError("A syringe volume must be smaller than the bottle.")
    cos, gas_g_mol = COMPOUNDS["COS"], BALANCE_GASES[balance_gas]
    fill_kpa = ambient_kpa + fill_psig * KPA_PER_PSI
    gas_ml = bottle_ml * fill_kpa / ambient_kpa
    first_ppmv = 1e4 * purity_pct * cos_ml / (gas_ml + cos_ml)
    ppmv = first_ppmv * transfer_ml / (gas_ml + transfer_ml)
    mg_kg = ppmv * per_ppmv("mg/kg", cos, gas_g_mol=gas_g_mol)
    return Calculation(
        (
            Figure("cos_mg_kg", f"COS in {balance_gas}, by mass", mg_kg, "mg/kg"),
            Figure("cos_ppmv", "COS by volume", ppmv, "ppmv"),
            Figure("first_blend_ppmv", "COS in the first bottle", first_ppmv, "ppmv"),
        ),
        (
            f"Gas in a bottle, at room pressure = {shown(bottle_ml)} mL × {shown(fill_kpa)} kPa / "
            f"{shown(ambient_kpa)} kPa = {shown(gas_ml)} mL",
            f"First blend = {shown(purity_pct)} % × {shown(cos_ml)} mL / {shown(gas_ml + cos_ml)} mL "
            f"= {shown(first_ppmv)} ppmv",
            f"Second blend = {shown(first_ppmv)} ppmv × {shown(transfer_ml)} mL / {shown(gas_ml + transfer_ml)} mL "
            f"= {shown(ppmv)} ppmv",
            f"By mass = {shown(ppmv)} ppmv × {shown(cos.molar_mass)} / {shown(gas_g_mol)} = {shown(mg_kg)} mg/kg",
        ),
        (
            "Let the syringe fall to room pressure before injecting, or it carries more than it reads.",
            "Assay the blend before calibrating with it (D5303 3.4).",
        ),
    )


@checked
def liquid_in_bag(
    *,
    compound: CompoundName,
    density_g_ml: Annotated[float, Input("Density of the liquid", "g/mL", minimum=0.3, maximum=3)],
    liquid_ul: Annotated[float, Input("Liquid injected", "µL")] = 1.0,
    bag_l: Annotated[float, Input("Gas in the bag", "L")] = 10.0,
    purity_pct: PurityPct = 100.0,
    ambient_c: AmbientC = 25.0,
    ambient_kpa: AmbientKpa = STANDARD_KPA,
) -> Calculation:
    """A neat liquid evaporated into a bag of diluent (D5504 6.2.6)."""
    substance, volume = compound_of(compound), molar_volume(ambient_c, ambient_kpa)
    mass_mg = liquid_ul * density_g_ml * purity_pct / 100
    vapour_ml = mass_mg / substance.molar_mass * volume
    if vapour_ml > 100 * bag_l:
        raise InputError("That much liquid would be over a tenth of the bag as vapour. Check the volumes' units.")
    total_ml = 1000 * bag_l + vapour_ml
    ppmv = 1e6 * vapour_ml / total_ml
    return Calculation(
        (
            Figure("ppmv", f"{substance.code} in the bag", ppmv, "ppmv"),
            Figure("sulfur_ppmv", "As sulfur", ppmv * substance.sulfur_atoms, "ppmv S"),
            Figure("mass_mg", "Compound injected", mass_mg, "mg"),
        ),
        (
            _molar_volume_working(ambient_c, ambient_kpa),
            f"Mass = {shown(liquid_ul)} µL × {shown(density_g_ml)} g/mL × {shown(purity_pct)} % = {shown(mass_mg)} mg",
            f"Vapour = {shown(mass_mg)} mg / {shown(substance.molar_mass)} g/mol × {shown(volume)} L/mol "
            f"= {shown(vapour_ml)} mL",
            f"Concentration = {shown(vapour_ml)} mL / {shown(total_ml)} mL = {shown(ppmv)} ppmv",
        ),
        ("This takes all of the liquid to evaporate and none to stay on the bag's wall.",),
    )


def _molar_volume_working(ambient_c: float, ambient_kpa: float) -> str:
    volume = shown(molar_volume(ambient_c, ambient_kpa))
    return f"Molar volume at {ambient_c:g} °C and {ambient_kpa:g} kPa = R·T/P = {volume} L/mol"
