"""Applying an analyst's corrections, one after another, to the peaks that the integrator found."""

from collections.abc import Sequence
from dataclasses import replace

from gcsulfur.errors import InputError
from gcsulfur.peaks._corrections import Add, Correction, Merge, Move, Remove, Rename, Split, parse_corrections
from gcsulfur.peaks._grid import MIN_POINTS, Grid, prepare
from gcsulfur.peaks._measurement import measure
from gcsulfur.peaks._neighbours import relate
from gcsulfur.peaks._overload import is_saturated
from gcsulfur.peaks._regions import Region, region_of, smoothed
from gcsulfur.peaks._results import Integration, Peak, PeakFlag
from gcsulfur.peaks._settings import IntegrationSettings
from gcsulfur.signals import Trace
from gcsulfur.words import marked as _

_OVERLOADS = (PeakFlag.SATURATED, PeakFlag.M_SHAPED)


def apply_corrections(
    trace: Trace,
    integration: Integration,
    corrections: Sequence[Correction | dict[str, object]],
    settings: IntegrationSettings | None = None,
) -> Integration:
    """Peaks that no correction touches keep their areas exactly. Pass the settings that `integration` was made with."""
    parsed = parse_corrections(corrections)
    if not parsed:
        return integration
    if len(trace.signal) < MIN_POINTS or trace.signal.min() == trace.signal.max():
        raise InputError(_("corrections: the trace is flat or has too few points to hold a peak"))
    editor = _Editor(prepare(trace, (settings or IntegrationSettings()).remove_spikes), integration.peaks)
    for number, correction in enumerate(parsed, 1):
        try:
            editor.apply(correction)
        except InputError as error:
            raise InputError(
                _(
                    "corrections, item {number} ({action}): {CAUSE}",
                    number=number,
                    action=correction.action,
                    CAUSE=error,
                )
            ) from None
    return replace(integration, peaks=relate(editor.grid, editor.peaks), manual=True)


