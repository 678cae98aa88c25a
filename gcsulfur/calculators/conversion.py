"""One concentration in another unit, with the conditions on both sides stated."""

from typing import Annotated

from gcsulfur.calculators._contract import Calculation, CompoundName, Figure, Input, checked, compound_of, shown
from gcsulfur.errors import InputError
from gcsulfur.units import GAS_UNITS, KPA_PER_PSI, STANDARD_KPA, per_ppmv

_UNITS = tuple((unit, unit) for unit in GAS_UNITS)
_BASES = (("compound", "the compound"), ("sulfur", "sulfur"))


@checked
def convert_concentration(
    *,
    value: Annotated[float, Input("Concentration", minimum=0, maximum=1e12)],
    compound: CompoundName = "H2S",
    from_unit: Annotated[str, Input("From unit", choices=_UNITS)] = "ppmv",
    from_basis: Annotated[str, Input("From, counted as", choices=_BASES)] = "compound",
    from_reference_c: Annotated[float, Input("From, reference temperature", "°C", minimum=0, maximum=40)] = 25.0,
    to_unit: Annotated[str, Input("To unit", choices=_UNITS)] = "mg/m³",
    to_basis: Annotated[str, Input("To, counted as", choices=_BASES)] = "compound",
    to_reference_c: Annotated[float, Input("To, reference temperature", "°C", minimum=0, maximum=40)] = 25.0,
    reference_kpa: Annotated[float, Input("Reference pressure", "kPa", minimum=90, maximum=110)] = STANDARD_KPA,
    scf_psia: Annotated[float, Input("Pressure of a standard cubic foot", "psia", minimum=13, maximum=16)] = 14.696,
    gas_g_mol: Annotated[float | None, Input("Molar mass of the gas, for mg/kg", "g/mol", minimum=2)] = None,
    loop_ml: Annotated[float, Input("Loop volume, for pg S", "mL")] = 1.0,
) -> Calculation:
    """Convert through ppmv of the compound, as an ideal gas."""
    substance = compound_of(compound)

    def side(unit: str, basis: str, reference_c: float) -> tuple[float, str]:
        factor = per_ppmv(
            unit,
            substance,
            as_sulfur=basis == "sulfur",
            reference_c=reference_c,
            reference_kpa=reference_kpa,
            scf_kpa=scf_psia * KPA_PER_PSI,
            loop_ml=loop_ml,
            gas_g_mol=gas_g_mol,
        )
        counted = "as sulfur" if basis == "sulfur" or unit == "pg S" else f"as {substance.code}"
        metric = f"at {reference_c:g} °C and {reference_kpa:g} kPa"
        conditions = {
            "mg/m³": f", {metric}",
            "pg S": f", in {loop_ml:g} mL {metric}",
            "gr/100 scf": f", at 60 °F and {scf_psia:g} psia",
            "mg/kg": f", in a gas of {gas_g_mol} g/mol",
        }
        return factor, counted + conditions.get(unit, "")

    from_factor, from_words = side(from_unit, from_basis, from_reference_c)
    to_factor, to_words = side(to_unit, to_basis, to_reference_c)
    ppmv = value / from_factor
    if ppmv > 1e6:
        raise InputError(f"{value:g} {from_unit} is more than pure {substance.name}.")
    return Calculation(
        (Figure("value", f"Concentration {to_words}", ppmv * to_factor, to_unit),),
        (
            f"1 ppmv of {substance.code} is {shown(from_factor)} {from_unit} {from_words}",
            f"1 ppmv of {substance.code} is {shown(to_factor)} {to_unit} {to_words}",
            f"{shown(value)} / {shown(from_factor)} × {shown(to_factor)} = {shown(ppmv * to_factor)} {to_unit}",
        ),
    )
