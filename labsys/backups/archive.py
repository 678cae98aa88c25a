"""The container: a gzipped tar, written and read front to back so that memory stays flat.

manifest.json              format, versions, time, and the migrations that give the rows their shape
tables/<table>/<n>.json    {"columns": [...], "rows": [[...], ...]}
files/<sha256>
end.json                   how many rows and files came before
"""

import gzip
import io
import json
import tarfile
import time
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO, Any

from gcsulfur.errors import InputError

FORMAT = "labsys-backup"
FORMAT_VERSION = 1
MANIFEST = "manifest.json"
END = "end.json"

_MAX_MEMBER_BYTES = 2**30


@dataclass
class Summary:
    taken_at: str
    rows: int = 0
    files: int = 0
    problems: list[str] = field(default_factory=list)


class Writer:
    def __init__(self, tar: tarfile.TarFile) -> None:
        self._tar = tar

    def add(self, name: str, content: bytes) -> None:
        member = tarfile.TarInfo(name)
        member.size, member.mtime, member.mode = len(content), int(time.time()), 0o600
        self._tar.addfile(member, io.BytesIO(content))
        _forget_members(self._tar)

    def add_json(self, name: str, value: Any) -> None:
        self.add(name, json.dumps(value).encode())


@contextmanager
def writing(stream: IO[bytes]) -> Iterator[Writer]:
    with (
        gzip.GzipFile(filename="", fileobj=stream, mode="wb", compresslevel=1) as packed,
        tarfile.open(fileobj=packed, mode="w|") as tar,
    ):
        yield Writer(tar)


def members(path: Path) -> Iterator[tuple[str, bytes]]:
    """Each member's name and content. A name only says what the content is: none is ever used as a path."""
    try:
        with gzip.open(path) as packed, tarfile.open(fileobj=packed, mode="r|") as tar:
            while member := tar.next():
                if member.size > _MAX_MEMBER_BYTES:
                    raise damaged(path, f"{member.name} is larger than any part of a backup")
                if member.isfile() and (stream := tar.extractfile(member)):
                    yield member.name, stream.read()
                _forget_members(tar)
            # gzip compares its checksum only at the very end.
            while packed.read(2**20):
                pass
    except (gzip.BadGzipFile, tarfile.TarError, zlib.error, EOFError) as error:
        raise damaged(path, str(error)) from error
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}.") from error


def damaged(path: Path, cause: str) -> InputError:
    return InputError(f"{path} is not a complete labsys backup: {cause}.")


def _forget_members(tar: Any) -> None:
    """tarfile otherwise remembers every member that has passed."""
    tar.members.clear()
