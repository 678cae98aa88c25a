"""Reading amounts from the curves, and choosing the dilution that each result comes from."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from statistics import fmean

from gcsulfur._steps.curves import Fitted, curve_for
from gcsulfur._steps.day import Day
from gcsulfur._steps.shot import METHANE, UNKNOWN, Shot
from gcsulfur.results import Reference
from gcsulfur.words import marked as _


@dataclass(frozen=True)
class Amount:
    """One compound, or one unknown, in injections of one relative amount."""

    code: str | None
    atoms: int
    shots: Sequence[Shot]
    peaks: Sequence[int | None]
    rt_min: float | None
    fitted: Fitted | None
    top: float  # the most that is in range, as sulfur

    @property
    def subject(self) -> str:
        return self.code or UNKNOWN

    @property
    def label(self) -> str:
        return self.code or (
            _("an unknown") if self.rt_min is None else _("the unknown at {rt_min:.2f} min", rt_min=self.rt_min)
        )

    @property
    def name_if_unknown(self) -> str:
        return _("unknown") if self.rt_min is None else _("unknown at {rt_min:.2f} min", rt_min=self.rt_min)

    @property
    def k(self) -> float:
        return self.shots[0].k

    @property
    def pairs(self) -> list[tuple[Shot, int | None]]:
        return list(zip(self.shots, self.peaks, strict=True))

    @property
    def detected(self) -> bool:
        return any(peak is not None for peak in self.peaks)

    @property
    def borrowed(self) -> bool:
        return self.fitted is not None and self.fitted.code != self.code

    @cached_property
    def responses(self) -> list[float]:
        return [shot.response(peak) for shot, peak in self.pairs]

    @cached_property
    def each(self) -> list[float]:
        """ppmv of sulfur on the column in each injection."""
        return [self.fitted.curve.amount(response) if response and self.fitted else 0.0 for response in self.responses]

    @property
    def on_column(self) -> float:
        return fmean(self.each)

    @property
    def sulfur_ppmv(self) -> float:
        return self.on_column / self.k

    @property
    def ppmv(self) -> float:
        return self.sulfur_ppmv / self.atoms

    @property
    def overloaded(self) -> bool:
        return any(shot.overloaded(peak) for shot, peak in self.pairs)

    @property
    def in_range(self) -> bool:
        return self.on_column <= self.top * (1 + 1e-9) and not self.overloaded

    @property
    def references(self) -> list[Reference]:
        sources = [shot.reference(peak) for shot, peak in self.pairs]
        return [*sources, Reference(calibration=self.fitted.code)] if self.fitted else sources

    def mark_used(self) -> None:
        for shot, peak in self.pairs:
            if peak is not None:
                shot.used_peaks.add(peak)


@dataclass(frozen=True)
class Findings:
    """What a sample's result is made of. `groups` are its injections by relative amount, least diluted first."""

    groups: list[list[Shot]]
    components: dict[str, Amount]
    unknowns: list[Amount]

    @property
    def amounts(self) -> list[Amount]:
        return [*self.components.values(), *self.unknowns]

    @property
    def groups_used(self) -> list[list[Shot]]:
        return [g for i, g in enumerate(self.groups) if i == 0 or any(amount.shots is g for amount in self.amounts)]

    @property
    def shots(self) -> list[Shot]:
        return sorted((shot for group in self.groups_used for shot in group), key=lambda shot: shot.at)


def _read(day: Day, code: str | None, shots: Sequence[Shot], peaks: Sequence[int | None]) -> Amount:
    times = [shot.peaks[peak].rt_min for shot, peak in zip(shots, peaks, strict=True) if peak is not None]
    known = [time for time in times if time is not None]
    rt_min = fmean(known) if known else None
    fitted, judge = curve_for(day, code, rt_min), day.judge("range")
    top = fitted.top * judge.number / 100 if fitted and judge.rule else math.inf
    return Amount(code, day.atoms(code), shots, peaks, rt_min, fitted, top)


def amount_of(day: Day, code: str, shots: Sequence[Shot]) -> Amount:
    return _read(day, code, shots, [shot.peak_of(code) for shot in shots])


def unknowns_in(day: Day, shots: Sequence[Shot]) -> list[Amount]:
    """The unnamed peaks, those of different injections being taken for one unknown when their times agree."""
    unnamed = sorted(
        (peak.rt_min or 0.0, position, index)
        for position, shot in enumerate(shots)
        for index, peak in enumerate(shot.peaks)
        if index not in shot.names
    )
    clusters: list[list[int | None]] = []
    previous = -math.inf
    for time, position, index in unnamed:
        if time - previous > day.settings.window_min + 1e-9 or clusters[-1][position] is not None:
            clusters.append([None] * len(shots))
        clusters[-1][position], previous = index, time
    return [_read(day, None, shots, peaks) for peaks in clusters]


def everything_in(day: Day, shots: Sequence[Shot]) -> list[Amount]:
    return [*(amount_of(day, code, shots) for code in _named(shots)), *unknowns_in(day, shots)]


def _named(shots: Sequence[Shot]) -> list[str]:
    return list(dict.fromkeys(code for shot in shots for code in shot.names.values() if code != METHANE))


def find(day: Day, groups: list[list[Shot]]) -> Findings:
    """For each compound, the strongest group that keeps it within range; failing that, the weakest."""
    components = {}
    for code in dict.fromkeys([*day.curves, *day.method.analytes, *_named([s for group in groups for s in group])]):
        amounts = [amount_of(day, code, group) for group in groups]
        found = [amount for amount in amounts if amount.detected]
        # A peak that is over range in one group is not "not detected" for being diluted away in the next.
        candidates = found if amounts[0].detected else amounts[:1]
        components[code] = next((amount for amount in candidates if amount.in_range), candidates[-1])
    order = sorted(components, key=lambda code: components[code].rt_min or day.times.get(code, math.inf))
    return Findings(groups, {code: components[code] for code in order}, unknowns_in(day, groups[0]))


def find_in_samples(day: Day) -> None:
    for name in day.run.samples:
        groups: dict[float, list[Shot]] = {}
        for shot in day.having("sample", sample=name):
            groups.setdefault(shot.level, []).append(shot)
        if groups:
            day.findings[name] = find(day, [groups[k] for k in sorted(groups, reverse=True)])
