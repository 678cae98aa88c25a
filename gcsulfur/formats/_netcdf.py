"""The classic netCDF container (Unidata's "File Format Specifications").

SciPy reads it too, and the tests compare the two. This reader makes views instead of copies and checks every length
against the file, so a damaged header cannot claim memory, and it spares the command SciPy's import time.
"""

import math
import struct
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from gcsulfur import limits
from gcsulfur.errors import InputError
from gcsulfur.words import marked as _

_DIMENSIONS, _VARIABLES, _ATTRIBUTES = 10, 11, 12
_CHAR, _DOUBLE = 2, 6
_TYPES = {1: "i1", _CHAR: "S1", 3: ">i2", 4: ">i4", 5: ">f4", _DOUBLE: ">f8"}
_MOST_ENTRIES = 1000
_MOST_DIMENSIONS = 8
_CUT_SHORT = _("the netCDF file is cut short; export it again")
_DAMAGED = _("the netCDF header is damaged; export the file again")


@dataclass(frozen=True)
class Dataset:
    attributes: dict[str, NDArray]
    variables: dict[str, NDArray]


class _Header:
    def __init__(self, data: bytes) -> None:
        self.data, self.position = data, 4

    def take(self, size: int) -> memoryview:
        start, self.position = self.position, self.position + size + -size % 4
        if start + size > len(self.data):
            raise InputError(_CUT_SHORT)
        return memoryview(self.data)[start : start + size]

    def integer(self, size: int = 4) -> int:
        return int.from_bytes(self.take(size))

    def name(self) -> str:
        return bytes(self.take(self.integer())[:256]).decode("latin-1").rstrip("\0")

    def entries(self, tag: int) -> range:
        found, count = self.integer(), self.integer()
        if count and found != tag:
            raise InputError(_DAMAGED)
        limits.refuse_above(_MOST_ENTRIES, count, _("entries in a netCDF header"))
        return range(count)

    def dtype(self) -> np.dtype:
        code = self.integer()
        if code not in _TYPES:
            raise InputError(_DAMAGED)
        return np.dtype(_TYPES[code])

    def attributes(self) -> dict[str, NDArray]:
        found = {}
        for _entry in self.entries(_ATTRIBUTES):
            name, dtype = self.name(), self.dtype()
            found[name] = np.frombuffer(self.take(self.integer() * dtype.itemsize), dtype)
        return found


def read_netcdf(data: bytes) -> Dataset:
    header = _Header(data)
    records = header.integer()
    lengths = [(header.name(), header.integer())[1] for _ in header.entries(_DIMENSIONS)]
    attributes = header.attributes()
    layouts = []
    for _entry in header.entries(_VARIABLES):
        name, rank = header.name(), header.integer()
        indices = [header.integer() for _ in range(min(rank, _MOST_DIMENSIONS))]
        if rank > _MOST_DIMENSIONS or any(index >= len(lengths) for index in indices):
            raise InputError(_DAMAGED)
        header.attributes()
        dtype, _size, start = header.dtype(), header.integer(), header.integer(4 if data[3] == 1 else 8)
        layouts.append((name, [lengths[index] for index in indices], dtype, start))

    # Variables along the unlimited dimension, which is written as length 0, are interleaved record by record.
    slices = [math.prod(shape[1:]) * dtype.itemsize for _, shape, dtype, _ in layouts if shape[:1] == [0]]
    record_size = slices[0] if len(slices) == 1 else sum(size + -size % 4 for size in slices)
    variables = {}
    for name, shape, dtype, start in layouts:
        strides = [math.prod(shape[n + 1 :]) * dtype.itemsize for n in range(len(shape))]
        if shape[:1] == [0]:
            shape[0], strides[0] = records, record_size
        if 0 in shape:
            variables[name] = np.empty(0, dtype)
            continue
        end = start + dtype.itemsize + sum((n - 1) * stride for n, stride in zip(shape, strides, strict=True))
        if end > len(data) or max(strides, default=0) > len(data):
            raise InputError(_CUT_SHORT)
        variables[name] = np.ndarray(shape, dtype, data, start, strides)
    return Dataset(attributes, variables)


def write_netcdf(attributes: Mapping[str, str], variables: Mapping[str, tuple[tuple[str, ...], NDArray]]) -> bytes:
    """Each variable is its dimensions' names and an array of floats or of single bytes."""
    lengths = {name: n for names, values in variables.values() for name, n in zip(names, values.shape, strict=True)}
    codes = {np.dtype(form).str[1:]: code for code, form in _TYPES.items()}
    head = b"CDF\x01" + _integers(0, _DIMENSIONS if lengths else 0, len(lengths))
    head += b"".join(_string(name) + _integers(length) for name, length in lengths.items())
    head += _integers(_ATTRIBUTES, len(attributes))
    head += b"".join(_string(name) + _integers(_CHAR) + _string(text) for name, text in attributes.items())
    head += _integers(_VARIABLES, len(variables))
    entries, bodies = [], []
    for name, (names, values) in variables.items():
        code = codes[values.dtype.str[1:]]
        bodies.append(_padded(values.astype(_TYPES[code]).tobytes()))
        indices = [list(lengths).index(dimension) for dimension in names]
        entries.append(_string(name) + _integers(len(names), *indices, 0, 0, code, len(bodies[-1])))
    start = len(head) + sum(len(entry) + 4 for entry in entries)
    for entry, body in zip(entries, bodies, strict=True):
        head += entry + _integers(start)
        start += len(body)
    return head + b"".join(bodies)


def _integers(*values: int) -> bytes:
    return struct.pack(f">{len(values)}I", *values)


def _padded(data: bytes) -> bytes:
    return data + bytes(-len(data) % 4)


def _string(text: str) -> bytes:
    return _integers(len(text.encode())) + _padded(text.encode())
