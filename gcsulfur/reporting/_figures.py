"""A sample's results in the units that its client asked for."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

from gcsulfur.compounds import Catalogue, Compound
from gcsulfur.methods import METHODS, Method
from gcsulfur.results import Result, SampleResult
from gcsulfur.rounding import format_significant, format_to_place, format_with_uncertainty
from gcsulfur.units import GAS_UNITS, per_ppmv

TOTAL = "total"
UNKNOWNS = "unknowns"


@dataclass(frozen=True)
class Presentation:
    units: tuple[str, ...]
    reference_c: float | None
    as_sulfur: bool
    uncertainty: bool

    @classmethod
    def from_json(cls, stated: Mapping[str, Any]) -> Self:
        return cls(tuple(stated["units"]), stated["reference_c"], stated["as_sulfur"], stated["uncertainty"])


@dataclass(frozen=True)
class Statement:
    result: Result
    presentation: Presentation
    catalogue: Catalogue
    sample_g_mol: float | None

    @property
    def _method(self) -> Method:
        return METHODS[self.result["method"]]

    @property
    def _is_gas(self) -> bool:
        return self._method.unit in GAS_UNITS

    @property
    def _gas_g_mol(self) -> float | None:
        return self._method.gas_g_mol or self.sample_g_mol

    @property
    def _units(self) -> list[str]:
        """Those wanted that the method and the sample allow, or else the method's own."""
        lacks_mass = self._is_gas and self._gas_g_mol is None
        allowed = [unit for unit in self._method.units if not (unit == "mg/kg" and lacks_mass)]
        return [unit for unit in self.presentation.units if unit in allowed] or [self._method.unit]

    def units(self) -> list[dict[str, Any]]:
        """Each unit with what was counted, and the conditions that it depends on."""
        return [
            {
                "unit": unit,
                "counted": self._counted(unit),
                "reference_c": self._reference_c(unit) if unit in ("mg/m³", "pg S") else None,
                "loop_ml": self.result["loop_ml"] if unit == "pg S" else None,
                "gas_g_mol": self._gas_g_mol if unit == "mg/kg" and self._is_gas else None,
            }
            for unit in self._units
        ]

    def figures(self, sample: SampleResult) -> list[dict[str, Any]]:
        method = self._method
        rows = [
            self._figure(code, found, self.catalogue[code])
            for code, found in sample["components"].items()
            if not method.analytes or code in method.analytes
        ]
        if not method.reports_total:
            return rows
        rows += [self._figure(f"unknown {n}", found, None) for n, found in enumerate(sample["unknowns"], 1)]
        total = sample["total_sulfur"]
        if len(sample["unknowns"]) > 1:
            rows.append(self._figure(UNKNOWNS, _sum_of_unknowns(sample), None))
        return [*rows, self._figure(TOTAL, {**total, "value": total["ppmv"]}, None)]

    def analyses(self, sample: SampleResult) -> list[dict[str, Any]]:
        """The two analyses of a cylinder (D5504 X1.5), in ppmv as H2S."""
        return [
            {
                "analysis": one["analysis"],
                "analysed_at": one["analysed_at"],
                "texts": {
                    key: self._text(value)
                    for key, value in (
                        *one["components"].items(),
                        (UNKNOWNS, one["unknown_ppmv"]),
                        (TOTAL, one["total_ppmv"]),
                    )
                },
                "reference": one["reference"],
                "reference_ppmv": one["reference_ppmv"],
                "reference_cylinder_number": one["reference_cylinder_number"],
                "reference_batch": one["reference_batch"],
            }
            for one in sample.get("analyses", ())
        ]

    def _figure(self, key: str, found: Mapping[str, Any], compound: Compound | None) -> dict[str, Any]:
        flags = list(found["flags"])
        quantified = found["value"] is not None and "below_limit" not in flags
        budget = found.get("uncertainty") if quantified and self.presentation.uncertainty else None
        factor = budget and budget["coverage_factor"]
        return {
            "key": key,
            "name": compound.name if compound else "",
            "cas": compound.cas if compound else "",
            "rt_min": format_to_place(found["rt_min"], 2) if found.get("rt_min") is not None else None,
            "flags": flags,
            "coverage_factor": format_to_place(factor, 1) if factor else None,
            "uncertainty_lacks": list(budget["missing"]) if budget else [],
            "values": [self._value(found, unit, self._factor(unit, compound), quantified) for unit in self._units],
        }

    def _value(self, found: Mapping[str, Any], unit: str, factor: float, quantified: bool) -> dict[str, Any]:
        def converted(key: str, wanted: bool = True) -> float | None:
            return found[key] * factor if wanted and found.get(key) is not None else None

        value, limit = converted("value", quantified), converted("reporting_limit") or None
        uncertainty = converted("expanded_uncertainty", quantified and self.presentation.uncertainty) or None
        text, uncertainty_text = self._text(value), None
        if value is not None and uncertainty:
            text, uncertainty_text = format_with_uncertainty(value, uncertainty, self.result["significant_figures"])
        return {
            "unit": unit,
            "value": value,
            "text": text,
            "expanded_uncertainty": uncertainty,
            "uncertainty_text": uncertainty_text,
            "reporting_limit": limit,
            "limit_text": self._text(limit),
        }

    def _text(self, value: float | None) -> str | None:
        return None if value is None else format_significant(value, self.result["significant_figures"])

    def _counted(self, unit: str) -> str:
        if self._method.basis == "as H2S":
            return "H2S"
        return "sulfur" if self.presentation.as_sulfur or unit == "pg S" else "compound"

    def _reference_c(self, unit: str) -> float:
        """What the loop held does not depend on the client's reference temperature."""
        wanted = self.presentation.reference_c
        return wanted if wanted is not None and unit == "mg/m³" else self.result["reference_c"]

    def _factor(self, unit: str, compound: Compound | None) -> float:
        """From the evaluation's figure to `unit`. Without a compound, both count sulfur."""
        as_sulfur = self._counted(unit) == "sulfur"
        if not self._is_gas:
            return compound.sulfur_fraction if compound and as_sulfur else 1.0
        if self._method.basis == "as H2S":
            compound = self.catalogue["H2S"]
        evaluated = per_ppmv(self._method.unit, compound, gas_g_mol=self._gas_g_mol)
        wanted = per_ppmv(
            unit,
            compound,
            as_sulfur=as_sulfur,
            reference_c=self._reference_c(unit),
            loop_ml=self.result["loop_ml"],
            gas_g_mol=self._gas_g_mol,
        )
        return wanted / evaluated


def _sum_of_unknowns(sample: SampleResult) -> dict[str, Any]:
    value = sample["total_sulfur"]["unknown_ppmv"]
    limit = max(unknown["reporting_limit"] or 0.0 for unknown in sample["unknowns"])
    of_the_parts = dict.fromkeys(flag for unknown in sample["unknowns"] for flag in unknown["flags"])
    flags = [flag for flag in of_the_parts if flag not in ("not_detected", "below_limit", "above_detection_limit")]
    if value is None or value < limit:
        flags.insert(0, "below_limit" if value else "not_detected")
    return {"value": value, "reporting_limit": limit, "flags": flags}
