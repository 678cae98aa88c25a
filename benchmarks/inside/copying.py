"""Copying one period's rows many times within SQLite, with new ids, numbers and dates and an unbroken audit chain.

The period's numbers all hold PERIOD_MARK, and its clients' names GROUP_MARK. Each copy has its own digits there.
"""

import json
import sqlite3
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass
from datetime import datetime, timedelta
from itertools import groupby, islice
from types import SimpleNamespace
from typing import Any

from django.apps import apps
from django.db import connection, models

from apps.core import triggers
from apps.core.models import AuditEvent, SearchTerm

PERIOD_MARK, GROUP_MARK = "979797", "868686"
FIRST_LABEL = 1000
_GROUPS = 10
_SHARED = ("core.storedfile", "core.counter", "quality.controlchart", "core.searchterm")
_GROUPED = ("clients.client", "clients.samplingpoint", "quality.specification", "quality.specificationversion")
# Ids of other records that are no foreign keys: with the kind in another column, or always of one kind.
_KIND_COLUMNS = {"record_id": "kind", "subject_id": "subject_kind", "owner_id": "owner_kind"}
_PLAIN_IDS = {"run_id": "runs.run", "audit_sequence": "core.auditevent"}
_THINNED = ("runs.evaluation.document_text", "runs.evaluation.result_text", "certificates.certificate.content_text")
_THINNED += ("chromatograms.integration.sulfur_json", "quality.assessment.statement_text")


@dataclass(frozen=True)
class Plan:
    periods: int
    first_shift: timedelta
    step: timedelta
    before_clients: dict[str, int]
    before_period: dict[str, int]
    thinned: bool


@dataclass(frozen=True)
class _Rows:
    """Those of a table with an id above `floor`, of which `copies` are made."""

    floor: int
    span: int
    copies: int

    def id_in_copy(self, column: str) -> str:
        return f"CASE WHEN {column} > {self.floor} THEN {column} + k % {self.copies} * {self.span} ELSE {column} END"


def last_ids() -> dict[str, int]:
    numbered = (model for model in _models().values() if isinstance(model._meta.pk, models.IntegerField))
    return {m._meta.label_lower: m._base_manager.aggregate(last=models.Max("pk"))["last"] or 0 for m in numbered}


def multiply(plan: Plan) -> None:
    floors = plan.before_period | {kind: plan.before_clients[kind] for kind in _GROUPED}
    copied = {
        kind: _Rows(floors[kind], last - floors[kind], min(_GROUPS, plan.periods) if kind in _GROUPED else plan.periods)
        for kind, last in last_ids().items()
        if last > floors[kind] and kind not in _SHARED
    }
    triggers.remove()
    connection.close()
    with closing(sqlite3.connect(connection.settings_dict["NAME"])) as db:
        db.executescript("PRAGMA journal_mode=OFF; PRAGMA synchronous=OFF; PRAGMA cache_size=-200000; PRAGMA threads=2")
        indexes = db.execute("SELECT name, sql FROM sqlite_master WHERE type = 'index' AND sql NOT NULL").fetchall()
        for name, _sql in indexes:
            db.execute(f'DROP INDEX "{name}"')
        _list_periods(db, plan)
        for kind in sorted(copied, key=lambda kind: kind == AuditEvent.record_kind()):
            _copy_table(db, kind, copied, plan.thinned)
        _copy_search_terms(db, copied)
        for _name, sql in indexes:
            db.execute(sql)
        chained = "SELECT hash FROM core_auditevent WHERE id = audit_sequence"
        db.execute(f"UPDATE certificates_certificate SET audit_hash = ({chained})")
        db.commit()
    triggers.install()


def _models() -> dict[str, Any]:
    return {model._meta.label_lower: model for model in apps.get_models(include_auto_created=True)}


def _list_periods(db: sqlite3.Connection, plan: Plan) -> None:
    db.execute("CREATE TEMP TABLE periods (k INTEGER PRIMARY KEY, shift, period_label, group_label)")
    for k in range(plan.periods):
        shift = f"{round((plan.first_shift + k * plan.step).total_seconds())} seconds"
        db.execute(
            "INSERT INTO periods VALUES (?, ?, ?, ?)", (k, shift, str(FIRST_LABEL + k), str(FIRST_LABEL + k % _GROUPS))
        )


def _set_aside(db: sqlite3.Connection, table: str, which: str) -> None:
    db.execute("DROP TABLE IF EXISTS temp.seed")
    db.execute(f"CREATE TEMP TABLE seed AS SELECT * FROM {table} WHERE {which} ORDER BY id")
    db.execute(f"DELETE FROM {table} WHERE {which}")