class _Editor:
    def __init__(self, grid: Grid, peaks: Sequence[Peak]) -> None:
        self.grid = grid
        self.peaks = list(peaks)
        self._overloaded = [peak for peak in peaks if any(flag in peak.flags for flag in _OVERLOADS)]

    def apply(self, correction: Correction) -> None:
        match correction:
            case Move():
                self._move(correction)
            case Split():
                self._split(correction)
            case Merge():
                self._merge(correction)
            case Add():
                self._add(correction)
            case Remove():
                self.peaks.remove(self._find(correction.rt_min))
            case Rename():
                self._rename(correction)

    def _move(self, move: Move) -> None:
        if all(value is None for value in (move.start_min, move.end_min, move.baseline_start, move.baseline_end)):
            raise InputError(_("give a new limit or a new baseline"))
        peak = self._find(move.rt_min)
        old = self._region(peak)
        start = old.start if move.start_min is None else self._point(move.start_min)
        end = old.end if move.end_min is None else self._point(move.end_min)
        self._check_limits(start, end)
        new = self._with_levels(old.between(start, end), move)
        self._replace([peak], [(new, peak.compound)], moved_from=old)

    def _split(self, split: Split) -> None:
        point = self._point(split.at_min)
        spanning = [peak for peak in self.peaks if peak.start_min < split.at_min < peak.end_min]
        if not spanning:
            raise InputError(_("no peak spans {at_min:g} min", at_min=split.at_min))
        peak = min(spanning, key=lambda peak: peak.end_min - peak.start_min)
        whole = self._region(peak)
        self._check_limits(whole.start, point)
        self._check_limits(point, whole.end)
        names = (peak.compound, None) if peak.rt_min <= split.at_min else (None, peak.compound)
        halves = whole.between(whole.start, point), whole.between(point, whole.end)
        self._replace([peak], list(zip(halves, names, strict=True)))

    def _merge(self, merge: Merge) -> None:
        pair = sorted((self._find(merge.rt_min), self._find(merge.with_rt_min)), key=lambda peak: peak.start_min)
        if pair[0] is pair[1]:
            raise InputError(_("both times are the one peak at {rt_min:.3f} min", rt_min=pair[0].rt_min))
        one, other = (self._region(peak) for peak in pair)
        last = max(one, other, key=lambda region: region.end)
        whole = Region(one.start, last.end, one.level_start, last.level_end)
        for peak in self.peaks:
            if peak not in pair and one.end < self.grid.point(peak.rt_min) < other.start:
                raise InputError(
                    _("the peak at {rt_min:.3f} min lies between them: merge or remove it first", rt_min=peak.rt_min)
                )
        names = [peak.compound for peak in sorted(pair, key=lambda peak: -peak.area) if peak.compound]
        self._replace(pair, [(whole, names[0] if names else None)])

    def _add(self, add: Add) -> None:
        start, end = self._point(add.start_min), self._point(add.end_min)
        self._check_limits(start, end)
        self._check_name(add.compound, None)
        # A baseline hung on two single points would carry their noise into the area.
        levels = (float(smoothed(self.grid.signal, at, at, (end - start) // 20)[0]) for at in (start, end))
        new = self._with_levels(Region(start, end, next(levels), next(levels)), add)
        self._replace([], [(new, add.compound)])

    def _rename(self, rename: Rename) -> None:
        peak = self._find(rename.rt_min)
        self._check_name(rename.compound, peak)
        flags = tuple(sorted({*peak.flags, PeakFlag.MANUAL.value}))
        self.peaks[self.peaks.index(peak)] = replace(peak, compound=rename.compound, flags=flags)

    def _replace(self, old: list[Peak], new: list[tuple[Region, str | None]], moved_from: Region | None = None) -> None:
        """Swap peaks for new regions, and measure again each neighbour, host or rider whose share that changes."""
        kept, changed = [], list(new)
        for peak in self.peaks:
            if peak in old:
                continue
            before = after = self._region(peak)
            for region, _compound in new:
                after = self._give_way(peak, after, region, moved_from)
            if after != before or any(after.holds(region) for region in (*map(self._region, old), *dict(new))):
                changed.append((after, peak.compound))
            else:
                kept.append(peak)
        regions = [*map(self._region, kept), *(region for region, _ in changed)]
        self._check_apart(regions, len(kept))
        self.peaks = kept + [self._measure(region, compound, regions) for region, compound in changed]

    def _check_apart(self, regions: list[Region], first_changed: int) -> None:
        """Two peaks share a stretch only as host and rider, and then the host's area leaves the rider's out."""
        for index, one in enumerate(regions[first_changed:], first_changed):
            for other in regions[:index]:
                start, end = max(one.start, other.start), min(one.end, other.end)
                if start < end and not (one.holds(other) or other.holds(one)):
                    span = self._span(start, end)
                    raise InputError(
                        _("two peaks would both count the signal from {SPAN}: merge or remove one first", SPAN=span)
                    )

    def _give_way(self, peak: Peak, own: Region, new: Region, moved_from: Region | None) -> Region:
        """No stretch of signal may count twice: a neighbour's limit follows a drop line, and yields to an overlap."""
        apex = self.grid.point(peak.rt_min)
        start, end = own.start, own.end
        if moved_from and start == moved_from.end:
            start = new.end
        elif moved_from and end == moved_from.start:
            end = new.start
        elif (own.holds(new) and (moved_from or not new.start < apex < new.end)) or (
            PeakFlag.RIDER in peak.flags and new.holds(own)
        ):
            return own
        elif apex >= new.end:
            start = max(start, new.end)
        elif apex <= new.start:
            end = min(end, new.start)
        else:
            raise InputError(
                _("the limits take in the peak at {rt_min:.3f} min: merge or remove it first", rt_min=peak.rt_min)
            )
        if (start, end) == (own.start, own.end):
            return own
        self._check_limits(start, end)
        return own.between(start, end)

    def _measure(self, region: Region, compound: str | None, regions: list[Region]) -> Peak:
        # Redrawing an overloaded peak does not cure the overload.
        flags = [
            flag
            for peak in self._overloaded
            if abs(peak.rt_min - self.grid.time(min(max(self.grid.point(peak.rt_min), region.start), region.end)))
            < peak.width_min / 2
            for flag in _OVERLOADS
            if flag in peak.flags
        ]
        if is_saturated(self.grid, region, float(self.grid.signal.max())):
            flags.append(PeakFlag.SATURATED)
        riders = [other for other in regions if region.holds(other)]
        peak = measure(self.grid, region.flagged(PeakFlag.MANUAL, *flags), riders)
        if peak is None:
            span = self._span(region.start, region.end)
            raise InputError(_("there is no area above the baseline from {SPAN}", SPAN=span))
        return replace(peak, compound=compound)

    def _find(self, rt_min: float) -> Peak:
        near = [peak for peak in self.peaks if abs(peak.rt_min - rt_min) <= max(peak.width_min, self.grid.step_min)]
        if not near:
            nearest = min(self.peaks, key=lambda peak: abs(peak.rt_min - rt_min), default=None)
            hints = [_("the nearest is at {rt_min:.3f} min", rt_min=nearest.rt_min)] if nearest else []
            raise InputError("; ".join([_("there is no peak at {rt_min:g} min", rt_min=rt_min), *hints]))
        return min(near, key=lambda peak: abs(peak.rt_min - rt_min))

    def _region(self, peak: Peak) -> Region:
        return region_of(self.grid, peak)

    def _point(self, time_min: float) -> int:
        first, last = self.grid.time(0), self.grid.time(len(self.grid.signal) - 1)
        if not first - self.grid.step_min <= time_min <= last + self.grid.step_min:
            raise InputError(
                _(
                    "{time_min:g} min is outside the trace, which runs from {first:.3f} to {last:.3f} min",
                    time_min=time_min,
                    first=first,
                    last=last,
                )
            )
        return self.grid.point(time_min)

    def _with_levels(self, region: Region, given: Move | Add) -> Region:
        signal, offset = self.grid.signal, self.grid.offset
        span = float(signal.max() - signal.min())
        for name, level in (("level_start", given.baseline_start), ("level_end", given.baseline_end)):
            if level is None:
                continue
            if not -10 * span <= level - offset <= 11 * span:
                raise InputError(
                    _(
                        "a baseline at {level:g} is far from the signal, {offset:g} to {top:g}",
                        level=level,
                        offset=offset,
                        top=offset + span,
                    )
                )
            region = region._replace(**{name: level - offset})  # type: ignore[arg-type]
        return region

    def _check_limits(self, start: int, end: int) -> None:
        if end - start < 2:
            span = self._span(start, end)
            raise InputError(_("a peak must end at least two points after it starts, not run from {SPAN}", SPAN=span))

    def _span(self, start: int, end: int) -> str:
        return _("{low} to {HIGH}", low=f"{self.grid.time(start):.3f}", HIGH=f"{self.grid.time(end):.3f} min")

    def _check_name(self, compound: str | None, owner: Peak | None) -> None:
        for peak in self.peaks:
            if compound and peak is not owner and (peak.compound or "").casefold() == compound.casefold():
                raise InputError(
                    _("the peak at {rt_min:.3f} min is already named {code}", rt_min=peak.rt_min, code=peak.compound)
                )
