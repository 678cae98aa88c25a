"""ASTM D5504: sulfur compounds in gaseous fuels, by gas chromatography and chemiluminescence."""

from typing import Any

from gcsulfur._steps import controls, curve_checks, recoveries, sample_checks, standards, traces
from gcsulfur._steps.amounts import find_in_samples
from gcsulfur._steps.curve_report import report_curves
from gcsulfur._steps.curves import calibrate
from gcsulfur._steps.identify import check_near_misses, identify
from gcsulfur._steps.sample_report import report_samples
from gcsulfur.methods import _common as common
from gcsulfur.methods._common import cited, repeated
from gcsulfur.methods._method import Method, Plan
from gcsulfur.methods._parts import OURS, Field, Preset, Rule, Setting
from gcsulfur.units import GAS_UNITS
from gcsulfur.words import marked as _

PRESETS = (
    Preset(
        "table-1",
        _("Methyl silicone, 30 m × 0.32 mm, 4 µm"),
        _("D5504 Table 1"),
        {
            "methane": 1.458, "H2S": 2.053, "COS": 2.586, "SO2": 2.815, "MeSH": 5.804, "EtSH": 8.583, "DMS": 9.117,
            "CS2": 9.617, "iPrSH": 10.222, "TBM": 11.278, "nPrSH": 11.625, "MES": 11.779, "sBuSH": 13.154,
            "DEDS": 18.767, "BT": 23.717,
        },
    ),
    Preset(
        "table-4",
        _("Megabore column, splitless"),
        _("D5504 Table 4"),
        {
            "H2S": 1.461, "COS": 1.595, "MeSH": 2.861, "EtSH": 3.529, "DMS": 3.809, "CS2": 4.185, "iPrSH": 4.481,
            "TBM": 5.179, "MES": 5.521, "sBuSH": 6.738, "DES": 7.129, "nBuSH": 7.868, "DMDS": 7.912, "THT": 9.017,
        },
    ),
)  # fmt: skip
SCOPE = cited(common.METHOD_RANGE, "D5504 1.1", limit=(10, 1_000_000), unit="pg S")


def _propose(plan: Plan) -> list[dict[str, Any]]:
    sequence = repeated(1, "blank")
    for level in range(plan.levels):
        dilution = round(10 ** (1 - level / (plan.levels - 1)), 0 if plan.levels < 5 else 1) if plan.levels > 1 else 1
        sequence += repeated(
            3, "calibration", standard=plan.standard, **({"dilution": dilution} if dilution > 1 else {})
        )
    for sample in plan.samples:
        sequence += repeated(2, "sample", sample=sample)
    if plan.samples:
        sequence += repeated(1, "spike", sample=plan.samples[0], standard=plan.standard, sample_ml=50, standard_ml=50)
        sequence += repeated(1, "check", standard=plan.standard)
    return sequence


_CONTAINERS = (common.bag("D5504 9.2.1"), *common.vessels(168, "D5504 9.2.1"))

METHOD = Method(
    code="D5504",
    title=_("Sulfur compounds in natural gas and gaseous fuels by gas chromatography and chemiluminescence"),
    edition="ASTM D5504-12",
    unit="ppmv",
    units=GAS_UNITS,
    matrix=_("gaseous fuel"),
    containers=_CONTAINERS,
    roles=("blank", "calibration", "sample", "spike", "check"),
    injection_fields=(
        common.DILUTION,
        common.VOLUME,
        common.SPLIT_RATIO,
        Field("sample_ml", _("Sample in the spike"), "mL", ("spike",), required=True),
        Field("standard_ml", _("Standard in the spike"), "mL", ("spike",), required=True),
    ),
    run_fields=(),
    settings=(
        common.response("D5504 8.2", "linear", "segments"),
        common.EXPONENT,
        common.reference_c(25.0, "D5504 10.1"),
        common.LOOP,
        common.SPLIT,
        *common.PEAK_SETTINGS,
        common.RETENTION_REFERENCE,
        Setting("borrow_from", _("Compound that lends its response"), "compound", "H2S", clause="D5504 9.5"),
        *common.limits(10.0, "pg S", "ppmv", "D5504 1.1"),
        common.holding_hours(_CONTAINERS),
        common.GAS_UNCERTAINTIES,
    ),
    rules=(
        common.STANDARD_VALID,
        *common.TUBE_RULES,
        cited(common.STANDARD_PEAKS, "D5504 7.1.1"),
        common.CALIBRATED,
        cited(common.REPLICATES, "D5504 8.2.3"),
        cited(common.RETENTION, "D5504 5.1"),
        cited(common.LINEARITY, "D5504 8.2.1", severity="required"),
        Rule(
            "linearity_current",
            _("Linearity is in force"),
            "D5504 8.2, 8.2.2",
            "max",
            31,
            _("days"),
            of_calibration=True,
        ),
        common.CURVE_FIT,
        cited(common.EQUIMOLAR, "D5504 8.2.4"),
        cited(common.CALIBRATION_AGE, "D5504 9.3"),
        cited(common.BLANK, "D5504 9.4"),
        Rule("spike", _("Spike recovery"), "D5504 9.6.1, 10.2", "between", (90, 110), "%"),
        Rule("dilution", _("Recovery on dilution"), "D5504 7.2", "between", (90, 110), "%"),
        cited(common.CHECK_STANDARD, "D5504 9.6.2, 10.3"),
        cited(common.DUPLICATE, "D5504 9.5"),
        cited(common.RANGE, "D5504 9.5"),
        SCOPE,
        cited(common.HOLDING_TIME, "D5504 9.2.1"),
        common.QUANTIFIED,
        common.NEAR_MISS,
        *common.TRACE_RULES,
        cited(common.SATURATION, "D5504 9.5"),
        cited(common.SELF_QUENCH, OURS),
        cited(common.RESOLUTION, "D5504 7.1.1", severity="advisory"),
        common.METHANE_BREAKTHROUGH,
    ),
    presets=PRESETS,
    standard_units=("ppmv",),
    propose=_propose,
    steps=(
        standards.value_standards,
        standards.check_standards,
        identify,
        calibrate,
        report_curves,
        curve_checks.check_replicates,
        curve_checks.check_retention,
        curve_checks.check_linearity,
        curve_checks.check_linearity_current,
        curve_checks.check_curve_fit,
        curve_checks.check_equimolar,
        controls.check_calibration_age,
        controls.require_blank,
        controls.check_blanks,
        check_near_misses,
        find_in_samples,
        recoveries.check_recoveries,
        controls.check_check_standards,
        sample_checks.check_duplicates_against_the_first,
        sample_checks.check_range,
        sample_checks.check_scope,
        sample_checks.check_holding_times,
        report_samples,
        traces.check_traces,
    ),
    reference_compound="H2S",
    last_replicates=3,
    factor_clause="D5504 8.2.5",
    result_clause="D5504 10.1",
)
