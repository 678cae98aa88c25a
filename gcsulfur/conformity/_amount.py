"""What a sample's results say of the amount that a limit is on, in the limit's unit."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from gcsulfur.compounds import Catalogue, Compound
from gcsulfur.conformity._specification import Limit
from gcsulfur.units import BALANCE_GASES, SCF_KPA, STANDARD_KPA, per_ppmv
from gcsulfur.words import marked as _

_MASS_UNITS = ("mg/kg", "µg/g")


@dataclass(frozen=True)
class Amount:
    """It lies between `low`, what was quantified, and `high`, which adds what could have gone unreported."""

    low: float = 0.0
    high: float = math.inf
    uncertainty: float | None = 0.0
    reporting_limit: float = 0.0
    why_unbounded: str = ""
    caveat: str = ""
    missing_terms: tuple[str, ...] = ()


def amount_of(limit: Limit, sample: Mapping[str, Any], catalogue: Catalogue) -> Amount:
    results = {catalogue[code]: result for code, result in (sample.get("components") or {}).items()}
    members = limit.compounds(catalogue)
    if limit.is_total or limit.is_mercaptans:
        members = tuple(compound for compound in members if compound in results)
    if not members:
        return Amount(why_unbounded=_("none of its compounds was measured"))
    parts = [_component(limit, compound, results.get(compound)) for compound in members]
    known = [part.uncertainty for part in parts if part.uncertainty is not None]
    summed = Amount(
        low=sum(part.low for part in parts),
        high=sum(part.high for part in parts),
        # Components share a calibration, so their errors add rather than cancel.
        uncertainty=sum(known) if len(known) == len(parts) else None,
        reporting_limit=max(part.reporting_limit for part in parts),
        why_unbounded="; ".join(dict.fromkeys(part.why_unbounded for part in parts if part.why_unbounded)),
        missing_terms=tuple(dict.fromkeys(term for part in parts for term in part.missing_terms)),
    )
    if not limit.is_total:
        estimated = [each.code for each in members if "estimated" in (results.get(each, {}).get("flags") or ())]
        caveats = (
            [_("Estimated with another compound's response: {estimated}.", estimated=", ".join(estimated))]
            if estimated
            else []
        )
        if limit.is_mercaptans and (sample.get("total_sulfur") or {}).get("unknown_ppmv"):
            caveats.append(_("The sample also holds unidentified sulfur, which is not counted here."))
        return replace(summed, caveat=" ".join(caveats))
    if "total_sulfur" not in sample or any(result.get("unit") != "ppmv" for result in results.values()):
        return Amount(why_unbounded=_("this method does not measure total sulfur"))
    return _total(limit, sample["total_sulfur"] or {}, summed)


def _total(limit: Limit, total: Mapping[str, Any], components: Amount) -> Amount:
    factor = _per_ppmv(limit, None)
    if factor is None:
        return Amount(why_unbounded=components.why_unbounded)
    value, flags = (total.get("ppmv") or 0) * factor, total.get("flags") or ()
    reporting_limit = _scaled(total.get("reporting_limit"), factor) or components.reporting_limit
    amount = Amount(value, value, _scaled(total.get("expanded_uncertainty"), factor), reporting_limit)
    if components.why_unbounded or {"over_range", "incomplete", "no_result"}.intersection(flags):
        why = components.why_unbounded or _("part of the total could not be quantified")
        return replace(amount, high=math.inf, why_unbounded=why)
    if value < reporting_limit:
        return Amount(0, reporting_limit, 0, reporting_limit)
    return replace(amount, missing_terms=_missing_terms(total))


def _component(limit: Limit, compound: Compound, result: Mapping[str, Any] | None) -> Amount:
    if result is None:
        return Amount(why_unbounded=_("{code} was not measured", code=compound.code))
    factor = _factor(limit, compound, result["unit"])
    if factor is None:
        if result["unit"] == "ppmv":
            return Amount(
                why_unbounded=_("ppmv cannot be turned into {unit} without the molar mass of the gas", unit=limit.unit)
            )
        return Amount(why_unbounded=_("{unit} cannot be turned into {other}", unit=result["unit"], other=limit.unit))
    if result["unit"] == "ppmv" and result.get("ppmv") and result.get("value"):
        factor *= result["ppmv"] / result["value"]  # A certified cylinder's values are as H2S, not of the compound.
    flags = result.get("flags") or ()
    reporting_limit = _scaled(result.get("reporting_limit"), factor)
    if "incomplete" in flags:
        least = 0.0 if "below_limit" in flags else _scaled(result.get("value"), factor) or 0.0
        uncertainty = _scaled(result.get("expanded_uncertainty"), factor) if least else 0.0
        return Amount(
            least, math.inf, uncertainty, why_unbounded=_("the trace of {code} was cut short", code=compound.code)
        )
    if "not_detected" in flags or "below_limit" in flags:
        if reporting_limit is None:
            return Amount(why_unbounded=_("{code} has no reporting limit", code=compound.code))
        return Amount(0, reporting_limit, 0, reporting_limit)
    value = _scaled(result.get("value"), factor)
    if value is None:
        return Amount(why_unbounded=_("{code} has no result", code=compound.code))
    amount = Amount(value, value, _scaled(result.get("expanded_uncertainty"), factor), reporting_limit or 0)
    amount = replace(amount, missing_terms=_missing_terms(result))
    if "over_range" in flags:
        return replace(
            amount, high=math.inf, why_unbounded=_("{code} is above the calibrated range", code=compound.code)
        )
    return amount


def _factor(limit: Limit, compound: Compound, result_unit: str) -> float | None:
    if result_unit in _MASS_UNITS and limit.unit in _MASS_UNITS:
        return compound.sulfur_fraction if limit.as_sulfur else 1.0
    factor = _per_ppmv(limit, compound)
    if result_unit == "mg/kg" and factor is not None:
        # Results in mg/kg are of propylene; those in µg/g are of a liquid fuel, which has no gas volume.
        return factor / per_ppmv("mg/kg", compound, gas_g_mol=BALANCE_GASES["propylene"])
    return factor if result_unit == "ppmv" else None


def _per_ppmv(limit: Limit, compound: Compound | None) -> float | None:
    if limit.unit in _MASS_UNITS and limit.gas_g_mol is None:
        return None
    return per_ppmv(
        "mg/kg" if limit.unit in _MASS_UNITS else limit.unit,
        compound,
        as_sulfur=limit.as_sulfur,
        reference_c=limit.reference_c or 0,
        reference_kpa=limit.reference_kpa or STANDARD_KPA,
        scf_kpa=limit.reference_kpa or SCF_KPA,
        gas_g_mol=limit.gas_g_mol,
    )


def _missing_terms(result: Mapping[str, Any]) -> tuple[str, ...]:
    return tuple((result.get("uncertainty") or {}).get("missing", ()))


def _scaled(value: float | None, factor: float) -> float | None:
    return None if value is None else value * factor
