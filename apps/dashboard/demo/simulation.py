"""A simulated instrument that does what a run's sequence says. For the demo lab, tests and benchmarks.

`simulate_run` takes a planned run to its verdict. The same run and arguments always give the same data.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import Any

import numpy as np
from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import timezone

from apps.accounts.models import User
from apps.core import clock, jobs
from apps.core.models import Job
from apps.runs import services
from apps.runs.models import Injection, Run
from apps.runs.services.worksheet import READINGS, extractions_of
from apps.samples.models import Sample
from apps.standards.delivery import delivered
from apps.standards.models import Standard
from gcsulfur.compounds import COMPOUNDS
from gcsulfur.formats.aia import write_aia
from gcsulfur.simulate import SimulatedPeak, chromatogram
from gcsulfur.units import STANDARD_KPA, molar_volume

Gas = Mapping[Any, float]
"""Amounts in the method's unit: by compound code or, for an unknown, by retention time in minutes."""

_MINUTES_PER_INJECTION = 12.0
_VIAL_ML = 60.0
_SPECIMEN_G = 0.5
_LEFT_AFTER_EXTRACTION = 0.78


@dataclass(frozen=True)
class Detector:
    """How it behaves on one day."""

    sensitivity: float = 1.0
    relative_response: Gas = field(default_factory=dict)
    """Where a compound's response per sulfur atom is not 1."""
    in_matrix: float = 1.0
    """The share of the response that is left when the injection holds some sample."""
    exponent: float = 1.0
    """Near 2 for a flame photometric detector's raw signal."""
    rate_hz: float = 5.0
    spoiled: Mapping[int, float] = field(default_factory=dict)
    """An injection's position -> the share of the right amount that went in."""
    artefacts: Mapping[int, SimulatedPeak] = field(default_factory=dict)
    """An injection's position -> a peak that is no compound."""


def simulate_run(actor: User, run: Run, gases: Mapping[Sample, Gas], detector: Detector | None = None) -> Run:
    """Make the injections that have no data, ending now, and wait for the evaluation."""
    if run.definition.uses_vials:
        services.fill_worksheet(actor=actor, run=run, vials=simulated_vials(run, gases))
    else:
        services.upload_files(actor=actor, run=run, files=simulated_files(run, gases, detector))
        services.confirm_match(actor=actor, run=run)
    do_waiting_jobs()
    run.refresh_from_db()
    return run


def do_waiting_jobs() -> None:
    """In this thread, as a worker would."""
    done = 0
    while job := Job.objects.filter(status=Job.Status.QUEUED, pk__gt=done).order_by("pk").first():
        jobs.run(job.pk)
        done = job.pk


def time_needed(run: Run, injections: int) -> timedelta:
    return injections * timedelta(minutes=run.instrument.minutes_per_injection or _MINUTES_PER_INJECTION)


def simulated_files(
    run: Run,
    gases: Mapping[Sample, Gas],
    detector: Detector | None = None,
    *,
    injections: Sequence[Injection] | None = None,
) -> list[SimpleUploadedFile]:
    """An AIA file for each injection, made in the order given and ending now. By default, for all that have no data."""
    detector = detector or Detector()
    made = [one for one in run.sequence if not one.has_data] if injections is None else injections
    start = clock.now().replace(microsecond=0) - time_needed(run, len(made))
    return [_file(run, one, gases, detector, start + time_needed(run, index)) for index, one in enumerate(made)]


