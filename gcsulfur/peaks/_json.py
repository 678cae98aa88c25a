"""Strict reading of the JSON that people write: settings and corrections."""

from difflib import get_close_matches
from typing import Annotated, Any, Self

from pydantic import BaseModel, ConfigDict, Field, ValidationError, model_validator

from gcsulfur.errors import InputError
from gcsulfur.words import marked as _

Number = Annotated[float, Field(strict=True, allow_inf_nan=False)]


class StrictModel(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _suggest_for_unknown_key(cls, data: Any) -> Any:
        for key in data if isinstance(data, dict) else ():
            if key not in cls.model_fields:
                nearest = get_close_matches(str(key), cls.model_fields, n=1)
                hints = [_("did you mean {word!r}?", word=word) for word in nearest]
                raise ValueError("; ".join([_("unknown key {key!r}", key=key), *hints]))
        return data

    def to_json(self) -> dict[str, Any]:
        return self.model_dump(mode="json", exclude_none=True)

    @classmethod
    def _parse(cls, data: object, subject: str) -> Self:
        try:
            return cls.model_validate(data)
        except ValidationError as error:
            raise refusal(error, subject) from None


def refusal(error: ValidationError, subject: str) -> InputError:
    first = error.errors()[0]
    place = ", ".join(
        [subject, *(_("item {number:d}", number=part + 1) if isinstance(part, int) else part for part in first["loc"])]
    )
    return InputError(f"{place}: {first['msg'].removeprefix('Value error, ')}")
