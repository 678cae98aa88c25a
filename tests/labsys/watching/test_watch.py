import json
import shutil
import sqlite3
import threading
from contextlib import closing
from email import message_from_bytes, policy
from http.server import BaseHTTPRequestHandler, HTTPServer
from types import SimpleNamespace

import pytest

from gcsulfur import limits
from gcsulfur.errors import InputError
from labsys.cli import main
from labsys.watching.ledger import Ledger
from labsys.watching.uploader import Uploader
from labsys.watching.watcher import Watcher
from tests.gcsulfur.formats import builders as b

HANG_UP = None


class Receiver(BaseHTTPRequestHandler):
    def do_POST(self):
        body = self.rfile.read(int(self.headers["Content-Length"]))
        head = f"Content-Type: {self.headers['Content-Type']}\r\n\r\n".encode()
        (part,) = message_from_bytes(head + body, policy=policy.HTTP).iter_parts()
        assert part.get_param("name", header="Content-Disposition") == "files"
        name, data = part.get_filename(), part.get_payload(decode=True)
        self.server.received.append(SimpleNamespace(path=self.path, headers=self.headers, name=name, data=data))
        answer = (
            self.server.answers.pop(0) if self.server.answers else (201, {"accepted": [{"name": name}], "refused": []})
        )
        if answer is not HANG_UP:
            self.send_response(answer[0])
            for header in answer[2:]:
                self.send_header(*header)
            self.end_headers()
            self.wfile.write(json.dumps(answer[1]).encode())

    def log_message(self, *_):
        pass


@pytest.fixture
def server():
    with HTTPServer(("127.0.0.1", 0), Receiver) as server:
        server.received, server.answers, server.url = [], [], f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield server
        server.shutdown()


class Pc:
    """An instrument's PC with a clock that the test moves."""

    def __init__(self, root, url):
        self.folder, self.state, self.url, self.now, self.ledger = root / "exports", root / "state", url, 0, None
        self.folder.mkdir()

    def start(self):
        self.stop()
        self.ledger = Ledger(self.state)
        uploader = Uploader(self.url, "GC 1", lambda: "secret")
        self.watcher = Watcher(self.folder, uploader, self.ledger, settle_s=30, patience_s=3600, clock=lambda: self.now)

    def stop(self):
        if self.ledger:
            self.ledger.close()

    def write(self, name, data):
        (self.folder / name).parent.mkdir(parents=True, exist_ok=True)
        (self.folder / name).write_bytes(data)

    def wait(self, seconds):
        self.watcher.poll()
        self.now += seconds
        self.watcher.poll()


@pytest.fixture
def pc(tmp_path, server):
    pc = Pc(tmp_path, server.url)
    pc.start()
    yield pc
    pc.stop()


def names(server):
    return [upload.name for upload in server.received]


def test_an_export_is_sent_unaltered_once_it_has_settled(pc, server):
    pc.write("day/Müller 1.CDF", b.aia())
    modified = (pc.folder / "day/Müller 1.CDF").stat().st_mtime_ns
    pc.wait(29)
    assert not server.received
    pc.wait(1)
    (upload,) = server.received
    assert (upload.path, upload.name, upload.data) == ("/api/v1/instruments/GC%201/upload/", "Müller 1.CDF", b.aia())
    assert upload.headers["Authorization"] == "Bearer secret"
    assert [path.stat().st_mtime_ns for path in pc.folder.rglob("*") if path.is_file()] == [modified]


def test_a_file_that_is_still_growing_or_has_paused_half_written_waits(pc, server):
    for rows in (100, 200):
        pc.write("a.csv", "".join(b.points().splitlines(keepends=True)[:rows]).encode())
        pc.wait(20)
    pc.write("a.csv", b.points().encode())
    pc.write("b.cdf", b.aia()[:900])
    pc.wait(600)
    pc.write("b.cdf", b.aia())
    pc.wait(30)
    assert [upload.data for upload in server.received] == [b.points().encode(), b.aia()]


def test_a_file_that_never_reads_is_left_to_the_server_in_the_end(pc, server):
    pc.write("a.cdf", b.aia()[:900])
    pc.wait(30)
    pc.wait(3600)
    assert names(server) == ["a.cdf"]


def test_nothing_is_sent_twice_after_a_restart_a_copy_or_a_rewrite(pc, server):
    pc.write("a.cdf", b.aia())
    pc.wait(30)
    pc.start()
    pc.write("a.cdf", b.aia())
    pc.write("copy of a.cdf", b.aia())
    pc.wait(30)
    assert names(server) == ["a.cdf"]
    pc.write("a.cdf", b.aia(sample_name="next"))
    pc.wait(30)
    assert names(server) == ["a.cdf", "a.cdf"]


def test_a_data_folder_goes_as_one_zip_and_not_again_for_a_longer_log_or_a_new_name(pc, server):
    pc.write("day/1.D/RUN.LOG", b"started")
    pc.wait(900)
    for name, data in b.folder().items():
        pc.write(f"day/1.D/{name}", data)
    pc.wait(30)
    pc.write("day/1.D/RUN.LOG", b"started, ended")
    shutil.copytree(pc.folder / "day/1.D", pc.folder / "day/2.D")
    pc.wait(30)
    assert names(server) == ["1.D.zip"]
    assert b.channel(server.received[0].data).vendor_peaks == b.PEAKS


