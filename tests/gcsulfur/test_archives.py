import struct
import tracemalloc
import zipfile

import pytest

from gcsulfur import limits
from gcsulfur.archives import open_zip, pack_files
from gcsulfur.errors import InputError
from tests.gcsulfur.formats.builders import zipped


def test_the_same_files_pack_to_the_same_bytes_in_any_order_and_spelling():
    packed = pack_files({"a.D/x": b"1", "a.D/y": b"2"})
    assert packed == pack_files([("a.D\\y", b"2"), ("./a.D//x", b"1")])
    assert {name: load() for name, load in open_zip(packed).items()} == {"a.D/x": b"1", "a.D/y": b"2"}


@pytest.mark.parametrize("paths", [["../x"], [""], ["a\0b"], ["a/b", "a\\b"]])
def test_a_path_outside_the_folder_or_given_twice_is_refused(paths):
    with pytest.raises(InputError, match="folder"):
        pack_files([(path, b"") for path in paths])


def test_too_many_files_are_not_packed():
    with pytest.raises(InputError, match="limit of 5,000 files"):
        pack_files((str(n), b"") for n in range(limits.MAX_MEMBERS + 1))


def with_field(data, offset, form, value):
    changed = bytearray(data)
    struct.pack_into(form, changed, data.index(b"PK\1\2") + offset, value)
    return bytes(changed)


def test_a_member_that_understates_its_size_is_refused_without_being_unpacked():
    data = with_field(zipped({"a": bytes(20_000_000)}), 24, "<I", 10)
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match="damaged"):
            open_zip(data)["a"]()
        assert tracemalloc.get_traced_memory()[1] < 1_000_000
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (with_field(zipped({"a": b"1"}), 24, "<I", 2**31), "limit of 256 MiB when unpacked"),
        (with_field(zipped({"a": b"1"}), 8, "<H", 1), "password"),
        (zipped({"a": b"1"}, zipfile.ZIP_BZIP2), "unusual compression"),
        (zipped({"a": b"1", "b/c": b"", "b\\c": b""}), "same name"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_zip_that_cannot_be_opened_safely_is_refused(data, cause):
    with pytest.raises(InputError, match=cause):
        open_zip(data)["a"]()
