"""Volumes and apparatus to choose before an analysis."""

import math
from typing import Annotated

from gcsulfur.calculators._contract import Calculation, Figure, Input, checked, shown
from gcsulfur.errors import InputError
from gcsulfur.rounding import format_significant, to_decimal
from gcsulfur.words import marked as _

_FinalMl = Annotated[float, Input(_("Final volume"), "mL")]
_DILUTION_STEPS = (1, 2, 5)
_LARGEST_SINGLE_DILUTION = 100
# Level in µg/g, standard in µL/L, vial and loop in mL, purge in min and mL/min (D6021 10.1.1, 10.1.4, 10.2.1).
_HEADSPACE_SETUPS = ((0.1, 1, 120, 10.0, 10, 120), (1.0, 10, 60, 2.5, 6, 100), (10.0, 100, 30, 0.5, 3, 100))
_LOOP_RANGES_UG_G = {10.0: (0.01, 10), 2.5: (0.1, 50), 0.5: (1, 100)}


@checked
def plan_spike(
    *,
    sample_ppmv: Annotated[float, Input(_("The compound in the sample"), "ppmv", minimum=0, maximum=1e6)],
    standard_ppmv: Annotated[float, Input(_("The compound in the standard"), "ppmv", maximum=1e6)],
    standard_ml: Annotated[float, Input(_("Standard to add"), "mL")] = 20.0,
    final_ml: _FinalMl = 100.0,
    other_sulfur_ppmv: Annotated[
        float, Input(_("Other sulfur expected in the spiked mixture"), "ppmv S", minimum=0, maximum=1e6)
    ] = 0.0,
) -> Calculation:
    """What a spike of a one-sulfur compound should read, and whether it will be judged (D5504 9.6.1, Eq 3)."""
    if standard_ml >= final_ml:
        raise InputError(_("The standard must be less than the final volume, to leave room for the sample."))
    sample_ml = final_ml - standard_ml
    added = standard_ppmv * standard_ml / final_ml
    expected = added + sample_ppmv * sample_ml / final_ml
    threshold = max(5.0, 0.05 * (expected + other_sulfur_ppmv))
    notes = []
    if to_decimal(expected) < to_decimal(threshold):
        notes.append(
            _(
                "The spike is under {threshold} ppmv, so this compound's recovery will not be judged. Add more "
                "standard or use a stronger one.",
                threshold=format_significant(threshold),
            )
        )
    if added <= 0.1 * expected:
        notes.append(
            _("The standard adds a tenth of the total or less, so the spike would pass even if it were all lost.")
        )
    return Calculation(
        (
            Figure("expected_ppmv", _("The spike should read"), expected, "ppmv"),
            Figure("lowest_ppmv", _("Lowest that passes (90 %)"), 0.9 * expected, "ppmv"),
            Figure("highest_ppmv", _("Highest that passes (110 %)"), 1.1 * expected, "ppmv"),
            Figure("sample_ml", _("Sample to take"), sample_ml, "mL"),
            Figure("judged_from_ppmv", _("Recovery is judged from"), threshold, "ppmv"),
        ),
        (
            _(
                "Expected = ({sample_ppmv} ppmv × {sample_ml} mL + {standard_ppmv} ppmv × {standard_ml} mL) / "
                "{final_ml} mL = {expected} ppmv",
                sample_ppmv=shown(sample_ppmv),
                sample_ml=shown(sample_ml),
                standard_ppmv=shown(standard_ppmv),
                standard_ml=shown(standard_ml),
                final_ml=shown(final_ml),
                expected=shown(expected),
            ),
            # xgettext:no-python-format
            _("Judged from the greater of 5 ppmv and 5 % of {total} ppmv", total=shown(expected + other_sulfur_ppmv)),
        ),
        tuple(notes),
    )