def _copy_table(db: sqlite3.Connection, kind: str, copied: dict[str, _Rows], thinned: bool) -> None:
    meta, rows = _models()[kind]._meta, copied[kind]
    _set_aside(db, meta.db_table, f"id > {rows.floor}")
    fields = meta.concrete_fields
    values = ("'null'" if thinned and f"{kind}.{f.name}" in _THINNED else _in_copy(db, f, copied) for f in fields)
    columns = [field.column for field in fields]
    select = f"SELECT {', '.join(values)} FROM periods CROSS JOIN seed WHERE k < {rows.copies}"
    insert = f"INSERT INTO {meta.db_table} ({', '.join(map(json.dumps, columns))})"
    if kind == AuditEvent.record_kind():
        chained = _chained(db, columns, db.execute(select), rows.floor)
        while batch := list(islice(chained, 5000)):
            db.executemany(f"{insert} VALUES ({', '.join('?' * len(columns))})", batch)
    else:
        db.execute(f"{insert} {select}")


def _in_copy(db: sqlite3.Connection, field: Any, copied: dict[str, _Rows]) -> str:
    """SQL for a column's value in copy number k."""
    column = f'seed."{field.column}"'
    if field.primary_key or field.is_relation or field.column in _PLAIN_IDS:
        target = field.related_model or field.model
        kind = target._meta.label_lower if field.primary_key or field.is_relation else _PLAIN_IDS[field.column]
        return copied[kind].id_in_copy(column) if kind in copied else column
    if field.column in _KIND_COLUMNS:
        named = {kind for (kind,) in db.execute(f"SELECT {_KIND_COLUMNS[field.column]} FROM seed")} & set(copied)
        cases = " ".join(f"WHEN '{kind}' THEN {copied[kind].id_in_copy(column)}" for kind in sorted(named))
        return f"CASE seed.{_KIND_COLUMNS[field.column]} {cases} ELSE {column} END"
    if isinstance(field, models.DateField):
        return f"{'datetime' if isinstance(field, models.DateTimeField) else 'date'}({column}, shift)"
    if field.get_internal_type() not in ("CharField", "TextField", "JSONField"):
        return column
    marked = f"SELECT 1 FROM seed WHERE instr({column}, '{PERIOD_MARK}') OR instr({column}, '{GROUP_MARK}')"
    if db.execute(marked).fetchone():
        return _relabelled(column)
    return f"period_label || substr({column}, 5)" if field.unique or field.name == "fingerprint" else column


def _relabelled(column: str) -> str:
    return f"replace(replace({column}, '{PERIOD_MARK}', period_label), '{GROUP_MARK}', group_label)"


def _chained(db: sqlite3.Connection, columns: list[str], rows: sqlite3.Cursor, floor: int) -> Iterator[list[Any]]:
    """The copied events, hashed anew. Every one of them has subjects, which are copied first."""
    [previous] = db.execute("SELECT hash FROM core_auditevent WHERE id = ?", [floor]).fetchone()
    subjects = db.execute("SELECT event_id, kind, record_id, label FROM core_auditsubject WHERE event_id > ?", [floor])
    link, own = columns.index("previous_hash"), columns.index("hash")
    for row, (_id, touched) in zip(map(list, rows), groupby(subjects, lambda subject: subject[0]), strict=True):
        row[link] = previous
        event: Any = SimpleNamespace(**dict(zip(columns, row, strict=True)))
        event.pk, event.at, event.changes = event.id, datetime.fromisoformat(event.at + "Z"), json.loads(event.changes)
        about: Any = [SimpleNamespace(kind=kind, record_id=pk, label=label) for _event, kind, pk, label in touched]
        row[own] = previous = AuditEvent.compute_hash(event, about)
        yield row


def _copy_search_terms(db: sqlite3.Connection, copied: dict[str, _Rows]) -> None:
    table = SearchTerm._meta.db_table
    db.execute(f"CREATE TEMP TABLE terms AS SELECT * FROM {table}")
    own = {kind: f"key GLOB '{kind} *' AND record_id > {rows.floor}" for kind, rows in copied.items()}
    db.execute(f"DELETE FROM {table} WHERE {' OR '.join(own.values())}")
    # As the product does, a word stops being listed once it is common.
    until_common = f"(1 + {SearchTerm.RARE} / count(*) OVER (PARTITION BY key))"
    needed = f"{until_common} * CASE WHEN instr(key, '{GROUP_MARK}') THEN {_GROUPS} ELSE 1 END"
    for kind, rows in copied.items():
        db.execute("DROP TABLE temp.seed")
        db.execute(f"CREATE TEMP TABLE seed AS SELECT *, {needed} AS copies FROM terms WHERE {own[kind]}")
        db.execute(
            f"INSERT INTO {table} (key, record_id) SELECT {_relabelled('key')}, {rows.id_in_copy('record_id')}"
            f" FROM seed CROSS JOIN periods WHERE k < min({rows.copies}, iif(instr(key, '{PERIOD_MARK}'), 1e9, copies))"
        )
