"""One concentration in another unit, with the conditions on both sides stated."""

from typing import Annotated

from gcsulfur.calculators._contract import Calculation, CompoundName, Figure, Input, checked, compound_of, shown
from gcsulfur.errors import InputError
from gcsulfur.units import GAS_UNITS, KPA_PER_PSI, STANDARD_KPA, per_ppmv
from gcsulfur.words import marked as _

_UNITS = tuple((unit, unit) for unit in GAS_UNITS)
_BASES = (("compound", _("the compound")), ("sulfur", _("sulfur")))


def _one_ppmv(code: str, factor: float, unit: str, basis: str) -> str:
    return _("1 ppmv of {code} is {amount} {BASIS}", code=code, amount=f"{shown(factor)} {unit}", BASIS=basis)


@checked
def convert_concentration(
    *,
    value: Annotated[float, Input(_("Concentration"), minimum=0, maximum=1e12)],
    compound: CompoundName = "H2S",
    from_unit: Annotated[str, Input(_("From unit"), choices=_UNITS)] = "ppmv",
    from_basis: Annotated[str, Input(_("From, counted as"), choices=_BASES)] = "compound",
    from_reference_c: Annotated[float, Input(_("From, reference temperature"), "°C", minimum=0, maximum=40)] = 25.0,
    to_unit: Annotated[str, Input(_("To unit"), choices=_UNITS)] = "mg/m³",
    to_basis: Annotated[str, Input(_("To, counted as"), choices=_BASES)] = "compound",
    to_reference_c: Annotated[float, Input(_("To, reference temperature"), "°C", minimum=0, maximum=40)] = 25.0,
    reference_kpa: Annotated[float, Input(_("Reference pressure"), "kPa", minimum=90, maximum=110)] = STANDARD_KPA,
    scf_psia: Annotated[float, Input(_("Pressure of a standard cubic foot"), "psia", minimum=13, maximum=16)] = 14.696,
    gas_g_mol: Annotated[float | None, Input(_("Molar mass of the gas, for mg/kg"), "g/mol", minimum=2)] = None,
    loop_ml: Annotated[float, Input(_("Loop volume, for pg S"), "mL")] = 1.0,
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
        counted = _("as sulfur") if basis == "sulfur" or unit == "pg S" else _("as {code}", code=substance.code)
        conditions = {
            "mg/m³": _("at {celsius:g} °C and {kpa:g} kPa", celsius=reference_c, kpa=reference_kpa),
            "pg S": _(
                "in {loop_ml:g} mL at {reference_c:g} °C and {reference_kpa:g} kPa",
                loop_ml=loop_ml,
                reference_c=reference_c,
                reference_kpa=reference_kpa,
            ),
            "gr/100 scf": _("at 60 °F and {psia} psia", psia=f"{scf_psia:g}"),
            "mg/kg": _("in a gas of {gas_g_mol} g/mol", gas_g_mol=gas_g_mol),
        }
        return factor, f"{counted}, {conditions[unit]}" if unit in conditions else counted

    from_factor, from_words = side(from_unit, from_basis, from_reference_c)
    to_factor, to_words = side(to_unit, to_basis, to_reference_c)
    ppmv = value / from_factor
    if ppmv > 1e6:
        raise InputError(
            _(
                "{value:g} {from_unit} is more than pure {COMPOUND}.",
                value=value,
                from_unit=from_unit,
                COMPOUND=substance.name,
            )
        )
    return Calculation(
        (Figure("value", _("Concentration {BASIS}", BASIS=to_words), ppmv * to_factor, to_unit),),
        (
            _one_ppmv(substance.code, from_factor, from_unit, from_words),
            _one_ppmv(substance.code, to_factor, to_unit, to_words),
            f"{shown(value)} / {shown(from_factor)} × {shown(to_factor)} = {shown(ppmv * to_factor)} {to_unit}",
        ),
    )
