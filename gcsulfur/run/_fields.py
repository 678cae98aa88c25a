"""The kinds of value that a run description holds. Their bounds lie far beyond any real use."""

from collections.abc import Iterable
from datetime import datetime, timezone
from difflib import get_close_matches
from typing import Annotated, Any

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, model_validator

from gcsulfur.words import marked as _


def did_you_mean(word: object, known: Iterable[str]) -> str:
    names = {name.casefold(): name for name in known}
    nearest = get_close_matches(str(word).casefold(), names, n=1)
    return "; " + _("did you mean {word!r}?", word=names[nearest[0]]) if nearest else ""


class Record(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True, use_attribute_docstrings=False)

    @model_validator(mode="before")
    @classmethod
    def _refuse_unknown_keys(cls, data: Any) -> Any:
        if not isinstance(data, dict):
            return data
        known = cls.model_fields
        for key in data:
            if key not in known:
                raise ValueError(_("unknown key {key!r}", key=key) + did_you_mean(key, known))
        return {key: value for key, value in data.items() if value is not None}


def _instant(value: object) -> datetime:
    example = "2026-03-02T08:20:00+01:00"
    try:
        moment = value if isinstance(value, datetime) else datetime.fromisoformat(value)  # type: ignore[arg-type]
    except (TypeError, ValueError):
        raise ValueError(_("must be a time such as {example}", example=example)) from None
    offset = moment.utcoffset()
    if offset is None:
        raise ValueError(_("needs its offset from UTC, as in {example}", example=example))
    if not 1900 <= moment.year <= 2999:
        raise ValueError(_("must be between the years 1900 and 2999"))
    # Python subtracts two times of one named zone by the wall clock; with fixed offsets it gives elapsed time.
    return moment.replace(tzinfo=timezone(offset))


def _not_vanishing(value: float) -> float:
    if 0 < value < 1e-20:
        raise ValueError(_("is too small to be a measurement"))
    return value


def number(**bounds: Any) -> Any:
    return Field(strict=True, allow_inf_nan=False, **bounds)


Instant = Annotated[datetime, BeforeValidator(_instant)]
Name = Annotated[str, Field(strict=True, min_length=1, max_length=200)]
Text = Annotated[str, Field(strict=True, max_length=5000)]
Flag = Annotated[bool, Field(strict=True)]
Number = Annotated[float, number(ge=-1e20, le=1e20)]
Positive = Annotated[float, number(gt=0, le=1e20), AfterValidator(_not_vanishing)]
NotNegative = Annotated[float, number(ge=0, le=1e20), AfterValidator(_not_vanishing)]
Percent = Annotated[float, number(ge=0, le=100)]
Celsius = Annotated[float, number(ge=-100, le=500)]
Identifier = Annotated[int, Field(strict=True)] | Name
