"""ASTM D6228: sulfur compounds in gaseous fuels, by gas chromatography and flame photometry (FPD or PFPD)."""

from typing import Any

from gcsulfur._steps import controls, curve_checks, flame, sample_checks, standards, traces
from gcsulfur._steps.amounts import find_in_samples
from gcsulfur._steps.curve_report import report_curves
from gcsulfur._steps.curves import calibrate
from gcsulfur._steps.identify import check_near_misses, identify
from gcsulfur._steps.sample_report import report_samples
from gcsulfur.methods import _common as common
from gcsulfur.methods._common import cited, repeated
from gcsulfur.methods._method import Method, Plan
from gcsulfur.methods._parts import OURS, Preset, Rule, Setting
from gcsulfur.units import GAS_UNITS
from gcsulfur.words import marked as _

_TABLE_3 = {
    "methane": 2.09, "H2S": 2.45, "COS": 2.55, "MeSH": 3.52, "EtSH": 4.75, "DMS": 5.10, "CS2": 5.50, "iPrSH": 5.80,
    "TBM": 6.45, "nPrSH": 6.70, "MES": 6.80, "TP": 7.80, "DES": 8.25, "DMDS": 9.00, "THT": 9.95, "MEDS": 10.37,
    "M-iPr-DS": 11.23, "DEDS": 11.62, "M-nPr-DS": 11.74, "M-tB-DS": 11.90, "DMTS": 12.35, "E-nPr-DS": 12.87,
    "DiPr-DS": 12.98, "iPr-tB-DS": 13.50, "iPr-nPr-DS": 13.65, "DtB-DS": 14.35, "DEt-TS": 14.55, "DtB-TS": 17.15,
}  # fmt: skip
_PFPD = {"detector": "PFPD", "carrier_gas": "helium", "carrier_flow_ml_min": 2.0, "split_ratio": 50.0}
_PFPD_COLUMNS = (("1", "GS-GasPro PLOT"), ("2", _("Low-sulfur column")))
_CONTAINERS = (common.bag("D6228 4.1, 9.1.1"), *common.vessels(24, "D6228 4.1, 9.1.1"))


def _propose(plan: Plan) -> list[dict[str, Any]]:
    sequence = [] if plan.levels else repeated(1, "check", standard=plan.standard)
    for level in range(plan.levels):
        pressure = {"pressure_kpa": round(26.6 + 106.4 * level / (plan.levels - 1), 1)} if plan.levels > 1 else {}
        sequence += repeated(2, "calibration", standard=plan.standard, **pressure)
    for sample in plan.samples:
        sequence += repeated(2, "sample", sample=sample)
    return sequence + repeated(1 if plan.samples else 0, "check", standard=plan.standard)


