"""Rules, settings and fields that several methods share. Each takes the clause that a method gives it."""

from dataclasses import replace
from typing import Any

from gcsulfur._steps.budgets import INFLUENCES
from gcsulfur.methods._parts import OURS, Container, Field, ReceiptItem, Rule, Setting

CALIBRATED = Rule("calibrated", "A calibration could be made", OURS, fixed=True, of_calibration=True)
QUANTIFIED = Rule("quantified", "A result could be computed", OURS, fixed=True)
NEAR_MISS = Rule("near_miss", "No unknown just beside a missing compound", OURS, unit="min", severity="advisory")
STANDARD_PEAKS = Rule("standard_peaks", "Every component of the standard is found", OURS, of_calibration=True)
REPLICATES = Rule("replicates", "Calibration injections agree", OURS, "max", 5, "%", of_calibration=True)
RETENTION = Rule("retention", "Retention times repeat", OURS, "max", 0.05, "min", of_calibration=True)
LINEARITY = Rule("linearity", "The response is linear", OURS, "max", 5, "%", "advisory", of_calibration=True)
CURVE_FIT = Rule("curve_fit", "The curve fits (r)", OURS, "min", 0.99, of_calibration=True)
EQUIMOLAR = Rule("equimolar", "Response per sulfur atom", OURS, "within", 5, "%", of_calibration=True)
CALIBRATION_AGE = Rule("calibration_age", "Age of the calibration", OURS, "max", 24, "h")
BLANK = Rule("blank", "The blank is clean", OURS, "max", 1, "× the reporting limit", strict=True)
DUPLICATE = Rule("duplicate", "Duplicates agree", OURS, "max", 10, "%")
CHECK_STANDARD = Rule("check_standard", "Check standard", OURS, "within", 10, "%")
RANGE = Rule("range", "Within the calibrated range", OURS, "max", 100, "% of the top level")
METHOD_RANGE = Rule("method_range", "Within the method's scope", OURS, "between", severity="advisory")
HOLDING_TIME = Rule("holding_time", "Holding time", OURS, unit="h")
STANDARD_VALID = Rule("standard_valid", "The standard is in date", "D5504 6.2.5", unit="days", of_calibration=True)
SATURATION = Rule("saturation", "No flat-topped peak", OURS)
RESOLUTION = Rule("resolution", "Neighbouring peaks are separated", OURS, "max", 5, "%")
SELF_QUENCH = Rule("self_quench", "No M-shaped peak", "D6228 8.2.3.2")
HYDROCARBON_QUENCH = Rule(
    "hydrocarbon_quench", "No sulfur peak under a large hydrocarbon", "D6228 8.2.3.1", "max", 1, "%", "advisory"
)
METHANE_BREAKTHROUGH = Rule("methane_breakthrough", "No methane breakthrough", "D5504 7.2", severity="advisory")
TRACE_RULES = (
    Rule("trace_complete", "The chromatogram is whole", OURS),
    Rule("integration", "The integration leaves no doubt", OURS, severity="advisory"),
)
AMBIENT_RECORDED = Rule("ambient", "The room's conditions are recorded", OURS, severity="advisory")
TUBE_RULES = (
    Rule("tube_weighing", "The tube was weighed lately", "D5504 6.1.1.3", "max", 31, "days", of_calibration=True),
    Rule("tube_fill", "Liquid left in the tube", "D5504 6.1.1.3", "min", 10, "%", of_calibration=True),
    Rule("tube_temperature", "Permeation oven temperature", "D5504 6.1.1.1", "within", 0.1, "°C", of_calibration=True),
    Rule("tube_flow", "The diluent flow is well known", "D5504 6.1.1.2", "max", 2, "%", of_calibration=True),
)


def cited(rule: Rule, clause: str, **changes: Any) -> Rule:
    return replace(rule, clause=clause, **changes)


def response(clause: str, *standard_choices: str) -> Setting:
    choices = (
        ("linear", "Straight line through zero"),
        ("segments", "Straight lines between the levels"),
        ("power", "Power law (ln–ln)"),
        ("sqrt", "Square root of the area"),
    )
    return Setting("response", "Response model", "choice", "linear", "", clause, choices, "", standard_choices)


