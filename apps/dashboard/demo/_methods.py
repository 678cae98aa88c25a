"""A finished run of each of the other methods."""

from apps.dashboard.demo._lab import DemoLab, Gases, after
from apps.dashboard.demo._timeline import Story
from apps.dashboard.demo.simulation import Detector, simulated_files, time_needed
from apps.runs import services as runs

BIOMETHANE = {"H2S": 1.4, "MeSH": 0.35, "DMS": 0.62}
RAW_FLAME = Detector(exponent=1.9)
AMBIENT = {"pressure_kpa": 100.8, "temperature_c": 22.0}


def flame_photometry(lab: DemoLab) -> Story:
    yield lab.day(-20, 9)
    sample = lab.arrive("Grid entry", "D6228", "bag", client_reference="BM-203")
    gases: Gases = {sample: BIOMETHANE}
    yield after(minutes=30)
    yield from lab.report(lab.start("GC-2", "CAL-2", gases, levels=3, pressure_kpa=101.3), gases)


def propylene(lab: DemoLab) -> Story:
    yield lab.day(-15, 9)
    gases = {lab.arrive("Propylene sphere", "D5303", "lined_cylinder", client_reference="PR-11"): {"COS": 1.8}}
    yield after(minutes=30)
    yield from lab.report(lab.start("GC-3", "CAL-COS", gases, levels=3, **AMBIENT), gases, RAW_FLAME)


def fuel_oil(lab: DemoLab) -> Story:
    yield lab.day(-13, 9)
    cold = {"location": "Refrigerator"}
    gases = {lab.arrive("Fuel oil tank", "D6021", "bottle", client_reference="FO-7", receipt=cold): {"H2S": 1.15}}
    yield after(minutes=30)
    yield from lab.report(lab.start("HS-1", "GEN-1", gases, **AMBIENT), gases)


def cylinder_certification(lab: DemoLab) -> Story:
    yield lab.day(-31, 9)
    details = {"client_reference": "SIM-CYL-900", "hours_old": 72, "due_on": lab.date(-25)}
    cylinder = lab.arrive("Filling plant", "D5504-X1", "lined_cylinder", **details)
    gases: Gases = {cylinder: {"H2S": 8.04, "COS": 4.11, "MeSH": 3.96}}
    run = lab.start("GC-1", "REF-H2S", gases)
    for analysis, day in ((1, -31), (2, -28)):
        injections = list(run.sequence.filter(analysis=analysis))
        yield lab.day(day, 10) + time_needed(run, len(injections))
        files = simulated_files(run, gases, Detector(sensitivity=0.96), injections=injections)
        runs.upload_files(actor=lab.analyst, run=run, files=files)
        runs.confirm_match(actor=lab.analyst, run=run)
    yield from lab.submit(run)
    yield from lab.approve(run, balance_gas="nitrogen", expires_on=lab.date(335))


STORIES = (flame_photometry, propylene, fuel_oil, cylinder_certification)
