from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from gcsulfur.run._fields import (
    Celsius,
    Flag,
    Identifier,
    Instant,
    Name,
    NotNegative,
    Percent,
    Positive,
    Record,
    Text,
    did_you_mean,
)
from gcsulfur.units import BALANCE_GASES
from gcsulfur.words import marked as _

_GAS_SYNONYMS = {
    "n2": "nitrogen",
    "ar": "argon",
    "he": "helium",
    "ch4": "methane",
    "h2": "hydrogen",
    "propene": "propylene",
}


def _known_gas(gas: str | float) -> str | float:
    if not isinstance(gas, str):
        if not 2 <= gas <= 200:
            raise ValueError(_("a molar mass must be between 2 and 200 g/mol"))
        return gas
    name = _GAS_SYNONYMS.get(gas.casefold().strip(), gas.casefold().strip())
    if name not in BALANCE_GASES:
        raise ValueError(
            _("{gas!r} is not a known gas (give a mixture's molar mass)", gas=gas) + did_you_mean(gas, BALANCE_GASES)
        )
    return name


class Weighing(Record):
    at: Instant
    mass_g: Positive
    before_equilibrium: Flag = False


class Tube(Record):
    """A permeation tube. A certified rate is used where there is one; otherwise the weighings give it."""

    compound: Name
    id: Identifier | None = None
    rate_ng_min: Positive | None = None
    rate_uncertainty_pct: Percent | None = None
    weighings: tuple[Weighing, ...] = Field((), max_length=2000)
    full_g: Positive | None = None
    empty_g: NotNegative | None = None
    certified_c: Celsius | None = None
    temperature_coefficient_pct: Percent | None = Field(None, description="Change of the rate per °C")
    impurity_pct: Percent = 0.0

    @model_validator(mode="after")
    def _holds_liquid(self) -> Self:
        if self.full_g is not None and self.empty_g is not None and self.full_g <= self.empty_g:
            raise ValueError(_("full_g must be more than empty_g"))
        return self


class Permeation(Record):
    """Tubes in an oven, swept by a measured flow."""

    flow_ml_min: Positive
    flow_reference_c: Celsius = 25.0
    flow_uncertainty_pct: Percent | None = None
    oven_c: Celsius | None = None
    oven_uncertainty_c: NotNegative | None = None
    tubes: tuple[Tube, ...] = Field(min_length=1, max_length=50)


class Standard(Record):
    """A gas of stated composition, or a permeation generator. Uncertainties are expanded, k = 2."""

    id: Identifier | None = None
    unit: Literal["ppmv", "mg/kg", "ng S/mL"] = "ppmv"
    components: dict[Name, Positive] = {}
    balance_gas: Annotated[Name | Positive, AfterValidator(_known_gas)] = Field(
        "propylene", description="A gas by name, or a mixture by its molar mass"
    )
    permeation: Permeation | None = None
    expires_at: Instant | None = None
    uncertainty_pct: Percent | None = None
    component_uncertainty_pct: dict[Name, Percent] = {}
    blend: Flag = Field(False, description="Made in the laboratory, and so to be assayed before use")
    assayed_at: Instant | None = None
    cylinder_number: Text = ""
    batch: Text = ""

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        if bool(self.components) == bool(self.permeation):
            raise ValueError(_("needs either components or permeation, and not both"))
        return self
