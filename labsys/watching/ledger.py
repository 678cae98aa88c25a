"""What has been sent, in a small SQLite file that outlives restarts and power cuts."""

import sqlite3
from datetime import UTC, datetime
from pathlib import Path
from typing import Literal

from gcsulfur.errors import InputError
from labsys.watching.exports import Export

Outcome = Literal["accepted", "refused", "skipped"]

_FORMAT = 1
_SCHEMA = f"""
    BEGIN EXCLUSIVE;
    CREATE TABLE IF NOT EXISTS exports (
        path TEXT NOT NULL, stamp TEXT NOT NULL, identity TEXT, outcome TEXT NOT NULL, at TEXT NOT NULL,
        PRIMARY KEY (path, stamp)
    );
    CREATE INDEX IF NOT EXISTS by_identity ON exports (identity);
    PRAGMA user_version = {_FORMAT};
    COMMIT;
"""


class Ledger:
    """It stays locked while it is open, so two watchers cannot both send a folder's files."""

    def __init__(self, path: Path) -> None:
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            self._database = sqlite3.connect(path, timeout=0, isolation_level=None)
        except (OSError, sqlite3.Error) as error:
            raise InputError(f"{path}: the record of sent files cannot be opened: {error}") from None
        try:
            self._database.execute("PRAGMA locking_mode = EXCLUSIVE")
            self._database.execute("PRAGMA synchronous = FULL")
            version = self._database.execute("PRAGMA user_version").fetchone()[0]
            self.is_new = version == 0
            if version > _FORMAT:
                raise sqlite3.DataError("it was written by a newer labsys")
            self._database.executescript(_SCHEMA)
        except sqlite3.Error as error:
            self.close()
            if "locked" in str(error):
                raise InputError(f"{path}: another labsys watch is already running for this folder") from None
            raise InputError(f"{path}: the record of sent files cannot be used: {error}") from None

    def close(self) -> None:
        self._database.close()

    def is_done(self, export: Export) -> bool:
        query = "SELECT 1 FROM exports WHERE path = ? AND stamp = ?"
        return self._database.execute(query, (export.relative, export.stamp)).fetchone() is not None

    def outcome_of(self, identity: str) -> Outcome | None:
        row = self._database.execute("SELECT outcome FROM exports WHERE identity = ?", (identity,)).fetchone()
        return row[0] if row else None

    def record(self, export: Export, identity: str | None, outcome: Outcome) -> None:
        values = export.relative, export.stamp, identity, outcome, datetime.now(UTC).isoformat(timespec="seconds")
        self._database.execute("INSERT OR REPLACE INTO exports VALUES (?, ?, ?, ?, ?)", values)

    def forget_refused(self) -> None:
        self._database.execute("DELETE FROM exports WHERE outcome = 'refused'")
