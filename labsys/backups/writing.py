import os
import tempfile
from pathlib import Path

from django.apps.registry import Apps
from django.utils import timezone

from apps.core.models import StoredFile
from apps.core.refusals import Refusal
from gcsulfur.errors import InputError
from labsys import __version__, database
from labsys.backups import archive, rows


def write_backup(path: Path) -> archive.Summary:
    """Copy one instant of the laboratory. The file appears under its name only once it is whole."""
    database.refuse_unfinished()
    database.refuse_newer()
    if not database.holds_a_laboratory():
        raise InputError("There is nothing to back up: this laboratory has not been set up yet.")
    try:
        if path.exists():
            raise InputError(f"{path} already exists. Choose another name: a backup never replaces a file.")
        descriptor, partial = tempfile.mkstemp(dir=path.parent, prefix=f"{path.name}.", suffix=".partial")
        try:
            with os.fdopen(descriptor, "wb") as stream:
                with archive.writing(stream) as writer, database.snapshot():
                    summary = _write_members(writer)
                stream.flush()
                os.fsync(stream.fileno())
            os.replace(partial, path)
        finally:
            Path(partial).unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"The backup {path} could not be written: {error.strerror or error}.") from error
    return summary


def _write_members(writer: archive.Writer) -> archive.Summary:
    summary = archive.Summary(taken_at=timezone.now().isoformat(timespec="seconds"))
    manifest = {
        "format": archive.FORMAT,
        "format_version": archive.FORMAT_VERSION,
        "labsys_version": __version__,
        "taken_at": summary.taken_at,
        "migrations": sorted(database.applied_migrations()),
    }
    writer.add_json(archive.MANIFEST, manifest)
    models = database.stored_models()
    for table, model in sorted(rows.tables(models).items()):
        for number, (count, part) in enumerate(rows.dump(model), start=1):
            writer.add(f"tables/{table}/{number}.json", part)
            summary.rows += count
    _write_files(writer, models, summary)
    writer.add_json(archive.END, {"rows": summary.rows, "files": summary.files})
    return summary


def _write_files(writer: archive.Writer, models: Apps, summary: archive.Summary) -> None:
    """Stored files never change, so those that the snapshot names are consistent with it."""
    hashes = models.get_model("core", "StoredFile").objects.order_by("pk").values_list("sha256", flat=True)
    for sha256 in hashes.iterator():
        try:
            writer.add(f"files/{sha256}", StoredFile(sha256=sha256).read())
            summary.files += 1
        except Refusal as damage:
            # One lost file must not cost the laboratory its backup of all the rest.
            summary.problems.append(f"{damage.message} It is not in the backup.")
