"""A laboratory on real processes, the steps of its day, and what must be true of it after any fault."""

import hashlib
import itertools
import sqlite3
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from datetime import UTC, datetime, timedelta

import psycopg
import pytest

from gcsulfur.formats.aia import write_aia
from gcsulfur.simulate import SimulatedPeak, chromatogram
from tests.faults import gates
from tests.faults.callers import Api, multipart
from tests.fixtures.accounts import PASSWORD
from tests.fixtures.runs import GAS, MIX, TIMES
from tests.processes import free_port, wait_until

_FOUND = f"""
from django.contrib.auth.hashers import make_password
from apps.accounts.services import add_user, issue_token_for
from apps.accounts.setup import set_up

password = make_password({PASSWORD!r})
admin = set_up(
    laboratory=dict(name="Test Laboratory", time_zone="UTC"),
    administrator=dict(username="deputy", full_name="Test deputy", password=password),
    other_roles=["supervisor"],
)
for name in ("analyst", "supervisor"):
    add_user(admin, username=name, roles=[name], full_name="Test " + name, password=password)
    print(issue_token_for(name))
"""
_REPEATED = {
    "evaluations of the same inputs": "SELECT run_id FROM runs_evaluation GROUP BY run_id, document_hash",
    "integrations": "SELECT 1 FROM chromatograms_integration GROUP BY chromatogram_id, recipe_json, corrections_json",
    "chromatograms of one file": "SELECT upload_id FROM chromatograms_chromatogram GROUP BY upload_id, file_index",
    "certificates of one sample": "SELECT sample_id FROM certificates_certifiedresult GROUP BY sample_id",
}
SIGNED = {"password": PASSWORD}


def ago(**span):
    return datetime.now(UTC).replace(microsecond=0) - timedelta(**span)


