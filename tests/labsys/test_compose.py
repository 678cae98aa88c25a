"""No Docker engine is needed: the file is validated, and its commands run as plain processes."""

import re
import secrets
import subprocess
import sys

import yaml

from tests.processes import ROOT, Server, free_port, wait_until

COMPOSE = ROOT / "docker-compose.yml"
SERVICES = yaml.safe_load(COMPOSE.read_text(encoding="utf-8"))["services"]


def test_the_file_follows_the_compose_schema():
    command = [sys.executable, "-m", "check_jsonschema", "--builtin-schema", "vendor.compose-spec", COMPOSE]
    result = subprocess.run(command, capture_output=True, text=True)
    assert result.returncode == 0, result.stdout


def test_no_secret_has_a_default_nothing_runs_as_root_and_all_have_health_checks():
    uses = re.findall(r"\$\{\w*(?:PASSWORD|SECRET)\w*(..)", COMPOSE.read_text(encoding="utf-8"))
    assert set(uses) == {":?"}
    assert re.findall(r"(?m)^USER (\w+)", (ROOT / "Dockerfile").read_text()) == ["labsys"]
    assert {name for name in SERVICES if "healthcheck" in SERVICES[name]} == set(SERVICES)


def test_its_commands_come_up_healthy_and_stop_cleanly(large_installation):
    lab, port = large_installation, str(free_port())
    given = {"LABSYS_BASE_URL": "https://lims.example.org", "LABSYS_SECRET_KEY": secrets.token_hex(32)}
    given |= {name: lab.env[name] for name in ("DATABASE_URL", "REDIS_URL")}
    for name, value in SERVICES["web"]["environment"].items():
        lab.env[name] = given.get(name) or re.sub(r"\$\{\w+:-(\w+)\}", r"\1", value)

    def on_loopback(words):
        return [word.replace("0.0.0.0", "127.0.0.1").replace("8000", port) for word in words]

    def healthy(name):
        _cmd, program, *words = on_loopback(SERVICES[name]["healthcheck"]["test"])
        return {"labsys": lab.run, "python": lab.run_python}[program](*words).returncode == 0

    processes = {}
    for name in ("web", "worker", "beat"):
        program, *words = on_loopback(SERVICES[name]["command"])
        assert program == "labsys"
        processes[name] = lab.start(*words, kind=Server)
        processes[name].wait_for("Press Ctrl|waiting for jobs|scheduler is running")
        wait_until(lambda name=name: healthy(name), f"{name} to be healthy")

    processes["web"].url = f"http://127.0.0.1:{port}"
    assert processes["web"].get("/readyz")[0] == 200
    processes["worker"].wait_for(r"apps\.core\.tasks\.sweep\S* succeeded")
    assert [process.stop() for process in processes.values()] == [0, 0, 0]
