"""Real servers, workers, PostgreSQL and Redis for tests: each on loopback, with a folder of its own.

The fixtures that hand them out, and stop them again, are in tests/fixtures/processes.py.
"""

import json
import os
import re
import secrets
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
import urllib.error
import urllib.request
from pathlib import Path

import psycopg
import redis

ROOT = Path(__file__).resolve().parent.parent
DEMO_PASSWORD = "simulated sulfur 5504"
PATIENCE_S = 240


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def wait_until(condition, what, timeout=PATIENCE_S):
    """Return the condition's first true value."""
    deadline = time.monotonic() + timeout
    while not (value := condition()):
        assert time.monotonic() < deadline, f"Gave up waiting for {what}"
        time.sleep(0.1)
    return value


def clean_environment():
    inherited = {
        name: value for name, value in os.environ.items() if not name.startswith(("LABSYS_", "DJANGO_", "AWS_"))
    }
    return inherited | {"DATABASE_URL": "", "REDIS_URL": "", "AWS_EC2_METADATA_DISABLED": "true", "PYTHONUTF8": "1"}


class Process:
    """A child process whose output is kept in a file."""

    def __init__(self, command, folder, **options):
        self._log = Path(folder) / f"{secrets.token_hex(4)}.log"
        with self._log.open("wb") as log:
            self.popen = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=log, stderr=log, **options)

    @property
    def output(self):
        return self._log.read_text(encoding="utf-8", errors="replace")

    def wait_for(self, pattern):
        def found():
            ended = self.popen.poll() is not None
            match = re.search(pattern, self.output)
            assert match or not ended, f"The process ended before it printed {pattern!r}:\n{self.output}"
            return match

        return wait_until(found, repr(pattern))

    def stop(self, number=signal.SIGTERM):
        """Ask it to stop, and return its exit status."""
        self.popen.send_signal(number)
        try:
            return self.popen.wait(60)
        finally:
            self.kill()

    def kill(self):
        self.popen.kill()
        self.popen.wait()


class Server(Process):
    def wait_until_serving(self):
        self.wait_for("Press Ctrl")
        return self

    def get(self, path, token=None, headers=None):
        """The status and the body, which is parsed if it is JSON."""
        headers = (headers or {}) | ({"Authorization": f"Bearer {token}"} if token else {})
        opener = urllib.request.build_opener(urllib.request.ProxyHandler({}), _NoRedirects)
        try:
            response = opener.open(urllib.request.Request(self.url + path, headers=headers), timeout=60)
        except urllib.error.HTTPError as refusal:
            response = refusal
        with response:
            body = response.read()
            return response.status, json.loads(body) if "json" in response.headers.get_content_type() else body


class _NoRedirects(urllib.request.HTTPRedirectHandler):
    def redirect_request(self, *_):
        return None


class Installation:
    """A data folder and the environment that goes with it. `env` may be changed between commands."""

    def __init__(self, folder, **env):
        self.folder = Path(folder)
        self.folder.mkdir(parents=True, exist_ok=True)
        self.data_dir = self.folder / "data"
        self.python = sys.executable
        self.env = clean_environment() | {"PYTHONPATH": str(ROOT), "LABSYS_DATA_DIR": str(self.data_dir)}
        self.env |= {"LABSYS_DEMO_PASSWORD": DEMO_PASSWORD, **env}
        self._processes = []

    def run_python(self, *words, **env):
        options = {"cwd": self.folder, "env": self.env | env, "timeout": PATIENCE_S}
        return subprocess.run([self.python, *map(str, words)], capture_output=True, encoding="utf-8", **options)

    def run(self, *words):
        """Run a `labsys` command to its end."""
        return self.run_python("-m", "labsys", *words)

    def output_of(self, *words):
        """Run a `labsys` command that must succeed."""
        return _succeeded(self.run(*words))

    def shell(self, code):
        """Run Python with Django set up on this installation, and return what it prints."""
        return _succeeded(self.run_python(ROOT / "manage.py", "shell", "--verbosity", "0", "--command", code))

    def token(self, username):
        return self.output_of("token", username)

    def start(self, *words, kind=Process):
        command = [self.python, "-m", "labsys", *map(str, words)]
        self._processes.append(kind(command, self.folder, cwd=self.folder, env=self.env))
        return self._processes[-1]

    def serve(self, *words, port=None):
        port = port or free_port()
        server = self.start("serve", "--port", port, *words, kind=Server)
        server.port, server.url = port, f"http://127.0.0.1:{port}"
        return server.wait_until_serving()

    def worker(self):
        worker = self.start("worker")
        worker.wait_for("waiting for jobs")
        return worker

    def close(self):
        for process in self._processes:
            process.kill()


