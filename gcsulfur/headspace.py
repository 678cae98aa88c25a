"""Multiple headspace extraction (ASTM D6021): the arithmetic of a vial, and the apparatus that suits a level."""

import math
from dataclasses import dataclass

from gcsulfur.compounds import COMPOUNDS
from gcsulfur.errors import InputError
from gcsulfur.units import molar_volume
from gcsulfur.words import marked as _


@dataclass(frozen=True)
class Apparatus:
    """A standard, vial and loop that go together (10.1.1, 10.2.1), and the results that the loop serves (11.4)."""

    standard_ppmv: float
    vial_ml: float
    loop_ml: float
    from_ug_g: float
    to_ug_g: float


APPARATUS = (Apparatus(1, 120, 10, 0.01, 10), Apparatus(10, 60, 2.5, 0.1, 50), Apparatus(100, 30, 0.5, 1, 100))


def apparatus_for(expected_ug_g: float) -> Apparatus:
    """What to use for about this much H2S. The three standards go with about 0.1, 1 and 10 µg/g."""
    if not 0 < expected_ug_g < math.inf:
        raise InputError(_("the expected concentration must be above zero"))
    return min(APPARATUS, key=lambda apparatus: abs(math.log(apparatus.standard_ppmv / 10) - math.log(expected_ug_g)))


def total_area(first: float, second: float) -> float | None:
    """The sum of endless extractions (Eq 1). None unless the readings fall."""
    return first * first / (first - second) if first > second else None


def h2s_ug(ppmv: float, vial_ml: float, pressure_kpa: float, temperature_c: float) -> float:
    """The H2S in a vial filled with a gas standard at ambient conditions (Eq 2)."""
    return ppmv * vial_ml * COMPOUNDS["H2S"].molar_mass / molar_volume(temperature_c, pressure_kpa) / 1000
