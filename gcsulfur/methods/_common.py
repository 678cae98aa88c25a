"""Rules, settings and fields that several methods share. Each takes the clause that a method gives it."""

from dataclasses import replace
from typing import Any

from gcsulfur._steps.budgets import INFLUENCES
from gcsulfur.methods._parts import OURS, Container, Field, ReceiptItem, Rule, Setting
from gcsulfur.peaks import IntegrationSettings
from gcsulfur.words import marked as _

CALIBRATED = Rule("calibrated", _("A calibration could be made"), OURS, fixed=True, of_calibration=True)
QUANTIFIED = Rule("quantified", _("A result could be computed"), OURS, fixed=True)
NEAR_MISS = Rule("near_miss", _("No unknown just beside a missing compound"), OURS, unit="min", severity="advisory")
STANDARD_PEAKS = Rule("standard_peaks", _("Every component of the standard is found"), OURS, of_calibration=True)
REPLICATES = Rule("replicates", _("Calibration injections agree"), OURS, "max", 5, "%", of_calibration=True)
RETENTION = Rule("retention", _("Retention times repeat"), OURS, "max", 0.05, "min", of_calibration=True)
LINEARITY = Rule("linearity", _("The response is linear"), OURS, "max", 5, "%", "advisory", of_calibration=True)
CURVE_FIT = Rule("curve_fit", _("The curve fits (r)"), OURS, "min", 0.99, of_calibration=True)
EQUIMOLAR = Rule("equimolar", _("Response per sulfur atom"), OURS, "within", 5, "%", of_calibration=True)
CALIBRATION_AGE = Rule("calibration_age", _("Age of the calibration"), OURS, "max", 24, "h")
BLANK = Rule("blank", _("The blank is clean"), OURS, "max", 1, _("× the reporting limit"), strict=True)
DUPLICATE = Rule("duplicate", _("Duplicates agree"), OURS, "max", 10, "%")
CHECK_STANDARD = Rule("check_standard", _("Check standard"), OURS, "within", 10, "%")
RANGE = Rule(
    "range",
    _("Within the calibrated range"),
    OURS,
    "max",
    100,
    # xgettext:no-python-format
    _("% of the top level"),
)
METHOD_RANGE = Rule("method_range", _("Within the method's scope"), OURS, "between", severity="advisory")
HOLDING_TIME = Rule("holding_time", _("Holding time"), OURS, unit="h")
STANDARD_VALID = Rule(
    "standard_valid", _("The standard is in date"), "D5504 6.2.5", unit=_("days"), of_calibration=True
)
SATURATION = Rule("saturation", _("No flat-topped peak"), OURS)
RESOLUTION = Rule("resolution", _("Neighbouring peaks are separated"), OURS, "max", 5, "%")
SELF_QUENCH = Rule("self_quench", _("No M-shaped peak"), "D6228 8.2.3.2")
HYDROCARBON_QUENCH = Rule(
    "hydrocarbon_quench", _("No sulfur peak under a large hydrocarbon"), "D6228 8.2.3.1", "max", 1, "%", "advisory"
)
METHANE_BREAKTHROUGH = Rule("methane_breakthrough", _("No methane breakthrough"), "D5504 7.2", severity="advisory")
TRACE_RULES = (
    Rule("trace_complete", _("The chromatogram is whole"), OURS),
    Rule("integration", _("The integration leaves no doubt"), OURS, severity="advisory"),
)
AMBIENT_RECORDED = Rule("ambient", _("The room's conditions are recorded"), OURS, severity="advisory")
TUBE_RULES = (
    Rule("tube_weighing", _("The tube was weighed lately"), "D5504 6.1.1.3", "max", 31, _("days"), of_calibration=True),
    Rule("tube_fill", _("Liquid left in the tube"), "D5504 6.1.1.3", "min", 10, "%", of_calibration=True),
    Rule(
        "tube_temperature", _("Permeation oven temperature"), "D5504 6.1.1.1", "within", 0.1, "°C", of_calibration=True
    ),
    Rule("tube_flow", _("The diluent flow is well known"), "D5504 6.1.1.2", "max", 2, "%", of_calibration=True),
)


def cited(rule: Rule, clause: str, **changes: Any) -> Rule:
    return replace(rule, clause=clause, **changes)


def response(clause: str, *standard_choices: str) -> Setting:
    choices = (
        ("linear", _("Straight line through zero")),
        ("segments", _("Straight lines between the levels")),
        ("power", _("Power law (ln–ln)")),
        ("sqrt", _("Square root of the area")),
    )
    return Setting("response", _("Response model"), "choice", "linear", "", clause, choices, "", standard_choices)


def reference_c(default: float, clause: str = "") -> Setting:
    return Setting("reference_c", _("Reference temperature of mg/m³"), "number", default, "°C", clause)


