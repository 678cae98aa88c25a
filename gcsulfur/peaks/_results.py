"""What integration yields. It holds every fact about shape that a check needs, so evaluation never reads a trace."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum
from typing import Any, Self

# Raised whenever the same trace and settings could give different peaks.
INTEGRATOR_VERSION = "1"


class PeakFlag(StrEnum):
    SATURATED = "saturated"  # flat top: the detector was over its range
    M_SHAPED = "m_shaped"  # the apex has collapsed into two horns
    FUSED = "fused"  # parted from a neighbour by a drop line
    RIDER = "rider"  # skimmed off the flank of a larger peak
    SHOULDER = "shoulder"  # a second compound may hide in its flank
    TRUNCATED = "truncated"  # cut by an end of the trace, or by a stretch where integration is off
    MANUAL = "manual"  # made or changed by an analyst


@dataclass(frozen=True)
class Peak:
    """A peak above the straight baseline from (start_min, baseline_start) to (end_min, baseline_end)."""

    rt_min: float
    area: float  # signal × seconds
    height: float
    start_min: float
    end_min: float
    baseline_start: float
    baseline_end: float
    width_min: float  # at half height
    signal_to_noise: float  # height over the noise's standard deviation
    tailing: float | None = None  # at 5 % of the height; None where a neighbour or the noise hides that level
    resolution: float | None = None  # from the peak before, by half-height widths
    valley_after: float = 0.0  # how far the signal stays above the baseline on its way to the next peak
    flags: tuple[str, ...] = ()
    compound: str | None = None

    def to_json(self) -> dict[str, Any]:
        return {**vars(self), "flags": list(self.flags)}

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> Self:
        return cls(**{**data, "flags": tuple(data.get("flags", ()))})


@dataclass(frozen=True)
class Integration:
    """A trace's peaks in order of retention."""

    peaks: tuple[Peak, ...]
    noise: float  # standard deviation of the quiet baseline, in signal units
    warnings: tuple[str, ...] = ()
    manual: bool = False  # corrected by an analyst, even if only by removing a peak
    version: str = INTEGRATOR_VERSION
    searched_min: tuple[tuple[float, float], ...] | None = None  # the stretches in which a peak would have been found
    doubts: tuple[str, ...] = ()  # the warnings that bear on results and that no peak's flag repeats

    def to_json(self) -> dict[str, Any]:
        return {
            **vars(self),
            "peaks": [peak.to_json() for peak in self.peaks],
            "warnings": list(self.warnings),
            "searched_min": None if self.searched_min is None else [list(span) for span in self.searched_min],
            "doubts": list(self.doubts),
        }

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> Self:
        peaks = tuple(Peak.from_json(peak) for peak in data["peaks"])
        texts = {key: tuple(data.get(key, ())) for key in ("warnings", "doubts")}
        spans = None if data.get("searched_min") is None else tuple(map(tuple, data["searched_min"]))
        return cls(**{**data, **texts, "peaks": peaks, "searched_min": spans})
