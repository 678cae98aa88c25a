import pytest

from tests.faults.running_lab import ago
from tests.shared_files import SHARED, needs_shared

pytestmark = [pytest.mark.processes, needs_shared]

SERIES = SHARED / "files" / "agilent-ch" / "v30-calibration-adenosine"


def test_a_real_agilent_dilution_series_goes_through_the_api_and_a_worker(lab):
    """Four levels calibrate, with 800 µM standing for 80 ppmv, and the other two are measured as samples."""
    rules = {rule: {"severity": "advisory"} for rule in ("replicates", "duplicate", "blank", "spike", "check_standard")}
    version = lab.add_bench(settings={"response": "segments"}, retention_min={"H2S": 7.78}, rules=rules)
    lab.add_cylinder("TOP", {"H2S": 80.0})
    planned = {
        **{800 // d: {"role": "calibration", "standard": "TOP", "dilution": d} for d in (1, 4, 16, 32)},
        **{level: {"role": "sample", "sample": lab.add_sample()} for level in (400, 100)},
    }
    run = f"runs/{lab.analyst.post('runs/', {'method_version': version, 'injections': [*planned.values()]})['id']}/"
    members = sorted(SERIES.glob("*.D/dad1A.ch"))
    paths = [member.relative_to(SERIES).as_posix() for member in members]
    lines = lab.upload(run, [(member.name, member.read_bytes()) for member in members], paths=paths)["run"][
        "injections"
    ]
    matches = [
        {
            "position": position,
            "chromatogram": next(line["chromatogram"] for line in lines if f"_{level}uM" in line["file"]),
            "at": ago(minutes=300 - 40 * position),
        }
        for position, level in enumerate(planned, 1)
    ]
    lab.analyst.post(run + "confirm/", {"matches": matches, "reason": "The instrument's clock was not set."})
    lab.wait_for_jobs()
    found = [result["components"]["H2S"]["value"] for result in lab.analyst.get(run)["results"]]
    assert found == pytest.approx([40, 10], rel=0.05)
    lab.assert_intact()
