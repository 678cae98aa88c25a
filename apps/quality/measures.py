"""What an evaluation gives each control chart: at most one point."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import datetime
from statistics import fmean
from typing import Any, NamedTuple

from apps.quality.models import Quantity
from gcsulfur.results import Check, Result
from gcsulfur.units import RECOVERY_UNIT

# Below so many reporting limits a spike or a check belongs to a detection limit study, and would swamp a chart.
_LOW_LEVEL = 10


class ChartKey(NamedTuple):
    quantity: str
    compound: str
    unit: str


@dataclass(frozen=True)
class Measure:
    at: datetime
    value: float | None
    standard: str


_Found = Iterator[tuple[ChartKey, Measure]]


def standard_code(document: Mapping[str, Any], name: str) -> str:
    """A run file names a standard's later versions apart."""
    return str(document["standards"][name].get("id") or name)


def measures_of(document: Mapping[str, Any], result: Result, *, own_calibration: bool) -> dict[ChartKey, Measure]:
    source = _Source(document, result)
    calibration = source.calibration() if own_calibration else ()
    return dict([*calibration, *source.closing(), *source.spikes(), *source.duplicates(), *source.blanks()])


class _Source:
    def __init__(self, document: Mapping[str, Any], result: Result) -> None:
        self.document, self.result = document, result
        names = {level["standard"] for curve in result["calibration"].values() for level in curve["levels"]}
        self.calibrant = ", ".join(sorted({standard_code(document, name) for name in names}))
        self.routine = {
            (reading["injection"], compound)
            for reading in result["readings"]
            if (reading["expected"] or 0) >= _LOW_LEVEL * reading["reporting_limit"]
            for compound in (reading["compound"], "total")
        }

    def at(self, injection: int) -> datetime:
        return datetime.fromisoformat(self.result["injections"][injection]["at"])

    def measured(self, rule: str) -> list[Check]:
        return [check for check in self.result["checks"] if check["rule"] == rule and check["value"] is not None]

    def calibration(self) -> _Found:
        for code, curve in self.result["calibration"].items():
            at = datetime.fromisoformat(curve["calibrated_at"])
            key = ChartKey(Quantity.RESPONSE_FACTOR, code, curve["response_factor_unit"])
            yield key, Measure(at, curve["response_factor"], self.calibrant)
            if curve["rt_min"] is not None:
                yield ChartKey(Quantity.RETENTION_TIME, code, "min"), Measure(at, curve["rt_min"], self.calibrant)

    def closing(self) -> _Found:
        """A later check takes the place of an earlier one."""
        for check in sorted(self.measured("check_standard"), key=lambda check: self.at(check["injection"])):
            if (check["injection"], check["compound"]) in self.routine:
                standard = standard_code(self.document, check["standard"])
                key = ChartKey(Quantity.CLOSING_STANDARD, check["compound"], RECOVERY_UNIT)
                yield key, Measure(self.at(check["injection"]), check["recovery_pct"], standard)

    def spikes(self) -> _Found:
        """The one furthest from 100 % stands: a mean would let a high and a low one hide each other."""
        for spike in sorted(self.result["spikes"], key=lambda spike: abs(spike["recovery_pct"] - 100)):
            if (spike["injection"], spike["compound"]) in self.routine:
                standard = standard_code(self.document, spike["standard"])
                key = ChartKey(Quantity.SPIKE_RECOVERY, spike["compound"], "%")
                yield key, Measure(self.at(spike["injection"]), spike["recovery_pct"], standard)

    def duplicates(self) -> _Found:
        groups: dict[ChartKey, list[tuple[datetime, float]]] = defaultdict(list)
        for check in self.measured("duplicate"):
            analysed = self.result["samples"][check["sample"]]["analysed_at"]
            if analysed and check["status"] != "skipped" and check["compound"] != "unknown":
                key = ChartKey(Quantity.DUPLICATE_DIFFERENCE, check["compound"], check["unit"])
                groups[key].append((datetime.fromisoformat(analysed), check["value"] or 0.0))
        for key, pairs in groups.items():
            yield key, Measure(max(at for at, _ in pairs), fmean(value for _, value in pairs), self.calibrant)

    def blanks(self) -> _Found:
        """The highest stands."""
        blanks = (reading for reading in self.result["readings"] if reading["expected"] is None)
        for reading in sorted(blanks, key=lambda reading: reading["value"] or 0.0):
            unit = self.result["unit"] + (" S" if reading["compound"] == "total" else "")
            key = ChartKey(Quantity.BLANK, reading["compound"], unit)
            yield key, Measure(self.at(reading["injection"]), reading["value"], self.calibrant)
