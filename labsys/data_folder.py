"""The folder that holds a laboratory's database, files and secret key."""

import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import filelock
import platformdirs

from gcsulfur.errors import InputError

FORMAT_VERSION = 1
SQLITE_NAME = "labsys.sqlite3"


def locate(*, demo: bool = False) -> Path:
    """Name the folder without creating it."""
    if chosen := os.environ.get("LABSYS_DATA_DIR"):
        return Path(chosen).expanduser().resolve()
    return platformdirs.user_data_path("labsys", appauthor=False) / ("demo" if demo else "lab")


def prepare(folder: Path) -> None:
    """Create the folder and its secret key if they are missing, and refuse one written by a newer labsys."""
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        _write_once(folder / "format-version", str(FORMAT_VERSION))
        _check_format(folder)
        if not os.environ.get("LABSYS_SECRET_KEY"):
            _write_once(folder / "secret-key", secrets.token_urlsafe(50))
    except OSError as error:
        raise InputError(f"The data folder {folder} cannot be used: {error.strerror}.") from error


@contextmanager
def held(folder: Path) -> Iterator[None]:
    """Keep other servers out of the folder. The system drops the lock when the process ends, however it ends."""
    lock = filelock.FileLock(folder / "server.lock")
    try:
        lock.acquire(timeout=0)
    except filelock.Timeout:
        raise InputError(f"Another labsys is already using the data folder {folder}. Stop it first.") from None
    try:
        yield
    finally:
        lock.release()


def read_secret_key(folder: Path) -> str | None:
    path = folder / "secret-key"
    return path.read_text(encoding="ascii").strip() if path.is_file() else None


def _check_format(folder: Path) -> None:
    path = folder / "format-version"
    version = path.read_text(encoding="ascii", errors="replace").strip()
    if not version.isdecimal():
        raise InputError(f"{path} should hold the data folder's format number, but holds {version[:20]!r}.")
    if int(version) > FORMAT_VERSION:
        raise InputError(
            f"The data folder {folder} has format {version}, and this labsys reads up to format {FORMAT_VERSION}. "
            "Upgrade labsys."
        )


def _write_once(path: Path, text: str) -> None:
    """Processes that start together must all read the same complete file, so it is linked into place."""
    if path.exists():
        return
    draft = path.with_name(f".{path.name}.{secrets.token_hex(8)}")
    try:
        with open(os.open(draft, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o600), "w", encoding="ascii") as stream:
            stream.write(text + "\n")
            stream.flush()
            os.fsync(stream.fileno())
        try:
            os.link(draft, path)
        except OSError:
            if not path.exists():  # a file system without hard links
                draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
