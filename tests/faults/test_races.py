import pytest

from gcsulfur.evidence import verify
from tests.faults.callers import Session
from tests.faults.gates import DRAFTING_A_CORRECTION, HAVING_READ_THE_RUN, ISSUING
from tests.faults.running_lab import SIGNED
from tests.fixtures.accounts import PASSWORD
from tests.fixtures.runs import TIMES

pytestmark = pytest.mark.processes

CORRECTION = {
    "corrections": [{"action": "move", "rt_min": TIMES["H2S"], "end_min": TIMES["H2S"] + 0.12}],
    "reason": "The peak ends later.",
}


def approve_button(lab, username, run):
    return Session(lab.server.url, username, PASSWORD).fill_in(f"/{run}approve/", password=PASSWORD)


def samples_chromatogram(lab, run):
    line = next(line for line in lab.analyst.get(run)["injections"] if line["role"] == "sample")
    return f"chromatograms/{line['chromatogram']}/"


def test_of_two_supervisors_who_approve_at_once_one_signs_and_the_other_is_told(lab):
    run = lab.submitted_run()
    buttons = [approve_button(lab, username, run) for username in ("supervisor", "deputy")]
    issuing = lab.gate(ISSUING)
    first = lab.meanwhile(buttons[0])
    issuing.wait()
    reading = lab.gate(HAVING_READ_THE_RUN)
    second = lab.meanwhile(buttons[1])
    reading.wait()
    reading.open()
    issuing.open()

    assert (first.result()[0], second.result()[0]) == (200, 409)
    assert b"has changed since you opened it" in second.result()[1]
    status, answer = lab.supervisor.send(run + "approve/", SIGNED)
    assert (status, answer["error"]["code"]) == (409, "not_submitted")
    lab.assert_certified_once(run)
    lab.assert_intact()


def test_a_correction_begun_before_the_approval_cannot_change_what_is_being_certified(lab):
    run, drafting = lab.evaluated_run(), lab.gate(DRAFTING_A_CORRECTION)
    correction = lab.meanwhile(lab.analyst.send, samples_chromatogram(lab, run) + "correct/", CORRECTION)
    drafting.wait()
    reviewed, issuing = lab.analyst.post(run + "submit/")["evaluation_hash"], lab.gate(ISSUING)
    approval = lab.meanwhile(lab.supervisor.post, run + "approve/", SIGNED)
    issuing.wait()
    drafting.open()
    issuing.open()

    assert approval.result()["status"] == "approved"
    assert (correction.result()[0], correction.result()[1]["error"]["code"]) == (409, "run_finished")
    assert lab.analyst.get(run)["evaluation_hash"] == reviewed
    lab.assert_certified_once(run)
    [certificate] = lab.certificates_of(run)
    assert verify(lab.supervisor.get(f"certificates/{certificate['id']}/evidence/")).agrees
    lab.assert_intact()


def test_an_approval_overtaken_by_a_correction_signs_nothing(lab):
    run = lab.submitted_run()
    button, reading = approve_button(lab, "deputy", run), lab.gate(HAVING_READ_THE_RUN)
    approval = lab.meanwhile(button)
    reading.wait()
    reviewed = lab.supervisor.post(run + "send-back/", {"reason": "Look at the H2S."})["evaluation_hash"]
    lab.analyst.post(samples_chromatogram(lab, run) + "correct/", CORRECTION)
    lab.wait_for_jobs()
    corrected = lab.analyst.post(run + "submit/")["evaluation_hash"]
    reading.open()

    assert approval.result()[0] == 409
    status, answer = lab.supervisor.send(run + "approve/", {**SIGNED, "evaluation_hash": reviewed})
    assert (status, answer["error"]["code"], lab.certificates_of(run)) == (409, "stale", [])
    lab.supervisor.post(run + "approve/", {**SIGNED, "evaluation_hash": corrected})
    lab.assert_certified_once(run)
    lab.assert_intact()
