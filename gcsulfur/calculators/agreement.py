"""The comparison of two results, in a calculator's form."""

from typing import Annotated

from gcsulfur.calculators._contract import Calculation, CompoundName, Figure, Input, checked
from gcsulfur.precision import PRECISION_STATEMENTS, compare_results

_STATEMENTS = tuple((key, f"{table.title} ({table.unit})") for key, table in PRECISION_STATEMENTS.items())


@checked
def compare_two_results(
    *,
    statement: Annotated[str, Input("Method", choices=_STATEMENTS)],
    compound: CompoundName,
    first: Annotated[float, Input("First result, in the method's unit", maximum=1e6)],
    second: Annotated[float, Input("Second result, in the method's unit", maximum=1e6)],
) -> Calculation:
    """Two results against the method's r and R."""
    found = compare_results(statement=statement, compound=compound, first=first, second=second)
    figures = (
        ("difference", "Difference", found.difference),
        ("mean", "Mean", found.mean),
        ("repeatability", "Repeatability r (one laboratory)", found.repeatability.limit),
        ("reproducibility", "Reproducibility R (two laboratories)", found.reproducibility.limit),
    )
    return Calculation(
        tuple(Figure(key, label, value, found.unit) for key, label, value in figures if value is not None),
        (found.basis,),
        (found.repeatability.message, found.reproducibility.message),
    )
