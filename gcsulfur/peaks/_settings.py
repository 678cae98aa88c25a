"""What a method version may tell the integrator. The defaults need no knowledge of the instrument."""

from typing import Literal, Self

from pydantic import Field, model_validator

from gcsulfur.peaks._json import Number, StrictModel
from gcsulfur.words import marked as _


class TimedEvent(StrictModel):
    """`off` and `skim` last from start_min to end_min (or the trace's end); `split` drops a line at start_min."""

    action: Literal["off", "split", "skim"]
    start_min: Number
    end_min: Number | None = None

    @model_validator(mode="after")
    def _check_times(self) -> Self:
        if self.end_min is not None and self.action == "split":
            raise ValueError(_("a split happens at start_min and takes no end_min"))
        if self.end_min is not None and self.end_min <= self.start_min:
            raise ValueError(_("end_min must be later than start_min"))
        return self

    def covers(self, time_min: float) -> bool:
        return self.start_min <= time_min and (self.end_min is None or time_min <= self.end_min)


class IntegrationSettings(StrictModel):
    detection_threshold: Number = Field(
        default=6.0, ge=3, le=1e6, description="Standard deviations of the noise, at its own width, that make a peak"
    )
    min_height: Number = Field(default=0.0, ge=0, description="Lower peaks are left out, in signal units")
    min_area: Number = Field(default=0.0, ge=0, description="Smaller peaks are left out, in signal × seconds")
    min_width_min: Number = Field(default=0.0, ge=0, description="Narrower peaks are left out, at half height")
    max_width_min: Number | None = Field(default=None, gt=0, description="Wider humps are baseline, at half height")
    remove_spikes: bool = Field(default=True, strict=True, description="Bridge jumps of up to three points")
    events: tuple[TimedEvent, ...] = Field(default=(), max_length=200)

    @model_validator(mode="after")
    def _check_widths(self) -> Self:
        if self.max_width_min is not None and self.max_width_min <= self.min_width_min:
            raise ValueError(_("max_width_min must be greater than min_width_min"))
        return self

    @classmethod
    def from_json(cls, data: object) -> Self:
        return cls._parse(data, _("integration settings"))
