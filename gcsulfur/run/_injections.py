from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, Field

from gcsulfur.peaks import Correction, IntegrationSettings
from gcsulfur.run._fields import Flag, Identifier, Instant, Name, NotNegative, Number, Positive, Record, Text, number
from gcsulfur.run._settings import Areas
from gcsulfur.words import marked as _

Role = Literal["blank", "calibration", "sample", "spike", "check"]


def _absolute(pressure_kpa: object) -> object:
    if isinstance(pressure_kpa, int | float) and pressure_kpa <= 0:
        raise ValueError(_("must be an absolute pressure, above zero; add the ambient pressure to a gauge reading"))
    return pressure_kpa


def _barometric(pressure_kpa: float) -> float:
    if not 50 <= pressure_kpa <= 120:
        raise ValueError(_("must be the barometer's absolute reading, 50 to 120 kPa"))
    return pressure_kpa


class Ambient(Record):
    pressure_kpa: Annotated[Number, AfterValidator(_barometric)] = 101.325
    temperature_c: Annotated[float, number(ge=-40, le=60)] = 25.0


class InjectionPeak(Record):
    """A row of a peak table. The facts of shape are there when it was integrated from a trace."""

    rt_min: NotNegative | None = None
    area: Positive | None = None
    height: Positive | None = None
    compound: Name | None = Field(default=None, description="Wins over identification by time; may be `unknown`")
    label: Text | None = Field(default=None, description="The vendor's name for it, which wins if it names a compound")
    start_min: Number | None = None
    end_min: Number | None = None
    baseline_start: Number | None = None
    baseline_end: Number | None = None
    width_min: Number | None = None
    signal_to_noise: Annotated[float, number()] | None = None
    tailing: Number | None = None
    resolution: Number | None = None
    valley_after: Number | None = None
    flags: tuple[Name, ...] = ()


_Peaks = Annotated[tuple[InjectionPeak, ...], Field(max_length=2000)]


def injection_label(number: int, run: str = "") -> str:
    """What messages call an injection. `run` is for one that was borrowed from another."""
    return (
        _("injection {number:d} of {run}", number=number, run=run) if run else _("injection {number:d}", number=number)
    )


class Injection(Record):
    role: Role
    id: Identifier | None = Field(None, description="Echoed in the result")
    label: Name | None = Field(None, description="What messages call it, in place of its position")
    sample: Name | None = None
    standard: Name | None = None
    at: Instant | None = Field(None, description="May be left to the file")
    excluded: Annotated[Text, Field(min_length=1)] | None = Field(None, description="Why it is used for nothing")
    dilution: Annotated[float, number(ge=1, le=1e9)] = Field(1.0, description="10 for one part in ten")
    volume_ml: Positive | None = None
    pressure_kpa: Annotated[Positive, BeforeValidator(_absolute)] | None = None
    split_ratio: Annotated[float, number(ge=1, le=1e5)] | None = None
    ambient: Ambient | None = Field(None, description="Where it differed from the run's")
    sample_ml: Positive | None = None
    standard_ml: Positive | None = None
    vial: Name | None = None
    analysis: Annotated[int, Field(strict=True, ge=1, le=2)] | None = None

    peaks: _Peaks | None = None
    reading: NotNegative | None = Field(None, description="An H2S analyser's reading, in place of peaks")
    signal_unit: Text = ""
    areas: Areas | None = None
    noise: NotNegative | None = Field(None, description="Present when there was a trace")
    searched_min: Annotated[tuple[tuple[Number, Number], ...], Field(max_length=500)] | None = Field(
        None, description="From and to: the stretches of the trace in which a peak would have been found"
    )
    warnings: tuple[Text, ...] = Field((), max_length=20, description="The integrator's, on the trace as a whole")
    manual: Flag = Field(False, description="An analyst corrected the integration")
    trace_peaks: _Peaks | None = Field(None, description="The trace's own peaks, where `peaks` are the vendor's")
    hydrocarbon_peaks: _Peaks | None = None

    file: Annotated[str, Field(strict=True, min_length=1, max_length=1000)] | None = None
    file_index: Annotated[int, Field(strict=True, ge=0)] | None = Field(None, description="Counted from 0")
    channel: Name | None = None
    hydrocarbon_channel: Name | None = None
    read_options: dict[str, Any] = {}
    integration: IntegrationSettings | None = None
    corrections: tuple[Correction, ...] = Field((), max_length=500)

    def called(self, position: int) -> str:
        """Its name in a message, given its position in the run, from 0."""
        return self.label or injection_label(position + 1)
