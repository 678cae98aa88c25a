import json
import logging
import re

import pytest
from django.core.exceptions import ImproperlyConfigured

from labsys import environment, logs
from tests.processes import ROOT


@pytest.mark.parametrize(
    ("name", "value", "read"),
    [
        ("LABSYS_BASE_URL", "lims.example.org", environment.base_url),
        ("LABSYS_BASE_URL", "https://example.org/lims", environment.base_url),
        ("LABSYS_BASE_URL", "https://[example", environment.base_url),
        ("DATABASE_URL", "mysql://127.0.0.1/lab", lambda: environment.database(ROOT)),
        ("REDIS_URL", "127.0.0.1:6379", environment.redis_url),
        ("LABSYS_EMAIL_URL", "mail.example.org", environment.mail),
        ("LABSYS_DEBUG", "maybe", lambda: environment.flag("LABSYS_DEBUG")),
        ("LABSYS_JOB_LEASE_SECONDS", "2 min", lambda: environment.whole_number("LABSYS_JOB_LEASE_SECONDS", 1)),
        ("LABSYS_LANGUAGE", "German", environment.language),
        ("LABSYS_LOG_FORMAT", "xml", logs.configuration),
        ("LABSYS_LOG_LEVEL", "loud", logs.configuration),
    ],
)
def test_a_bad_setting_is_refused_by_name(monkeypatch, name, value, read):
    monkeypatch.setenv(name, value)
    with pytest.raises(ImproperlyConfigured, match=name):
        read()


def test_an_empty_variable_counts_as_absent(monkeypatch):
    monkeypatch.setenv("DATABASE_URL", " ")
    assert "sqlite" in environment.database(ROOT)["ENGINE"]


def test_mail_is_off_until_a_server_is_named(monkeypatch):
    assert "dummy" in environment.mail()["EMAIL_BACKEND"]
    monkeypatch.setenv("LABSYS_EMAIL_URL", "smtp+tls://lab:p%40ss@mail.example.org:587")
    mail = environment.mail()
    assert (mail["EMAIL_HOST"], mail["EMAIL_PORT"]) == ("mail.example.org", 587)
    assert (mail["EMAIL_HOST_PASSWORD"], mail["EMAIL_USE_TLS"]) == ("p@ss", True)


def test_every_variable_is_in_the_manuals_table():
    sources = [*ROOT.glob("labsys/**/*.py"), *ROOT.glob("apps/**/*.py")]
    used = {name for path in sources for name in re.findall(r'"(LABSYS_\w+)"', path.read_text(encoding="utf-8"))}
    manual = (ROOT / "docs/operations.md").read_text(encoding="utf-8")
    table = " ".join(line.split("|")[1] for line in manual.splitlines() if line.startswith("| `"))
    assert used - set(re.findall(r"LABSYS_\w+", table)) == set()


def test_a_json_log_entry_stays_on_one_line_with_its_traceback():
    error = ValueError("bad")
    record = logging.LogRecord("lab", logging.ERROR, "", 0, "two\nlines of %s", ("µg",), (ValueError, error, None))
    line = logs.JsonFormatter().format(record)
    assert "\n" not in line
    assert json.loads(line)["message"] == "two\nlines of µg"
    assert "ValueError: bad" in json.loads(line)["exception"]
