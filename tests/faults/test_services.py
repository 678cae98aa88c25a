"""PostgreSQL and Redis fail under a server and a worker that go on running."""

import pytest
import redis
from celery import Celery

from tests.faults.gates import CLAIMING_A_JOB, COMPUTING, ISSUING
from tests.faults.running_lab import SIGNED
from tests.processes import wait_until

pytestmark = [pytest.mark.processes, pytest.mark.services]


def test_a_job_whose_message_is_flushed_from_redis_is_sent_again(large_lab, broker):
    lab = large_lab
    busy, waiting, gate = lab.matched_run(), lab.matched_run(), lab.gate(COMPUTING)
    lab.analyst.post(busy + "confirm/")
    gate.wait()
    lab.analyst.post(waiting + "confirm/")
    with redis.Redis.from_url(broker.url) as client:
        assert any(b"run_job" in message for message in client.lrange("celery", 0, -1))
    broker.flush()
    gate.open()

    lab.assert_evaluated_once(busy)
    lab.assert_evaluated_once(waiting)
    lab.assert_intact()


def test_without_redis_the_lab_works_on_and_its_jobs_wait_for_it(large_lab, broker):
    lab = large_lab
    submitted, run = lab.submitted_run(), lab.planned_run()
    broker.stop()
    try:
        lab.wait_for_readiness(database="ok", broker="unavailable")
        lab.upload(run)
        assert lab.analyst.post(run + "confirm/")["job"]["status"] == "queued"
        lab.supervisor.post(submitted + "approve/", SIGNED)
    finally:
        broker.start()

    lab.assert_evaluated_once(run)
    lab.assert_certified_once(submitted)
    lab.wait_for_readiness(database="ok", broker="ok", worker="ok")
    lab.assert_intact()


def test_postgresql_restarts_during_a_job_and_an_issue_and_no_process_needs_restarting(large_lab, postgres):
    lab = large_lab
    submitted, run = lab.submitted_run(), lab.matched_run()
    computing, issuing = lab.gate(COMPUTING), lab.gate(ISSUING)
    lab.analyst.post(run + "confirm/")
    computing.wait()
    approval = lab.meanwhile(lab.supervisor.send, submitted + "approve/", SIGNED)
    issuing.wait()
    postgres.stop()
    try:
        computing.open()
        issuing.open()
        for status, answer in (approval.result(), lab.analyst.send(run)):
            assert (status, answer["error"]["code"]) == (503, "database_unavailable")
        status, page = lab.server.get("/sign-in/")
        assert status == 503 and b"cannot use its database" in page
        lab.wait_for_readiness(database="unavailable")
        assert lab.server.get("/healthz")[0] == 200
    finally:
        postgres.start()

    assert lab.certificates_of(submitted) == []
    lab.supervisor.post(submitted + "approve/", SIGNED)
    lab.assert_certified_once(submitted)
    lab.let_the_lease_run_out()
    lab.assert_evaluated_once(run)
    lab.wait_for_readiness(database="ok", broker="ok", worker="ok")
    lab.assert_intact()


def test_a_task_delivered_twice_and_a_job_taken_from_a_stalled_worker_each_give_one_result(large_lab, broker):
    lab = large_lab
    lab.workers.append(lab.installation.worker())
    run, stalled = lab.matched_run(), lab.gate(COMPUTING)
    job = lab.analyst.post(run + "confirm/")["job"]["id"]
    stalled.wait()

    def deliver_again():
        claiming = lab.gate(CLAIMING_A_JOB)
        with Celery(broker=broker.url, set_as_current=False) as sender:
            wait_until(lambda: claiming.holder() or not sender.send_task("apps.core.tasks.run_job", [job]), "a worker")
        claiming.open()
        # The claim was made under the laboratory's lock, so it is over when another change gets through.
        lab.add_sample()
        return lab.sql(f"SELECT status, attempts FROM core_job WHERE id = {job}")

    assert deliver_again() == [("running", 1)]
    lab.let_the_lease_run_out()
    lab.assert_evaluated_once(run)
    assert deliver_again() == [("done", 2)]

    # A worker that is asked to stop first finishes what it is doing.
    [late] = [worker for worker in lab.workers if worker.popen.pid == stalled.holder()]
    stalled.open()
    assert late.stop() == 0
    lab.assert_evaluated_once(run)
    lab.assert_intact()
