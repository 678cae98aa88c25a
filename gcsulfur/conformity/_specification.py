import math
import re
from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum

from gcsulfur.compounds import COMPOUNDS, Catalogue, Compound
from gcsulfur.errors import InputError
from gcsulfur.families import is_thiol
from gcsulfur.units import KPA_PER_PSI, SCF_KPA, STANDARD_KPA
from gcsulfur.words import marked as _

LIMIT_UNITS = ("ppmv", "ppbv", "mg/m³", "gr/100 scf", "mg/kg", "µg/g")
_UNIT_SPELLINGS = {"mg/m3": "mg/m³", "ug/g": "µg/g", "μg/g": "µg/g"}
_PLAIN_NUMBER = re.compile(r"[0-9]{1,9}([.,][0-9]{1,9})?")
_MERCAPTANS = {"mercaptans": _("Mercaptans"), "mercaptan sulfur": _("Mercaptan sulfur")}
_MAYBE_THOUSANDS = re.compile(r"[1-9][0-9]{0,2},[0-9]{3}")


class DecisionRule(StrEnum):
    """ILAC G8:09/2019, 4.2.1 and 4.2.3."""

    SIMPLE = "simple"
    GUARD_BAND = "guard_band"


class Comparison(StrEnum):
    """ASTM E29: the unrounded result (section 5), or the result rounded to the limit's last place (section 6)."""

    ABSOLUTE = "absolute"
    ROUNDING = "rounding"


@dataclass(frozen=True)
class Limit:
    """A minimum, a maximum or both, kept as text because the rounding method tells "4" from "4.0".

    `on` is a compound, several joined by "+", "mercaptans", "mercaptan sulfur" or "total sulfur"; the last two are
    always as sulfur. mg/m³ needs `reference_c`. `reference_kpa` is one atmosphere unless given. mg/kg of a gas
    measured by volume needs `gas_g_mol`.
    """

    on: str
    unit: str
    maximum: str | None = None
    minimum: str | None = None
    as_sulfur: bool = False
    reference_c: float | None = None
    reference_kpa: float | None = None
    gas_g_mol: float | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "unit", _UNIT_SPELLINGS.get(self.unit, self.unit))
        object.__setattr__(self, "maximum", self._plain(self.maximum))
        object.__setattr__(self, "minimum", self._plain(self.minimum))
        if self.is_total or self._folded == "mercaptan sulfur":
            object.__setattr__(self, "as_sulfur", True)
        if problem := self._problem():
            raise InputError(_("Limit on {on}: {PROBLEM}.", on=self.on, PROBLEM=problem))

    @property
    def is_total(self) -> bool:
        return self._folded in ("total", "total sulfur")

    @property
    def is_mercaptans(self) -> bool:
        return self._folded in _MERCAPTANS

    @property
    def label(self) -> str:
        if self.is_total:
            return _("Total sulfur")
        return _MERCAPTANS.get(self._folded) or self.on.strip()

    @property
    def requirement(self) -> str:
        """Such as "at most 5 mg/m³"."""
        limit = f"{self.maximum or self.minimum} {self.unit}"
        if self.minimum and self.maximum:
            return _("{low} to {HIGH}", low=self.minimum, HIGH=limit)
        return _("at most {LIMIT}", LIMIT=limit) if self.maximum else _("at least {LIMIT}", LIMIT=limit)

    @property
    def basis(self) -> str:
        """What is counted, and at which conditions."""
        counted = _("as sulfur") if self.as_sulfur else _("as the compound")
        if self.unit == "mg/m³":
            celsius, kpa = self.reference_c, self.reference_kpa or STANDARD_KPA
            return f"{counted}, " + _("at {celsius:g} °C and {kpa:g} kPa", celsius=celsius, kpa=kpa)
        if self.unit == "gr/100 scf":
            psia = (self.reference_kpa or SCF_KPA) / KPA_PER_PSI
            return f"{counted}, " + _("at 60 °F and {psia} psia", psia=f"{psia:.5g}")
        return counted

    def compounds(self, catalogue: Catalogue = COMPOUNDS) -> tuple[Compound, ...]:
        """The compounds it covers. A name that the catalogue lacks is refused."""
        if self.is_total:
            return tuple(catalogue)
        if self.is_mercaptans:
            return tuple(filter(is_thiol, catalogue))
        members = tuple(catalogue[name.strip()] for name in self.on.split("+"))
        if len(set(members)) < len(members):
            raise InputError(_("Limit on {on}: a compound is named twice.", on=self.on))
        return members

    @property
    def _folded(self) -> str:
        return " ".join(self.on.casefold().replace("sulph", "sulf").split())

    def _plain(self, text: object) -> str | None:
        if text is None or text == "":
            return None
        if isinstance(text, float):
            raise InputError(
                _("Limit on {on}: give {text} as text, so that its last digit is known.", on=self.on, text=text)
            )
        number = format(text, "f") if isinstance(text, Decimal) else str(text).strip()
        if not _PLAIN_NUMBER.fullmatch(number) or _MAYBE_THOUSANDS.fullmatch(number):
            raise InputError(
                _("Limit on {on}: write {number!r} as a plain number, like 0.25 or 1000.", on=self.on, number=number)
            )
        return number.replace(",", ".")

    def _problem(self) -> str | None:
        if self.unit not in LIMIT_UNITS:
            return _(
                "the unit {unit!r} is not one of {limit_units}", unit=self.unit, limit_units=", ".join(LIMIT_UNITS)
            )
        if not (self.minimum or self.maximum):
            return _("give a minimum, a maximum or both")
        if self.minimum and self.maximum and Decimal(self.minimum) > Decimal(self.maximum):
            return _("the minimum {minimum} is above the maximum {maximum}", minimum=self.minimum, maximum=self.maximum)
        if self.unit == "mg/m³" and self.reference_c is None:
            return _("mg/m³ needs its reference temperature")
        if self.reference_c is not None and not 0 <= self.reference_c <= 40:
            return _("the reference temperature must be 0 to 40 °C")
        if self.reference_kpa is not None and not 90 <= self.reference_kpa <= 110:
            return _("the reference pressure must be 90 to 110 kPa absolute")
        if self.gas_g_mol is not None and not 0 < self.gas_g_mol < math.inf:
            return _("the molar mass of the gas must be above zero")
        return None