def simulated_vials(run: Run, gases: Mapping[Sample, Gas]) -> list[dict[str, Any]]:
    """The rows of a headspace worksheet, read from a lead-acetate analyser and ending now."""
    vials, rows = extractions_of(run), []
    litres_per_mol = molar_volume(run.temperature_c or 25.0, run.pressure_kpa or STANDARD_KPA)
    for index, (vial, (first, *_others)) in enumerate(vials.items()):
        random = np.random.default_rng([run.pk, first.position])
        at = clock.now() - time_needed(run, len(READINGS) * (len(vials) - index))
        row: dict[str, Any] = {"name": vial.name, "at": at, "volume_ml": _VIAL_ML, "oven_c": 60.0, "oven_min": 10.0}
        if first.standard:
            nanomoles = _certified(first.standard, at)["H2S"] * _VIAL_ML / litres_per_mol
            micrograms = nanomoles * COMPOUNDS["H2S"].molar_mass / 1000
        else:
            empty_g = round(random.uniform(54, 56), 4)
            row |= {"empty_g": empty_g, "filled_g": round(empty_g + _SPECIMEN_G, 4)}
            micrograms = gases[first.sample]["H2S"] * _SPECIMEN_G if first.sample else 0.0
        for number, name in enumerate(READINGS):
            row[name] = round(3000 * micrograms * _LEFT_AFTER_EXTRACTION**number * _near_one(random, 0.002), 1)
        rows.append(row)
    return rows


def _file(
    run: Run, injection: Injection, gases: Mapping[Sample, Gas], detector: Detector, at: datetime
) -> SimpleUploadedFile:
    random = np.random.default_rng([run.pk, injection.position])
    times = run.method_version.retention_min
    shift = _near_one(random, 0.001)
    share = detector.spoiled.get(injection.position, 1.0) * _near_one(random, 0.006)
    response = detector.sensitivity * (detector.in_matrix if injection.sample else 1.0)
    peaks = []
    for key, amount in _injected(run, injection, gases, at).items():
        rt_min, atoms = (times[key], COMPOUNDS[key].sulfur_atoms) if isinstance(key, str) else (key, 1)
        sulfur = amount * atoms * share * _near_one(random, 0.003)
        area = 10_000 * response * detector.relative_response.get(key, 1.0) * sulfur**detector.exponent
        peaks.append(SimulatedPeak(rt_min * shift, area, sigma_s=0.8 + 0.1 * rt_min, tail_s=0.3))
    if artefact := detector.artefacts.get(injection.position):
        peaks.append(artefact)
    trace = chromatogram(
        peaks,
        seed=int(random.integers(2**31)),
        length_min=max(times.values()) + 1.0,
        rate_hz=detector.rate_hz,
        bleed=20.0,
        exponent=detector.exponent,
    )
    names = {Injection.Role.BLANK.value: "Blank", Injection.Role.SPIKE.value: f"{injection.sample} spike"}
    content = write_aia(
        sample_name=names.get(injection.role, injection.content),
        acquired_at=timezone.localtime(at),
        trace=trace,
        unit="µV",
        detector=f"{run.instrument.detector} (simulated)",
    )
    return SimpleUploadedFile(f"simulated-{run.number}-{injection.position:02}.cdf", content)


def _injected(run: Run, injection: Injection, gases: Mapping[Sample, Gas], at: datetime) -> dict[Any, float]:
    """What reaches the column, as the amounts that a full loop at one atmosphere would have to hold."""
    sample = gases[injection.sample] if injection.sample else {}
    standard = _certified(injection.standard, at) if injection.standard else {}
    dilution, loop_ml = injection.dilution or 1.0, run.method_version.parsed_settings.loop_ml
    filling = (injection.volume_ml or loop_ml) / loop_ml * (injection.pressure_kpa or STANDARD_KPA) / STANDARD_KPA
    if injection.sample_ml and injection.standard_ml:
        part = injection.sample_ml / (injection.sample_ml + injection.standard_ml)
        return {
            key: filling * (part * sample.get(key, 0) / dilution + (1 - part) * standard.get(key, 0))
            for key in {**sample, **standard}
        }
    return {key: filling * amount / dilution for key, amount in (sample or standard).items()}


def _certified(standard: Standard, at: datetime) -> Gas:
    """A simulated standard holds exactly what its record says."""
    if standard.is_generator:
        return {part.compound: part.ppmv or 0.0 for part in delivered(standard, at)}
    return standard.run_file_entry(at)["components"]


def _near_one(random: np.random.Generator, spread: float) -> float:
    """Bounded, so that no check fails by chance."""
    return float(1 + random.triangular(-spread, 0, spread))
