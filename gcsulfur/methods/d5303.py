"""ASTM D5303: COS in propylene, with a flame photometric detector."""

from dataclasses import replace
from typing import Any

from gcsulfur._steps import controls, curve_checks, sample_checks, standards, traces
from gcsulfur._steps.amounts import find_in_samples
from gcsulfur._steps.curve_report import report_curves
from gcsulfur._steps.curves import calibrate
from gcsulfur._steps.identify import check_near_misses, identify
from gcsulfur._steps.sample_report import report_samples
from gcsulfur.methods import _common as common
from gcsulfur.methods._common import cited, repeated
from gcsulfur.methods._method import Method, Plan
from gcsulfur.methods._parts import OURS, Preset, ReceiptItem, Rule
from gcsulfur.units import BALANCE_GASES
from gcsulfur.words import marked as _

_WARM = ReceiptItem(
    "room_temperature", _("At room temperature"), _("The cylinder was not at room temperature"), "D5303 9.2"
)
_CONTAINERS = tuple(
    replace(kind, checklist=(*kind.checklist, _WARM)) for kind in reversed(common.vessels(None, "D5303 9.1, 9.2"))
)


def _propose(plan: Plan) -> list[dict[str, Any]]:
    """The volumes suit a standard of 10 mg/kg, and reach 5 mg/kg (11.2)."""
    sequence = []
    for level in range(plan.levels):
        share = 0.05 + 0.45 * level / (plan.levels - 1) if plan.levels > 1 else 0.5
        volume_ml = float(f"{share * plan.settings.loop_ml:.2g}")
        sequence += repeated(2, "calibration", standard=plan.standard, volume_ml=volume_ml)
    for sample in plan.samples:
        sequence += repeated(2, "sample", sample=sample)
    return sequence


METHOD = Method(
    code="D5303",
    title=_("Trace carbonyl sulfide in propylene by gas chromatography"),
    edition="ASTM D5303-92 (2002)",
    unit="mg/kg",
    units=("mg/kg", "ppmv", "ppbv", "mg/m³"),
    matrix=_("propylene"),
    containers=_CONTAINERS,
    roles=("blank", "calibration", "sample"),
    injection_fields=(common.VOLUME, common.DILUTION),
    run_fields=common.AMBIENT,
    settings=(
        common.response("D5303 11.5", "linear", "power", "sqrt"),
        common.EXPONENT,
        common.reference_c(25.0),
        common.LOOP,
        *common.PEAK_SETTINGS,
        *common.limits(0.1, "mg/kg", "mg/kg", "D5303 1.1"),
        common.holding_hours(_CONTAINERS),
        common.uncertainties("volume", "dilution"),
    ),
    rules=(
        common.STANDARD_VALID,
        Rule("standard_assayed", _("A blend is assayed before use"), "D5303 3.4", of_calibration=True),
        *common.TUBE_RULES,
        common.AMBIENT_RECORDED,
        common.STANDARD_PEAKS,
        common.CALIBRATED,
        common.LINEARITY,
        common.CURVE_FIT,
        common.CALIBRATION_AGE,
        common.BLANK,
        cited(common.DUPLICATE, "D5303 12.4, 14.1.1", limit=0.15, unit=_("× √mean, in mg/kg")),
        cited(common.RANGE, "D5303 3.3"),
        cited(common.METHOD_RANGE, "D5303 1.1", limit=(0.5, 4.0), unit="mg/kg"),
        cited(common.HOLDING_TIME, "D5303 9.2"),
        common.QUANTIFIED,
        common.NEAR_MISS,
        *common.TRACE_RULES,
        common.SATURATION,
        cited(common.SELF_QUENCH, OURS),
        cited(common.RESOLUTION, "D5303 5.1, 6.3"),
        cited(common.HYDROCARBON_QUENCH, OURS),
        Rule("sensitivity", _("Signal at 0.1 mg/kg"), "D5303 6.2", "min", 2, _("× the noise"), of_calibration=True),
    ),
    presets=(
        Preset("linear", _("Linearised detector, single point"), "D5303 11.5"),
        Preset("power", _("Raw signal, ln–ln curve"), "D5303 11.5.1", settings={"response": "power"}),
        Preset("sqrt", _("Raw signal, square-root curve"), "D5303 11.5.2", settings={"response": "sqrt"}),
    ),
    standard_units=("mg/kg", "ppmv", "ng S/mL"),
    propose=_propose,
    steps=(
        standards.value_standards,
        standards.check_standards,
        controls.check_ambient,
        identify,
        calibrate,
        report_curves,
        curve_checks.check_linearity,
        curve_checks.check_curve_fit,
        controls.check_calibration_age,
        controls.check_blanks,
        check_near_misses,
        find_in_samples,
        sample_checks.check_duplicates_against_repeatability,
        sample_checks.check_range,
        sample_checks.check_scope,
        sample_checks.check_holding_times,
        report_samples,
        traces.check_traces,
    ),
    analytes=("COS",),
    reports_total=False,
    flame_photometric=True,
    gas_g_mol=BALANCE_GASES["propylene"],
    limit_unit="mg/kg",
    factor_clause="D5303 11.5",
    result_clause="D5303 13.1",
)
