"""Stopping a real process at an exact point of its work, with no help from the product's code."""

import json
import os
import secrets
from pathlib import Path
from typing import NamedTuple

from tests.processes import wait_until


class Moment(NamedTuple):
    """Just after a statement that holds these words, sent from within a function of this name."""

    words: str
    within: str


INTEGRATING = Moment('FROM "core_storedfile"', "evaluate_run")
COMPUTING = Moment('FROM "runs_evaluation"', "is_evaluated_from")
STORING_THE_EVALUATION = Moment('INSERT INTO "runs_evaluation"', "evaluate_and_store")
CLAIMING_A_JOB = Moment('UPDATE "core_job"', "run_job")
STORING_AN_UPLOAD = Moment('INSERT INTO "chromatograms_chromatogram"', "store_batch")
ISSUING = Moment('INSERT INTO "certificates_certificate"', "approve_run")
HAVING_READ_THE_RUN = Moment('FROM "runs_run"', "locate")
DRAFTING_A_CORRECTION = Moment('FROM "chromatograms_integration"', "draft")


def install(installation):
    (installation.folder / "gates").mkdir()
    installation.env["PYTHONPATH"] += os.pathsep + str(Path(__file__).parent / "injected")


def open_all(installation):
    for path in sorted((installation.folder / "gates").iterdir()):
        path.unlink(missing_ok=True)


class Gate:
    """The first thread to come to the moment waits there until the gate is opened."""

    def __init__(self, installation, moment):
        self._path, self._moment = installation.folder / "gates" / secrets.token_hex(4), moment
        self._path.write_text(json.dumps(moment))
        self._path.rename(self._path.with_suffix(".armed"))

    def holder(self):
        """The id of the process that waits here, if one does."""
        mark = next(self._path.parent.glob(f"{self._path.name}.pid*"), None)
        return mark and int(mark.suffix.removeprefix(".pid"))

    def wait(self):
        return wait_until(self.holder, self._moment)

    def open(self):
        self._path.with_suffix(".held").unlink()
