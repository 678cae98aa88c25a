"""ASTM D5504, appendix X1: certifying a cylinder against an H2S reference."""

from dataclasses import replace
from typing import Any

from gcsulfur._steps import certification, controls, sample_checks, standards, traces
from gcsulfur._steps.amounts import find_in_samples
from gcsulfur._steps.curve_report import report_curves
from gcsulfur._steps.curves import calibrate
from gcsulfur._steps.identify import check_near_misses, identify
from gcsulfur._steps.sample_report import report_samples
from gcsulfur.methods import _common as common
from gcsulfur.methods import d5504
from gcsulfur.methods._common import cited, repeated
from gcsulfur.methods._method import Method, Plan
from gcsulfur.methods._parts import OURS, Field, Rule
from gcsulfur.words import marked as _


def _propose(plan: Plan) -> list[dict[str, Any]]:
    sequence = []
    for analysis in (1, 2):
        sequence += repeated(3, "calibration", standard=plan.standard, analysis=analysis)
        for sample in plan.samples:
            sequence += repeated(3, "sample", sample=sample, analysis=analysis)
    return sequence


METHOD = Method(
    code="D5504-X1",
    title=_("Certification of a compressed gas standard against a hydrogen sulfide reference"),
    edition=_("ASTM D5504-12, appendix X1"),
    unit="ppmv",
    units=("ppmv", "ppbv"),
    matrix=_("compressed gas standard"),
    containers=tuple(
        replace(kind, label=_("Passivated cylinder") if kind.key == "passivated" else kind.label, reusable=False)
        for kind in common.vessels(None, "D5504 X1")
    ),
    roles=("blank", "calibration", "sample"),
    injection_fields=(Field("analysis", _("Analysis (1 or 2)"), roles=("calibration", "sample"), required=True),),
    run_fields=(),
    settings=(
        common.reference_c(25.0, "D5504 10.1"),
        common.LOOP,
        common.SPLIT,
        *common.PEAK_SETTINGS,
        common.RETENTION_REFERENCE,
        *common.limits(10.0, "pg S", "ppmv", "D5504 1.1"),
    ),
    rules=(
        common.STANDARD_VALID,
        *common.TUBE_RULES,
        cited(common.STANDARD_PEAKS, "D5504 X1.2"),
        common.CALIBRATED,
        common.CALIBRATION_AGE,
        common.BLANK,
        Rule("rsd", _("Consecutive injections agree (RSD)"), "D5504 X1.1, X1.2", "max", 1, "%", of_calibration=True),
        Rule("incubation", _("Time between the two analyses"), "D5504 X1.4", "min", 48, "h"),
        Rule("stability", _("The two analyses agree"), "D5504 X1.4", "max", 2, "%", strict=True),
        d5504.SCOPE,
        common.QUANTIFIED,
        common.NEAR_MISS,
        *common.TRACE_RULES,
        cited(common.SATURATION, "D5504 9.5"),
        cited(common.SELF_QUENCH, OURS),
        cited(common.RESOLUTION, "D5504 7.1.1", severity="advisory"),
        common.METHANE_BREAKTHROUGH,
    ),
    presets=d5504.PRESETS,
    standard_units=("ppmv",),
    propose=_propose,
    steps=(
        standards.value_standards,
        standards.check_standards,
        certification.in_two_analyses(
            identify,
            calibrate,
            report_curves,
            controls.check_calibration_age,
            controls.check_blanks,
            check_near_misses,
            find_in_samples,
            certification.check_rsd,
            sample_checks.check_scope,
            report_samples,
            traces.check_traces,
        ),
    ),
    certifies_cylinder=True,
    offers_levels=False,
    reuses_calibration=False,
    basis=_("as H2S"),
    factor_clause="D5504 X1.2",
    result_clause="D5504 X1.3",
)
