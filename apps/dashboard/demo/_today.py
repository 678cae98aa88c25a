"""The last hours: a run at each stage, left for a visitor to carry on."""

from dataclasses import replace
from pathlib import Path

from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import timezone

from apps.chromatograms import inbox
from apps.dashboard.demo._corrections import VALVE_PULSE, position_of, remove_valve_pulse
from apps.dashboard.demo._lab import DemoLab, Gases, after
from apps.dashboard.demo._methods import AMBIENT, BIOMETHANE, RAW_FLAME
from apps.dashboard.demo._routine import ODORISED, REPAIRED, inlet_gas
from apps.dashboard.demo._timeline import Story
from apps.dashboard.demo.simulation import Detector, simulated_files, simulated_vials
from apps.runs import services as runs
from apps.runs.models import Injection

_NOTE = """\
Everything in this folder is simulated.

{run}
    A day's chromatograms, for the run {run}, which is waiting for them.
    Sign in as analyst, open the run from the home page, and drop the files on it.
    Confirm the match and submit the run. Then sign in as supervisor and approve it.

cut-short.cdf
    Half a file. Drop it with the others to see it refused while the rest go on.

delivery.csv
    Three samples of the client DEMO. Sign in as reception, and import it under Deliveries.
"""
_SAMPLE = Injection.Role.SAMPLE


def in_review(lab: DemoLab) -> Story:
    yield lab.hours_ago(19)
    gases: Gases = {
        lab.arrive("Inlet meter", "D5504", "bag", client_reference="IN-201", priority="urgent"): inlet_gas(2.4),
        lab.arrive("City gate", "D5504", "bag", client_reference="CG-201"): ODORISED,
    }
    run = lab.start("GC-1", "CAL-1", gases)
    upset = position_of(run, _SAMPLE, 2)
    yield from lab.measure(run, gases, replace(REPAIRED, artefacts={upset: VALVE_PULSE}))
    yield after(minutes=10)
    remove_valve_pulse(lab, run, upset)
    yield from lab.submit(run)


def failed(lab: DemoLab) -> Story:
    yield lab.hours_ago(8)
    gases: Gases = {
        lab.arrive("Grid entry", "D6228", "bag", client_reference=reference, hours_old=hours): BIOMETHANE
        for reference, hours in (("BM-205", 3), ("BM-206", 2))
    }
    run = lab.start("GC-2", "CAL-2", gases)
    yield from lab.measure(run, gases, Detector(spoiled={position_of(run, _SAMPLE, 3): 0.8}))


def sent_back(lab: DemoLab) -> Story:
    yield lab.hours_ago(18)
    gases = {lab.arrive("Propylene sphere", "D5303", "lined_cylinder", client_reference="PR-12"): {"COS": 2.1}}
    mistaken = lab.start("GC-3", "CAL-COS", gases)
    yield after(minutes=5)
    runs.cancel_run(actor=lab.analyst, run=mistaken, reason="Planned at one level, and this detector needs three.")
    run = yield from lab.measure(lab.start("GC-3", "CAL-COS", gases, levels=3, **AMBIENT), gases, RAW_FLAME)
    yield from lab.submit(run)
    yield after(hours=1)
    runs.send_back(
        actor=lab.supervisor, run=run, reason="Check the room temperature against the log, then submit again."
    )


def to_confirm(lab: DemoLab) -> Story:
    yield lab.hours_ago(3)
    gases = {lab.arrive("Propylene sphere", "D5303", "lined_cylinder", client_reference="PR-13"): {"COS": 1.6}}
    run = lab.start("GC-3", "CAL-COS", gases, levels=3, **AMBIENT)
    yield lab.finished_at(run)
    runs.upload_files(actor=lab.analyst, run=run, files=simulated_files(run, gases, RAW_FLAME))


def to_submit(lab: DemoLab) -> Story:
    yield lab.hours_ago(5)
    cold = {"location": "Refrigerator"}
    gases = {lab.arrive("Fuel oil tank", "D6021", "bottle", client_reference="FO-8", receipt=cold): {"H2S": 0.92}}
    yield from lab.measure(lab.start("HS-1", "REF-H2S", gases, **AMBIENT), gases)


def blocked(lab: DemoLab) -> Story:
    yield lab.hours_ago(3.2)
    cold = {"location": "Refrigerator"}
    gases = {lab.arrive("Fuel oil tank", "D6021", "bottle", client_reference="FO-9", receipt=cold): {"H2S": 1.4}}
    run = lab.start("HS-1", "REF-H2S", gases, **AMBIENT)
    yield lab.finished_at(run)
    vials = [{name: value for name, value in row.items() if name != "filled_g"} for row in simulated_vials(run, gases)]
    runs.fill_worksheet(actor=lab.analyst, run=run, vials=vials)


def unclear_file(lab: DemoLab) -> Story:
    """Its times could be seconds or minutes."""
    yield lab.hours_ago(1)
    rows = "Time,Signal\n" + "".join(f"{index / 10},{50 + index % 3}\n" for index in range(300))
    export = SimpleUploadedFile("simulated-baseline.csv", rows.encode())
    inbox.upload_files(**inbox.read_uploads(actor=lab.analyst, instrument=lab.instrument("GC-2"), files=[export]))


def run_waiting_for_files(lab: DemoLab, folder: Path) -> Story:
    yield lab.hours_ago(4)
    gases: Gases = {
        lab.arrive("Inlet meter", "D5504", "bag", client_reference="IN-202"): inlet_gas(2.2),
        lab.arrive("City gate", "D5504", "bag", client_reference="CG-202"): ODORISED,
    }
    run = lab.start(
        "GC-1", "CAL-1", gases, note=f"Its files are in the folder {folder.name} of the demo's data folder."
    )
    yield lab.finished_at(run)
    # A build that was interrupted may have left the files of its own run.
    for old in folder.glob("*/simulated-*.cdf"):
        old.unlink()
    (folder / run.number).mkdir(exist_ok=True)
    for file in simulated_files(run, gases, REPAIRED):
        content = file.read()
        (folder / run.number / str(file.name)).write_bytes(content)
    (folder / "cut-short.cdf").write_bytes(content[: len(content) // 2])
    (folder / "delivery.csv").write_text(_delivery_sheet(lab), encoding="utf-8")
    (folder / "README.txt").write_text(_NOTE.format(run=run.number), encoding="utf-8")


def _delivery_sheet(lab: DemoLab) -> str:
    rows = (("IN-401", "Inlet meter", 3), ("CG-401", "City gate", 2), ("IN-402", "Inlet meter", 1))
    return "Reference,Sampling point,Collected,Method,Container\n" + "".join(
        f"{reference},{point},{timezone.localtime(lab.hours_ago(hours)).isoformat(' ', 'minutes')},D5504,Gas bag\n"
        for reference, point, hours in rows
    )


STORIES = (in_review, failed, sent_back, to_confirm, to_submit, blocked, unclear_file)