def test_temporary_files_and_methods_are_left_alone(pc, server):
    for name in ("~$a.xlsx", "a.cdf.tmp", ".a.cdf", "SULFUR.M/a.txt", "a.log"):
        pc.write(name, b.aia(sample_name=name))
    pc.wait(4000)
    assert not server.received


@pytest.mark.parametrize(
    "answer",
    [
        HANG_UP,
        (500, "oops"),
        (401, {"error": {"message": "The token has expired."}}),
        (409, {}),
        (400, "a proxy's page"),
        (200, "a sign-in page"),
        (307, {}, ("Location", "/elsewhere/")),
    ],
    ids=str,
)
def test_without_an_acknowledgement_the_same_request_is_made_again_even_after_a_restart(pc, server, answer):
    server.answers = [answer]
    pc.write("a.cdf", b.aia())
    pc.wait(30)
    assert len(server.received) == 1
    pc.start()
    pc.wait(30)
    pc.wait(300)
    first, second = server.received
    assert (first.path, first.headers["Idempotency-Key"]) == (second.path, second.headers["Idempotency-Key"])


def test_retries_back_off_and_one_failing_file_holds_no_other_up(pc, server):
    server.answers = [(429, {}, ("Retry-After", "100"))]
    pc.write("a.cdf", b.aia())
    pc.write("b.cdf", b.aia(sample_name="B"))
    pc.wait(30)
    pc.wait(99)
    assert names(server) == ["a.cdf"]
    pc.wait(1)
    assert names(server) == ["a.cdf", "b.cdf", "a.cdf"]


@pytest.mark.parametrize(
    "answer",
    [(200, {"accepted": [], "refused": [{"name": "a", "reason": "No SCD"}]}), (422, {"error": {"message": "No SCD"}})],
    ids=str,
)
def test_a_refusal_is_logged_and_final_until_a_retry_is_asked_for(pc, server, caplog, answer):
    server.answers = [answer]
    pc.write("a.cdf", b.aia())
    pc.wait(30)
    pc.wait(4000)
    assert "a.cdf: refused: No SCD" in caplog.text
    assert len(server.received) == 1
    pc.watcher.retry_refused()
    pc.wait(30)
    assert len({upload.headers["Idempotency-Key"] for upload in server.received}) == 2


def test_an_oversized_file_is_refused_without_being_sent(pc, server, caplog, monkeypatch):
    monkeypatch.setattr(limits, "MAX_FILE_BYTES", 100)
    pc.write("a.cdf", b.aia())
    pc.wait(30)
    assert "a.cdf: refused: larger than the limit" in caplog.text
    assert not server.received


def test_a_folder_that_goes_away_is_waited_for(pc, server):
    pc.folder.rmdir()
    pc.wait(30)
    assert pc.watcher.folder_is_missing
    pc.write("a.cdf", b.aia())
    pc.wait(30)
    assert names(server) == ["a.cdf"]


def test_existing_files_are_skipped_only_at_the_first_start(pc, server):
    pc.write("old.cdf", b.aia())
    pc.watcher.skip_existing()
    pc.write("while stopped.cdf", b.aia(sample_name="B"))
    pc.start()
    pc.watcher.skip_existing()
    pc.wait(30)
    assert names(server) == ["while stopped.cdf"]


def test_a_second_watcher_and_a_newer_record_are_refused(pc):
    with pytest.raises(InputError, match="already running"):
        Ledger(pc.state)
    pc.stop()
    with closing(sqlite3.connect(pc.state)) as database:
        database.execute("PRAGMA user_version = 99")
    with pytest.raises(InputError, match="newer labsys"):
        Ledger(pc.state)


@pytest.fixture
def command(pc, monkeypatch):
    pc.stop()
    monkeypatch.setenv("LABSYS_TOKEN", "from-environment")
    usual = ["watch", str(pc.folder), "--url", pc.url, "--instrument", "GC1", "--state", str(pc.state)]
    return lambda *flags: main([*usual, "--once", "--settle", "0", *map(str, flags)])


def test_the_command_says_by_its_exit_status_whether_everything_went(pc, server, command, tmp_path):
    server.answers = [(503, {}), (503, {})]
    pc.write("a.cdf", b.aia())
    (tmp_path / "token").write_text("from-file\r\n", encoding="utf-16")
    assert [command(), command(), command("--token-file", tmp_path / "token"), command()] == [1, 1, 0, 0]
    tokens = [upload.headers["Authorization"].split()[1] for upload in server.received]
    assert tokens == ["from-environment", "from-environment", "from-file"]


def test_the_command_refuses_a_bad_set_up(pc, command, capsys, monkeypatch):
    assert command("--state", pc.folder / "state") == command("--url", "lims") == 2
    assert command("--url", pc.url.replace("//", "//me:pw@")) == 2
    monkeypatch.delenv("LABSYS_TOKEN")
    assert command() == 2
    errors = capsys.readouterr().err
    assert all(cause in errors for cause in ("outside the watched", "laboratory's address", "password", "LABSYS_TOKEN"))