def reference_c(default: float, clause: str = "") -> Setting:
    return Setting("reference_c", "Reference temperature of mg/m³", "number", default, "°C", clause)


def limits(default: float, limit_unit: str, unit: str, clause: str) -> tuple[Setting, ...]:
    return (
        Setting("reporting_limit", "Reporting limit", "number", default, limit_unit, clause),
        Setting("reporting_limits", "Reporting limits by compound", "per_compound", unit=unit),
        Setting("detection_limits", "Detection limits (MDL)", "per_compound", unit=unit),
        Setting("significant_figures", "Significant figures", "integer", 3),
    )


def holding_hours(containers: tuple[Container, ...]) -> Setting:
    hours = {kind.key: kind.holding_hours for kind in containers if kind.holding_hours}
    choices = tuple((kind.key, kind.label) for kind in containers)
    return Setting("holding_hours", "Holding times", "per_container", hours, "h", containers[0].clause, choices)


def uncertainties(*keys: str) -> Setting:
    choices = tuple((key, INFLUENCES[key]) for key in keys)
    note = "Relative and expanded (k = 2). One that applies and is left empty is reported as missing."
    return Setting("uncertainty_pct", "Uncertainties", "per_choice", unit="%", choices=choices, help=note)


GAS_UNCERTAINTIES = uncertainties("dilution", "pressure", "volume", "split_ratio", "borrowed_response")
EXPONENT = Setting("exponent", "Exponent n", "number", help="For a power law calibrated at a single level.")
LOOP = Setting("loop_ml", "Sample loop", "number", 1.0, "mL")
SPLIT = Setting("split_ratio", "Split ratio", "number", 1.0, help="1 for splitless; 10 for 10:1.")
PEAK_SETTINGS = (
    Setting("areas", "Peak areas", "choice", "own", choices=(("own", "Integrated here"), ("vendor", "The vendor's"))),
    Setting("use_height", "Use peak heights in place of areas", "boolean", False),
    Setting("standard_window_pct", "Window for the standard's peaks", "number", 5.0, "% of the time"),
    Setting("window_min", "Window for other peaks", "number", 0.05, "min"),
)
RETENTION_REFERENCE = Setting(
    "retention_reference", "Reference peak for relative retention", "compound", help="Empty: identify by time alone."
)

DILUTION = Field(
    "dilution", "Dilution", "×", help="10 for one part in ten. For a spike: of the sample, before spiking."
)
VOLUME = Field("volume_ml", "Volume", "mL", help="Empty: the whole loop.")
PRESSURE = Field("pressure_kpa", "Absolute pressure", "kPa", help="Empty: ambient.")
SPLIT_RATIO = Field("split_ratio", "Split ratio", help="Empty: the method's.")
AMBIENT = (Field("pressure_kpa", "Barometric pressure", "kPa"), Field("temperature_c", "Room temperature", "°C"))


def intact(clause: str) -> ReceiptItem:
    return ReceiptItem("intact", "Closed, labelled and not leaking", "The container was damaged or leaking.", clause)


def bag(clause: str) -> Container:
    checklist = (
        intact(clause),
        ReceiptItem("inert_fittings", "Fittings are inert", "The bag's fittings were not inert.", clause),
        ReceiptItem("protected", "Kept from heat and light", "The bag was exposed to heat or light.", clause),
    )
    return Container("bag", "Gas bag", 24, clause, checklist=checklist)


def vessels(hours: float | None, clause: str) -> tuple[Container, Container]:
    """A passivated vessel and a lined cylinder."""
    inert = ReceiptItem("inert", "Passivated or lined", "The vessel was neither passivated nor lined.", clause)
    checklist = (intact(clause), inert)
    return (
        Container("passivated", "Passivated vessel", hours, clause, checklist=checklist, reusable=True),
        Container("lined_cylinder", "Lined cylinder", hours, clause, checklist=checklist, reusable=True),
    )


def repeated(count: int, role: str, **keys: Any) -> list[dict[str, Any]]:
    return [{"role": role, **keys} for _ in range(count)]