@checked
def plan_dilution(
    *,
    expected_ppmv: Annotated[float, Input(_("Expected in the sample"), "ppmv", maximum=1e6)],
    top_ppmv: Annotated[float, Input(_("Top of the calibrated range"), "ppmv", maximum=1e6)],
    final_ml: _FinalMl = 100.0,
    target_pct: Annotated[
        float,
        Input(
            _("Aim for at most"),
            # xgettext:no-python-format
            _("% of the top"),
            minimum=1,
            maximum=100,
        ),
    ] = 80.0,
) -> Calculation:
    """The least dilution of the series 1, 2, 5, 10 … that brings a sample into range (D5504 9.5)."""
    least = expected_ppmv / (top_ppmv * target_pct / 100)
    factor = next(
        step * 10**power for power in range(20) for step in _DILUTION_STEPS if step * 10**power >= least - 1e-9
    )
    sample_ml = final_ml / factor
    notes = [
        _("No dilution is needed.")
        if factor == 1
        else _("Reporting limits rise {factor} times for this injection.", factor=factor)
    ]
    if factor > _LARGEST_SINGLE_DILUTION:
        notes.append(
            _(
                "Dilute in stages of at most {largest_single_dilution}: so small a volume is hard to measure.",
                largest_single_dilution=_LARGEST_SINGLE_DILUTION,
            )
        )
    return Calculation(
        (
            Figure("dilution", _("Dilution factor"), factor, ""),
            Figure("sample_ml", _("Sample to take"), sample_ml, "mL"),
            Figure("diluent_ml", _("Nitrogen or zero air to add"), final_ml - sample_ml, "mL"),
            Figure("diluted_ppmv", _("The dilution should read"), expected_ppmv / factor, "ppmv"),
        ),
        (
            _(
                "Least factor = {expected_ppmv} ppmv / ({target_pct} % × {top_ppmv} ppmv) = {least}, raised to "
                "{factor}",
                expected_ppmv=shown(expected_ppmv),
                target_pct=shown(target_pct),
                top_ppmv=shown(top_ppmv),
                least=shown(least),
                factor=factor,
            ),
            _(
                "Sample = {final_ml} mL / {factor} = {sample_ml} mL",
                final_ml=shown(final_ml),
                factor=factor,
                sample_ml=shown(sample_ml),
            ),
        ),
        tuple(notes),
    )


@checked
def advise_headspace(*, expected_ug_g: Annotated[float, Input(_("Expected H2S"), "µg/g", maximum=1e6)]) -> Calculation:
    """The D6021 standard, vial and loop tabled for the level nearest, by ratio, to the one expected."""
    level, standard, vial_ml, loop_ml, purge_min, purge_ml_min = min(
        _HEADSPACE_SETUPS, key=lambda setup: abs(math.log(setup[0] / expected_ug_g))
    )
    lowest, highest = _LOOP_RANGES_UG_G[loop_ml]
    in_scope = lowest <= expected_ug_g <= highest
    return Calculation(
        (
            Figure("loop_ml", _("Sample loop"), loop_ml, "mL"),
            Figure("vial_ml", _("Headspace vial"), vial_ml, "mL"),
            Figure("standard_ppmv", _("H2S standard"), standard, "µL/L"),
            Figure("purge_min", _("Purge the calibration vial for"), purge_min, "min"),
            Figure("purge_ml_min", _("Purge flow"), purge_ml_min, "mL/min"),
        ),
        (
            _(
                "The tabled level nearest to {expected_ug_g} µg/g is {level:g} µg/g (D6021 10.1.1).",
                expected_ug_g=shown(expected_ug_g),
                level=level,
            ),
            _(
                "The {loop_ml:g} mL loop serves {lowest:g} to {highest:g} µg/g (D6021 11.4).",
                loop_ml=loop_ml,
                lowest=lowest,
                highest=highest,
            ),
        ),
        () if in_scope else (_("That level is outside the method's scope of 0.01 to 100 µg/g."),),
    )
