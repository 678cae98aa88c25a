"""The standards' repeatability r and reproducibility R, and whether two results agree within them."""

import math
from dataclasses import dataclass

from gcsulfur.compounds import COMPOUNDS
from gcsulfur.errors import InputError
from gcsulfur.rounding import format_significant, to_decimal
from gcsulfur.words import marked as _

# Beyond this factor from the levels studied, a limit is called a rough guide.
_NEAR_FACTOR = 2


@dataclass(frozen=True)
class Material:
    """A row of a precision table."""

    compound: str
    level: float
    repeatability: float
    reproducibility: float | None = None


@dataclass(frozen=True)
class PrecisionStatement:
    """With `square_root`, a row's limits scale with √(mean / level); otherwise the nearest row holds as printed."""

    key: str
    method: str
    title: str
    clause: str
    unit: str
    materials: tuple[Material, ...]
    square_root: bool = False
    nearest_by_ratio: bool = False
    studied_range: tuple[float, float] | None = None

    @property
    def compounds(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(material.compound for material in self.materials))


@dataclass(frozen=True)
class Agreement:
    """`limit` and `agrees` are None where the standard gives no figure."""

    limit: float | None
    agrees: bool | None
    message: str


@dataclass(frozen=True)
class PrecisionComparison:
    mean: float
    difference: float
    unit: str
    repeatability: Agreement
    reproducibility: Agreement
    basis: str


# fmt: off
_STATEMENTS = (
    PrecisionStatement("D5504", "D5504", _("D5504, chemiluminescence"), _("D5504 12.1, Tables 5 to 7"), "ppmv", (
        Material("H2S", 1.79, 0.27, 1.67), Material("H2S", 10.79, 0.56, 10.59), Material("H2S", 21.0, 1.39, 9.76),
        Material("COS", 2.36, 0.16, 0.85), Material("COS", 11.37, 0.60, 4.97), Material("COS", 26.88, 1.97, 10.46),
        Material("MeSH", 1.48, 0.29, 0.89), Material("MeSH", 9.17, 0.52, 5.81), Material("MeSH", 20.37, 1.98, 6.73),
    )),
    PrecisionStatement("D6228-FPD", "D6228", "D6228, FPD", "D6228 12.1.1", "ppmv", (
        Material("COS", 2.07, 0.06), Material("DMS", 3.63, 0.12), Material("nPrSH", 3.72, 0.12),
        Material("DMDS", 2.00, 0.06), Material("THT", 6.44, 0.16),
    )),
    PrecisionStatement("D6228-PFPD-1", "D6228", _("D6228, PFPD, column 1 (GS-GasPro)"), _("D6228 12.1.2, Table 6"),
                       "ppmv", (
        Material("COS", 4.16, 0.05), Material("H2S", 3.59, 0.10), Material("DMS", 3.63, 0.09),
        Material("nPrSH", 3.22, 0.05), Material("THT", 3.01, 0.10),
    )),
    PrecisionStatement("D6228-PFPD-2", "D6228", _("D6228, PFPD, column 2 (low sulfur)"), _("D6228 12.1.2, Table 6"),
                       "ppmv", (
        Material("COS", 5.37, 0.11), Material("H2S", 4.64, 0.11), Material("DMS", 5.14, 0.10),
        Material("nPrSH", 3.86, 0.07), Material("THT", 6.13, 0.09),
    )),
    PrecisionStatement("D5303", "D5303", _("D5303, COS in propylene"), "D5303 14.1", "mg/kg", (
        Material("COS", 1.0, 0.15, 1.0),
    ), square_root=True, studied_range=(0.5, 4.0)),
    PrecisionStatement("D6021-lead-acetate", "D6021", _("D6021, lead-acetate detector"), "D6021 13.1", "µg/g", (
        Material("H2S", 0.022, 0.004), Material("H2S", 0.24, 0.07), Material("H2S", 37.3, 1.9),
    ), nearest_by_ratio=True),
    PrecisionStatement("D6021-other", "D6021", _("D6021, any other detector"), "D6021 13.1", "µg/g", ()),
)
# fmt: on
PRECISION_STATEMENTS = {statement.key: statement for statement in _STATEMENTS}


def compare_results(*, statement: str, compound: str, first: float, second: float) -> PrecisionComparison:
    """Compare two results, in the unit of the statement that `statement` is the key of."""
    if statement not in PRECISION_STATEMENTS:
        raise InputError(
            _(
                "{statement!r} is not one of {precision_statements}.",
                statement=statement,
                precision_statements=", ".join(PRECISION_STATEMENTS),
            )
        )
    if not all(0 < result <= 1e6 for result in (first, second)):
        raise InputError(_("Both results must be above zero and at most a million parts per million."))
    table = PRECISION_STATEMENTS[statement]
    known = COMPOUNDS.find(compound)
    code = known.code if known else compound
    mean, difference = (first + second) / 2, float(abs(to_decimal(first) - to_decimal(second)))
    repeatability, reproducibility, basis = _limits(table, code, mean)
    return PrecisionComparison(
        mean,
        difference,
        table.unit,
        _agreement(_("repeatability"), difference, repeatability, table.unit),
        _agreement(_("reproducibility"), difference, reproducibility, table.unit),
        basis,
    )


def _limits(table: PrecisionStatement, code: str, mean: float) -> tuple[float | None, float | None, str]:
    rows = [material for material in table.materials if material.compound == code]
    if not rows:
        covered = (
            _("it covers {compounds} only", compounds=", ".join(table.compounds))
            if table.materials
            else _("none with this detector")
        )
        return (
            None,
            None,
            _("{CLAUSE} gives no precision for {code}: {COVERED}.", CLAUSE=table.clause, code=code, COVERED=covered),
        )
    scale = math.log if table.nearest_by_ratio else float
    row = min(rows, key=lambda material: abs(scale(material.level) - scale(mean)))
    factor = math.sqrt(mean / row.level) if table.square_root else 1.0
    source = (
        _("scaled by the square root of the mean")
        if table.square_root
        else _("for {level:g} {unit}", level=row.level, unit=table.unit)
    )
    basis = _("{CLAUSE}: the figures for {code}, {SOURCE}.", CLAUSE=table.clause, code=code, SOURCE=source)
    lowest, highest = table.studied_range or (row.level / _NEAR_FACTOR, row.level * _NEAR_FACTOR)
    if not lowest <= mean <= highest:
        basis += " " + (
            _("These results are outside the levels studied, so take the limits as a rough guide.")
            if table.studied_range
            else _("These results are far from the levels studied, so take the limits as a rough guide.")
        )
    return row.repeatability * factor, None if row.reproducibility is None else row.reproducibility * factor, basis


def _agreement(kind: str, difference: float, limit: float | None, unit: str) -> Agreement:
    if limit is None:
        return Agreement(None, None, _("The standard gives no {KIND} for this case.", KIND=kind))
    agrees = to_decimal(difference) <= to_decimal(limit)
    said = (
        _("The difference of {difference} is within the {KIND} of {limit}.")
        if agrees
        else _("The difference of {difference} exceeds the {KIND} of {limit}.")
    )
    apart, allowed = (f"{format_significant(number)} {unit}" for number in (difference, limit))
    return Agreement(limit, agrees, said.format(difference=apart, KIND=kind, limit=allowed))
