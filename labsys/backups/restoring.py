import hashlib
import json
from itertools import islice
from pathlib import Path
from typing import Any

from django.core.exceptions import ValidationError
from django.db import DataError, IntegrityError, connection, transaction
from django.db.models import F

from apps.core import audit, files
from apps.core.models import Counter
from apps.core.refusals import Refusal
from apps.core.transactions import exclusive
from gcsulfur.errors import InputError
from labsys import database
from labsys.backups import archive, rows

_MAX_PROBLEMS = 100
_MALFORMED = (AttributeError, LookupError, TypeError, ValueError, RecursionError, ValidationError)


def restore_backup(path: Path, *, skip_numbers: int = 0, accept_problems: bool = False) -> archive.Summary:
    """Fill an empty installation. An older backup is loaded into its own schema, then migrated."""
    with database.alone():
        database.refuse_to_overwrite()
        summary, migrations = _survey(path)
        database.discard_unfinished()
        try:
            with database.unfinished("restore"):
                database.migrate_to(migrations)
                _load(path)
                database.migrate()
                summary.problems = list(islice(audit.verify(), _MAX_PROBLEMS))
                if summary.problems and not accept_problems:
                    raise InputError(
                        f"{path} was not restored, as its audit trail does not verify: {summary.problems[0]} "
                        "Use another backup, or keep this one with --accept-problems."
                    )
                _record(summary, skip_numbers)
        except InputError:
            database.discard_unfinished()
            raise
    return summary


def _survey(path: Path) -> tuple[archive.Summary, set[database.MigrationKey]]:
    """Read the whole archive before anything is touched."""
    members = archive.members(path)
    name, content = next(members, ("", b""))
    if name != archive.MANIFEST:
        raise archive.damaged(path, f"it does not begin with {archive.MANIFEST}")
    try:
        manifest = json.loads(content)
        migrations = _migrations_of(manifest, path)
        summary, end = archive.Summary(taken_at=str(manifest["taken_at"])), None
        for name, content in members:
            if name.startswith("tables/"):
                summary.rows += len(json.loads(content)["rows"])
            elif name == f"files/{hashlib.sha256(content).hexdigest()}":
                summary.files += 1
            elif name == archive.END:
                end = json.loads(content)
            else:
                raise archive.damaged(path, f"{name} has been altered or does not belong in it")
    except InputError:
        raise
    except _MALFORMED as error:
        raise archive.damaged(path, f"{name} cannot be understood") from error
    if end != {"rows": summary.rows, "files": summary.files}:
        raise archive.damaged(path, "some of its rows or files are missing")
    return summary, migrations


def _migrations_of(manifest: dict[str, Any], path: Path) -> set[database.MigrationKey]:
    if manifest["format"] != archive.FORMAT:
        raise archive.damaged(path, "its manifest is for another format")
    writer = f"{path} was written by labsys {manifest.get('labsys_version', 'of a later version')}"
    if manifest["format_version"] > archive.FORMAT_VERSION:
        raise InputError(
            f"{writer} in backup format {manifest['format_version']}, and this labsys reads up to format "
            f"{archive.FORMAT_VERSION}. Upgrade labsys."
        )
    migrations = {(app, name) for app, name in manifest["migrations"]}
    if unknown := database.unknown_migrations(migrations):
        raise InputError(f"{writer} with migration {unknown[0]}, which this labsys does not have. Upgrade labsys.")
    return migrations


def _load(path: Path) -> None:
    models = database.stored_models()
    tables = rows.tables(models)
    name = ""
    try:
        # Foreign keys are checked at commit, so the order of the tables does not matter.
        with transaction.atomic():
            with connection.cursor() as cursor:
                for table in tables:  # rows that the migrations put in
                    cursor.execute(f"DELETE FROM {connection.ops.quote_name(table)}")
            for name, content in archive.members(path):
                if name.startswith("tables/"):
                    rows.load(tables[name.split("/")[1]], content)
                elif name.startswith("files/"):
                    files.write(content)
            database.reset_sequences(models)
    except InputError:
        raise
    except Refusal as refusal:
        raise InputError(f"Nothing was restored. {refusal.message}") from refusal
    except IntegrityError as error:
        raise archive.damaged(path, f"its rows do not fit together ({error})") from error
    except (*_MALFORMED, DataError) as error:
        raise InputError(f"Nothing was restored: the database cannot take {name} of {path} ({error}).") from error


def _record(summary: archive.Summary, skip_numbers: int) -> None:
    text = f"Restored from the backup taken at {summary.taken_at}."
    if skip_numbers:
        text += f" The next {skip_numbers} numbers of every series were left unused."
    with exclusive():
        Counter.objects.update(last=F("last") + skip_numbers)
        audit.log(None, "laboratory.restored", text, reason=" ".join(summary.problems))
