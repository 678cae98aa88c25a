"""Files, folders and zips, read within limits. Nothing is ever unpacked to disk."""

import io
import os
import struct
import zipfile
import zlib
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from pathlib import Path

from gcsulfur import limits
from gcsulfur.errors import InputError

Members = Mapping[str, Callable[[], bytes]]
"""Relative paths with forward slashes, each with a function that gives its bytes."""

_DAMAGE = (zipfile.BadZipFile, zlib.error, struct.error, EOFError, OSError, ValueError, OverflowError)
_DIRECTORY_ENTRY = b"PK\x01\x02"


def read_file(path: Path, max_bytes: int | None = None) -> bytes:
    try:
        if path.exists() and not path.is_file():
            raise InputError("this is not an ordinary file")
        limits.refuse_larger(max_bytes or limits.MAX_FILE_BYTES, path.stat().st_size)
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"cannot be read: {(error.strerror or 'unknown cause').lower()}") from None
    except InputError:
        raise
    except ValueError:
        raise InputError("this is not a valid file name") from None


def files_under(folder: Path) -> dict[str, Path]:
    """A folder's files at any depth, by relative path. Links are not followed."""

    def refuse(error: OSError) -> None:
        raise InputError(f"cannot be read: {(error.strerror or 'unknown cause').lower()}")

    files: dict[str, Path] = {}
    for parent, _, names in os.walk(folder, onerror=refuse):
        paths = [Path(parent, name) for name in names]
        files |= {path.relative_to(folder).as_posix(): path for path in paths if not os.path.islink(path)}
        limits.refuse_above(limits.MAX_MEMBERS, len(files), "files in a folder")
    return files


def is_zip(data: bytes) -> bool:
    return data[:4] in (b"PK\x03\x04", b"PK\x05\x06")


def open_zip(data: bytes, max_bytes: int | None = None) -> Members:
    # zipfile builds an object for every entry before it can be asked how many there are.
    limits.refuse_above(limits.MAX_MEMBERS, data.count(_DIRECTORY_ENTRY), "files in a zip")
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
    except (*_DAMAGE, NotImplementedError):
        raise InputError("the zip is cut short or damaged; copy it again") from None
    entries = [entry for entry in archive.infolist() if not entry.filename.endswith(("/", "\\"))]
    sizes = [entry.file_size for entry in entries]
    limits.refuse_larger(max_bytes or limits.MAX_EXPANDED_BYTES, sum(sizes), "when unpacked")
    limits.refuse_larger(limits.MAX_EXPANDED_BYTES, max(sizes, default=0), "when unpacked")
    members = {entry.filename.replace("\\", "/"): partial(_unpack, archive, entry) for entry in entries}
    if len(members) < len(entries):
        raise InputError("the zip holds two files of the same name")
    return members


def _unpack(archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> bytes:
    if entry.flag_bits & 1:
        raise InputError("the zip is protected by a password; zip it again without one")
    # Only these two methods can be made to stop at the declared size.
    if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise InputError("the zip uses an unusual compression; zip it again with the standard one (Deflate)")
    try:
        with archive.open(entry) as stream:
            return stream.read(entry.file_size + 1)
    except (*_DAMAGE, NotImplementedError):
        raise InputError("the zip is cut short or damaged; copy it again") from None


def pack_files(files: Mapping[str, bytes] | Iterable[tuple[str, bytes]]) -> bytes:
    """One zip of relative paths and their contents.

    The same files give the same bytes in any order and on any machine, so a folder sent twice has one checksum.
    That is why nothing is compressed: builds of zlib differ.
    """
    contents: dict[str, bytes] = {}
    size = 0
    for path, data in files.items() if isinstance(files, Mapping) else files:
        parts = [part for part in path.replace("\\", "/").split("/") if part not in ("", ".")]
        name = "/".join(parts)
        if not parts or ".." in parts or not name.isprintable() or len(name) > 1000:
            raise InputError(f"{path[:80]!r} is not a path inside the folder")
        if name in contents:
            raise InputError(f"{name} is in the folder twice")
        contents[name] = data
        size += len(data)
        limits.refuse_above(limits.MAX_MEMBERS, len(contents), "files in a folder")
        limits.refuse_larger(limits.MAX_FILE_BYTES, size)
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name in sorted(contents):
            entry = zipfile.ZipInfo(name)
            entry.create_system = 0
            archive.writestr(entry, contents[name])
    return packed.getvalue()
