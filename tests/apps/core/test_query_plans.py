import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from apps.calibrations.queries import linearity_study
from apps.chromatograms.models import Chromatogram
from apps.core import clock
from apps.runs.models import Result, Run
from apps.samples.models import Sample

pytestmark = pytest.mark.skipif(connection.vendor != "sqlite", reason="PostgreSQL keeps statistics of its own")


@pytest.mark.parametrize("count", [1, 30, 1000])
def test_named_records_are_not_sought_among_all_of_a_status(db, count):
    assert "(sample_id=?)" in Result.objects.filter(sample__in=range(count), status="approved").explain()
    files = Chromatogram.objects.filter(fingerprint__in=map(str, range(count)), status="used")
    assert "(fingerprint=?)" in files.explain()


def test_unfinished_runs_are_not_sought_among_all_of_an_instrument(db):
    assert "(status=?)" in Run.objects.filter(instrument=1, status__in=Run.UNFINISHED).explain()


def test_waiting_samples_are_not_sought_among_all_of_a_method(db):
    assert "status=?" in Sample.objects.filter(method="D5504", status="received").explain()


def test_the_last_linearity_study_is_not_sought_among_all_calibrations(bench):
    with CaptureQueriesContext(connection) as asked, connection.cursor() as cursor:
        linearity_study(bench()[0], clock.now())
        searches = [query["sql"] for query in asked if '."linearity" = ' in query["sql"]]
        plans = [cursor.execute(f"EXPLAIN QUERY PLAN {search}").fetchone()[-1] for search in searches]
    assert plans and all("instrument_id=? AND linearity=?" in plan for plan in plans)