def limits(default: float, limit_unit: str, unit: str, clause: str) -> tuple[Setting, ...]:
    return (
        Setting("reporting_limit", _("Reporting limit"), "number", default, limit_unit, clause),
        Setting("reporting_limits", _("Reporting limits by compound"), "per_compound", unit=unit),
        Setting("detection_limits", _("Detection limits (MDL)"), "per_compound", unit=unit),
        Setting("significant_figures", _("Significant figures"), "integer", 3),
    )


def holding_hours(containers: tuple[Container, ...]) -> Setting:
    hours = {kind.key: kind.holding_hours for kind in containers if kind.holding_hours}
    choices = tuple((kind.key, kind.label) for kind in containers)
    return Setting("holding_hours", _("Holding times"), "per_container", hours, "h", containers[0].clause, choices)


def uncertainties(*keys: str) -> Setting:
    choices = tuple((key, INFLUENCES[key]) for key in keys)
    note = _("Relative and expanded (k = 2). One that applies and is left empty is reported as missing.")
    return Setting("uncertainty_pct", _("Uncertainties"), "per_choice", unit="%", choices=choices, help=note)


GAS_UNCERTAINTIES = uncertainties("dilution", "pressure", "volume", "split_ratio", "borrowed_response")
EXPONENT = Setting("exponent", _("Exponent n"), "number", help=_("For a power law calibrated at a single level."))
LOOP = Setting("loop_ml", _("Sample loop"), "number", 1.0, "mL")
SPLIT = Setting("split_ratio", _("Split ratio"), "number", 1.0, help=_("1 for splitless; 10 for 10:1."))
PEAK_SETTINGS = (
    Setting(
        "areas",
        _("Peak areas"),
        "choice",
        "own",
        choices=(("own", _("Integrated here")), ("vendor", _("The vendor's"))),
    ),
    Setting("use_height", _("Use peak heights in place of areas"), "boolean", False),
    Setting(
        "standard_window_pct",
        _("Window for the standard's peaks"),
        "number",
        5.0,
        # xgettext:no-python-format
        _("% of the time"),
    ),
    Setting("window_min", _("Window for other peaks"), "number", 0.05, "min"),
)
RETENTION_REFERENCE = Setting(
    "retention_reference",
    _("Reference peak for relative retention"),
    "compound",
    help=_("Empty: identify by time alone."),
)
INTEGRATION = (
    Setting(
        "detection_threshold",
        _("Detection threshold"),
        "number",
        IntegrationSettings().detection_threshold,
        _("× the noise"),
    ),
    Setting("min_height", _("Least height"), "number", 0.0, _("signal units")),
    Setting("min_area", _("Least area"), "number", 0.0, _("signal × s")),
    Setting("min_width_min", _("Least width at half height"), "number", 0.0, "min"),
    Setting(
        "max_width_min", _("Greatest width at half height"), "number", None, "min", help=_("Wider humps are baseline.")
    ),
    Setting("remove_spikes", _("Remove spikes"), "boolean", True),
)

DILUTION = Field(
    "dilution", _("Dilution"), "×", help=_("10 for one part in ten. For a spike: of the sample, before spiking.")
)
VOLUME = Field("volume_ml", _("Volume"), "mL", help=_("Empty: the whole loop."))
PRESSURE = Field("pressure_kpa", _("Absolute pressure"), "kPa", help=_("Empty: ambient."))
SPLIT_RATIO = Field("split_ratio", _("Split ratio"), help=_("Empty: the method's."))
AMBIENT = (Field("pressure_kpa", _("Barometric pressure"), "kPa"), Field("temperature_c", _("Room temperature"), "°C"))


def intact(clause: str) -> ReceiptItem:
    return ReceiptItem(
        "intact", _("Closed, labelled and not leaking"), _("The container was damaged or leaking"), clause
    )


def bag(clause: str) -> Container:
    checklist = (
        intact(clause),
        ReceiptItem("inert_fittings", _("Fittings are inert"), _("The bag's fittings were not inert"), clause),
        ReceiptItem("protected", _("Kept from heat and light"), _("The bag was exposed to heat or light"), clause),
    )
    return Container("bag", _("Gas bag"), 24, clause, checklist=checklist)


def vessels(hours: float | None, clause: str) -> tuple[Container, Container]:
    """A passivated vessel and a lined cylinder."""
    inert = ReceiptItem("inert", _("Passivated or lined"), _("The vessel was neither passivated nor lined"), clause)
    checklist = (intact(clause), inert)
    return (
        Container("passivated", _("Passivated vessel"), hours, clause, checklist=checklist, reusable=True),
        Container("lined_cylinder", _("Lined cylinder"), hours, clause, checklist=checklist, reusable=True),
    )


def repeated(count: int, role: str, **keys: Any) -> list[dict[str, Any]]:
    return [{"role": role, **keys} for _ in range(count)]
