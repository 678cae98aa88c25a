"""Rows as JSON that means the same on SQLite and PostgreSQL. No model's `save` or default is involved."""

import base64
import json
from collections.abc import Callable, Iterator
from datetime import date, time, timedelta
from decimal import Decimal
from typing import Any
from uuid import UUID

from django.apps.registry import Apps
from django.db import connection, connections, models
from django.utils.duration import duration_iso_string

_PART_BYTES = 2**20
_ROWS_PER_FETCH = 100
# A session is worthless without the secret key, which a backup leaves out.
_LEFT_OUT = {"django_session"}


def tables(registry: Apps) -> dict[str, type[models.Model]]:
    return {
        model._meta.db_table: model
        for model in registry.get_models(include_auto_created=True)
        if model._meta.managed and not model._meta.proxy and model._meta.db_table not in _LEFT_OUT
    }


def dump(model: type[models.Model]) -> Iterator[tuple[int, bytes]]:
    """The table in parts of about a megabyte, each with its number of rows."""
    fields = _fields(model)
    head = '{"columns": ' + json.dumps(list(fields)) + ', "rows": [\n'
    query = model._base_manager.order_by("pk").values_list(*(field.attname for field in fields.values()))
    encode = json.JSONEncoder(default=_as_text, separators=(",", ":")).encode
    lines: list[str] = []
    size = 0
    for row in query.iterator(chunk_size=_ROWS_PER_FETCH):
        lines.append(encode(row))
        size += len(lines[-1])
        if size >= _PART_BYTES:
            yield _part(head, lines)
            lines, size = [], 0
    if lines:
        yield _part(head, lines)


def load(model: type[models.Model], part: bytes) -> None:
    content, fields, quote = json.loads(part), _fields(model), connection.ops.quote_name
    readers = [_reader(fields[column]) for column in content["columns"]]
    columns, places = ", ".join(map(quote, content["columns"])), ", ".join(["%s"] * len(readers))
    with connection.cursor() as cursor:
        cursor.executemany(
            f"INSERT INTO {quote(model._meta.db_table)} ({columns}) VALUES ({places})",
            [[read(value) for read, value in zip(readers, row, strict=True)] for row in content["rows"]],
        )


def _part(head: str, lines: list[str]) -> tuple[int, bytes]:
    return len(lines), (head + ",\n".join(lines) + "\n]}").encode()


def _fields(model: Any) -> dict[str, Any]:
    return {field.column: field for field in model._meta.local_concrete_fields if not field.generated}


def _as_text(value: object) -> str:
    if isinstance(value, date | time):
        return value.isoformat()
    if isinstance(value, timedelta):
        return duration_iso_string(value)
    if isinstance(value, bytes | memoryview):
        return base64.b64encode(value).decode()
    if isinstance(value, Decimal | UUID):
        return str(value)
    raise TypeError(f"A backup cannot hold a {type(value).__name__}")


def _reader(field: Any) -> Callable[[Any], Any]:
    database = connections["default"]  # not the proxy, which is slow once per value

    def read(value: Any) -> Any:
        if value is not None:
            return field.get_db_prep_save(field.to_python(value), database)
        if isinstance(field, models.JSONField) and not field.null:
            return field.get_db_prep_value(None, database)  # JSON's null, not SQL's
        return None

    return read
