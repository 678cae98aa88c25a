"""An injection while it is being evaluated."""

from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property

from gcsulfur._steps.working import shown, step
from gcsulfur.peaks import Integration, Peak, PeakFlag
from gcsulfur.results import IdentifiedPeak, InjectionResult, Reference, Step
from gcsulfur.run import Ambient, Injection, InjectionPeak, Settings
from gcsulfur.words import marked as _

METHANE = "methane"
UNKNOWN = "unknown"


@dataclass(eq=False)
class Shot:
    index: int
    injection: Injection
    at: datetime
    ambient: Ambient
    settings: Settings
    scales: bool  # False where the method's own formula allows for the amount injected
    note: str = ""  # why it is not used
    names: dict[int, str] = field(default_factory=dict)  # by peak; one that is left out is an unknown
    used_peaks: set[int] = field(default_factory=set)

    @property
    def role(self) -> str:
        return self.injection.role

    @property
    def label(self) -> str:
        return self.injection.called(self.index)

    @property
    def peaks(self) -> tuple[InjectionPeak, ...]:
        return self.injection.peaks or ()

    @cached_property
    def factors(self) -> dict[str, float]:
        """The factors of k that differ from 1."""
        injection, settings = self.injection, self.settings
        factors = {
            "pressure": (injection.pressure_kpa or self.ambient.pressure_kpa) / self.ambient.pressure_kpa,
            "volume": (injection.volume_ml or settings.loop_ml) / settings.loop_ml,
            "split_ratio": settings.split_ratio / (injection.split_ratio or settings.split_ratio),
            "dilution": 1 / injection.dilution,
        }
        return {name: factor for name, factor in factors.items() if factor != 1 and self.scales}

    @cached_property
    def k(self) -> float:
        """The amount injected, relative to a full loop of undiluted gas at ambient pressure."""
        k = 1.0
        for factor in self.factors.values():
            k *= factor
        return k

    @property
    def level(self) -> float:
        """k without its floating-point dust, for telling which injections belong together."""
        return float(f"{self.k:.9g}")

    def k_step(self) -> Step:
        injection, settings, ambient_kpa = self.injection, self.settings, self.ambient.pressure_kpa
        ratios = (
            (injection.pressure_kpa or ambient_kpa, ambient_kpa),
            (injection.volume_ml or settings.loop_ml, settings.loop_ml),
            (settings.split_ratio, injection.split_ratio or settings.split_ratio),
        )
        numbers = " × ".join(f"({shown(a)} / {shown(b)})" for a, b in ratios) + f" / {shown(injection.dilution)}"
        formula = _("k = (pressure / ambient) × (volume / loop) × (method's split / injection's) / dilution")
        return step(_("Relative amount injected"), formula, numbers, self.k, references=[self.reference()])

    def peak_of(self, code: str) -> int | None:
        return next((peak for peak, name in self.names.items() if name == code), None)

    def response(self, peak: int | None) -> float:
        """A peak's area, or its height where that stands in. An absent peak gives zero."""
        if peak is None:
            return 0.0
        return (self.peaks[peak].height if self.settings.use_height else self.peaks[peak].area) or 0.0

    def reference(self, peak: int | None = None) -> Reference:
        reference = Reference(injection=self.index, injection_id=self.injection.id)
        if peak is not None:
            reference["peak"] = peak
        return reference

    @cached_property
    def trace(self) -> Integration | None:
        if self.injection.noise is None:
            return None
        own = self.injection.trace_peaks
        return as_integration(self.peaks if own is None else own, self.injection.noise)

    def in_trace(self, peak: int) -> int | None:
        """Where in the trace's own peaks a row of the peak table is."""
        time = self.peaks[peak].rt_min
        if self.trace is None or time is None:
            return None
        spanning = [
            (abs(p.rt_min - time), i) for i, p in enumerate(self.trace.peaks) if p.start_min <= time <= p.end_min
        ]
        return min(spanning)[1] if spanning else None

    def flags(self, peak: int) -> set[str]:
        own = self.in_trace(peak)
        return {*self.peaks[peak].flags, *(self.trace.peaks[own].flags if self.trace and own is not None else ())}

    def overloaded(self, peak: int | None) -> bool:
        return peak is not None and bool(self.flags(peak) & {PeakFlag.SATURATED, PeakFlag.M_SHAPED})

    def cut_short(self, peak: int | None) -> bool:
        return peak is not None and PeakFlag.TRUNCATED in self.flags(peak)

    def searched(self, time_min: float | None, width_min: float) -> bool:
        """Whether a peak due at this time would have been found. A peak table is taken at its word."""
        spans, window = self.injection.searched_min, max(self.settings.window_min, width_min)
        if spans is None or time_min is None:
            return spans != ()
        return any(start <= max(time_min - window, 0) and time_min + window <= end for start, end in spans)

    def by_hand(self, peak: int | None) -> bool:
        """Whether an analyst made this peak what it is, or may have removed one that is absent."""
        return self.injection.manual if peak is None else PeakFlag.MANUAL in self.flags(peak)

    def to_json(self) -> InjectionResult:
        peaks = [
            IdentifiedPeak(
                rt_min=peak.rt_min,
                area=peak.area,
                height=peak.height,
                compound=self.names.get(index),
                used=index in self.used_peaks,
            )
            for index, peak in enumerate(self.peaks)
        ]
        return InjectionResult(
            id=self.injection.id,
            role=self.role,
            at=self.at.isoformat(),
            relative_amount=self.k,
            used=not self.note,
            note=self.note,
            peaks=peaks,
        )


def as_integration(peaks: tuple[InjectionPeak, ...], noise: float) -> Integration:
    rebuilt = [
        Peak(
            rt_min=peak.rt_min,
            area=peak.area or peak.height,
            height=peak.height,
            start_min=peak.rt_min if peak.start_min is None else min(peak.start_min, peak.rt_min),
            end_min=peak.rt_min if peak.end_min is None else max(peak.end_min, peak.rt_min),
            baseline_start=peak.baseline_start or 0.0,
            baseline_end=peak.baseline_end or 0.0,
            width_min=peak.width_min or 0.0,
            signal_to_noise=peak.signal_to_noise or 0.0,
            tailing=peak.tailing,
            valley_after=peak.valley_after or 0.0,
            flags=peak.flags,
        )
        for peak in peaks
        if peak.rt_min is not None and peak.height is not None
    ]
    return Integration(tuple(sorted(rebuilt, key=lambda peak: peak.rt_min)), noise)
