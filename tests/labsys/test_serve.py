import json
import signal
import socket

import pytest

from tests.labsys.small_lab import refusal, sql
from tests.processes import ROOT


def test_the_first_start_serves_a_set_up_link_and_keeps_a_second_server_out(installation):
    server = installation.serve()
    link = server.wait_for(rf"one-time link: {server.url}(\S+)")[1]
    assert server.get(link)[0] == 200
    assert server.get("/readyz")[1]["checks"] == {"database": "ok", "broker": "ok", "worker": "ok"}
    assert b"DEBUG" not in server.get("/no/such/page/")[1]
    assert "Another labsys" in refusal(installation.run("serve", "--port", 0))
    assert server.stop(signal.SIGINT) == 0
    assert server.output.endswith("Press Ctrl+C to stop.\nStopped.\n")


def test_a_port_in_use_is_refused_before_anything_is_made(installation):
    with socket.create_server(("127.0.0.1", 0)) as other:
        port = other.getsockname()[1]
        assert f"Port {port} is in use" in refusal(installation.run("serve", "--port", port))
    assert not installation.data_dir.exists()


def test_it_backs_itself_up_before_it_migrates_and_that_older_backup_restores(small_lab, new_installation):
    small_lab.shell("from django.core.management import call_command; call_command('migrate', 'auth', '0007')")
    assert "not up to date" in refusal(small_lab.run("token", "ana"))
    small_lab.serve().stop()
    [backup] = (small_lab.data_dir / "backups").iterdir()
    restored = new_installation()
    restored.output_of("restore", backup)
    assert restored.token("ana")


def test_a_database_from_a_newer_version_is_refused(small_lab):
    sql(small_lab, "INSERT INTO django_migrations (app, name, applied) VALUES ('core', '0999_later', '2040-01-01')")
    assert "core.0999_later" in refusal(small_lab.run("serve", "--port", 0))


def test_the_demo_refuses_a_real_laboratory(small_lab):
    assert "holds a real laboratory" in refusal(small_lab.run("serve", "--demo", "--port", 0))
    assert sql(small_lab, "SELECT username FROM accounts_user") == [("ana",)]


def test_behind_a_tls_proxy_the_deployment_check_is_clean_and_pages_are_served(small_lab):
    small_lab.env |= {"LABSYS_BASE_URL": "https://lims.example.org", "LABSYS_LOG_FORMAT": "json"}
    check = small_lab.run_python(ROOT / "manage.py", "check", "--deploy", "--fail-level", "WARNING")
    assert check.returncode == 0, check.stderr
    server = small_lab.serve()
    proxied = {"Host": "lims.example.org", "X-Forwarded-Proto": "https", "X-Forwarded-For": "192.0.2.1"}
    assert server.get("/sign-in/", headers=proxied)[0] == 200
    assert server.get("/sign-in/", headers=proxied | {"X-Forwarded-Proto": "http"})[0] == 301
    assert server.get("/sign-in/", headers=proxied | {"Host": "other.example.org"})[0] == 400
    entries = [json.loads(line) for line in server.output.splitlines() if line.startswith("{")]
    assert [entry["status_code"] for entry in entries if entry["logger"] == "labsys.requests"] == [200, 301, 400]


def test_a_token_is_printed_alone_and_only_for_a_known_user(small_lab):
    assert len(small_lab.token("ana").split()) == 1
    assert "nobody" in refusal(small_lab.run("token", "nobody"))


@pytest.mark.parametrize(
    ("words", "env", "message"),
    [
        (["token", "ana"], {}, "There is no laboratory in"),
        (["serve", "--port", "0"], {"LABSYS_SECRET_KEY": "secret"}, "at least 32"),
        (["worker"], {}, "needs REDIS_URL"),
        (["serve", "--port", "0", "--no-beat"], {}, "needs REDIS_URL"),
        (["serve", "--port", "0"], {"DATABASE_URL": "mysql://127.0.0.1/lab"}, "DATABASE_URL must"),
    ],
)
def test_a_command_that_cannot_run_says_why_in_one_line(new_installation, words, env, message):
    assert message in refusal(new_installation(**env).run(*words))


def test_asking_for_help_makes_no_data_folder(installation):
    assert "--data-dir" in installation.output_of("serve", "--help")
    assert "migrate" in installation.run_python(ROOT / "manage.py", "--help").stdout
    assert not installation.data_dir.exists()
