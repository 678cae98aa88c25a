"""Filling an empty PostgreSQL database from a SQLite one, many times faster than a backup is restored."""

import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

from django.apps import apps
from django.db import connection

from apps.core import triggers
from labsys import database
from labsys.backups.rows import tables

_PLAIN_INDEXES = """
SELECT indrelid::regclass::text, indexrelid::regclass::text, pg_get_indexdef(indexrelid) FROM pg_index
JOIN pg_class ON pg_class.oid = indrelid WHERE pg_table_is_visible(indrelid) AND NOT indisunique
AND relnamespace = 'public'::regnamespace
"""


def from_sqlite(path: str) -> None:
    database.migrate()
    triggers.remove()
    with connection.cursor() as cursor:
        cursor.execute(f"TRUNCATE {', '.join(tables(apps))}")
        cursor.execute(_PLAIN_INDEXES)
        indexes = cursor.fetchall()
    with ThreadPoolExecutor(2) as pool:
        copies = [pool.submit(_copy, path, table, [i[1:] for i in indexes if i[0] == table]) for table in tables(apps)]
    for copy in copies:
        copy.result()
    database.reset_sequences(apps)
    triggers.install()


def _copy(path: str, table: str, indexes: list[tuple[str, str]]) -> None:
    with closing(sqlite3.connect(path)) as source, closing(connection), connection.cursor() as cursor:
        # No foreign key is checked, so the tables may come in any order.
        cursor.execute("SET session_replication_role = replica; SET maintenance_work_mem = '256MB'")
        for name, _definition in indexes:
            cursor.execute(f"DROP INDEX {name}")
        rows = source.execute(f"SELECT * FROM {table}")
        columns = ", ".join(f'"{column[0]}"' for column in rows.description)
        with cursor.cursor.copy(f"COPY {table} ({columns}) FROM STDIN") as copy:
            for row in rows:
                copy.write_row(row)
        for _name, definition in indexes:
            cursor.execute(definition)
        # As autovacuum would have, over the years.
        cursor.execute(f"VACUUM ANALYZE {table}")
