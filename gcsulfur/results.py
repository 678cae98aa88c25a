"""The result of an evaluation, key by key. It is plain JSON: numbers unrounded and finite, times in ISO 8601.

An injection is named by its position in the run's `injections`, a peak by its position in that injection's `peaks`.
"""

from typing import Literal, NotRequired, TypedDict

from gcsulfur.words import marked as _

Verdict = Literal["pass", "fail"]
Status = Literal["pass", "warn", "fail", "skipped"]

FLAGS = {
    "not_detected": _("Not detected"),
    "below_limit": _("Detected below the reporting limit"),
    "above_detection_limit": _("Between the detection limit and the reporting limit"),
    "estimated": _("Estimated with another compound's response"),
    "tentative": _("Named by its retention time alone, with no standard"),
    "over_range": _("Above the calibrated range"),
    "incomplete": _("From a trace that was cut short, so it may be too low"),
    "outside_scope": _("Outside the range that the method covers"),
    "diluted": _("From a diluted, split or smaller injection"),
    "in_blank": _("Also found in the blank"),
    "holding_time_exceeded": _("Analysed after the holding time"),
    "manually_integrated": _("Integrated by hand"),
    "no_result": _("No result could be computed"),
}


class Reference(TypedDict, total=False):
    """What a step of working rests on: an injection or its peak, a compound's calibration, or a standard."""

    injection: int
    injection_id: str | int | None
    peak: int
    calibration: str
    standard: str


class Step(TypedDict):
    title: str
    formula: str
    numbers: str  # the formula with the numbers put in
    value: float | None
    unit: str
    clause: str
    references: list[Reference]


class Check(TypedDict):
    rule: str
    title: str
    status: Status
    scope: Literal["run", "sample"]  # whose it is: a spike names its sample, but is the run's
    value: float | None
    limit: float | list[float] | None
    limit_text: str  # "90 to 110 %"
    unit: str
    clause: str
    message: str
    working: list[Step]
    sample: NotRequired[str]
    standard: NotRequired[str]
    compound: NotRequired[str]  # a code, "total" or "unknown"
    analysis: NotRequired[int]
    vial: NotRequired[str]
    injection: NotRequired[int]
    recovery_pct: NotRequired[float]  # of a check standard: 100 − its deviation


class Term(TypedDict):
    name: str
    standard_uncertainty: float  # in the result's unit
    relative_pct: float
    share_pct: float  # of the combined variance
    degrees_of_freedom: int | None  # None where it was stated, not measured
    basis: str


class Budget(TypedDict):
    """While `missing` names anything, the uncertainty covers the other terms only and is too small."""

    terms: list[Term]
    missing: list[str]
    standard_uncertainty: float | None
    degrees_of_freedom: float | None
    coverage_factor: float | None
    expanded_uncertainty: float | None


class Component(TypedDict):
    name: str
    value: float | None  # also given below the reporting limit; None when not detected or not computable
    unit: str
    ppmv: float | None  # of the compound itself, the start of any conversion; None for a liquid
    sulfur_ppmv: float | None
    mg_m3: float | None
    pg_s: float | None
    expanded_uncertainty: float | None
    reporting_limit: float | None  # these three in `unit`
    detection_limit: float | None
    flags: list[str]
    rt_min: float | None
    borrowed_from: str | None
    relative_amount: float
    injections: list[int]
    analysed_at: str | None
    uncertainty: Budget | None
    working: list[Step]


class TotalSulfur(TypedDict):
    """As sulfur. The figures are None when nothing was detected, and for a liquid."""

    ppmv: float | None
    mg_m3: float | None
    pg: float | None
    gr_100scf: float | None
    unknown_ppmv: float | None
    expanded_uncertainty: float | None  # ppmv
    reporting_limit: float | None  # ppmv
    flags: list[str]
    uncertainty: Budget | None
    working: list[Step]


class Analysis(TypedDict):
    """One of the two analyses that certify a cylinder. Concentrations are ppmv as H2S."""

    analysis: int
    analysed_at: str | None
    components: dict[str, float | None]
    total_ppmv: float | None
    unknown_ppmv: float | None
    reference: str | None  # the standard's name
    reference_ppmv: float | None
    reference_cylinder_number: str
    reference_batch: str
    response_factor: float | None


