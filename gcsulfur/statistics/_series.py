import math
from collections.abc import Iterable

from gcsulfur.errors import InputError
from gcsulfur.words import marked as _


def finite_series(values: Iterable[float], name: str) -> list[float]:
    series = [float(value) for value in values]
    for position, value in enumerate(series, start=1):
        if not math.isfinite(value):
            raise InputError(
                _(
                    "{name}: value {position} is {value}, not a finite number.",
                    name=name,
                    position=position,
                    value=value,
                )
            )
    return series