class RunningLab:
    """It notes what the server acknowledged, for `assert_intact`. A run is known by its path in the API."""

    def __init__(self, installation):
        self.installation, self.workers, self._port = installation, [], free_port()
        self._counter, self._threads = itertools.count(1), ThreadPoolExecutor(4)
        self._files, self._pdfs, self._numbers = set(), {}, set()
        gates.install(installation)
        self.server = installation.serve(port=self._port)
        self.analyst, self.supervisor = (Api(self.server.url, token) for token in installation.shell(_FOUND).split())
        self.analyst.post("clients/", {"code": "GAS", "name": "Test Gas"})
        self.add_cylinder("CAL", MIX)

    def revive(self):
        """Start whichever process is missing."""
        if self.server.popen.poll() is not None:
            self.server = self.installation.serve(port=self._port)
        self.workers = [worker for worker in self.workers if worker.popen.poll() is None]
        if self.installation.env["REDIS_URL"] and not self.workers:
            self.workers.append(self.installation.worker())

    def gate(self, moment):
        return gates.Gate(self.installation, moment)

    def kill_at(self, gate):
        pid = gate.wait()
        [held] = [process for process in (self.server, *self.workers) if process.popen.pid == pid]
        held.kill()

    def meanwhile(self, function, *arguments):
        return self._threads.submit(function, *arguments)

    def sql(self, statement):
        if url := self.installation.env["DATABASE_URL"]:
            database = psycopg.connect(url, autocommit=True)
        else:
            database = sqlite3.connect(self.installation.data_dir / "labsys.sqlite3", 60, isolation_level=None)
        with closing(database):
            cursor = database.execute(statement)
            return cursor.fetchall() if cursor.description else []

    def let_the_lease_run_out(self):
        """In place of waiting two minutes. A short lease would also run out under a healthy job on a slow machine."""
        self.sql("UPDATE core_job SET heard_at = '2000-01-01 00:00:00' WHERE status = 'running'")

    def wait_for_readiness(self, **checks):
        wait_until(lambda: checks.items() <= self.server.get("/readyz")[1]["checks"].items(), checks)

    def wait_for_jobs(self):
        wait_until(lambda: not self.sql("SELECT id FROM core_job WHERE status IN ('queued', 'running')"), "the jobs")

    def add_cylinder(self, code, ppmv):
        components = [{"compound": compound, "value": value} for compound, value in ppmv.items()]
        details = {"balance_gas": "nitrogen", "uncertainty_pct": 2, "expires_on": ago(days=-365).date()}
        self.analyst.post("standards/", {"code": code, "components": components, **details})

    def add_bench(self, **version):
        """Each run has an instrument of its own, so that no run's calibration bears on another."""
        code = f"GC-{next(self._counter)}"
        self.analyst.post("instruments/", {"code": code, "name": code, "detector": "SCD", "loop_ml": 1})
        return self.supervisor.post("method-versions/", {"instrument": code, "method": "D5504", **version})["id"]

    def add_sample(self):
        details = {"client": "GAS", "method": "D5504", "container": "bag", "collected_at": ago(hours=8)}
        number = self.analyst.post("samples/", details)["number"]
        self.analyst.post(f"samples/{number}/receive/", {"received_at": ago(hours=7)})
        self._numbers.add(number)
        return number

    def planned_run(self):
        plan = {"method_version": self.add_bench(retention_min=TIMES), "standard": "CAL", "levels": 3}
        run = self.analyst.post("runs/", {**plan, "samples": [self.add_sample()]})
        self._numbers.add(run["number"])
        return f"runs/{run['id']}/"

    def files_for(self, run):
        return [self._file_for(line) for line in self.analyst.get(run)["injections"]]

    def upload(self, run, files=None, key=None, **fields):
        files = files or self.files_for(run)
        answer = self.analyst.post(run + "upload/", multipart(files, **fields), key)
        assert (len(answer["accepted"]), answer["refused"]) == (len(files), [])
        stored = {upload["sha256"] for upload in answer["accepted"]}
        # A folder is kept as one zip.
        assert "paths" in fields or stored == {hashlib.sha256(content).hexdigest() for _name, content in files}
        self._files |= stored
        return answer

    def matched_run(self):
        """Its files are integrated, and confirming the match starts the job that evaluates it."""
        self.upload(run := self.planned_run())
        self.wait_for_jobs()
        return run

    def evaluated_run(self):
        self.analyst.post((run := self.matched_run()) + "confirm/")
        self.wait_for_jobs()
        return run

    def submitted_run(self):
        self.analyst.post((run := self.evaluated_run()) + "submit/")
        return run

    def certificates_of(self, run):
        listed = self.supervisor.get(f"certificates/?run={self.analyst.get(run)['number']}")["results"]
        for certificate in listed:
            path = f"certificates/{certificate['id']}/pdf/"
            self._pdfs.setdefault(path, self.supervisor.get(path))
        return listed

    def history_of(self, run):
        subject = f"kind = 'runs.run' AND record_id = {run.split('/')[1]}"
        events = f"SELECT event_id FROM core_auditsubject WHERE {subject}"
        return [action for (action,) in self.sql(f"SELECT action FROM core_auditevent WHERE id IN ({events})")]

    def assert_evaluated_once(self, run):
        self.wait_for_jobs()
        shown = self.analyst.get(run)
        [result] = shown["results"]
        assert (shown["status"], shown["verdict"]) == ("evaluated", "pass")
        assert {code: result["components"][code]["value"] for code in GAS} == pytest.approx(GAS, rel=0.02)
        assert self.history_of(run).count("run.evaluated") == 1

    def assert_certified_once(self, run):
        assert len(self.certificates_of(run)) == 1
        history = self.history_of(run)
        assert [history.count(each) for each in ("signature.made", "run.approved", "certificate.issued")] == [1, 1, 1]

    def assert_intact(self):
        self.wait_for_jobs()
        assert self.sql("SELECT title, error FROM core_job WHERE status <> 'done'") == []
        for what, groups in _REPEATED.items():
            assert self.sql(f"{groups} HAVING COUNT(*) > 1") == [], f"There are two {what}"
        kept = self.sql("SELECT sha256 FROM core_storedfile f JOIN chromatograms_upload u ON u.file_id = f.id")
        assert self._files == {digest for (digest,) in kept}
        assert {path: self.supervisor.get(path) for path in self._pdfs} == self._pdfs
        numbers = set()
        for table in ("samples_sample", "runs_run", "certificates_certificate"):
            numbers |= (of_table := {number for (number,) in self.sql(f"SELECT number FROM {table}")})
            _assert_consecutive(of_table)
        assert self._numbers <= numbers
        # This also reads every stored file against its hash.
        assert "intact" in self.installation.output_of("audit", "verify")

    def _file_for(self, line):
        sample, standard = (GAS if line["sample"] else {}), (MIX if line["standard"] else {})
        share = 500 if line["role"] == "spike" else 1000 / (line["dilution"] or 1)
        areas = {code: share * (sample.get(code, 0) + standard.get(code, 0)) for code in {**sample, **standard}}
        peaks = [SimulatedPeak(TIMES[code], area) for code, area in areas.items()]
        trace = chromatogram(peaks, seed=line["id"], length_min=4.0, noise=0.05)
        name = {"blank": "Blank", "spike": f"{line['sample']} spike"}.get(line["role"])
        name, at = name or line["sample"] or line["standard"], ago(minutes=120 - 5 * line["position"])
        return f"{line['id']}.cdf", write_aia(sample_name=name, acquired_at=at, trace=trace, unit="pA")


def _assert_consecutive(numbers):
    counts = defaultdict(list)
    for number in numbers:
        series, _dash, count = number.rpartition("-")
        counts[series].append(int(count))
    assert all(sorted(used) == list(range(1, len(used) + 1)) for used in counts.values()), sorted(numbers)
