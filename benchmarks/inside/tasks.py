"""Getting work ready for a server to do, and timing work that needs no server."""

import statistics
import time
from collections.abc import Callable
from datetime import timedelta
from pathlib import Path
from typing import Any

from django.conf import settings
from django.test import Client as Browser

import gcsulfur
from apps.accounts.models import User
from apps.clients.models import Client
from apps.core import audit, clock
from apps.dashboard.demo.simulation import Detector, simulated_files
from apps.runs.models import Injection, Run
from apps.runs.queries import run_file_of
from apps.runs.services import edit_sequence
from apps.runs.services.sequence import line_of
from benchmarks.figures import FILES, POINTS, peak_memory_mb
from benchmarks.inside import work
from benchmarks.inside.copying import FIRST_LABEL
from gcsulfur.runfile import parse_run
from labsys import database
from labsys.backups.writing import write_backup


def planned_runs(count: int, folder: str) -> list[int]:
    """Runs that wait for their files, which are written to a folder under each one's id."""
    lab, client, planned = work.reopened(), Client.objects.get(code=f"A{FIRST_LABEL}"), []
    with lab.laboratory.in_effect():
        for _ in range(count):
            with clock.pretend(clock.now() - timedelta(hours=8)):
                gases = work.receive(lab, work.deliver(lab, client, work.SAMPLES_IN_A_RUN))
                run = work.plan(lab, gases)
                _fill_sequence(lab.analyst, run)
            seconds = 60 * (max(run.method_version.retention_min.values()) + 1)
            Path(folder, str(run.pk)).mkdir(parents=True)
            for file in simulated_files(run, gases, Detector(rate_hz=POINTS / seconds)):
                Path(folder, str(run.pk), str(file.name)).write_bytes(file.read())
            planned.append(run.pk)
    return planned


def _fill_sequence(analyst: User, run: Run) -> None:
    """With further injections of its samples."""
    lines = [line_of(injection) for injection in run.sequence]
    places = [index for index, line in enumerate(lines) if line["role"] == Injection.Role.SAMPLE]
    for place in reversed(places[:: len(places) // work.SAMPLES_IN_A_RUN][: FILES - len(lines)]):
        lines.insert(place, {"role": Injection.Role.SAMPLE, "sample": lines[place]["sample"]})
    assert len(lines) == FILES, len(lines)
    edit_sequence(actor=analyst, run=run, injections=lines)


def bare_seconds(run: int, password: str) -> dict[str, float]:
    """The library alone reading, integrating and evaluating a run's files from memory, and one password check."""
    given = run_file_of(Run.objects.get(pk=run).evaluation)
    files = {path: stored.read() for path, stored in given.files.items()}
    work_of = {
        "evaluation": lambda: gcsulfur.evaluate(parse_run(given.document, open_file=files.__getitem__)),
        "password": lambda: User.objects.get(username="supervisor").check_password(password),
    }
    return {name: statistics.median(_seconds(task) for _ in range(3)) for name, task in work_of.items()}


def streamed(task: str) -> dict[str, float]:
    browser = Browser(SERVER_NAME="localhost")
    browser.force_login(User.objects.get(username="supervisor"))
    browser.get("/samples/")
    seconds = _seconds({"export": lambda: _export(browser), "backup": _back_up, "verification": _verify}[task])
    return {"seconds": seconds, "mb": peak_memory_mb("self")}


def _seconds(task: Callable[[], Any]) -> float:
    start = time.perf_counter()
    task()
    return time.perf_counter() - start


def _export(browser: Browser) -> None:
    for path in ("samples", "results"):
        for _part in browser.get(f"/{path}/export/").streaming_content:
            pass


def _back_up() -> None:
    target = settings.DATA_DIR / "benchmark.tar.gz"
    problems = write_backup(target).problems
    target.unlink()
    assert not problems, problems


def _verify() -> None:
    with database.snapshot():
        problems = list(audit.verify())
    assert not problems, problems[:5]
