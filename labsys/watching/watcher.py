"""When to send what. One `poll` is one look at the folder."""

import logging
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from gcsulfur import limits
from gcsulfur.errors import InputError
from gcsulfur.formats import UnclearTable, read_bytes
from labsys.watching.exports import PATTERNS, Content, Export, find_exports, look_at, read_export
from labsys.watching.ledger import Ledger
from labsys.watching.uploader import NotDelivered, Uploader

_FIRST_RETRY_S, _LONGEST_RETRY_S = 5, 300

_log = logging.getLogger(__name__)


@dataclass
class _Waiting:
    stamp: str
    unchanged_since: float
    is_incomplete: bool = False
    noted: str = ""
    failures: int = 0


class Watcher:
    """An export is complete when it has not changed for `settle_s` and reads as a whole file.

    One that does not read may belong to a run that is still going. It is sent only after `patience_s`, so that the
    server, which knows the instrument's settings, has the last word.
    """

    def __init__(
        self,
        folder: Path,
        uploader: Uploader,
        ledger: Ledger,
        *,
        settle_s: float,
        patience_s: float,
        patterns: Sequence[str] = PATTERNS,
        clock: Callable[[], float] = time.monotonic,
    ) -> None:
        self._folder, self._uploader, self._ledger = folder, uploader, ledger
        self._settle_s, self._patience_s, self._patterns, self._clock = settle_s, patience_s, patterns, clock
        self._waiting: dict[str, _Waiting] = {}
        self._failures = 0
        self._next_attempt = clock()
        self._attempt = ""
        self.folder_is_missing = False
        self.refused = 0

    @property
    def waiting(self) -> list[str]:
        return list(self._waiting)

    def skip_existing(self) -> None:
        """Only at the first start: later, what is there came while the watcher was stopped."""
        if self._ledger.is_new:
            for export in self._unsent():
                identity = None
                with suppress(InputError):
                    identity = read_export(export).identity
                self._ledger.record(export, identity, "skipped")

    def retry_refused(self) -> None:
        self._ledger.forget_refused()
        self._attempt = str(time.time_ns())  # Under the old key the server would only repeat its old answer.

    def poll(self) -> None:
        exports = self._unsent()
        now, before = self._clock(), self._waiting
        self._waiting = {}
        for export in exports:
            known = before.get(export.relative)
            self._waiting[export.relative] = (
                known if known and known.stamp == export.stamp else _Waiting(export.stamp, now)
            )
        # A file on which the server fails goes to the back, and holds no other up.
        for export in sorted(exports, key=lambda export: self._waiting[export.relative].failures):
            if self._clock() >= self._next_attempt:
                self._consider(export, self._waiting[export.relative], now)

    def _unsent(self) -> list[Export]:
        try:
            exports = find_exports(self._folder, self._patterns)
        except OSError as error:
            if not self.folder_is_missing:
                _log.warning("%s is out of reach (%s); waiting for it", self._folder, error.strerror)
            self.folder_is_missing = True
            return []
        self.folder_is_missing = False
        return [export for export in exports if not self._ledger.is_done(export)]

    def _consider(self, export: Export, waiting: _Waiting, now: float) -> None:
        quiet_s = now - waiting.unchanged_since
        if quiet_s < self._settle_s or (waiting.is_incomplete and quiet_s < self._patience_s):
            return
        try:
            content = read_export(export)
        except InputError as error:
            if export.size > limits.MAX_FILE_BYTES:
                self._refuse(export, None, str(error))
            else:
                _note(export, waiting, str(error))  # Windows locks a file while its writer has it open.
            return
        if look_at(self._folder, export.path) != export:
            return
        if outcome := self._ledger.outcome_of(content.identity):
            _log.info("%s: not sent, as the same data was %s before", export.relative, outcome)
            self._ledger.record(export, content.identity, outcome)
            del self._waiting[export.relative]
        elif quiet_s < self._patience_s and (problem := _incomplete(content)):
            waiting.is_incomplete = True
            _note(export, waiting, problem)
        else:
            self._send(export, content, waiting)

    def _send(self, export: Export, content: Content, waiting: _Waiting) -> None:
        try:
            reasons = self._uploader.send(content.name, content.data, self._attempt)
        except NotDelivered as error:
            wait_s = min(max(_FIRST_RETRY_S * 2 ** min(self._failures, 10), error.retry_after_s), _LONGEST_RETRY_S)
            _log.warning("%s: not sent yet: %s; next try in %d s", export.relative, error, wait_s)
            self._failures += 1
            waiting.failures += 1
            self._next_attempt = self._clock() + wait_s
            return
        self._failures = 0
        if reasons:
            self._refuse(export, content.identity, "; ".join(reasons))
        else:
            self._ledger.record(export, content.identity, "accepted")
            del self._waiting[export.relative]
            _log.info("%s: sent", export.relative)

    def _refuse(self, export: Export, identity: str | None, reason: str) -> None:
        self._ledger.record(export, identity, "refused")
        del self._waiting[export.relative]
        self.refused += 1
        _log.error("%s: refused: %s", export.relative, reason)


def _incomplete(content: Content) -> str:
    try:
        read_bytes(content.data, content.name)
    except UnclearTable:
        return ""
    except InputError as error:
        return str(error).removeprefix(f"{content.name}: ")
    return ""


def _note(export: Export, waiting: _Waiting, problem: str) -> None:
    if problem != waiting.noted:
        _log.info("%s: waiting, as it may still be being written (%s)", export.relative, problem)
    waiting.noted = problem
