import pytest
from django.db import connection

from apps.core import audit, triggers
from apps.runs.models import Evaluation

pytestmark = pytest.mark.django_db


def test_an_evaluation_is_stored_in_under_a_third_of_its_length_and_read_back_whole(evaluated_run):
    evaluation = Evaluation.objects.get(pk=evaluated_run.evaluation_id)
    with connection.cursor() as cursor:
        cursor.execute("SELECT length(result_text) FROM runs_evaluation WHERE id = %s", [evaluation.pk])
        [stored] = cursor.fetchone()
    assert stored < len(evaluation.result_text) / 3
    assert evaluation.compute_hash() == evaluation.content_hash


@pytest.mark.parametrize("written", [b"{}", b"x\x9c\xff\x00", b""])
def test_verification_reports_a_column_that_no_longer_unpacks(evaluated_run, written):
    triggers.remove()
    with connection.cursor() as cursor:
        cursor.execute(
            "UPDATE runs_evaluation SET result_text = %s WHERE id = %s", [written, evaluated_run.evaluation_id]
        )
    assert f"{evaluated_run.evaluation} was changed after it was computed." in list(audit.verify())