@dataclass(frozen=True)
class Specification:
    """Under a guard band, the band is `guard_band_factor` times the result's expanded uncertainty."""

    name: str
    limits: tuple[Limit, ...]
    decision_rule: DecisionRule = DecisionRule.SIMPLE
    comparison: Comparison = Comparison.ABSOLUTE
    guard_band_factor: float = 1.0

    def __post_init__(self) -> None:
        if not self.limits:
            raise InputError(_("{name}: a specification needs at least one limit.", name=self.name))
        for chosen, choices in ((self.decision_rule, DecisionRule), (self.comparison, Comparison)):
            if chosen not in tuple(choices):
                raise InputError(
                    _(
                        "{name}: {chosen!r} is not one of {choices}.",
                        name=self.name,
                        chosen=chosen,
                        choices=", ".join(choices),
                    )
                )
        if not 0 < self.guard_band_factor < math.inf:
            raise InputError(_("{name}: the guard band factor must be above zero.", name=self.name))

    @property
    def rule_statement(self) -> str:
        if self.decision_rule != DecisionRule.GUARD_BAND:
            rule = _("simple acceptance, with no allowance for uncertainty")
        elif self.guard_band_factor == 1:
            rule = _("a guard band of the expanded uncertainty")
        else:
            rule = _("a guard band of {factor:g} times the expanded uncertainty", factor=self.guard_band_factor)
        comparison = (
            _("rounded to the last place of the limit (ASTM E29 rounding method)")
            if self.comparison == Comparison.ROUNDING
            else _("compared unrounded (ASTM E29 absolute method)")
        )
        return _("Decision rule: {RULE} (ILAC G8); results are {COMPARISON}.", RULE=rule, COMPARISON=comparison)


EXAMPLE_SPECIFICATIONS = {
    "us_pipeline_strict": Specification(
        _("US pipeline tariff, strict (example)"),
        (Limit("H2S", "gr/100 scf", "0.25"), Limit("total sulfur", "gr/100 scf", "2")),
    ),
    "us_pipeline_lenient": Specification(
        _("US pipeline tariff, lenient (example)"),
        (Limit("H2S", "gr/100 scf", "0.25"), Limit("total sulfur", "gr/100 scf", "20")),
    ),
    "uk_gsmr": Specification(
        _("UK GS(M)R sulfur limits (example)"),
        (Limit("H2S", "mg/m³", "5", reference_c=15), Limit("total sulfur", "mg/m³", "50", reference_c=15)),
    ),
    "iso_8217": Specification(_("ISO 8217 hydrogen sulfide limit (example)"), (Limit("H2S", "mg/kg", "2.00"),)),
}
