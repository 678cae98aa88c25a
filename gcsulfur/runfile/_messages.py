"""Refusals that name the place and the cause."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from gcsulfur.errors import InputError
from gcsulfur.words import marked as _

_Record = TypeVar("_Record", bound=BaseModel)
_ITEMS = {
    "injections": _("injection {number:d}"),
    "peaks": _("peak {number:d}"),
    "tubes": _("tube {number:d}"),
    "weighings": _("weighing {number:d}"),
    "corrections": _("correction {number:d}"),
}
_CAUSES = {
    "missing": _("is missing"),
    "float_type": _("must be a number"),
    "int_type": _("must be a whole number"),
    "bool_type": _("must be true or false"),
    "string_type": _("must be text"),
    "string_too_short": _("must not be empty"),
    "finite_number": _("must be a finite number"),
    "dict_type": _("must be an object of keys and values"),
    "model_type": _("must be an object of keys and values"),
    "tuple_type": _("must be a list"),
    "too_long": _("may hold at most {max_length} items"),
    "too_short": _("must hold at least {min_length}"),
    "greater_than": _("must be above {gt:g}"),
    "greater_than_equal": _("must be at least {ge:g}"),
    "less_than_equal": _("must be at most {le:g}"),
    "literal_error": _("must be {expected}"),
}
# What pydantic adds to a place to say which member of a union, or that a key, was meant.
_NOT_PLACES = ("constrained-", "function-", "tuple[", "[key]")


@contextmanager
def at(place: str) -> Iterator[None]:
    """Put a place before any refusal raised inside."""
    try:
        yield
    except InputError as error:
        if type(error) is not InputError:
            error.args = (f"{place}: {error}",)
            raise
        raise InputError(f"{place}: {error}") from None


def validated(record: type[_Record], data: Any) -> _Record:
    try:
        return record.model_validate(data)
    except ValidationError as error:
        errors = error.errors()
        # Of a union's complaints, one about the value says more than one about its type.
        alike = [other for other in errors if _place(other["loc"]) == _place(errors[0]["loc"])]
        first = next((other for other in alike if not other["type"].endswith("_type")), alike[0])
        cause = first["msg"].removeprefix("Value error, ")
        if first["type"] in _CAUSES:
            cause = _CAUSES[first["type"]].format(**first.get("ctx", {}))
            if isinstance(first["input"], str | int | float) and first["type"] != "string_too_short":
                cause = _("{CAUSE}, not {GIVEN}", CAUSE=cause, GIVEN=_brief(first["input"]))
        raise InputError(": ".join(filter(None, (_place(first["loc"]), cause)))) from None


def _brief(value: str | float) -> str:
    return _("so large a number") if isinstance(value, int) and abs(value) > 1e30 else repr(value)[:60]


def _place(location: Sequence[str | int]) -> str:
    parts: list[str] = []
    for part in location:
        if isinstance(part, int):
            owner = parts.pop() if parts else "item"
            parts.append(_ITEMS.get(owner, _("{key} item {number:d}")).format(key=owner, number=part + 1))
        elif not part.startswith(_NOT_PLACES) and part not in ("int", "float", "str"):
            parts.append(part)
    return ", ".join(parts)