def do_a_day_by_api(installation, server):
    """Run the example against a demo lab, and check that it ends with a certificate."""
    tokens = {"ANALYST_TOKEN": installation.token("analyst"), "SUPERVISOR_TOKEN": installation.token("supervisor")}
    example = ROOT / "examples" / "day_by_api.py"
    _succeeded(installation.run_python(example, server.url, SUPERVISOR_PASSWORD=DEMO_PASSWORD, **tokens))
    assert (installation.folder / "certificate.pdf").read_bytes().startswith(b"%PDF")


def _succeeded(result):
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout.strip()


def postgres_programs():
    """The folder that has initdb, or None. Debian keeps it off the PATH."""
    found = shutil.which("initdb") or max(Path("/usr/lib/postgresql").glob("*/bin/initdb"), default=None)
    return found and Path(found).resolve().parent


class Postgres:
    def __init__(self):
        self.port = free_port()
        # Not under pytest's folder, which only its owner may enter: PostgreSQL refuses to run as root.
        self._folder = Path(tempfile.mkdtemp(prefix="labsys-postgres-"))
        self._options = {"cwd": self._folder}
        if hasattr(os, "geteuid") and os.geteuid() == 0:
            shutil.chown(self._folder, "postgres")
            self._options["user"] = "postgres"
        initdb = [postgres_programs() / "initdb", "-D", "data", "-U", "labsys", "-A", "trust", "-E", "UTF8"]
        subprocess.run([*initdb, "--locale=C.UTF-8", "--no-sync"], check=True, capture_output=True, **self._options)
        self.start()

    def start(self):
        command = [postgres_programs() / "postgres", "-D", "data", "-h", "127.0.0.1", "-p", str(self.port), "-k", ""]
        self._process = Process([*command, "-c", "fsync=off", "-c", "lc_messages=C"], self._folder, **self._options)
        self._process.wait_for("ready to accept connections")

    def stop(self):
        """A fast shutdown, which breaks open connections."""
        self._process.stop(signal.SIGINT)

    def new_database(self):
        """The URL of an empty database."""
        name, address = f"lab_{secrets.token_hex(4)}", f"postgresql://labsys@127.0.0.1:{self.port}"
        with psycopg.connect(f"{address}/postgres", autocommit=True) as connection:
            connection.execute(f"CREATE DATABASE {name}")
        return f"{address}/{name}"

    def close(self):
        self.stop()
        shutil.rmtree(self._folder, ignore_errors=True)


class Redis:
    def __init__(self, folder):
        self.port, self._folder = free_port(), folder
        self.url = f"redis://127.0.0.1:{self.port}/0"
        self.start()

    def start(self):
        command = ["redis-server", "--bind", "127.0.0.1", "--port", str(self.port), "--save", "", "--appendonly", "no"]
        self._process = Process(command, self._folder, cwd=self._folder)
        self._process.wait_for("Ready to accept connections")

    def stop(self):
        self._process.stop()

    def flush(self):
        with redis.Redis.from_url(self.url) as client:
            client.flushall()
