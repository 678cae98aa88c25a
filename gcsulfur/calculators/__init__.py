"""Bench calculators. `CALCULATORS` describes each one well enough for a single page and API route to serve them all."""

from gcsulfur.calculators._contract import Calculation, Calculator, Figure, Input
from gcsulfur.calculators.agreement import compare_two_results
from gcsulfur.calculators.conversion import convert_concentration
from gcsulfur.calculators.planning import advise_headspace, plan_dilution, plan_spike
from gcsulfur.calculators.preparation import cos_gas_blend, cos_liquid_standard, liquid_in_bag
from gcsulfur.words import marked as _

__all__ = ["CALCULATORS", "Calculation", "Calculator", "Figure", "Input"]

_ALL = (
    Calculator(
        "units",
        _("Convert a concentration"),
        _("Between volume and mass units, as the compound or as sulfur, at stated reference conditions."),
        _("Ideal gas law"),
        convert_concentration,
    ),
    Calculator(
        "precision",
        _("Compare two results"),
        _("Whether two results agree within the method's repeatability and reproducibility."),
        "D5504 12.1, D6228 12.1, D5303 14.1, D6021 13.1",
        compare_two_results,
    ),
    Calculator(
        "spike",
        _("Plan a spike"),
        _("What a spiked sample should read, and whether it is strong enough to be judged."),
        "D5504 9.6.1, 10.2",
        plan_spike,
    ),
    Calculator(
        "dilution",
        _("Plan a dilution"),
        _("The volumes that bring a sample into the calibrated range."),
        "D5504 9.5",
        plan_dilution,
    ),
    Calculator(
        "liquid-in-bag",
        _("Liquid injected into a bag"),
        _("The concentration once a neat liquid has evaporated into a bag of gas."),
        "D5504 6.2.6",
        liquid_in_bag,
    ),
    Calculator(
        "cos-liquid-standard",
        _("Liquid COS standard"),
        _("The sulfur content of COS gas dissolved in isooctane."),
        "D5303 X1",
        cos_liquid_standard,
    ),
    Calculator(
        "cos-gas-blend",
        _("COS gas blend"),
        _("The concentration of COS diluted through two pressurised bottles."),
        "D5303 X2",
        cos_gas_blend,
    ),
    Calculator(
        "headspace",
        _("Loop, vial and standard for fuel oil"),
        _("What to set up for the level of H2S that you expect."),
        "D6021 10.1, 10.2.1, 11.4",
        advise_headspace,
    ),
)
CALCULATORS = {calculator.key: calculator for calculator in _ALL}
