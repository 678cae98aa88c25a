"""What SQLite is told about how well each index narrows a search.

Left alone it takes `status = 'approved'` to be as narrow as `sample_id = 7`, and may read ten years of results to find
one. `ANALYZE` would not do: a connection keeps the figures that it started with, which may be those of an empty lab.
So they follow from the models, and a lab of any size, or a test, gets the same plans. PostgreSQL keeps its own.
"""

from collections.abc import Iterator
from itertools import accumulate
from typing import Any

from django.apps import apps
from django.db import connection, models, transaction

# Only their order matters. They are far apart so that a list of a thousand values still counts as narrow.
_ROWS = 100_000_000
_PER_BROAD_VALUE = 10_000_000
_PER_STATUS = 100_000  # Those asked for are mostly the statuses of unfinished work.
_PER_VALUE = 10


def after_migrate(**_signal: Any) -> None:
    if connection.vendor != "sqlite":
        return
    with transaction.atomic(), connection.cursor() as cursor:
        # This looks at no table. It makes sqlite_stat1 if need be, and reads it again.
        cursor.execute("ANALYZE sqlite_master")
        cursor.execute("DELETE FROM sqlite_stat1")
        cursor.executemany("INSERT INTO sqlite_stat1 VALUES (%s, %s, %s)", list(_estimates(cursor)))
        cursor.execute("ANALYZE sqlite_master")


def _estimates(cursor: Any) -> Iterator[tuple[str, str, str]]:
    """Table, index, and the rows that share a value of its first column, of its first two, and so on."""
    for model in apps.get_models(include_auto_created=True):
        table, shares = model._meta.db_table, {field.column: _per_value(field) for field in model._meta.concrete_fields}
        indexes = cursor.execute("SELECT name FROM pragma_index_list(%s) WHERE NOT partial", [table]).fetchall()
        for (index,) in indexes:
            columns = cursor.execute("SELECT name FROM pragma_index_info(%s) ORDER BY seqno", [index]).fetchall()
            rows = [shares.get(column, _PER_VALUE) for (column,) in columns]
            narrowing = accumulate(rows, lambda before, own: max(1, min(before // 2, own)))
            yield table, index, " ".join(map(str, (_ROWS, *narrowing)))


def _per_value(field: models.Field) -> int:
    if field.unique:
        return 1
    if field.name == "status":
        return _PER_STATUS
    is_broad = field.choices or isinstance(field, models.BooleanField) or getattr(field.related_model, "are_few", False)
    return _PER_BROAD_VALUE if is_broad else _PER_VALUE
