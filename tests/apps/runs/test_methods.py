import pytest

import gcsulfur
from apps.core import audit
from apps.runs.queries import run_file_of, standard_versions_of
from apps.standards.models import Standard
from gcsulfur.methods import METHODS
from gcsulfur.runfile import parse_run

# D6021: 10 ppmv in 60 mL at 25 °C is 0.8357 µg; half the standard's area, from 0.5 g.
TRUTH = {
    "D5504": ("H2S", 4),
    "D6228": ("H2S", 4),
    "D5504-X1": ("H2S", 4),
    "D5303": ("COS", 2),
    "D6021": ("H2S", 0.8357),
}


@pytest.mark.parametrize("method", METHODS)
def test_each_method_goes_from_sample_to_approval_and_can_be_recomputed_from_its_raw_files(make_run, method):
    run = make_run(method, "approved")
    result = run.results.get()
    compound, truth = TRUTH[method]
    assert (run.status, run.verdict, result.status, result.sample.status) == (
        "approved",
        "pass",
        "approved",
        "reported",
    )
    assert result.figures["components"][compound]["value"] == pytest.approx(truth, rel=0.005)
    assert result.signature.content_hash == run.evaluation.content_hash

    recorded = run_file_of(result.evaluation)
    assert len(recorded.files) == run.sequence.exclude(chromatogram=None).count()
    again = gcsulfur.evaluate(parse_run(recorded.document, open_file=lambda path: recorded.files[path].read()))
    assert again.to_json() == result.evaluation.result
    assert [version.number for version in standard_versions_of(result.evaluation).values()] == [1]
    assert list(audit.verify()) == []


def test_an_approved_cylinder_becomes_a_standard_traceable_to_its_reference(make_run, waiting_sample):
    make_run("D5504-X1", "approved", samples=[waiting_sample("D5504-X1", client_reference="FF-123")])
    cylinder = Standard.objects.get(serial_number="FF-123")
    assert cylinder.current.compared_with.code == "STD-D5504-X1"
    assert cylinder.run_file_entry()["components"] == pytest.approx({"H2S": 4, "COS": 2}, rel=0.005)
    later = make_run("D6021", standard=cylinder).evaluation.result
    assert later["samples"].popitem()[1]["components"]["H2S"]["value"] == pytest.approx(0.8357 * 0.4, rel=0.005)


def test_a_cylinder_released_as_a_deviation_does_not_become_a_standard(make_run):
    run = make_run("D5504-X1", "approved", scale=dict.fromkeys((10, 11, 12), 0.9), deviation="Wanted for information.")
    assert {deviation.rule for deviation in run.results.get().deviations.all()} == {"stability"}
    assert Standard.objects.count() == 1
