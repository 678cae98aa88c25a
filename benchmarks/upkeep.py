"""What an administrator meets: the first start, memory, disk, exports, backups and verification."""

import time
from collections.abc import Iterator

from benchmarks.figures import Figure, peak_memory_mb
from benchmarks.labs import Lab
from labsys.data_folder import SQLITE_NAME

_STREAMED = {"export": "Export all samples and results", "backup": "Backup", "verification": "Audit verification"}
_MOST_GROWTH = 1.25


def measure_streams(small: Lab, large: Lab) -> Iterator[Figure]:
    """Linear and flat are taken to mean that neither the time per sample nor the memory grows by over a quarter."""
    for task, work in _STREAMED.items():
        few, many = (lab.inside("tasks.streamed", task=task) for lab in (small, large))
        linear = many["seconds"] / large.samples <= _MOST_GROWTH * few["seconds"] / small.samples
        yield Figure(
            f"{work}, at {small.samples:,} and {large.samples:,} samples",
            "time linear, memory flat",
            f"{few['seconds']:.1f} and {many['seconds']:.1f} s; {few['mb']:.0f} and {many['mb']:.0f} MB",
            linear and many["mb"] <= _MOST_GROWTH * few["mb"],
        )


def measure_disk(small: Lab, large: Lab) -> Iterator[Figure]:
    few, many = ((lab.installation.data_dir / SQLITE_NAME).stat().st_size for lab in (small, large))
    each = (many - few) / (large.samples - small.samples)
    measured = f"{each * 10 / 1e3:,.0f} kB, so {each * 100_000 / 1e9:.1f} GB for 100,000 samples"
    yield Figure("Database, for each run of 10 samples", "", measured)


def measure_memory(lab: Lab) -> Iterator[Figure]:
    mb = peak_memory_mb(lab.server.popen.pid)
    yield Figure("The server's peak memory, worker included", "under 300 MB", f"{mb:.0f} MB", mb < 300)


def measure_demo(empty: Lab) -> Iterator[Figure]:
    seconds = []
    for _start in ("first", "later"):
        start = time.perf_counter()
        server = empty.installation.serve("--demo")
        seconds.append(time.perf_counter() - start)
        server.stop()
    yield Figure("Starting the demo", "", f"{seconds[0]:.0f} s the first time, then {seconds[1]:.1f} s")
