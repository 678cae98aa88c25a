"""Naming the peaks: the standard's first, then the others by the day's times."""

from collections import defaultdict
from collections.abc import Callable, Mapping
from statistics import fmean

from gcsulfur._steps.day import Day
from gcsulfur._steps.shot import METHANE, UNKNOWN, Shot
from gcsulfur._steps.working import shown, step
from gcsulfur.identification import assign, stretch, times_of_the_day
from gcsulfur.words import marked as _
from gcsulfur.words import sentences


def identify(day: Day) -> None:
    _set_aside_conditioning(day)
    table = day.run.retention_min
    found: dict[str, list[float]] = defaultdict(list)
    for shot in [*day.shots, *day.excluded]:
        if shot.role == "calibration":
            expected = {code: table[code] for code in day.stated(shot) if code in table}
            _name(day, shot, expected, lambda time: time * day.settings.standard_window_pct / 100)
    for shot in day.having("calibration"):
        for peak, code in shot.names.items():
            if code in day.stated(shot) and (time := shot.peaks[peak].rt_min) is not None:
                found[code].append(time)
    day.times.update(times_of_the_day(table, {code: fmean(times) for code, times in found.items()}))
    for shot in [*day.shots, *day.excluded]:
        if shot.role != "calibration":
            _name_by_the_days_times(day, shot)
    _check_standard_peaks(day)


def _name_by_the_days_times(day: Day, shot: Shot) -> None:
    settings, expected = day.settings, dict(day.times)
    if METHANE in expected and expected[METHANE] >= expected.get("H2S", float("inf")):
        del expected[METHANE]
    reference = settings.retention_reference
    if reference and expected.get(reference, 0) > 0:
        times = _times(shot)
        given = next((times.get(peak) for peak, code in _given(day, shot).items() if code == reference), None)
        if given is None:
            ratio = stretch(times, expected, reference, settings.standard_window_pct, settings.window_min)
        else:
            ratio = given / expected[reference]
        expected = {code: time * ratio for code, time in expected.items()}
    _name(day, shot, expected, lambda _: settings.window_min)


def _set_aside_conditioning(day: Day) -> None:
    if count := day.method.last_replicates:
        for level in day.levels():
            for shot in level[:-count]:
                shot.note = _("It conditions the system: only a level's last {count} injections are used.", count=count)


def _times(shot: Shot) -> dict[int, float]:
    return {index: peak.rt_min for index, peak in enumerate(shot.peaks) if peak.rt_min is not None}


def _given(day: Day, shot: Shot) -> dict[int, str]:
    """The names that came with the peaks. A vendor's name that stands twice goes to the larger peak."""
    given = {index: peak.compound for index, peak in enumerate(shot.peaks) if peak.compound}
    for index in sorted(range(len(shot.peaks)), key=shot.response, reverse=True):
        compound = day.compound(shot.peaks[index].label)
        if compound and index not in given and compound.code not in given.values():
            given[index] = compound.code
    return given


def _name(day: Day, shot: Shot, expected: Mapping[str, float], window_min: Callable[[float], float]) -> None:
    given = _given(day, shot)
    peaks = {index: time for index, time in _times(shot).items() if index not in given}
    wanted = {code: time for code, time in expected.items() if code not in given.values()}
    names = {**assign(peaks, wanted, window_min), **given}
    shot.names = {index: code for index, code in names.items() if code != UNKNOWN}


def check_near_misses(day: Day) -> None:
    """A peak that has slipped out of its window would otherwise turn quietly into "not detected", or halve a mean."""
    settings, analytes = day.settings, day.method.analytes
    for name in day.run.samples:
        shots = day.having("sample", sample=name)
        for code in analytes or day.curves:
            if code not in day.times:
                continue
            due = day.times[code]
            reach = max(3 * settings.window_min, due * settings.standard_window_pct / 100 if analytes else 0)
            near = [
                (shot, peak, time)
                for shot in shots
                if shot.peak_of(code) is None
                for peak, time in _times(shot).items()
                if peak not in shot.names and shot.peaks[peak].compound is None and abs(time - due) <= reach
            ]
            if near:
                shot, peak, time = max(near, key=lambda found: found[0].response(found[1]))
                numbers, source = f"{shown(time)} − {shown(due)}", [shot.reference(peak)]
                day.judge("near_miss", own=True, sample=name, compound=code).breach(
                    sentences(
                        _(
                            "{code} was not found at {due:.2f} min, but {INJECTION} has an unknown at {time:.2f} min.",
                            code=code,
                            due=due,
                            INJECTION=shot.label,
                            time=time,
                        ),
                        _("Look at the chromatogram, and name the peak by hand if it is {code}.", code=code),
                    ),
                    time - due,
                    [
                        step(
                            _("Distance from the day's time"),
                            _("found − expected"),
                            numbers,
                            time - due,
                            "min",
                            "",
                            source,
                        )
                    ],
                )


def _check_standard_peaks(day: Day) -> None:
    for name in day.standards:
        shots = day.having("calibration", standard=name)
        if not shots:
            continue
        # An H2S analyser's reading says nothing of the standard's other components.
        lacking = {
            code: [s for s in shots if s.peak_of(code) is None and (s.injection.reading is None or code == "H2S")]
            for code in day.standards[name]
        }
        lacking = {code: where for code, where in lacking.items() if where}
        judge = day.judge("standard_peaks", standard=name)
        sources = [shot.reference() for shot in shots]
        working = [
            step(
                _("Components not found"), _("count"), ", ".join(lacking) or _("none"), len(lacking), references=sources
            )
        ]
        if not lacking:
            judge.record("pass", _("Every component of {name} was found.", name=name), 0, working)
            continue
        where = "; ".join(
            _("{code} in {INJECTIONS}", code=code, INJECTIONS=", ".join(shot.label for shot in absent))
            + ("" if code in day.run.retention_min else " " + _("(it is not in the retention table)"))
            for code, absent in lacking.items()
        )
        remedy = _("Check the standard and the retention table, or name the peak by hand.")
        judge.breach(
            sentences(_("Not found in {name}: {WHERE}.", name=name, WHERE=where), remedy), len(lacking), working
        )
