"""Fifteen weeks of D5504 runs on GC-1, whose burner's ceramic tubes slowly wear out.

The first weeks carry the detection limit study and fix the control limits. The charts then signal for weeks while
every run still passes, until one fails, the tubes are replaced and the sample is analysed again.
"""

from typing import Any

from apps.dashboard.demo._desk import VESSELS, vessel
from apps.dashboard.demo._lab import DemoLab, Gases, after
from apps.dashboard.demo._timeline import Story
from apps.dashboard.demo.simulation import Detector
from apps.instruments.services import log_maintenance
from apps.quality import services as quality
from apps.quality.queries import open_signals
from apps.runs import services as runs
from apps.runs.models import Injection, Run
from apps.runs.services.sequence import line_of
from apps.samples.services import record_cleaning

ODORISED = {"H2S": 1.1, "COS": 0.42, "MeSH": 0.18, "THT": 4.3}
REPAIRED = Detector(sensitivity=1.05)

_FIRST_DAY = -102
# Week by week: the detector's sensitivity, how far the tubes have worn, and the H2S at the inlet meter in ppmv.
_STEADY_WEEKS = (
    *((1.004, 0, 2.1), (0.993, 0, 2.3), (1.008, 0, 1.9), (0.999, 0, 2.2), (0.990, 0, 2.4)),
    *((1.006, 0, 2.0), (0.997, 0, 2.2), (1.010, 0, 2.5), (0.995, 0, 5.6), (1.002, 0, 2.6)),
)
_WEARING_WEEKS = ((1.003, 0.1, 2.3), (0.998, 0.2, 2.1), (1.002, 0.33, 2.2), (0.999, 0.47, 2.4))
# The share of the low spike that reaches the detector, in each run of the study.
_LOW_SPIKES = (0.955, 1.04, 1.0, 0.96, 1.045, 0.98, 1.035, 0.95)


def inlet_gas(h2s_ppmv: float) -> dict[object, float]:
    """With a compound that the standard lacks, and a peak that the retention table does not know."""
    return {"H2S": h2s_ppmv, "COS": 0.5 + h2s_ppmv / 20, "MeSH": 0.62 - h2s_ppmv / 30, "EtSH": 0.21, 6.1: 0.05}


def weekly_runs(lab: DemoLab) -> Story:
    for week, (sensitivity, wear, h2s_ppmv) in enumerate((*_STEADY_WEEKS, *_WEARING_WEEKS)):
        yield lab.day(_FIRST_DAY + 7 * week)
        gases = _this_weeks_samples(lab, week, h2s_ppmv)
        yield after(minutes=25)
        run = lab.start("GC-1", "CAL-1", gases)
        spoiled = {_add_low_spike(lab, run): _LOW_SPIKES[week]} if week < len(_LOW_SPIKES) else {}
        yield from lab.report(run, gases, _worn(sensitivity, wear, spoiled), hours_later=1 + week % 4)
    yield from _failure_and_repair(lab, week + 1)


def detection_limit_study(lab: DemoLab) -> Story:
    yield lab.day(_FIRST_DAY - 1, 15)
    gc, low = lab.instrument("GC-1"), lab.standard("LOW-1")
    study = quality.start_study(actor=lab.analyst, instrument=gc, method="D5504", standard=low)
    yield lab.day(_FIRST_DAY + 7 * len(_LOW_SPIKES) - 5, 10)
    quality.adopt_study(actor=lab.supervisor, study=study)


def control_limits(lab: DemoLab) -> Story:
    last_day = _FIRST_DAY + 7 * len(_STEADY_WEEKS) - 6
    yield lab.day(last_day, 10)
    period: dict[str, Any] = {"first_day": lab.date(_FIRST_DAY), "last_day": lab.date(last_day)}
    quality.fix_instrument_limits(actor=lab.supervisor, instrument=lab.instrument("GC-1"), **period)


def _failure_and_repair(lab: DemoLab, week: int) -> Story:
    day = _FIRST_DAY + 7 * week
    yield lab.day(day)
    gases = _this_weeks_samples(lab, week, 2.3)
    yield after(minutes=25)
    failed = yield from lab.measure(lab.start("GC-1", "CAL-1", gases), gases, _worn(1.0, 1.0, {}))
    yield from lab.submit(failed)
    yield after(hours=1)
    for result in failed.results.all():
        runs.order_retest(
            actor=lab.supervisor, result=result, reason="Replace the ceramic tubes, then analyse it again."
        )
    yield lab.day(day + 1)
    log_maintenance(actor=lab.analyst, instrument=failed.instrument, description="Replaced the burner's ceramic tubes.")
    while signal := open_signals().first():
        cause, action = "The burner's ceramic tubes were spent.", "Replaced them. Linearity is to be shown again."
        quality.close_signal(actor=lab.supervisor, signal=signal, cause=cause, action=action, with_related=True)
    yield after(hours=2)
    yield from lab.report(lab.start("GC-1", "CAL-1", gases), gases, REPAIRED)


def _this_weeks_samples(lab: DemoLab, week: int, h2s_ppmv: float) -> Gases:
    used = vessel(VESSELS[week % 2])
    record_cleaning(actor=lab.reception, vessel=used, at=after(hours=-18), notes="Purged with hot nitrogen.")
    line = {"line_pressure_kpa": 5500.0 + 40 * (week % 5), "line_temperature_c": 12.0}
    inlet = lab.arrive("Inlet meter", "D5504", "passivated", vessel=used, client_reference=f"IN-{101 + week}", **line)
    gases: dict = {inlet: inlet_gas(h2s_ppmv)}
    if week % 5 == 2:
        gate = lab.arrive("City gate", "D5504", "bag", client_reference=f"CG-{101 + week}")
        gases[gate] = ODORISED | {"THT": ODORISED["THT"] + (week - 8) / 20}
    return gases


def _add_low_spike(lab: DemoLab, run: Run) -> int:
    """Before the samples, and gives its position."""
    lines = [line_of(injection) for injection in run.sequence]
    place = next(index for index, line in enumerate(lines) if line["sample"])
    lines.insert(place, {"role": Injection.Role.CHECK, "standard": lab.standard("LOW-1")})
    runs.edit_sequence(actor=lab.analyst, run=run, injections=lines)
    return place + 1


def _worn(sensitivity: float, wear: float, spoiled: dict[int, float]) -> Detector:
    """Spent tubes give less light, least from heavy compounds and from sulfur that comes with hydrocarbons."""
    return Detector(
        sensitivity=sensitivity * (1 - 0.18 * wear),
        relative_response={"THT": 1 - 0.08 * wear},
        in_matrix=1 - 0.14 * wear,
        spoiled=spoiled,
    )


STORIES = (weekly_runs, detection_limit_study, control_limits)
