"""ASTM D6021: H2S in residual fuel oil, from repeated extractions of a vial's headspace."""

from typing import Any

from gcsulfur._steps import controls, standards, traces, vial_results, vials
from gcsulfur._steps.identify import check_near_misses, identify
from gcsulfur.methods import _common as common
from gcsulfur.methods._common import cited, repeated
from gcsulfur.methods._method import Method, Plan
from gcsulfur.methods._parts import OURS, Container, Field, Preset, ReceiptItem, Rule, Setting
from gcsulfur.words import marked as _

_CHECKLIST = (
    common.intact("D6021 8.2"),
    ReceiptItem(
        "full", _("Full, with no headspace"), _("The bottle had headspace, so H2S may have been lost"), "D6021 8.2"
    ),
    ReceiptItem(
        "suitable_material",
        _("Borosilicate glass or aluminium, or HDPE if filled under 60 °C"),
        _("The bottle was not of a suitable material"),
        "D6021 8.1",
    ),
    ReceiptItem("refrigerated", _("Put in the refrigerator"), _("The sample was not kept refrigerated"), "D6021 8.3"),
)
_CONTAINERS = (Container("bottle", _("Bottle"), 72, "D6021 8.3", "receipt", 24, _CHECKLIST),)
_DETECTORS = (("lead_acetate", _("Lead-acetate analyser")), ("SCD", _("Chromatograph with a sulfur detector")))


def _propose(plan: Plan) -> list[dict[str, Any]]:
    sequence = repeated(3 if plan.levels else 0, "calibration", standard=plan.standard, vial=_("Standard"))
    for sample in plan.samples:
        sequence += repeated(3, "sample", sample=sample, vial=f"{sample} A")
    return sequence


METHOD = Method(
    code="D6021",
    title=_("Total hydrogen sulfide in residual fuels by multiple headspace extraction and sulfur-specific detection"),
    edition="ASTM D6021-96 (2001)",
    unit="µg/g",
    units=("µg/g", "mg/kg"),
    matrix=_("residual fuel"),
    containers=_CONTAINERS,
    roles=("blank", "calibration", "sample"),
    injection_fields=(Field("reading", _("Analyser reading"), help=_("In place of a file; 0 if there was none.")),),
    run_fields=common.AMBIENT,
    vial_fields=(
        Field("volume_ml", _("Vial volume"), "mL", ("calibration",), required=True),
        Field("empty_g", _("Empty vial"), "g", ("sample",), required=True),
        Field("filled_g", _("Filled vial"), "g", ("sample",), required=True),
        Field("loop_ml", _("Loop"), "mL"),
        Field("oven_min", _("Time in the oven"), "min"),
        Field("oven_c", _("Oven temperature"), "°C"),
    ),
    settings=(
        Setting("detector", _("Detector"), "choice", "lead_acetate", clause="D6021 4.2", choices=_DETECTORS),
        Setting(
            "oven_tolerance_c", _("Oven tolerance about 60 °C"), "number", 0.5, "°C", "D6021 6.3", higher_is_looser=True
        ),
        *common.PEAK_SETTINGS,
        *common.limits(0.01, "µg/g", "µg/g", "D6021 1.1"),
        common.holding_hours(_CONTAINERS),
        common.uncertainties("vial_volume", "specimen_mass", "ambient"),
    ),
    rules=(
        common.STANDARD_VALID,
        *common.TUBE_RULES,
        cited(common.AMBIENT_RECORDED, "D6021 10.1.7"),
        common.STANDARD_PEAKS,
        Rule(
            "mhe_fit",
            _("The extractions fall evenly (R²)"),
            "D6021 10.2.8, 12.1",
            "min",
            0.95,
            strict=True,
            of_calibration=True,
        ),
        common.CALIBRATED,
        common.CALIBRATION_AGE,
        common.BLANK,
        Rule("specimen_mass", _("Specimen mass"), "D6021 4.2", "between", (0.05, 5.0), "g"),
        Rule("transit_time", _("Time in transit"), "D6021 8.3", "max", 24, "h"),
        cited(common.HOLDING_TIME, "D6021 8.3"),
        cited(common.METHOD_RANGE, "D6021 1.1", limit=(0.01, 100), unit="µg/g"),
        common.QUANTIFIED,
        common.NEAR_MISS,
        *common.TRACE_RULES,
        Rule(
            "apparatus",
            _("Oven time and apparatus"),
            "D6021 6.3, 10.1.1, 10.2.1, 11.3, 11.4",
            "between",
            (5, 15),
            "min",
            "advisory",
        ),
        common.SATURATION,
        cited(common.SELF_QUENCH, OURS),
    ),
    presets=tuple(Preset(key, label, "D6021 4.2", settings={"detector": key}) for key, label in _DETECTORS),
    standard_units=("ppmv",),
    propose=_propose,
    steps=(
        standards.value_standards,
        standards.check_standards,
        controls.check_ambient,
        identify,
        vials.read_vials,
        vial_results.calibrate_vials,
        controls.check_calibration_age,
        vial_results.check_vial_blanks,
        check_near_misses,
        vials.check_specimens,
        vial_results.report_vial_samples,
        vials.check_apparatus,
        traces.check_traces,
    ),
    analytes=("H2S",),
    reports_total=False,
    offers_levels=False,
    limit_unit="µg/g",
    factor_clause="D6021 10.3.3",
    result_clause="D6021 12.4",
)
