"""Finding the exports in a folder, and reading one without touching it."""

import hashlib
import logging
import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase
from pathlib import Path, PurePosixPath

from gcsulfur import limits
from gcsulfur.archives import files_under, pack_files, read_file
from gcsulfur.errors import InputError
from gcsulfur.formats.agilent_folder import is_data_file

PATTERNS = tuple(
    f"*.{suffix}"
    for suffix in (
        "cdf",
        "aia",
        "d",
        "ch",
        "dx",
        "txt",
        "asc",
        "arw",
        "tx0",
        "fusion-data",
        "csv",
        "tsv",
        "xy",
        "xlsx",
        "zip",
    )
)
_METHOD_FOLDERS = (".m", ".s")

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Export:
    """A file or a `.D` folder. `stamp` changes whenever anything in it is written."""

    path: Path
    relative: str
    stamp: str
    size: int
    modified_ns: int


@dataclass(frozen=True)
class Content:
    """`identity` is the same for a copy or a renamed export, and for a folder in which only a log has grown."""

    name: str
    data: bytes
    identity: str


def find_exports(folder: Path, patterns: Sequence[str]) -> list[Export]:
    """Oldest first. Raises OSError when the folder itself is out of reach, as a network drive can be."""
    os.scandir(folder).close()
    exports = [export for path in _candidates(folder, patterns) if (export := look_at(folder, path))]
    return sorted(exports, key=lambda export: (export.modified_ns, export.relative))


def _candidates(folder: Path, patterns: Sequence[str]) -> Iterator[Path]:
    for parent, folders, files in os.walk(folder):
        data_folders = [name for name in folders if name.lower().endswith(".d")]
        folders[:] = [
            name for name in folders if not name.lower().endswith((".d", *_METHOD_FOLDERS)) and name[0] != "."
        ]
        for name in (*files, *data_folders):
            is_wanted = any(fnmatchcase(name.lower(), pattern.lower()) for pattern in patterns)
            if is_wanted and not name.startswith((".", "~")) and not os.path.islink(Path(parent, name)):
                yield Path(parent, name)


def look_at(folder: Path, path: Path) -> Export | None:
    """None when it has gone or cannot be listed; the next round looks again."""
    try:
        files = files_under(path) if path.is_dir() else {"": path}
        facts = sorted((name, (status := file.stat()).st_size, status.st_mtime_ns) for name, file in files.items())
    except (OSError, InputError) as error:
        _log.debug("%s: %s", path, error)
        return None
    return Export(
        path=path,
        relative=path.relative_to(folder).as_posix().encode(errors="backslashreplace").decode(),
        stamp=hashlib.sha256(ascii(facts).encode()).hexdigest(),
        size=sum(size for _, size, _ in facts),
        modified_ns=max((modified for _, _, modified in facts), default=0),
    )


def read_export(export: Export) -> Content:
    limits.refuse_larger(limits.MAX_FILE_BYTES, export.size)
    name = PurePosixPath(export.relative).name
    if not export.path.is_dir():
        data = read_file(export.path)
        return Content(name, data, hashlib.sha256(data).hexdigest())
    files = {relative: read_file(path) for relative, path in files_under(export.path).items()}
    measured = {relative: data for relative, data in files.items() if is_data_file(PurePosixPath(relative).name)}
    packed = pack_files({f"{name}/{relative}": data for relative, data in files.items()})
    return Content(f"{name}.zip", packed, hashlib.sha256(pack_files(measured or files)).hexdigest())
