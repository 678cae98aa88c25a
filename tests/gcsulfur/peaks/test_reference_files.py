"""Vendors' own areas, on files that their software wrote."""

import json

import numpy as np

from gcsulfur.formats import read_path
from gcsulfur.peaks import integrate
from tests.shared_files import SHARED, needs_shared


def _errors(expected):
    injections = read_path(SHARED / "files" / expected["file"]).injections
    traces = [channel.trace for injection in injections for channel in injection.channels if channel.trace]
    peaks = integrate(min(traces, key=lambda trace: abs(trace.signal.max() - expected["max_signal"]))).peaks
    for vendor in expected["reference_peaks"]:
        areas = [peak.area for peak in peaks if abs(peak.rt_min - vendor["rt_min"]) <= vendor["within_min"]]
        yield abs(max(areas, default=0) / vendor["area"] - 1), vendor["isolated"]


@needs_shared
def test_areas_agree_with_the_vendors():
    cases = json.loads((SHARED / "files" / "real.manifest.json").read_text(encoding="utf-8"))
    channels = [expected for case in cases for expected in case["expected"] if expected.get("reference_peaks")]
    errors, isolated = np.array([pair for expected in channels for pair in _errors(expected)]).T
    assert (errors[isolated == 1] <= 0.02).mean() >= 0.92
    assert (errors <= 0.05).mean() >= 0.8
