import errno
import os
from pathlib import Path

import pytest
from django.core.files.storage import default_storage

from apps.core import files
from apps.core.models import StoredFile
from apps.core.refusals import Refusal


def test_the_same_bytes_are_stored_once(db):
    assert files.store(b"once") == files.store(b"once")
    assert StoredFile.objects.get().read() == b"once"


def test_a_damaged_file_is_refused_until_its_true_bytes_come_again(db):
    stored = files.store(b"to be damaged")
    Path(default_storage.path(stored.path)).write_bytes(b"to be")
    with pytest.raises(Refusal, match="altered"):
        stored.read()
    assert files.store(b"to be damaged").read() == b"to be damaged"


def test_a_full_disk_leaves_nothing_half_stored(db, monkeypatch):
    def full(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(Refusal, match="No space left"):
        files.store(b"too much")
    assert not StoredFile.objects.exists()
    assert not list(Path(default_storage.path("")).rglob("*.partial"))


def test_a_files_name_cannot_add_a_header():
    assert files.download(b"", 'a"\r\nX: y.txt')["Content-Disposition"] == 'attachment; filename="a\\"__X: y.txt"'
