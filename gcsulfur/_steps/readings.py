"""What each blank, spike and check standard read, compound by compound, for control charts and detection limits."""

from collections.abc import Iterator

from gcsulfur._steps.amounts import amount_of, everything_in
from gcsulfur._steps.day import Day
from gcsulfur._steps.shot import Shot
from gcsulfur.results import Reading


def take_readings(day: Day) -> None:
    if not day.curves:
        return
    for shot in day.having("blank"):
        found = everything_in(day, [shot])
        for code in dict.fromkeys([*day.curves, *(amount.code for amount in found if amount.code)]):
            if day.is_analyte(code):
                day.readings.append(_reading(day, shot, code, amount_of(day, code, [shot]).on_column))
        if day.method.reports_total:
            day.readings.append(_reading(day, shot, None, sum(amount.on_column for amount in found)))
    for shot, code, ppmv in _expected(day):
        on_column = amount_of(day, code, [shot]).on_column
        day.readings.append(_reading(day, shot, code, on_column, ppmv * day.atoms(code) * shot.k))


def _expected(day: Day) -> Iterator[tuple[Shot, str, float]]:
    for shot in day.having("check"):
        yield from ((shot, code, stated.ppmv) for code, stated in day.stated(shot).items())
    spiked = {shot.index: shot for shot in day.having("spike")}
    for spike in day.spikes:
        if spike["compound"] != "total":
            shot = spiked[spike["injection"]]
            # The theoretical amount already allows for the dilution, and so does k.
            yield shot, spike["compound"], spike["theoretical_ppmv"] * shot.injection.dilution


def _reading(day: Day, shot: Shot, code: str | None, sulfur: float, expected: float | None = None) -> Reading:
    to_unit = day.per_sulfur_ppmv(day.method.unit, code)
    return Reading(
        injection=shot.index,
        compound=code or "total",
        value=sulfur * to_unit or None,
        expected=expected and expected * to_unit,
        reporting_limit=day.reporting_limit(code) * to_unit,
    )
