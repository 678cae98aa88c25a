"""A day's heaviest actions, over the API of a real server with its worker."""

import hashlib
import statistics
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import Any

from benchmarks.figures import FILES, POINTS, Figure, ms, progress
from benchmarks.labs import Lab, Unexpected
from tests.processes import DEMO_PASSWORD

_PATIENCE_S = 300
_POLL_S = 0.25  # As often as a run's page asks.


def measure(lab: Lab, repeats: int) -> Iterator[Figure]:
    """The first round only warms the server up."""
    runs = planned_runs(lab, repeats + 1)
    rounds = [(_deliver(lab), _upload(lab, run), _correct(lab, run), _approve(lab, run)) for run in runs]
    deliveries, uploads, corrections, approvals = zip(*rounds[1:], strict=True)
    delivery, upload, correction, approval = map(statistics.median, (deliveries, uploads, corrections, approvals))
    bare = lab.inside("tasks.bare_seconds", run=runs[0], password=DEMO_PASSWORD)
    yield Figure("Log a delivery of 100 samples", "under 1 s", _with_range(deliveries), delivery < 1)
    yield Figure(
        f"{FILES} files of {POINTS:,} points, until the verdict",
        "under 2 s, and within 1 s + 3 × the bare work",
        f"{_with_range(uploads)}; the bare work {ms(bare['evaluation'])}",
        upload < min(2, 3 * bare["evaluation"] + 1),
    )
    target = "under 300 ms, reading only its own file"
    yield Figure("Correct one peak, to the new verdict", target, _with_range(corrections), correction < 0.3)
    measured = f"{_with_range(approvals)}, of which {ms(bare['password'])} to check the password"
    yield Figure("Sign a run of 10 samples and issue its certificate", "under 500 ms", measured, approval < 0.5)


def measure_workers(lab: Lab, runs: int) -> Iterator[Figure]:
    """On Redis. The runs are queued first, and the clock starts when the workers say that they are ready."""
    per_minute = []
    for count in (1, 2):
        progress(f"Evaluating {runs} runs with {count} worker(s)")
        for run in planned_runs(lab, runs):
            _send_files(lab, run)
        workers = [lab.installation.start("worker") for _ in range(count)]
        for worker in workers:
            worker.wait_for("waiting for jobs")
        per_minute.append(60 * runs / _until_the_jobs_end(lab, datetime.now(UTC)))
        for worker in workers:
            worker.stop()
    one, two = per_minute
    measured = f"{one:.0f} and {two:.0f} runs a minute, {two / one:.2f}×"
    yield Figure(f"One worker and two, on runs of {FILES} files", "", measured)


def planned_runs(lab: Lab, count: int) -> list[int]:
    return lab.inside("tasks.planned_runs", count=count, folder=str(lab.installation.folder / "runs"))


def an_hour_ago() -> str:
    return (datetime.now(UTC) - timedelta(hours=1)).isoformat()


def _with_range(seconds: Sequence[float]) -> str:
    return f"{ms(statistics.median(seconds))} ({min(seconds) * 1000:,.0f} to {max(seconds) * 1000:,.0f})"


def _files(lab: Lab, run: int) -> list[Path]:
    return sorted((lab.installation.folder / "runs" / str(run)).iterdir())


def _deliver(lab: Lab) -> float:
    rows = [{"client_reference": f"Bag {time.time_ns()}-{n}"} for n in range(100)]
    shared = {"client": "DEMO", "method": "D5504", "container": "passivated", "collected_at": an_hour_ago()}
    start = time.perf_counter()
    lab.post("reception", "deliveries/", samples=rows, **shared)
    return time.perf_counter() - start


def _send_files(lab: Lab, run: int) -> None:
    lab.upload(f"runs/{run}/upload/", _files(lab, run))
    lab.post("analyst", f"runs/{run}/confirm/")


def _upload(lab: Lab, run: int) -> float:
    start = datetime.now(UTC)
    _send_files(lab, run)
    return _until_the_jobs_end(lab, start)


def _correct(lab: Lab, run: int) -> float:
    before = _passed(lab, run)
    line = next(line for line in before["injections"] if line["role"] == "sample")
    peak = max(lab.get(f"chromatograms/{line['chromatogram']}/peaks/")["peaks"], key=lambda peak: peak["area"])
    moved = {"action": "move", "rt_min": peak["rt_min"], "end_min": peak["end_min"] - 0.005}
    files = _files(lab, run)
    with _out_of_reach(lab, [file for file in files if file != files[line["position"] - 1]]):
        start = datetime.now(UTC)
        lab.post("analyst", f"chromatograms/{line['chromatogram']}/correct/", corrections=[moved], reason="A test.")
        seconds = _until_the_jobs_end(lab, start)
    if _passed(lab, run)["evaluation_hash"] == before["evaluation_hash"]:
        raise Unexpected("The correction led to no new evaluation.")
    return seconds


@contextmanager
def _out_of_reach(lab: Lab, files: list[Path]) -> Iterator[None]:
    """Reading one of them would fail the job."""
    hashes = (hashlib.sha256(file.read_bytes()).hexdigest() for file in files)
    stored = [lab.installation.data_dir / "files" / name[:2] / name for name in hashes]
    hidden = [path.rename(path.with_suffix(".hidden")) for path in stored]
    yield
    for path in hidden:
        path.rename(path.with_suffix(""))


def _approve(lab: Lab, run: int) -> float:
    number = lab.post("analyst", f"runs/{run}/submit/")["number"]
    start = time.perf_counter()
    lab.post("supervisor", f"runs/{run}/approve/", password=DEMO_PASSWORD)
    seconds = time.perf_counter() - start
    if len(lab.get(f"certificates/?run={number}")["results"]) != 1:
        raise Unexpected(f"{number} did not get one certificate.")
    return seconds


def _passed(lab: Lab, run: int) -> dict[str, Any]:
    found = lab.get(f"runs/{run}/")
    if found["verdict"] != "pass":
        failures = [check["message"] for check in found["checks"] if check["status"] == "fail"]
        raise Unexpected(f"{found['number']} did not pass: {found['problem']} {failures}")
    return found


def _until_the_jobs_end(lab: Lab, start: datetime) -> float:
    """By the server's record of them. Asking often enough to time it from here would slow the worker by a third."""
    deadline = time.monotonic() + _PATIENCE_S
    while time.monotonic() < deadline:
        time.sleep(_POLL_S)
        if not lab.get("runs/?status=evaluating&page_size=1")["results"]:
            ends = [job["finished_at"] for job in lab.get("jobs/?page_size=5")["results"]]
            if all(ends):
                return (max(map(datetime.fromisoformat, ends)) - start).total_seconds()
    raise Unexpected(f"A job has not ended. The server said:\n{lab.server.output[-2000:]}")