class SampleResult(TypedDict):
    id: str | int | None
    verdict: Verdict
    analysed_at: str | None  # its last injection used, where the holding clock stops
    injections: list[int]
    components: dict[str, Component]  # in order of retention
    unknowns: list[Component]
    total_sulfur: TotalSulfur
    analyses: NotRequired[list[Analysis]]


class CalibrationPoint(TypedDict):
    injection: int
    peak: int | None
    level: int | None  # position in `levels`
    amount: float | None  # in the calibration's `amount_unit`
    response: float | None
    used: bool
    note: str  # why it is not used
    x: float | None  # in the model's own axes
    y: float | None
    residual: float | None  # y less the curve's
    error_pct: float | None  # of the amount read back from the curve


class Level(TypedDict):
    standard: str
    relative_amount: float
    ppmv: float  # effective, of the compound
    amount: float
    mean_response: float
    error_pct: float


class Calibration(TypedDict):
    model: str
    response_factor: float  # the method's F; at the top level where the model is not linear
    response_factor_unit: str
    sulfur_ppmv_per_area: float | None  # F per sulfur atom
    against_reference_pct: float | None  # of F per sulfur atom; 0 for the reference compound itself
    pg_s_per_area: float | None
    exponent: NotRequired[float]
    coefficient: NotRequired[float]
    slope: NotRequired[float]
    intercept: NotRequired[float]
    r: NotRequired[float | None]
    equation: str
    rt_min: float | None
    top_ppmv: float | None  # the range in force, of the compound
    amount_unit: str
    x_label: str
    y_label: str
    levels: list[Level]
    points: list[CalibrationPoint]
    curve: list[list[float]]  # [x, y] corners, to be joined by straight lines
    calibrated_at: str
    working: list[Step]


class IdentifiedPeak(TypedDict):
    rt_min: float | None
    area: float | None
    height: float | None
    compound: str | None  # None for an unknown; "methane" for the marker
    used: bool


class InjectionResult(TypedDict):
    id: str | int | None
    role: str
    at: str
    relative_amount: float
    used: bool
    note: str  # why it is not used
    peaks: list[IdentifiedPeak]


class SpikeRecovery(TypedDict):
    injection: int
    sample: str
    standard: str
    compound: str  # or "total"
    measured_ppmv: float
    theoretical_ppmv: float
    recovery_pct: float
    judged: bool


class Reading(TypedDict):
    """A compound in a blank, spike or check standard: on the column, in the method's unit."""

    injection: int
    compound: str  # or "total", as sulfur
    value: float | None  # None when not detected
    expected: float | None  # None for a blank
    reporting_limit: float


class VialResult(TypedDict):
    role: str
    sample: str | None
    standard: str | None
    injections: list[int]
    readings: list[float | None]
    points: list[list[float]]  # [extraction, ln A]
    slope: float | None
    intercept: float | None
    r_squared: float | None
    total_area: float | None
    h2s_ug: float | None
    specimen_g: float | None
    value: float | None  # µg/g


class Linearity(TypedDict):
    """In the form that a later run's `history.linearity` takes."""

    at: str
    top_ppmv: dict[str, float]


class Modification(TypedDict):
    """A rule or setting that is looser than the standard's."""

    key: str
    title: str
    standard: str
    used: str
    clause: str
    message: str


class Result(TypedDict):
    format: str
    algorithm: str
    method: str
    verdict: Verdict
    unit: str
    basis: str  # "as the compound" or "as H2S"
    reference_c: float
    loop_ml: float
    significant_figures: int
    standards: dict[str, dict[str, float]]  # ppmv
    retention_min: dict[str, float]  # the day's times
    calibration: dict[str, Calibration]
    calibration_verdict: Verdict  # by the checks of the calibration and its standards alone
    linearity: Linearity | None  # what this run established
    samples: dict[str, SampleResult]
    injections: list[InjectionResult]
    spikes: list[SpikeRecovery]
    readings: list[Reading]
    vials: dict[str, VialResult]
    checks: list[Check]
    modifications: list[Modification]
