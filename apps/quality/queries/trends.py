"""A sampling point's results over time."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import date, datetime
from typing import Any

from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.clients.models import SamplingPoint
from apps.core.sentences import translated
from apps.methods.queries import catalogue
from apps.quality.days import end_of
from apps.quality.models import SpecificationVersion
from apps.quality.queries.conformity import specifications_for
from apps.runs.models import Result
from apps.samples.models import Sample
from gcsulfur.compounds import Catalogue
from gcsulfur.conformity import Limit, Outcome, judge
from gcsulfur.methods import METHODS
from gcsulfur.statistics.history import compare_with_history

RESULTS_SHOWN = 100
TOTAL = "total"
_HISTORY = 30


@dataclass(frozen=True)
class Amount:
    """`value` is None unless `qualifier` is empty or `over_range`."""

    value: float | None
    reporting_limit: float | None
    qualifier: str = ""


@dataclass(frozen=True)
class TrendPoint:
    result: Result
    amount: Amount
    outcome: str | None = None

    @property
    def collected_at(self) -> datetime:
        return self.result.sample.collected_at


@dataclass(frozen=True)
class TrendSeries:
    title: str
    unit: str
    basis: str
    points: list[TrendPoint]
    specification: str | None = None
    minimum: float | None = None
    maximum: float | None = None


@dataclass(frozen=True)
class Trend:
    method: str | None
    series: list[TrendSeries]
    compounds: list[str]
    earlier_until: date | None


def trend_of(
    point: SamplingPoint, *, method: str = "", compound: str = "", until: date | None = None, count: int = RESULTS_SHOWN
) -> Trend:
    """Approved results: against each limit in force, in its own unit, and then of one compound or the total."""
    reported = _reported(point.pk).filter(collected_at__lt=end_of(until))
    method = method or reported.values_list("method", flat=True).first() or ""
    found = _results(reported.filter(method=method), count + 1)
    if not found:
        return Trend(method or None, [], [], None)
    results, known = found[-count:], catalogue()
    series = [
        _against(limit, specification.latest, results, known)
        for specification in specifications_for(point.client_id, point.pk, method)
        for limit in specification.latest.definition.limits
    ]
    amounts = [_amounts(result, method) for result in results]
    codes = list(dict.fromkeys(code for by_code in amounts[::-1] for code in by_code))
    if code := (compound if compound in ("", TOTAL) else known[compound].code) or next(iter(codes), ""):
        points = [TrendPoint(r, by_code[code]) for r, by_code in zip(results, amounts, strict=True) if code in by_code]
        basis = "as sulfur" if code == TOTAL else METHODS[method].basis
        series.insert(0, TrendSeries(name_of(code), METHODS[method].unit, basis, points))
    earlier = timezone.localdate(found[0].sample.collected_at) if len(found) > count else None
    return Trend(method, series, codes, earlier)


def unusual_in(result: Result) -> list[dict[str, Any]]:
    """Each amount that is far from the point's approved results of earlier samples by the same method."""
    sample = result.sample
    if sample.sampling_point_id is None:
        return []
    earlier = _reported(sample.sampling_point_id).filter(method=sample.method, collected_at__lte=sample.collected_at)
    history = [_amounts(one, sample.method) for one in _results(earlier.exclude(pk=sample.pk), _HISTORY)]
    amounts = _amounts(result, sample.method)
    unusual = []
    # A compound that no standard holds is listed only when it is found, so where it is absent it was not detected.
    for code in dict.fromkeys([*amounts, *(code for by_code in history for code in by_code)]):
        now, *before = (by_code.get(code, Amount(None, None, "not_detected")) for by_code in (amounts, *history))
        if now.qualifier == "no_result":
            continue
        found = compare_with_history(
            now.value or 0.0,
            [amount.value or 0.0 for amount in before if amount.qualifier != "no_result"],
            unit=METHODS[sample.method].unit,
            least_spread=max(amount.reporting_limit or 0.0 for amount in (now, *before)),
        )
        if found.unusual:
            said = translated(found.message) if now.value else _("Not quantified, where this point usually has it.")
            figures = {"value": now.value, "median": found.median, "score": found.score}
            unusual.append({"compound": code, **figures, "message": f"{name_of(code)}: {said}"})
    return unusual


def name_of(code: str) -> str:
    return _("Total sulfur") if code == TOTAL else code


def _reported(point_id: int) -> QuerySet[Sample]:
    here = Sample.objects.filter(sampling_point=point_id, status=Sample.Status.REPORTED)
    return here.order_by("-collected_at")


def _results(samples: QuerySet[Sample], count: int) -> list[Result]:
    """Those of the latest samples, the oldest first."""
    found = Result.objects.filter(sample__in=list(samples.values_list("pk", flat=True)[:count]))
    approved = (one for one in found.select_related("sample") if one.status == Result.Status.APPROVED)
    return sorted(approved, key=lambda one: (one.sample.collected_at, one.pk))


def _amounts(result: Result, method: str) -> dict[str, Amount]:
    figures = result.summary
    amounts = {code: _amount(part, "value") for code, part in figures["components"].items()}
    return {TOTAL: _amount(figures["total_sulfur"], "ppmv"), **amounts} if METHODS[method].reports_total else amounts


def _amount(part: Mapping[str, Any], key: str) -> Amount:
    qualifier = next((f for f in ("no_result", "not_detected", "below_limit", "over_range") if f in part["flags"]), "")
    if "incomplete" in part["flags"] and not qualifier:
        qualifier = "over_range"  # Like one above the range, it is a least amount.
    return Amount(part[key] if qualifier in ("", "over_range") else None, part.get("reporting_limit"), qualifier)


def _against(limit: Limit, version: SpecificationVersion, results: list[Result], known: Catalogue) -> TrendSeries:
    alone, points = replace(version.definition, limits=(limit,)), []
    for result in results:
        (found,) = judge(result.summary, alone, catalogue=known, gas_g_mol=result.sample.molar_mass).judgements
        if found.value is not None:
            amount = Amount(found.value, None, "over_range" if found.at_most is None else "")
        else:
            amount = Amount(None, found.at_most, "no_result" if found.at_most is None else "below_limit")
        points.append(TrendPoint(result, amount, Outcome(found.outcome).value))
    minimum, maximum = (None if text is None else float(text) for text in (limit.minimum, limit.maximum))
    return TrendSeries(translated(limit.label), limit.unit, limit.basis, points, str(version), minimum, maximum)
