"""An analyst's corrections. Each names its peak by retention time."""

from functools import cache
from typing import Annotated, Literal

from pydantic import Field, StringConstraints, TypeAdapter, ValidationError

from gcsulfur.peaks._json import Number, StrictModel, refusal

_Name = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=100)]


class Move(StrictModel):
    """New limits, a new baseline, or both. A limit moved alone slides along the present baseline."""

    action: Literal["move"]
    rt_min: Number
    start_min: Number | None = None
    end_min: Number | None = None
    baseline_start: Number | None = None
    baseline_end: Number | None = None


class Split(StrictModel):
    """A drop line through the peak that spans this time."""

    action: Literal["split"]
    at_min: Number


class Merge(StrictModel):
    """Two neighbours become one peak."""

    action: Literal["merge"]
    rt_min: Number
    with_rt_min: Number


class Add(StrictModel):
    """A new peak. Its baseline meets the signal at both limits unless it is given."""

    action: Literal["add"]
    start_min: Number
    end_min: Number
    baseline_start: Number | None = None
    baseline_end: Number | None = None
    compound: _Name | None = None


class Remove(StrictModel):
    action: Literal["remove"]
    rt_min: Number


class Rename(StrictModel):
    """A name that wins over identification by time. With no compound, the name is taken off again."""

    action: Literal["rename"]
    rt_min: Number
    compound: _Name | None = None


Correction = Annotated[Move | Split | Merge | Add | Remove | Rename, Field(discriminator="action")]


@cache
def _reader() -> TypeAdapter[tuple[Correction, ...]]:
    return TypeAdapter(Annotated[tuple[Correction, ...], Field(max_length=500)])


def parse_corrections(data: object) -> tuple[Correction, ...]:
    """Read a JSON list of corrections; each has `to_json()` for the way back."""
    try:
        return _reader().validate_python(data)
    except ValidationError as error:
        raise refusal(error, "corrections") from None
