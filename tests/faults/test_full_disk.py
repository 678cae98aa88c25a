"""The operating system itself fails the writes: it lets a process write only the beginning of any file."""

from contextlib import contextmanager

import pytest

from tests.faults.callers import multipart
from tests.faults.running_lab import SIGNED

resource = pytest.importorskip("resource")
pytestmark = [pytest.mark.processes, pytest.mark.skipif(not hasattr(resource, "prlimit"), reason="needs Linux")]


@contextmanager
def full_disk(process):
    before = resource.prlimit(process.popen.pid, resource.RLIMIT_FSIZE)
    resource.prlimit(process.popen.pid, resource.RLIMIT_FSIZE, (1024, before[1]))
    try:
        yield
    finally:
        resource.prlimit(process.popen.pid, resource.RLIMIT_FSIZE, before)


def test_a_full_disk_refuses_uploads_and_approvals_whole_and_both_succeed_once_there_is_room(lab):
    submitted, run = lab.submitted_run(), lab.planned_run()
    files = lab.files_for(run)
    stored = {path for path in (lab.installation.data_dir / "files").rglob("*") if path.is_file()}
    with full_disk(lab.server):
        upload = lab.analyst.send(run + "upload/", multipart(files))
        approval = lab.supervisor.send(submitted + "approve/", SIGNED)
        assert lab.analyst.get(submitted)["status"] == "submitted"
    assert (upload[0], upload[1]["error"]["code"]) == (507, "storage_failed")
    # SQLite is on the same disk, and may be the first to fail.
    assert (approval[0], approval[1]["error"]["code"]) in [(507, "storage_failed"), (503, "database_unavailable")]
    assert {path for path in (lab.installation.data_dir / "files").rglob("*") if path.is_file()} == stored

    lab.upload(run, files)
    lab.wait_for_jobs()
    lab.analyst.post(run + "confirm/")
    lab.assert_evaluated_once(run)
    lab.supervisor.post(submitted + "approve/", SIGNED)
    lab.assert_certified_once(submitted)
    lab.assert_intact()
