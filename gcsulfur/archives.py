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
from gcsulfur.words import marked as _

Members = Mapping[str, Callable[[], bytes]]
"""Relative paths with forward slashes, each with a function that gives its bytes."""

_DAMAGE = (zipfile.BadZipFile, zlib.error, struct.error, EOFError, OSError, ValueError, OverflowError)
_DIRECTORY_ENTRY = b"PK\x01\x02"


def read_file(path: Path, max_bytes: int | None = None) -> bytes:
    try:
        if path.exists() and not path.is_file():
            raise InputError(_("this is not an ordinary file"))
        limits.refuse_larger(max_bytes or limits.MAX_FILE_BYTES, path.stat().st_size)
        return path.read_bytes()
    except OSError as error:
        raise _unreadable(error) from None
    except InputError:
        raise
    except ValueError:
        raise InputError(_("this is not a valid file name")) from None


def _unreadable(error: OSError) -> InputError:
    cause = (error.strerror or _("unknown cause")).lower()
    return InputError(_("cannot be read: {CAUSE}", CAUSE=cause))


def files_under(folder: Path) -> dict[str, Path]:
    """A folder's files at any depth, by relative path. Links are not followed."""

    def refuse(error: OSError) -> None:
        raise _unreadable(error)

    files: dict[str, Path] = {}
    for parent, _folders, names in os.walk(folder, onerror=refuse):
        paths = [Path(parent, name) for name in names]
        files |= {path.relative_to(folder).as_posix(): path for path in paths if not os.path.islink(path)}
        limits.refuse_above(limits.MAX_MEMBERS, len(files), _("files in a folder"))
    return files


def is_zip(data: bytes) -> bool:
    return data[:4] in (b"PK\x03\x04", b"PK\x05\x06")


def open_zip(data: bytes, max_bytes: int | None = None) -> Members:
    # zipfile builds an object for every entry before it can be asked how many there are.
    limits.refuse_above(limits.MAX_MEMBERS, data.count(_DIRECTORY_ENTRY), _("files in a zip"))
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
    except (*_DAMAGE, NotImplementedError):
        raise InputError(_("the zip is cut short or damaged; copy it again")) from None
    entries = [entry for entry in archive.infolist() if not entry.filename.endswith(("/", "\\"))]
    sizes = [entry.file_size for entry in entries]
    limits.refuse_larger(max_bytes or limits.MAX_EXPANDED_BYTES, sum(sizes), _("when unpacked"))
    limits.refuse_larger(limits.MAX_EXPANDED_BYTES, max(sizes, default=0), _("when unpacked"))
    members = {entry.filename.replace("\\", "/"): partial(_unpack, archive, entry) for entry in entries}
    if len(members) < len(entries):
        raise InputError(_("the zip holds two files of the same name"))
    return members


def _unpack(archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> bytes:
    if entry.flag_bits & 1:
        raise InputError(_("the zip is protected by a password; zip it again without one"))
    # Only these two methods can be made to stop at the declared size.
    if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise InputError(_("the zip uses an unusual compression; zip it again with the standard one (Deflate)"))
    try:
        with archive.open(entry) as stream:
            return stream.read(entry.file_size + 1)
    except (*_DAMAGE, NotImplementedError):
        raise InputError(_("the zip is cut short or damaged; copy it again")) from None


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
            raise InputError(_("{path!r} is not a path inside the folder", path=path[:80]))
        if name in contents:
            raise InputError(_("{name} is in the folder twice", name=name))
        contents[name] = data
        size += len(data)
        limits.refuse_above(limits.MAX_MEMBERS, len(contents), _("files in a folder"))
        limits.refuse_larger(limits.MAX_FILE_BYTES, size)
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name in sorted(contents):
            entry = zipfile.ZipInfo(name)
            entry.create_system = 0
            archive.writestr(entry, contents[name])
    return packed.getvalue()
