"""The comparison of two results, in a calculator's form."""

from typing import Annotated

from gcsulfur.calculators._contract import Calculation, CompoundName, Figure, Input, checked, compound_of, shown
from gcsulfur.precision import PRECISION_STATEMENTS, compare_results
from gcsulfur.words import marked as _

_STATEMENTS = tuple((key, f"{table.title} ({table.unit})") for key, table in PRECISION_STATEMENTS.items())


@checked
def compare_two_results(
    *,
    statement: Annotated[str, Input(_("Method"), choices=_STATEMENTS)],
    compound: CompoundName,
    first: Annotated[float, Input(_("First result, in the method's unit"), maximum=1e6)],
    second: Annotated[float, Input(_("Second result, in the method's unit"), maximum=1e6)],
) -> Calculation:
    """Whether a pair differs by more than repeatability or reproducibility allows."""
    found = compare_results(statement=statement, compound=compound_of(compound).code, first=first, second=second)
    figures = (
        ("difference", _("Difference"), found.difference),
        ("mean", _("Mean"), found.mean),
        ("repeatability", _("Repeatability r (one laboratory)"), found.repeatability.limit),
        ("reproducibility", _("Reproducibility R (two laboratories)"), found.reproducibility.limit),
    )
    working = [
        _(
            "Difference = |{first} − {second}| = {difference} {unit}",
            first=shown(first),
            second=shown(second),
            difference=shown(found.difference),
            unit=found.unit,
        ),
        _(
            "Mean = ({first} + {second}) / 2 = {mean} {unit}",
            first=shown(first),
            second=shown(second),
            mean=shown(found.mean),
            unit=found.unit,
        ),
        found.basis,
    ]
    if PRECISION_STATEMENTS[statement].square_root:
        for symbol, limit in (("r", found.repeatability.limit), ("R", found.reproducibility.limit)):
            if limit is not None:
                coefficient = shown(limit / found.mean**0.5)
                working.append(f"{symbol} = {coefficient} × √{shown(found.mean)} = {shown(limit)} {found.unit}")
    return Calculation(
        tuple(Figure(key, label, value, found.unit) for key, label, value in figures if value is not None),
        tuple(working),
        (found.repeatability.message, found.reproducibility.message),
    )
