import pytest

from apps.calibrations import queries
from apps.runs.services import cancel_run
from gcsulfur.methods import METHODS


@pytest.mark.parametrize("method", METHODS)
def test_a_run_of_any_method_leaves_a_calibration_with_its_standard(make_run, bench, pages, analyst, method):
    run = make_run(method)
    made = queries.calibration_of(run.pk)
    assert made.result["calibration"] == run.evaluation.result["calibration"]
    assert list(made.standards.all()) == [bench(method)[1]]
    assert run.number in pages(analyst).get(made.get_absolute_url()).content.decode()


def test_a_three_level_run_establishes_linearity_until_it_is_cancelled(make_run, supervisor):
    run = make_run(levels=3)
    standing = queries.linearity_standing(run.method_version)
    assert (standing.in_force, standing.study.run_id) == (True, run.pk)
    assert "linearity" not in run.evaluation.document.get("history", {})
    cancel_run(actor=supervisor, run=run, reason="Wrong cylinder")
    assert not queries.linearity_standing(run.method_version).in_force
    assert queries.usable_calibrations(run.method_version) == []
