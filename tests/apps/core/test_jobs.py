from datetime import timedelta

import pytest
from django.utils import timezone

from apps.core import audit, jobs
from apps.core.models import Job
from apps.core.refusals import Refusal


@pytest.fixture
def work(laboratory, monkeypatch):
    def enqueue(handler, **arguments):
        monkeypatch.setitem(jobs._handlers, "test.work", handler)
        return jobs.enqueue("test.work", laboratory, "Test work", **arguments)

    return enqueue


def reloaded(job):
    return Job.objects.get(pk=job.pk)


def raising(error):
    def handler(job, subject):
        raise error

    return handler


def age(job, **values):
    Job.objects.filter(pk=job.pk).update(heard_at=timezone.now() - timedelta(hours=1), **values)


def test_a_job_delivered_twice_is_done_once_in_the_laboratorys_zone(work, laboratory):
    calls = []
    job = work(lambda job, subject, size: calls.append((subject, size, timezone.get_current_timezone_name())), size=3)
    with timezone.override("UTC"):
        jobs.run(job.pk)
        jobs.run(job.pk)
    assert calls == [(laboratory, 3, "Europe/Berlin")]
    assert reloaded(job).status == "done"


def test_work_that_is_waiting_is_not_asked_for_twice(work):
    assert work(print, size=1) == work(print, size=1) != work(print, size=2)


def test_a_failure_says_why_and_can_be_tried_again(work, analyst, api, laboratory):
    job = work(raising(Refusal("no", "The file is empty.")))
    jobs.run(job.pk)
    assert (reloaded(job).status, reloaded(job).error) == ("failed", "The file is empty.")
    assert audit.history(laboratory)[0].origin == "worker"
    assert api(analyst).post(f"/api/v1/jobs/{job.pk}/retry/").json()["status"] == "queued"
    assert api(analyst).post(f"/api/v1/jobs/{job.pk}/retry/").json()["error"]["code"] == "job_not_failed"


def test_a_bug_fails_the_job_without_showing_its_insides(work):
    job = work(raising(KeyError("private detail")))
    jobs.run(job.pk)
    assert "KeyError" in reloaded(job).error
    assert "private" not in reloaded(job).error


def test_a_job_that_asks_for_later_is_not_run_early(work):
    job = work(raising(jobs.RetryLater(timedelta(minutes=5), "No answer.")))
    jobs.run(job.pk)
    jobs.run(job.pk)
    assert (reloaded(job).status, reloaded(job).attempts) == ("queued", 1)


@pytest.mark.parametrize("status", ["queued", "running"])
def test_the_sweep_finishes_what_the_broker_lost_or_a_worker_left(work, status):
    job = work(lambda job, subject: None)
    age(job, status=status)
    jobs.sweep()
    assert reloaded(job).status == "done"


def test_the_sweep_leaves_a_living_worker_alone(work):
    job = work(lambda job, subject: None)
    Job.objects.update(status="running")
    jobs.sweep()
    assert reloaded(job).status == "running"


def test_a_job_that_keeps_killing_its_worker_is_given_up(work):
    job = work(lambda job, subject: None)
    age(job, status="running", interruptions=4)
    jobs.sweep()
    assert "stopped 5 times" in reloaded(job).error


def test_a_job_leads_to_the_record_that_it_is_about(pages, administrator, make_run):
    run = make_run()
    job = Job.objects.filter(subject_kind=run.record_kind(), subject_id=run.pk).first()
    assert f'href="{run.get_absolute_url()}"' in pages(administrator).get(job.get_absolute_url()).text
