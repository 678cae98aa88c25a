"""The benchmark's labs: throw-away installations, each with a real server on loopback."""

import json
import secrets
import shutil
import subprocess
import time
from contextlib import ExitStack, closing
from functools import cached_property
from http.client import HTTPConnection
from pathlib import Path
from typing import Any

from benchmarks.figures import progress
from labsys.data_folder import SQLITE_NAME
from tests.processes import DEMO_PASSWORD, Installation, Postgres, Redis

PEOPLE = 20


class Lab:
    def __init__(self, installation: Installation, samples: int) -> None:
        self.installation, self.samples = installation, samples

    def inside(self, function: str, **keywords: Any) -> Any:
        """Call a function of `benchmarks.inside` on this lab."""
        place = self.installation
        command = [place.python, "-m", "benchmarks.inside", function, json.dumps(keywords)]
        done = subprocess.run(command, cwd=place.folder, env=place.env, stdout=subprocess.PIPE, check=True)
        return json.loads(done.stdout.splitlines()[-1])

    @cached_property
    def server(self) -> Any:
        return self.installation.serve()

    @cached_property
    def credentials(self) -> dict[str, Any]:
        return self.inside("addresses.credentials", sessions=PEOPLE)

    @cached_property
    def pages(self) -> dict[str, dict[str, Any]]:
        return {f"{page['group']}: {page['name']}": page for page in self.inside("addresses.pages")}

    def open(self, path: str, user: str, session: int = 0) -> float:
        """The seconds until a signed-in browser has a page's last byte."""
        headers = {"Cookie": f"sessionid={self.credentials['sessions'][user][session]}"}
        port, start = self.server.port, time.perf_counter()
        _send(port, path, headers)
        return time.perf_counter() - start

    def get(self, path: str) -> Any:
        return self._call("supervisor", path, None, "")

    def post(self, user: str, path: str, /, **fields: Any) -> Any:
        return self._call(user, path, json.dumps(fields).encode(), "application/json")

    def upload(self, path: str, files: list[Path]) -> Any:
        boundary = secrets.token_hex(16)
        heading = f'--{boundary}\r\nContent-Disposition: form-data; name="files"; filename="%s"\r\n\r\n'
        parts = [(heading % file.name).encode() + file.read_bytes() + b"\r\n" for file in files]
        body = b"".join([*parts, f"--{boundary}--\r\n".encode()])
        return self._call("analyst", path, body, f"multipart/form-data; boundary={boundary}")

    def _call(self, user: str, path: str, body: bytes | None, media_type: str) -> Any:
        headers = {"Authorization": f"Bearer {self.credentials['tokens'][user]}", "Content-Type": media_type}
        return json.loads(_send(self.server.port, f"/api/v1/{path}", headers, body))


class Unexpected(Exception):
    """An answer that is not a success."""


def _send(port: int, path: str, headers: dict[str, str], body: bytes | None = None) -> bytes:
    with closing(HTTPConnection("127.0.0.1", port, timeout=120)) as connection:
        connection.request("GET" if body is None else "POST", path, body, headers)
        answer = connection.getresponse()
        content = answer.read()
    if answer.status not in (200, 201):
        raise Unexpected(f"{path} answered {answer.status}: {content[:600]!r}")
    return content


class Labs(ExitStack):
    """Builds each lab when it is first asked for, and stops everything at the end."""

    def __init__(self, folder: Path) -> None:
        super().__init__()
        self._folder = folder
        self._built: dict[tuple[int, bool, bool], Lab] = {}

    def empty(self, samples: int = 0, **env: str) -> Lab:
        installation = Installation(self._folder / secrets.token_hex(4), LABSYS_API_REQUESTS_PER_MINUTE="100000", **env)
        self.callback(installation.close)
        return Lab(installation, samples)

    def of(self, samples: int, *, thinned: bool, on_postgresql: bool = False) -> Lab:
        key = (samples, thinned, on_postgresql)
        if key not in self._built:
            source = self.of(samples, thinned=thinned) if on_postgresql else None
            progress(f"Building a lab of {samples:,} samples on {'PostgreSQL' if source else 'SQLite'}")
            self._built[key] = self._moved(source) if source else self._grown(samples, thinned)
        return self._built[key]

    def new_redis_url(self) -> str:
        redis = Redis(self._folder)
        self.callback(redis.stop)
        return redis.url

    @cached_property
    def _postgres(self) -> Postgres:
        return self.enter_context(closing(Postgres()))

    @cached_property
    def _seed(self) -> tuple[Lab, dict[str, Any]]:
        lab = self.empty()
        return lab, lab.inside("history.seed", password=DEMO_PASSWORD)

    def _grown(self, samples: int, thinned: bool) -> Lab:
        (seed, marks), lab = self._seed, self.empty(samples)
        shutil.copytree(seed.installation.data_dir, lab.installation.data_dir)
        lab.inside("history.grow", samples=samples, thinned=thinned, **marks)
        return lab

    def _moved(self, source: Lab) -> Lab:
        lab = self.empty(source.samples, DATABASE_URL=self._postgres.new_database())
        origin = source.installation.data_dir
        shutil.copytree(origin, lab.installation.data_dir, ignore=shutil.ignore_patterns(f"{SQLITE_NAME}*"))
        lab.inside("moving.from_sqlite", path=str(origin / SQLITE_NAME))
        return lab
