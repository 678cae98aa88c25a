"""What every calculator takes and returns. An argument's annotation describes it once, for forms and for checking."""

import inspect
import math
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cache, wraps
from typing import Annotated, ParamSpec, get_type_hints

from gcsulfur.compounds import COMPOUNDS, Catalogue, Compound
from gcsulfur.errors import InputError
from gcsulfur.rounding import format_significant, round_significant
from gcsulfur.words import marked as _

_Arguments = ParamSpec("_Arguments")
_MAYBE_THOUSANDS = re.compile(r"[+-]?[1-9][0-9]{0,2},[0-9]{3}")


@dataclass(frozen=True)
class Figure:
    key: str
    label: str
    value: float
    unit: str

    @property
    def text(self) -> str:
        return f"{format_significant(self.value)} {self.unit}".rstrip()


@dataclass(frozen=True)
class Calculation:
    """`figures` begins with the answer; `working` has the formulas with the numbers put in; `notes` are advice."""

    figures: tuple[Figure, ...]
    working: tuple[str, ...]
    notes: tuple[str, ...] = ()

    def value(self, key: str) -> float:
        return {figure.key: figure.value for figure in self.figures}[key]


@dataclass(frozen=True)
class Input:
    """A number between `minimum` and `maximum`, or, where there are `choices` (value, label), one of those."""

    label: str
    unit: str = ""
    choices: tuple[tuple[str, str], ...] = ()
    minimum: float = 1e-9
    maximum: float = 1e9
    key: str = ""
    default: float | str | None = None
    required: bool = True

    @property
    def is_compound(self) -> bool:
        """Its `choices` are then the built-in compounds, and a catalogue may hold more."""
        return self.choices == COMPOUND_CHOICES

    def parse(self, given: object, catalogue: Catalogue = COMPOUNDS) -> float | str | Compound:
        """The value of what a program passed or a person typed."""
        if self.is_compound:
            return given if isinstance(given, Compound) else catalogue[str(given).strip()]
        return self._choice(str(given).strip()) if self.choices else self._number(given)

    def _choice(self, text: str) -> str:
        for value, _label in self.choices:
            if value.casefold().replace("³", "3") == text.casefold().replace("³", "3"):
                return value
        raise InputError(
            _(
                "{LABEL}: {text!r} is not one of {choices}.",
                LABEL=self.label,
                text=text,
                choices=", ".join((value for value, _ in self.choices)),
            )
        )

    def _number(self, given: object) -> float:
        text = str(given).strip()
        if _MAYBE_THOUSANDS.fullmatch(text):
            raise InputError(
                _(
                    "{LABEL}: {text} can be read two ways. Use a decimal point, or leave the comma out.",
                    LABEL=self.label,
                    text=text,
                )
            )
        try:
            number = float(text.replace(",", "."))
        except ValueError:
            number = math.nan
        if not math.isfinite(number):
            raise InputError(_("{LABEL}: {text!r} is not a number.", LABEL=self.label, text=text[:40]))
        if number <= 0 < self.minimum:
            raise InputError(_("{LABEL} must be above zero.", LABEL=self.label))
        if not self.minimum <= number <= self.maximum:
            highest = f"{self.maximum:g} {self.unit}".strip()
            raise InputError(
                _(
                    "{LABEL} must be from {minimum:g} to {HIGHEST}.",
                    LABEL=self.label,
                    minimum=self.minimum,
                    HIGHEST=highest,
                )
            )
        return number


@dataclass(frozen=True)
class Calculator:
    key: str
    title: str
    summary: str
    source: str
    function: Callable[..., Calculation]

    @property
    def inputs(self) -> tuple[Input, ...]:
        return _inputs_of(self.function)

    def run(self, values: Mapping[str, object], catalogue: Catalogue = COMPOUNDS) -> Calculation:
        """Calculate from a form or a JSON object. An empty value takes its default; an unknown key is refused."""
        keys = [field.key for field in self.inputs]
        if unknown := [key for key in values if key not in keys]:
            raise InputError(
                _(
                    "{key!r} is not an input of this calculator, which takes {keys}.",
                    key=unknown[0],
                    keys=", ".join(keys),
                )
            )
        given = {key: value for key, value in values.items() if value is not None and str(value).strip()}
        if missing := [field.label for field in self.inputs if field.required and field.key not in given]:
            raise InputError(_("Fill in: {MISSING}.", MISSING="; ".join(missing)))
        compounds = {f.key: f.parse(given[f.key], catalogue) for f in self.inputs if f.is_compound and f.key in given}
        return self.function(**{**given, **compounds})


COMPOUND_CHOICES = tuple((compound.code, f"{compound.name} ({compound.code})") for compound in COMPOUNDS)
CompoundName = Annotated[str | Compound, Input(_("Compound"), choices=COMPOUND_CHOICES)]
AmbientC = Annotated[float, Input(_("Room temperature"), "°C", minimum=-20, maximum=60)]
AmbientKpa = Annotated[float, Input(_("Room pressure, absolute"), "kPa", minimum=50, maximum=120)]
PurityPct = Annotated[float, Input(_("Purity"), "%", minimum=1, maximum=100)]


def checked(function: Callable[_Arguments, Calculation]) -> Callable[_Arguments, Calculation]:
    """Hold each argument to the `Input` in its annotation."""

    @wraps(function)
    def wrapper(*args: _Arguments.args, **kwargs: _Arguments.kwargs) -> Calculation:
        for field in _inputs_of(function):
            if field.key in kwargs and not (kwargs[field.key] is None and field.default is None and not field.required):
                kwargs[field.key] = field.parse(kwargs[field.key])
        return function(*args, **kwargs)

    return wrapper


def compound_of(name: str | Compound) -> Compound:
    return name if isinstance(name, Compound) else COMPOUNDS[name]


def shown(value: float) -> str:
    """A number in the working, with enough figures to redo the sum."""
    return format(round_significant(value, 6).normalize(), "f")


@cache
def _inputs_of(function: Callable[..., Calculation]) -> tuple[Input, ...]:
    hints = get_type_hints(function, include_extras=True)
    fields = []
    for name, parameter in inspect.signature(function).parameters.items():
        required = parameter.default is parameter.empty
        default = None if required else parameter.default
        fields.append(replace(hints[name].__metadata__[0], key=name, default=default, required=required))
    return tuple(fields)
