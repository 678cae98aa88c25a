"""Database triggers that keep records from being deleted or rewritten, by the ORM or by plain SQL.

SQLite drops a table's triggers whenever a migration rebuilds it, so they are derived from the models and installed
after every `migrate` rather than written into migrations.
"""

from collections.abc import Iterator
from typing import Any

from django.apps import apps
from django.db import connection, transaction

from apps.core.models import Record

_PREFIX = "labsys_"
_MESSAGE = "laboratory records cannot be deleted or rewritten"
_POSTGRESQL_FUNCTION = f"""
CREATE OR REPLACE FUNCTION labsys_refuse() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN RAISE EXCEPTION '{_MESSAGE}' USING ERRCODE = 'integrity_constraint_violation'; END $$
"""


def install() -> None:
    with transaction.atomic(), connection.cursor() as cursor:
        remove()
        if connection.vendor == "postgresql":
            cursor.execute(_POSTGRESQL_FUNCTION)
        for _name, statement in _wanted():
            cursor.execute(statement)


def remove() -> None:
    quote = connection.ops.quote_name
    with transaction.atomic(), connection.cursor() as cursor:
        for name, table in _installed().items():
            on_table = f" ON {quote(table)}" if connection.vendor == "postgresql" else ""
            cursor.execute(f"DROP TRIGGER {quote(name)}{on_table}")


def missing() -> list[str]:
    installed = _installed()
    return [name for name, _statement in _wanted() if name not in installed]


def before_migrate(plan: list[Any] | None = None, **_signal: Any) -> None:
    if plan:
        remove()


def after_migrate(**_signal: Any) -> None:
    if missing():
        install()


def _installed() -> dict[str, str]:
    query = (
        "SELECT tgname, relname FROM pg_trigger JOIN pg_class ON pg_class.oid = tgrelid"
        " WHERE pg_table_is_visible(tgrelid) AND tgenabled <> 'D'"
        if connection.vendor == "postgresql"
        else "SELECT name, tbl_name FROM sqlite_master WHERE type = 'trigger'"
    )
    with connection.cursor() as cursor:
        cursor.execute(query)
        return {name: table for name, table in cursor.fetchall() if name.startswith(_PREFIX)}


def _wanted() -> Iterator[tuple[str, str]]:
    tables = set(connection.introspection.table_names())
    for model in apps.get_models():
        append_only = getattr(model, "append_only", False)
        table = model._meta.db_table
        if table not in tables or not (append_only or issubclass(model, Record)):
            continue
        yield _trigger(table, "DELETE")
        if connection.vendor == "postgresql":
            yield _trigger(table, "TRUNCATE")
        frozen = [str(f.column) for f in model._meta.fields if f.name in getattr(model, "frozen_fields", ())]
        if append_only or frozen:
            yield _trigger(table, "UPDATE", [] if append_only else frozen)


def _trigger(table: str, event: str, columns: list[str] | None = None) -> tuple[str, str]:
    quote = connection.ops.quote_name
    name = f"{_PREFIX}{event[0].lower()}_{table}"[:63]
    postgresql = connection.vendor == "postgresql"
    differs = "IS DISTINCT FROM" if postgresql else "IS NOT"
    changed = " OR ".join(f"OLD.{quote(column)} {differs} NEW.{quote(column)}" for column in columns or ())
    scope = "STATEMENT" if event == "TRUNCATE" else "ROW"
    body = "EXECUTE FUNCTION labsys_refuse()" if postgresql else f"BEGIN SELECT RAISE(ABORT, '{_MESSAGE}'); END"
    when = f"WHEN ({changed})" if changed else ""
    return name, f"CREATE TRIGGER {quote(name)} BEFORE {event} ON {quote(table)} FOR EACH {scope} {when} {body}"
