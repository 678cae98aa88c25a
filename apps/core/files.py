"""The file store, and handing files to a browser."""

import hashlib
import os
import tempfile
from pathlib import Path

from django.core.files.base import ContentFile
from django.core.files.storage import FileSystemStorage, storages
from django.http import HttpResponse
from django.utils.http import content_disposition_header
from django.utils.translation import gettext as _

from apps.core.models import StoredFile
from apps.core.refusals import Refusal


def write(content: bytes) -> StoredFile:
    """Put bytes in the store, touching no table. Do this before the lock, then `register` the result under it."""
    stored = StoredFile(sha256=hashlib.sha256(content).hexdigest(), size=len(content))
    try:
        stored.read()
    except Refusal:
        try:
            _write_whole(stored.path, content)
        except OSError as error:
            raise write_failure(error) from error
    return stored


def write_failure(error: OSError) -> Refusal:
    message = _("The file could not be stored: %s.") % (error.strerror or error)
    remedy = _("Nothing was saved. Tell the administrator, then try again.")
    return Refusal("storage_failed", message, remedy, status=507)


def register(written: StoredFile) -> StoredFile:
    return StoredFile.objects.get_or_create(sha256=written.sha256, defaults={"size": written.size})[0]


def store(content: bytes) -> StoredFile:
    return register(write(content))


def download(
    content: bytes, name: str, media_type: str = "application/octet-stream", *, inline: bool = False
) -> HttpResponse:
    response = HttpResponse(content, content_type=media_type)
    printable = "".join(letter if letter.isprintable() else "_" for letter in name)
    response["Content-Disposition"] = content_disposition_header(not inline, printable) or "inline"
    return response


def _write_whole(name: str, content: bytes) -> None:
    storage = storages["default"]
    if not isinstance(storage, FileSystemStorage):
        storage.delete(name)
        storage.save(name, ContentFile(content))
        return
    # Django's own save writes in place, so a crash or a full disk would leave half a file under the whole one's hash.
    target = Path(storage.path(name))
    target.parent.mkdir(parents=True, exist_ok=True)
    descriptor, partial = tempfile.mkstemp(dir=target.parent, suffix=".partial")
    try:
        with os.fdopen(descriptor, "wb") as stream:
            stream.write(content)
            stream.flush()
            os.fsync(stream.fileno())
        os.replace(partial, target)
    finally:
        Path(partial).unlink(missing_ok=True)
