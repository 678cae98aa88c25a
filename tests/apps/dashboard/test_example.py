"""`examples/day_by_api.py` where it cannot do its day. The demo lab's tests have it succeed."""

import os
import subprocess
import sys

from apps.accounts.services import issue_token_for
from apps.samples.models import Sample
from tests.processes import ROOT


def test_it_puts_nothing_simulated_into_a_real_lab_and_says_what_it_lacks(
    live_server, analyst, supervisor, demo_client, tmp_path
):
    def complaint(**changes):
        tokens = {"ANALYST_TOKEN": issue_token_for("analyst"), "SUPERVISOR_TOKEN": issue_token_for("supervisor")}
        env = {**os.environ, "no_proxy": "*", "SUPERVISOR_PASSWORD": "any", **tokens, **changes}
        # -S leaves out site-packages: the standard library has to be enough.
        command = [sys.executable, "-S", ROOT / "examples/day_by_api.py", live_server.url]
        ended = subprocess.run(command, env=env, cwd=tmp_path, capture_output=True, text=True)
        assert ended.returncode == 1 and "Traceback" not in ended.stderr and not Sample.objects.exists()
        return ended.stderr

    assert "This is a real laboratory" in complaint()
    assert "Set SUPERVISOR_TOKEN" in complaint(SUPERVISOR_TOKEN="")
    assert "answered 401" in complaint(ANALYST_TOKEN="wrong")
