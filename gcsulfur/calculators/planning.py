"""Volumes and apparatus to choose before an analysis."""

import math
from typing import Annotated

from gcsulfur.calculators._contract import Calculation, Figure, Input, checked, shown
from gcsulfur.errors import InputError
from gcsulfur.rounding import format_significant, to_decimal

_FinalMl = Annotated[float, Input("Final volume", "mL")]
_DILUTION_STEPS = (1, 2, 5)
_LARGEST_SINGLE_DILUTION = 100
# Level in µg/g, standard in µL/L, vial and loop in mL, purge in min and mL/min (D6021 10.1.1, 10.1.4, 10.2.1).
_HEADSPACE_SETUPS = ((0.1, 1, 120, 10.0, 10, 120), (1.0, 10, 60, 2.5, 6, 100), (10.0, 100, 30, 0.5, 3, 100))
_LOOP_RANGES_UG_G = {10.0: (0.01, 10), 2.5: (0.1, 50), 0.5: (1, 100)}


@checked
def plan_spike(
    *,
    sample_ppmv: Annotated[float, Input("The compound in the sample", "ppmv", minimum=0, maximum=1e6)],
    standard_ppmv: Annotated[float, Input("The compound in the standard", "ppmv", maximum=1e6)],
    standard_ml: Annotated[float, Input("Standard to add", "mL")] = 20.0,
    final_ml: _FinalMl = 100.0,
    other_sulfur_ppmv: Annotated[
        float, Input("Other sulfur expected in the spiked mixture", "ppmv S", minimum=0, maximum=1e6)
    ] = 0.0,
) -> Calculation:
    """What a spike of a one-sulfur compound should read, and whether it will be judged (D5504 9.6.1, Eq 3)."""
    if standard_ml >= final_ml:
        raise InputError("The standard must be less than the final volume, to leave room for the sample.")
    sample_ml = final_ml - standard_ml
    added = standard_ppmv * standard_ml / final_ml
    expected = added + sample_ppmv * sample_ml / final_ml
    threshold = max(5.0, 0.05 * (expected + other_sulfur_ppmv))
    notes = []
    if to_decimal(expected) < to_decimal(threshold):
        notes.append(
            f"The spike is under {format_significant(threshold)} ppmv, so this compound's recovery will not be "
            "judged. Add more standard or use a stronger one."
        )
    if added <= 0.1 * expected:
        notes.append(
            "The standard adds a tenth of the total or less, so the spike would pass even if it were all lost."
        )
    return Calculation(
        (
            Figure("expected_ppmv", "The spike should read", expected, "ppmv"),
            Figure("lowest_ppmv", "Lowest that passes (90 %)", 0.9 * expected, "ppmv"),
            Figure("highest_ppmv", "Highest that passes (110 %)", 1.1 * expected, "ppmv"),
            Figure("sample_ml", "Sample to take", sample_ml, "mL"),
            Figure("judged_from_ppmv", "Recovery is judged from", threshold, "ppmv"),
        ),
        (
            f"Expected = ({shown(sample_ppmv)} ppmv × {shown(sample_ml)} mL + {shown(standard_ppmv)} ppmv × "
            f"{shown(standard_ml)} mL) / {shown(final_ml)} mL = {shown(expected)} ppmv",
            f"Judged from the greater of 5 ppmv and 5 % of {shown(expected + other_sulfur_ppmv)} ppmv",
        ),
        tuple(notes),
    )


@checked
def plan_dilution(
    *,
    expected_ppmv: Annotated[float, Input("Expected in the sample", "ppmv", maximum=1e6)],
    top_ppmv: Annotated[float, Input("Top of the calibrated range", "ppmv", maximum=1e6)],
    final_ml: _FinalMl = 100.0,
    target_pct: Annotated[float, Input("Aim for at most", "% of the top", minimum=1, maximum=100)] = 80.0,
) -> Calculation:
    """The least dilution of the series 1, 2, 5, 10 … that brings a sample into range (D5504 9.5)."""
    least = expected_ppmv / (top_ppmv * target_pct / 100)
    factor = next(
        step * 10**power for power in range(20) for step in _DILUTION_STEPS if step * 10**power >= least - 1e-9
    )
    sample_ml = final_ml / factor
    notes = ["No dilution is needed." if factor == 1 else f"Reporting limits rise {factor} times for this injection."]
    if factor > _LARGEST_SINGLE_DILUTION:
        notes.append(f"Dilute in stages of at most {_LARGEST_SINGLE_DILUTION}: so small a volume is hard to measure.")
    return Calculation(
        (
            Figure("dilution", "Dilution factor", factor, ""),
            Figure("sample_ml", "Sample to take", sample_ml, "mL"),
            Figure("diluent_ml", "Nitrogen or zero air to add", final_ml - sample_ml, "mL"),
            Figure("diluted_ppmv", "The dilution should read", expected_ppmv / factor, "ppmv"),
        ),
        (
            f"Least factor = {shown(expected_ppmv)} ppmv / ({shown(target_pct)} % × {shown(top_ppmv)} ppmv) "
            f"= {shown(least)}, raised to {factor}",
            f"Sample = {shown(final_ml)} mL / {factor} = {shown(sample_ml)} mL",
        ),
        tuple(notes),
    )


@checked
def advise_headspace(*, expected_ug_g: Annotated[float, Input("Expected H2S", "µg/g", maximum=1e6)]) -> Calculation:
    """The D6021 standard, vial and loop tabled for the level nearest, by ratio, to the one expected."""
    level, standard, vial_ml, loop_ml, purge_min, purge_ml_min = min(
        _HEADSPACE_SETUPS, key=lambda setup: abs(math.log(setup[0] / expected_ug_g))
    )
    lowest, highest = _LOOP_RANGES_UG_G[loop_ml]
    in_scope = lowest <= expected_ug_g <= highest
    return Calculation(
        (
            Figure("loop_ml", "Sample loop", loop_ml, "mL"),
            Figure("vial_ml", "Headspace vial", vial_ml, "mL"),
            Figure("standard_ppmv", "H2S standard", standard, "µL/L"),
            Figure("purge_min", "Purge the calibration vial for", purge_min, "min"),
            Figure("purge_ml_min", "Purge flow", purge_ml_min, "mL/min"),
        ),
        (
            f"The tabled level nearest to {shown(expected_ug_g)} µg/g is {level:g} µg/g (D6021 10.1.1).",
            f"The {loop_ml:g} mL loop serves {lowest:g} to {highest:g} µg/g (D6021 11.4).",
        ),
        () if in_scope else ("That level is outside the method's scope of 0.01 to 100 µg/g.",),
    )
