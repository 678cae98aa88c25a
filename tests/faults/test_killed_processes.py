import socket
from http.client import HTTPConnection

import pytest
from django.test.client import MULTIPART_CONTENT

from tests.faults.callers import multipart
from tests.faults.gates import COMPUTING, INTEGRATING, ISSUING, STORING_AN_UPLOAD, STORING_THE_EVALUATION
from tests.faults.running_lab import SIGNED
from tests.processes import wait_until

pytestmark = pytest.mark.processes

LATEST_JOB = "SELECT status, attempts FROM core_job ORDER BY id DESC LIMIT 1"


def test_a_job_whose_worker_is_killed_half_way_through_storing_finishes_once(lab):
    run, gate = lab.matched_run(), lab.gate(STORING_THE_EVALUATION)
    # In the default size the worker is the server, which may be killed before it has answered.
    lab.meanwhile(lab.analyst.send, run + "confirm/", {})
    lab.kill_at(gate)
    assert lab.sql(LATEST_JOB) == [("running", 1)]

    if lab.workers:
        lab.let_the_lease_run_out()
    lab.revive()
    lab.assert_evaluated_once(run)
    assert lab.sql(LATEST_JOB) == [("done", 2)]
    lab.assert_intact()


def test_an_acknowledged_upload_outlives_a_kill_while_it_is_being_integrated(default_lab):
    lab = default_lab
    run, gate = lab.planned_run(), lab.gate(INTEGRATING)
    lab.upload(run)
    lab.kill_at(gate)

    lab.revive()
    lab.wait_for_jobs()
    lab.analyst.post(run + "confirm/")
    lab.assert_evaluated_once(run)
    lab.assert_intact()


def test_a_server_that_is_asked_to_stop_lets_its_job_finish(default_lab):
    lab = default_lab
    run, gate = lab.matched_run(), lab.gate(COMPUTING)
    lab.analyst.post(run + "confirm/")
    gate.wait()
    lab.server.popen.terminate()
    wait_until(lambda: not is_listening(lab.server.port), "the port to close")
    gate.open()
    assert lab.server.popen.wait(120) == 0
    assert lab.sql(LATEST_JOB) == [("done", 1)]

    lab.revive()
    lab.assert_evaluated_once(run)
    lab.assert_intact()


def is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def test_an_upload_cut_off_on_the_wire_or_while_it_is_stored_leaves_nothing_and_can_be_sent_again(lab):
    run, gate = lab.planned_run(), lab.gate(STORING_AN_UPLOAD)
    files = lab.files_for(run)
    body, on_the_wire = multipart(files), HTTPConnection("127.0.0.1", lab.server.port)
    headers = {"Authorization": f"Bearer {lab.analyst.token}", "Content-Type": MULTIPART_CONTENT}
    on_the_wire.request("POST", f"/api/v1/{run}upload/", body[:-100], headers | {"Content-Length": len(body)})
    being_stored = lab.meanwhile(lab.upload, run, files, run)
    lab.kill_at(gate)
    on_the_wire.close()
    assert isinstance(being_stored.exception(), OSError)

    lab.revive()
    assert not any(line["file"] for line in lab.analyst.get(run)["injections"])
    lab.assert_intact()
    assert lab.upload(run, files, key=run) == lab.upload(run, files, key=run)
    lab.wait_for_jobs()
    lab.analyst.post(run + "confirm/")
    lab.assert_evaluated_once(run)
    lab.assert_intact()


def test_a_server_killed_while_it_issues_signs_nothing_and_uses_up_no_number(lab):
    earlier, run = lab.submitted_run(), lab.submitted_run()
    lab.supervisor.post(earlier + "approve/", SIGNED)
    lab.assert_certified_once(earlier)
    gate = lab.gate(ISSUING)
    approval = lab.meanwhile(lab.supervisor.post, run + "approve/", SIGNED, run)
    lab.kill_at(gate)
    assert isinstance(approval.exception(), OSError)

    lab.revive()
    assert (lab.analyst.get(run)["status"], lab.certificates_of(run)) == ("submitted", [])
    assert lab.supervisor.post(run + "approve/", SIGNED, run) == lab.supervisor.post(run + "approve/", SIGNED, run)
    lab.assert_certified_once(run)
    lab.assert_intact()