METHOD = Method(
    code="D6228",
    title=_("Sulfur compounds in natural gas and gaseous fuels by gas chromatography and flame photometric detection"),
    edition="ASTM D6228-98 (2003)",
    unit="ppmv",
    units=GAS_UNITS,
    matrix=_("gaseous fuel"),
    containers=_CONTAINERS,
    roles=("blank", "calibration", "sample", "check"),
    injection_fields=(common.PRESSURE, common.DILUTION, common.VOLUME, common.SPLIT_RATIO),
    run_fields=common.AMBIENT[:1],
    settings=(
        Setting(
            "detector",
            _("Detector"),
            "choice",
            "FPD",
            "",
            "D6228 6.1.5",
            (("FPD", "FPD"), ("PFPD", _("Pulsed (PFPD)"))),
        ),
        Setting(
            "pfpd_column",
            _("Column with a PFPD"),
            "choice",
            choices=_PFPD_COLUMNS,
            help=_("Picks the repeatability table."),
        ),
        Setting(
            "carrier_gas",
            _("Carrier gas"),
            "choice",
            clause="D6228 7.3",
            choices=(("helium", _("Helium")), ("hydrogen", _("Hydrogen")), ("nitrogen", _("Nitrogen"))),
        ),
        Setting("carrier_flow_ml_min", _("Carrier flow"), "number", unit="mL/min"),
        common.response("D6228 8.2.2", "linear", "power"),
        common.EXPONENT,
        common.reference_c(0.0, "D6228 8.2.2"),
        common.LOOP,
        common.SPLIT,
        *common.PEAK_SETTINGS,
        common.RETENTION_REFERENCE,
        *common.limits(20.0, "pg S", "ppmv", "D6228 1.1"),
        common.holding_hours(_CONTAINERS),
        common.GAS_UNCERTAINTIES,
    ),
    rules=(
        common.STANDARD_VALID,
        *common.TUBE_RULES,
        cited(common.AMBIENT_RECORDED, "D6228 8.2.1"),
        Rule("carrier", _("Carrier gas of a PFPD"), _("D6228 7.3.1, 7.3.3 (PFPD edition)"), "max", 2.0, "mL/min"),
        Rule("injection_pressure", _("Injection pressure"), "D6228 8.2.1", "between", (13.3, 133), "kPa", "advisory"),
        cited(common.STANDARD_PEAKS, "D6228 9.3"),
        common.CALIBRATED,
        cited(common.REPLICATES, "D6228 9.5"),
        cited(common.RETENTION, "D6228 6.1.3"),
        common.LINEARITY,
        common.CURVE_FIT,
        Rule("exponent", _("Exponent of the power law"), "D6228 6.1.5.2", "between", (1.7, 2.0), "", "advisory"),
        cited(common.EQUIMOLAR, "D6228 8.2.2", limit=10),
        Rule(
            "daily_drift",
            _("Drift since the previous calibration"),
            "D6228 8.2.2",
            "within",
            5,
            "%",
            of_calibration=True,
        ),
        cited(common.CALIBRATION_AGE, "D6228 9.3, 9.4"),
        common.BLANK,
        cited(common.CHECK_STANDARD, "D6228 9.3", limit=5),
        cited(common.DUPLICATE, "D6228 9.5", limit=5),
        cited(common.RANGE, "D6228 9.5"),
        cited(common.METHOD_RANGE, "D6228 1.1", limit=(20, 20_000), unit="pg S"),
        cited(common.HOLDING_TIME, "D6228 4.1, 9.1.1"),
        common.QUANTIFIED,
        common.NEAR_MISS,
        *common.TRACE_RULES,
        cited(common.SATURATION, "D6228 9.5"),
        common.SELF_QUENCH,
        cited(common.RESOLUTION, "D6228 8.3"),
        common.HYDROCARBON_QUENCH,
        cited(common.METHANE_BREAKTHROUGH, OURS),
    ),
    presets=(
        Preset("fpd", _("FPD with a lineariser; methyl silicone, 60 m × 0.53 mm"), _("D6228 Table 3"), _TABLE_3),
        Preset(
            "fpd-raw",
            _("FPD, raw signal; methyl silicone, 60 m × 0.53 mm"),
            _("D6228 Table 3"),
            _TABLE_3,
            {"response": "power"},
        ),
        # The standard tables no times for these columns: they are adopted from a standard's chromatogram.
        *(
            Preset(
                f"pfpd-{key}", f"PFPD; {label}", _("D6228 Table 2 (PFPD edition)"), {}, {**_PFPD, "pfpd_column": key}
            )
            for key, label in _PFPD_COLUMNS
        ),
    ),
    standard_units=("ppmv",),
    propose=_propose,
    steps=(
        standards.value_standards,
        standards.check_standards,
        controls.check_ambient,
        flame.check_carrier,
        flame.check_injection_pressures,
        identify,
        calibrate,
        report_curves,
        curve_checks.check_replicates,
        curve_checks.check_retention,
        curve_checks.check_linearity,
        curve_checks.check_curve_fit,
        curve_checks.check_equimolar,
        curve_checks.check_daily_drift,
        controls.check_calibration_age,
        controls.check_blanks,
        controls.check_check_standards,
        check_near_misses,
        find_in_samples,
        sample_checks.check_duplicate_areas,
        sample_checks.check_range,
        sample_checks.check_scope,
        sample_checks.check_holding_times,
        report_samples,
        traces.check_traces,
    ),
    reference_compound="DMS",
    factor_as_sulfur=True,
    flame_photometric=True,
    flags_tentative=True,
    factor_clause="D6228 8.2.2",
    result_clause="D6228 10.1",
)
