from functools import cached_property
from typing import Literal, Self

from pydantic import Field, model_validator

from gcsulfur.compounds import COMPOUNDS, Catalogue, Compound
from gcsulfur.run._fields import Celsius, Flag, Identifier, Instant, Name, NotNegative, Positive, Record, Text
from gcsulfur.run._injections import Ambient, Injection
from gcsulfur.run._settings import ContainerKind, Settings
from gcsulfur.run._standards import Standard
from gcsulfur.words import marked as _


class AddedCompound(Record):
    code: Name
    name: Name
    formula: Name
    cas: Text = ""
    synonyms: tuple[Name, ...] = ()


class LinearityStudy(Record):
    at: Instant
    top_ppmv: dict[Name, Positive] = {}


class History(Record):
    """What the instrument's records said when the run was made."""

    linearity: LinearityStudy | None = None
    maintenance_at: Instant | None = None
    response_factors: dict[Name, Positive] = Field({}, description="Of the previous calibration")
    calibrated_at: Instant | None = Field(None, description="When the previous calibration was made")


class Sample(Record):
    id: Identifier | None = None
    container: ContainerKind | None = None
    collected_at: Instant | None = None
    received_at: Instant | None = None
    holding_hours: Positive | None = Field(None, description="What a stability study proved")
    refrigerated: Flag | None = None

    @model_validator(mode="after")
    def _received_after_collection(self) -> Self:
        if self.collected_at and self.received_at and self.received_at < self.collected_at:
            raise ValueError(_("received_at is before collected_at"))
        return self


class Vial(Record):
    """A headspace vial. The specimen is given by its mass, or by the vial's weights."""

    volume_ml: Positive | None = None
    specimen_g: Positive | None = None
    empty_g: Positive | None = None
    filled_g: Positive | None = None
    loop_ml: Positive | None = None
    oven_min: NotNegative | None = None
    oven_c: Celsius | None = None

    @model_validator(mode="after")
    def _weights_agree(self) -> Self:
        if self.empty_g is not None and self.filled_g is not None:
            if self.filled_g <= self.empty_g:
                raise ValueError(_("filled_g must be more than empty_g"))
            if self.specimen_g is not None and abs(self.filled_g - self.empty_g - self.specimen_g) > 0.0002:
                raise ValueError(_("specimen_g is not filled_g less empty_g"))
        return self

    @property
    def mass_g(self) -> float | None:
        if self.specimen_g is None and self.empty_g is not None and self.filled_g is not None:
            return self.filled_g - self.empty_g
        return self.specimen_g


class Run(Record):
    """Everything that a run's numbers depend on."""

    format: Literal["labsys-run/1"]
    method: Name
    settings: Settings = Field(default_factory=lambda: Settings.model_validate({}))
    ambient: Ambient = Field(default_factory=Ambient)
    compounds: tuple[AddedCompound, ...] = Field((), max_length=1000, description="The laboratory's own additions")
    retention_min: dict[Name, Positive] = Field({}, max_length=500)
    history: History = Field(default_factory=lambda: History.model_validate({}))
    standards: dict[Name, Standard] = Field({}, max_length=200)
    samples: dict[Name, Sample] = Field({}, max_length=2000)
    vials: dict[Name, Vial] = Field({}, max_length=2000)
    injections: tuple[Injection, ...] = Field(max_length=5000)

    @cached_property
    def catalogue(self) -> Catalogue:
        added = [Compound(c.code, c.name, c.formula, c.cas, c.synonyms) for c in self.compounds]
        return COMPOUNDS.with_added(added) if added else COMPOUNDS
