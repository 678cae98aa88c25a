from typing import Annotated, Literal

from pydantic import Field

from gcsulfur.peaks import IntegrationSettings
from gcsulfur.run._fields import Flag, Name, Number, Percent, Positive, Record, number

Severity = Literal["required", "advisory", "off"]
Model = Literal["linear", "segments", "power", "sqrt"]
ContainerKind = Literal["bag", "passivated", "lined_cylinder", "bottle"]
Areas = Literal["own", "vendor"]
Limit = Number | tuple[Number, Number]
Influence = Literal[
    "dilution", "pressure", "volume", "split_ratio", "borrowed_response", "vial_volume", "specimen_mass", "ambient"
]


class Settings(Record):
    """A method's settings. What is left out takes that method's default."""

    response: Model = "linear"
    exponent: Annotated[float, number(ge=0.2, le=5)] | None = None
    use_height: Flag = False
    areas: Areas = "own"
    integration: IntegrationSettings | None = None
    reference_c: Annotated[float, number(ge=-50, le=100)] = 25.0
    loop_ml: Positive = 1.0
    split_ratio: Annotated[float, number(ge=1, le=1e5)] = 1.0
    standard_window_pct: Annotated[float, number(gt=0, le=50)] = 5.0
    window_min: Annotated[float, number(gt=0, le=5)] = 0.05
    retention_reference: Name | None = None
    borrow_from: Name | None = None
    reporting_limit: Positive | None = Field(None, description="In pg S for gases, else in the method's unit")
    reporting_limits: dict[Name, Positive] = Field({}, description="By compound, in the method's unit")
    detection_limits: dict[Name, Positive] = Field({}, description="By compound, in the method's unit")
    significant_figures: Annotated[int, Field(strict=True, ge=1, le=6)] = 3
    holding_hours: dict[ContainerKind, Positive] = {}
    detector: Literal["SCD", "FPD", "PFPD", "lead_acetate"] | None = None
    pfpd_column: Literal["1", "2"] | None = None
    carrier_gas: Literal["helium", "hydrogen", "nitrogen"] | None = None
    carrier_flow_ml_min: Positive | None = None
    oven_tolerance_c: Positive = 0.5
    uncertainty_pct: dict[Influence, Percent] = Field({}, description="Relative and expanded, k = 2")
    rules: dict[Name, Severity] = {}
    limits: dict[Name, Limit] = Field({}, description="By rule: a number, or [low, high]")
