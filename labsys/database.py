"""The state of the database as a whole: its migrations, whether it holds a laboratory, and emptying it."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.apps import apps
from django.apps.registry import Apps
from django.contrib.auth import get_user_model
from django.core.management import call_command
from django.core.management.color import no_style
from django.db import connection, transaction
from django.db.migrations import RunPython, RunSQL, SeparateDatabaseAndState
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder

from apps.core import triggers
from gcsulfur.errors import InputError

MigrationKey = tuple[str, str]

_ADVISORY_LOCK = int.from_bytes(b"startup")
# The mark is a table, so that it goes wherever the database goes and can never describe another one.
_UNFINISHED = {"demo": "labsys_unfinished_demo", "restore": "labsys_unfinished_restore"}
_REMEDIES = {
    "demo": "This demo lab is not completely built. `labsys serve --demo` builds it again.",
    "restore": "A restore into this installation has not finished. Run `labsys restore` again.",
}


def applied_migrations() -> set[MigrationKey]:
    """Those of apps that are switched off are left out."""
    loader = MigrationLoader(connection)
    return {key for key in loader.applied_migrations if key[0] in loader.migrated_apps}


def unknown_migrations(keys: set[MigrationKey]) -> list[str]:
    loader = MigrationLoader(None)
    replaced = {tuple(key) for migration in loader.disk_migrations.values() for key in migration.replaces}
    return sorted(".".join(key) for key in keys - set(loader.disk_migrations) - replaced)


def refuse_newer() -> None:
    if unknown := unknown_migrations(applied_migrations()):
        raise InputError(f"The database was written by a newer labsys (it has migration {unknown[0]}). Upgrade labsys.")


def is_migrated() -> bool:
    refuse_newer()
    executor = MigrationExecutor(connection)
    return not executor.migration_plan(executor.loader.graph.leaf_nodes())


def migrate() -> None:
    if connection.vendor == "sqlite" and not connection.introspection.table_names():
        _create_from_models()
    call_command("migrate", interactive=False, verbosity=0)


def _create_from_models() -> None:
    """The schema that the migrations lead to, seconds sooner. Not once one of ours does more than shape tables."""
    migrations = MigrationLoader(None).disk_migrations
    ours = {config.label for config in apps.get_app_configs() if config.name.startswith("apps.")}
    steps = (step for (app, _name), migration in migrations.items() if app in ours for step in migration.operations)
    if any(isinstance(step, RunPython | RunSQL | SeparateDatabaseAndState) for step in steps):
        return
    with connection.schema_editor() as editor:
        recorded = MigrationRecorder.Migration
        for model in apps.get_models():
            editor.create_model(model)
        editor.create_model(recorded)
        recorded.objects.bulk_create(recorded(app=app, name=name) for app, name in migrations)


def migrate_to(keys: set[MigrationKey]) -> None:
    """Give a database without tables the schema that it had when just these migrations were applied."""
    executor = MigrationExecutor(connection)
    everything = executor.migration_plan(executor.loader.graph.leaf_nodes(), clean_start=True)
    executor.migrate([], plan=[step for step in everything if (step[0].app_label, step[0].name) in keys])


def stored_models() -> Apps:
    """The models as the database has them now, which before an upgrade is not as the code has them."""
    loader = MigrationLoader(connection)
    return loader.project_state([key for key in loader.applied_migrations if key in loader.graph.nodes]).apps


def holds_a_laboratory() -> bool:
    """Nothing can be recorded without a user, and users are never deleted."""
    table = get_user_model()._meta.db_table
    if table not in connection.introspection.table_names():
        return False
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT 1 FROM {connection.ops.quote_name(table)} LIMIT 1")
        return cursor.fetchone() is not None


def require_laboratory() -> None:
    refuse_unfinished()
    if not is_migrated():
        raise InputError("The database is not up to date. Start `labsys serve` once, which migrates it.")


def unfinished_work() -> str | None:
    tables = connection.introspection.table_names()
    return next((work for work, table in _UNFINISHED.items() if table in tables), None)


def refuse_unfinished() -> None:
    if work := unfinished_work():
        raise InputError(_REMEDIES[work])


@contextmanager
def unfinished(work: str) -> Iterator[None]:
    """Mark the database as not to be used. The mark stays unless the block reaches its end."""
    with connection.cursor() as cursor:
        cursor.execute(f"CREATE TABLE IF NOT EXISTS {_UNFINISHED[work]} (mark integer)")
    yield
    with connection.cursor() as cursor:
        cursor.execute(f"DROP TABLE {_UNFINISHED[work]}")


def refuse_to_overwrite() -> None:
    if holds_a_laboratory() and not unfinished_work():
        raise InputError(
            "This installation already holds a laboratory, which labsys never overwrites. Use an empty one."
        )
    loader = MigrationLoader(connection)
    if foreign := sorted({app for app, _ in loader.applied_migrations} - loader.migrated_apps):
        raise InputError(f"The database is used by another application ({foreign[0]}). Give labsys one of its own.")


def discard_unfinished() -> None:
    """Drop all that labsys made in a database that holds no laboratory, or only the remains of unfinished work."""
    refuse_to_overwrite()
    models = stored_models().get_models(include_auto_created=True)
    ours = {model._meta.db_table for model in models} | {MigrationRecorder.Migration._meta.db_table}
    present = set(connection.introspection.table_names())
    triggers.remove()
    with connection.schema_editor() as editor:
        for table in sorted((ours | set(_UNFINISHED.values())) & present):
            editor.execute(editor.sql_delete_table % {"table": editor.quote_name(table)})


def reset_sequences(models: Apps) -> None:
    with connection.cursor() as cursor:
        for statement in connection.ops.sequence_reset_sql(no_style(), models.get_models(include_auto_created=True)):
            cursor.execute(statement)


@contextmanager
def alone() -> Iterator[None]:
    """Take turns with other servers that start on the same PostgreSQL. On SQLite the folder's lock does this."""
    if connection.vendor != "postgresql":
        yield
        return
    # A connection of its own, as closing it frees the lock whatever became of the other.
    holder = connection.copy()
    try:
        with holder.cursor() as cursor:
            cursor.execute("SELECT pg_advisory_lock(%s)", [_ADVISORY_LOCK])
        yield
    finally:
        holder.close()


@contextmanager
def snapshot() -> Iterator[None]:
    """Read one instant of the database without making any writer wait."""
    if connection.vendor == "postgresql":
        with transaction.atomic(), connection.cursor() as cursor:
            cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
            yield
        return
    with connection.cursor() as cursor:
        # Not atomic(), which is set to take the write lock.
        cursor.execute("BEGIN DEFERRED")
        try:
            yield
        finally:
            cursor.execute("ROLLBACK")
