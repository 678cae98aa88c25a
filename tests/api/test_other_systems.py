"""A real server between an instrument's watched folder and receivers of webhooks."""

import requests

from tests.labsys.small_lab import customise
from tests.processes import wait_until

# Receivers are given all the time they like, so that only a thread of their own lets other work go on.
PATIENT = "from apps.connections import calling; calling.TIME_LIMIT_S = 3600"


def connect(server, token):
    def send(method, path, **body):
        with requests.Session() as session:
            session.trust_env = False
            headers = {"Authorization": f"Bearer {token}"}
            answer = session.request(method, f"{server.url}/api/v1/{path}", json=body or None, headers=headers)
        assert answer.ok, answer.text
        return answer.json()

    return send


def test_watched_files_attach_to_their_run_which_is_evaluated_while_receivers_hang(demo_installation, new_receiver):
    lab, stuck, prompt = demo_installation, new_receiver(), new_receiver()
    stuck.answers = [lambda handler: handler.server.ended.wait()] * 100
    lab.env["LABSYS_WEBHOOK_HOSTS"] = f"{stuck.origin} {prompt.origin}"
    customise(lab, PATIENT)
    server = lab.serve("--demo")
    admin, analyst = (connect(server, lab.token(name)) for name in ("admin", "analyst"))
    admin("POST", "webhooks/", name="Prompt", url=prompt.origin, events=["run.evaluated"])
    for number in range(4):
        added = admin("POST", "webhooks/", name=f"Stuck {number}", url=stuck.origin, events=["sample.received"])
        admin("POST", f"webhooks/{added['webhook']['id']}/test/")
    wait_until(lambda: len(stuck.calls) >= 4, "more calls to hang than the server has worker threads")

    (folder,) = (path for path in (lab.data_dir / "demo-files").iterdir() if path.is_dir())
    exported = {path: path.read_bytes() for path in folder.iterdir()}
    lab.env["LABSYS_TOKEN"] = analyst("POST", "tokens/", name="GC-1's PC", scopes=["upload"])["secret"]
    watch = ("watch", folder, "--url", server.url, "--instrument", "GC-1", "--once", "--settle", 0, "--state")
    lab.output_of(*watch, lab.folder / "sent.sqlite3")

    def evaluated():
        return [call.message["data"] for call in prompt.calls if call.message["data"]["number"] == folder.name]

    assert wait_until(evaluated, "the run's verdict", timeout=100)[0]["verdict"] == "pass"
    run = analyst("GET", f"runs/{folder.name}/")
    assert [line["file"] for line in run["injections"]] == sorted(path.name for path in exported)
    assert {delivery["tries"] for delivery in admin("GET", "webhook-deliveries/?event=webhook.test")["results"]} == {0}

    latest = analyst("GET", "uploads/?page_size=1")["results"]
    lab.output_of(*watch, lab.folder / "a-new-pc.sqlite3")
    assert analyst("GET", "uploads/?page_size=1")["results"] == latest
    assert {path: path.read_bytes() for path in folder.iterdir()} == exported
