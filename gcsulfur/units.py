"""Units of concentration. A gas is taken as ideal, and its working unit is the compound's ppmv."""

import math

from gcsulfur.compounds import SULFUR_G_MOL, Compound, molar_mass
from gcsulfur.errors import InputError
from gcsulfur.words import marked as _

GAS_CONSTANT = 8.314462618  # L·kPa/(mol·K)
STANDARD_KPA = 101.325
ZERO_CELSIUS_K = 273.15
KPA_PER_PSI = 6.894757293168
MG_M3_PER_GRAIN_100_FT3 = 64.79891 / (100 * 0.3048**3)
SCF_C = (60 - 32) / 1.8
SCF_KPA = 14.696 * KPA_PER_PSI

# xgettext:no-python-format
RECOVERY_UNIT = _("% recovery")
GAS_UNITS = ("ppmv", "ppbv", "mg/m³", "gr/100 scf", "mg/kg", "pg S")
BALANCE_GASES = {
    name: molar_mass(formula)
    for name, formula in {
        _("propylene"): "C3H6",
        _("nitrogen"): "N2",
        _("argon"): "Ar",
        _("helium"): "He",
        _("methane"): "CH4",
        _("hydrogen"): "H2",
        _("ethylene"): "C2H4",
        _("propane"): "C3H8",
        _("carbon dioxide"): "CO2",
    }.items()
} | {_("air"): 28.96}


def molar_volume(temperature_c: float, pressure_kpa: float = STANDARD_KPA) -> float:
    """Litres per mole."""
    if not (-ZERO_CELSIUS_K < temperature_c < math.inf and 0 < pressure_kpa < math.inf):
        raise InputError(_("a gas needs a temperature above absolute zero and an absolute pressure above zero"))
    return GAS_CONSTANT * (temperature_c + ZERO_CELSIUS_K) / pressure_kpa


def per_ppmv(
    unit: str,
    compound: Compound | None = None,
    *,
    as_sulfur: bool = False,
    reference_c: float = 25.0,
    reference_kpa: float = STANDARD_KPA,
    scf_kpa: float = SCF_KPA,
    loop_ml: float = 1.0,
    gas_g_mol: float | None = None,
) -> float:
    """How much of `unit` one ppmv of the compound is. With no compound, one ppmv of sulfur (a total, an unknown)."""
    atoms = compound.sulfur_atoms if compound else 1
    sulfur_g_mol = atoms * SULFUR_G_MOL
    g_mol = compound.molar_mass if compound and not as_sulfur else sulfur_g_mol
    match unit.replace("m3", "m³"):
        case "ppmv":
            return float(atoms if as_sulfur else 1)
        case "ppbv":
            return 1000.0 * (atoms if as_sulfur else 1)
        case "mg/m³":
            return g_mol / molar_volume(reference_c, reference_kpa)
        case "gr/100 scf":
            return g_mol / molar_volume(SCF_C, scf_kpa) / MG_M3_PER_GRAIN_100_FT3
        case "pg S":
            if not 0 < loop_ml < math.inf:
                raise InputError(_("pg S needs a loop volume above zero"))
            return sulfur_g_mol / molar_volume(reference_c, reference_kpa) * loop_ml * 1000
        case "mg/kg":
            if gas_g_mol is None or not 0 < gas_g_mol < math.inf:
                raise InputError(_("mg/kg needs the molar mass of the gas"))
            return g_mol / gas_g_mol
    raise InputError(_("{unit!r} is not one of {gas_units}", unit=unit, gas_units=", ".join(GAS_UNITS)))


def basis_of(unit: str, *, as_sulfur: bool, reference_c: float = 25.0, loop_ml: float = 1.0) -> str:
    """The words that must stand beside a figure in this unit: what was counted, and at which conditions."""
    counted = _("as sulfur") if as_sulfur else _("as the compound")
    conditions = _("at {celsius:g} °C and {kpa:g} kPa", celsius=reference_c, kpa=STANDARD_KPA)
    return {
        "mg/m³": f"{counted}, {conditions}",
        "gr/100 scf": f"{counted}, " + _("at 60 °F and {psia} psia", psia=14.696),
        "pg S": _("as sulfur in {loop_ml:g} mL, {CONDITIONS}", loop_ml=loop_ml, CONDITIONS=conditions),
    }.get(unit.replace("m3", "m³"), counted)
