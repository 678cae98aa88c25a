"""The integrator's accuracy and speed, beside any of hplc-py, MOCCA2 and openreadout that is installed.

python -m benchmarks.integrator [--seeds N] [--first-seed N]
"""

import argparse
import importlib.util
import multiprocessing
import statistics
import tempfile
import time
import warnings
from collections.abc import Callable
from functools import partial
from itertools import product
from pathlib import Path

import numpy as np

from gcsulfur.formats import read_path
from gcsulfur.formats.aia import write_aia
from gcsulfur.peaks import integrate, thin
from gcsulfur.signals import Trace
from gcsulfur.simulate import SimulatedPeak, chromatogram
from tests.simulated_traces import FAMILIES, compare, simulated

_LIMIT_S = 20
Found = list[tuple[float, float]]


def _read(path: Path) -> Trace:
    trace = read_path(path).injections[0].channels[0].trace
    assert trace is not None
    return trace


def _labsys(path: Path) -> Found:
    return [(peak.rt_min, peak.area) for peak in integrate(_read(path)).peaks]


def _openreadout(path: Path) -> Found:
    import openreadout

    peaks = openreadout.analyze(path, "peaks")["chromatograms"][0]["peaks"]
    return [(peak["rt_min"], 60 * peak["area"]) for peak in peaks]


def _mocca2(path: Path) -> Found:
    from mocca2 import Chromatogram
    from mocca2.classes import Data2D

    trace = _read(path)
    run = Chromatogram(Data2D(trace.time_min, np.zeros(1), trace.signal[None, :].copy()))
    run.correct_baseline().find_peaks()
    spans = [(peak.maximum, slice(peak.left, peak.right + 1)) for peak in run.peaks]
    return [(run.time[top], 60 * float(np.trapezoid(run.data[0, span], run.time[span]))) for top, span in spans]


def _hplc_py(path: Path) -> Found:
    import pandas
    from hplc.quant import Chromatogram

    trace = _read(path)
    run = Chromatogram(pandas.DataFrame({"time": trace.time_min, "signal": trace.signal}))
    peaks = run.fit_peaks(approx_peak_width=0.5, verbose=False)
    step_s = 60 * (trace.time_min[1] - trace.time_min[0])
    return list(zip(peaks.retention_time, peaks.area * step_s, strict=True))


# Each tool's module, and how it gets from a file to peaks. openreadout takes only files, so all are timed from one.
_TOOLS = {"gcsulfur": _labsys, "openreadout": _openreadout, "mocca2": _mocca2, "hplc": _hplc_py}


def _cpu_ms(work: Callable[[], object], repeats: int = 15) -> float:
    """The least CPU time of several runs; slow work is not repeated."""
    times: list[float] = []
    while len(times) < repeats and sum(times) < 1:
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return 1000 * min(times)


def _time_tool(module: str, path: Path) -> float:
    warnings.simplefilter("ignore")
    return _cpu_ms(partial(_TOOLS[module], path))


def accuracy(seeds: range) -> None:
    print(f"| Family ({len(seeds)} traces each) | Peaks | Within 1 % | Within 5 % | Missed | False |\n{'|---' * 6}|")
    for family in FAMILIES:
        errors, false = np.empty(0), 0
        for seed in seeds:
            trace, truth = simulated(family, seed)
            some, wrong = compare([(peak.rt_min, peak.area) for peak in integrate(trace).peaks], truth)
            errors, false = np.append(errors, np.abs(some)), false + wrong
        shares = [f"{100 * (errors <= limit).mean():.1f} %" if len(errors) else "" for limit in (0.01, 0.05)]
        print(f"| {family} | {len(errors)} | {' | '.join(shares)} | {np.isinf(errors).sum()} | {false} |")


def speed(folder: Path) -> None:
    paths = []
    for family in FAMILIES:
        if family != "uneven sampling":
            paths.append(folder / f"{family}.cdf")
            paths[-1].write_bytes(write_aia(sample_name="", acquired_at=None, trace=simulated(family, 0)[0], unit="pA"))
    print(f"\n| Tool ({len(paths)} files) | Median, ms | Total, ms | Failed or over {_LIMIT_S} s |\n{'|---' * 4}|")
    for module, times in _time_tools(paths).items():
        figures = f"{statistics.median(times):.1f} | {sum(times):.0f}" if times else " | "
        print(f"| {module} | {figures} | {len(paths) - len(times)} |")


def _time_tools(paths: list[Path]) -> dict[str, list[float]]:
    """The tools take turns at each file, so that all meet the same load. Each has a process that can be given up."""
    start = partial(multiprocessing.get_context("spawn").Pool, 1)
    pools = {module: start() for module in _TOOLS if importlib.util.find_spec(module)}
    times: dict[str, list[float]] = {module: [] for module in pools}
    for path, module in product(paths, times):
        try:
            times[module].append(pools[module].apply_async(_time_tool, (module, path)).get(_LIMIT_S))
        except Exception:
            pools[module].terminate()
            pools[module] = start()
    for pool in pools.values():
        pool.terminate()
    return times


def scaling() -> None:
    peaks = [SimulatedPeak(1 + number * 0.9, 1000 * (number + 1)) for number in range(13)]
    print(f"\n| Points | Integrate, ms | Thin, ms |\n{'|---' * 3}|")
    for points in (10_000, 100_000, 1_000_000):
        trace = chromatogram(peaks, rate_hz=points / (14 * 60), bleed=50)
        print(f"| {points:,} | {_cpu_ms(partial(integrate, trace)):.1f} | {_cpu_ms(partial(thin, trace)):.1f} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=100)
    parser.add_argument("--first-seed", type=int, default=3000)
    arguments = parser.parse_args()
    accuracy(range(arguments.first_seed, arguments.first_seed + arguments.seeds))
    scaling()
    with tempfile.TemporaryDirectory() as folder:
        speed(Path(folder))


if __name__ == "__main__":
    main()
