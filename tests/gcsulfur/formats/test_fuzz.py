"""Any bytes give a sound result or an InputError. FUZZ_ROUNDS makes the run longer."""

import io
import os
import random
import re
import zipfile

import numpy as np
import pytest

from gcsulfur.errors import InputError
from gcsulfur.formats import ReadOptions, read_bytes
from tests.gcsulfur.formats import builders as b

EXAMPLES = b.every_format()
ROUNDS = int(os.environ.get("FUZZ_ROUNDS", 100))
AWKWARD = [
    *(
        b"",
        b"0",
        b"-1",
        b"1e999",
        b"1e308",
        b"1e-320",
        b"nan",
        b"9" * 400,
        b"1,234",
        b"<1",
        b"null",
        b"[]",
        b"{}",
        b"true",
    ),
    *(b'"', b",", b";", b"\t", b"\n", b"\r", b"[", b":", b"|", b"Total", b"Time", b"Area", "²٣".encode(), b"\\ud800"),
    *(b"\0\0\0\0", b"\xff\xff\xff\xff", b"\x7f\xff", b"\x80\0", b"\x7f\xc0\0\0", b"\x7f\x80\0\0", b"\0\0\0\1"),
]
OPTIONS = [
    ReadOptions(),
    ReadOptions(time_zone="America/Havana", date_order="ymd", code_page="cp932", decimal_mark=","),
    ReadOptions(table_kind="trace", time_column=1, value_column=2, time_unit="s"),
    ReadOptions(table_kind="peaks", time_column=2, value_column=1, height_column=3, name_column=9, time_unit="ms"),
]


def mutate(data, chance):
    if data.startswith(b"PK") and chance.random() < 0.8 and zipfile.is_zipfile(io.BytesIO(data)):
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            files = {name: archive.read(name) for name in archive.namelist()}
        name = chance.choice(sorted(files))
        if files[name].startswith(b"\xff\xfe"):
            files[name] = files[name].decode("utf-16").encode()
        return b.zipped(files | {name: mutate(files[name], chance)})
    for _ in range(chance.choice([1, 1, 2, 5])):
        # Headers hold the most logic, so most changes land early in the file, on something that is not padding.
        words = list(re.finditer(rb"[\w.+-]+|[^\0]", data[: chance.choice([300, 1000, 7000])]))
        start, end = chance.choice(words).span() if words else (0, 0)
        lines, piece = data.split(b"\n"), chance.choice(AWKWARD)
        line = chance.randrange(min(len(lines), 40))
        data = chance.choice(
            [
                data[:start] + piece + data[end:],
                data[:start] + piece + data[start + len(piece) :],
                data[:start] + chance.randbytes(1) + data[start + 1 :],
                data[:start] + piece + data[start:],
                data[: chance.choice([start, end, chance.randrange(len(data) + 1)])],
                b"\n".join(lines[:line] + lines[line + 1 :]),
                b"\n".join([*lines[:line], chance.choice(lines[:40]), *lines[line:]]),
            ]
        )
    return data


def assert_sound(file):
    assert file.injections
    for injection in file.injections:
        assert injection.sample_name.isprintable()
        for channel in injection.channels:
            assert channel.name.isprintable()
            assert all(np.isfinite([peak.rt_min, peak.area, peak.height or 0]).all() for peak in channel.vendor_peaks)
            if trace := channel.trace:
                assert len(trace.time_min) == len(trace.signal) > 1
                assert np.isfinite([trace.time_min, trace.signal]).all()
                assert (np.diff(trace.time_min) > 0).all()


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", EXAMPLES)
def test_a_mutated_file_gives_a_sound_result_or_a_one_line_refusal(name):
    for seed in range(ROUNDS):
        chance = random.Random(f"{name} {seed}")
        try:
            assert_sound(read_bytes(mutate(EXAMPLES[name][1], chance), "file", chance.choice(OPTIONS)))
        except InputError as error:
            assert str(error).startswith("file: ")
            assert str(error).isprintable()
