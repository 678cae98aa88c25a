"""Agilent `.ch` signal files, versions 8, 30, 81, 130, 179 and 181."""

import re
import struct
from array import array
from dataclasses import dataclass

import numpy as np

from gcsulfur import limits
from gcsulfur.errors import InputError
from gcsulfur.formats._build import check_count, even_trace, make_channel, make_injection
from gcsulfur.formats.options import ReadOptions
from gcsulfur.signals import Acquisition, Channel, Floats
from gcsulfur.words import marked as _

_VERSIONS = {bytes([len(str(version))]) + b"%d" % version: version for version in (8, 30, 81, 130, 179, 181)}
_CUT_SHORT = _("the signal is cut short; copy the file again once the run has ended")
# Version 81 states no rate, so its points are counted against those that the GCs offer.
_GC_RATES_HZ = (0.1, 0.2, 0.5, 1, 2, 25, 50, 100, 200, 500, *(40 / 2**n for n in range(9)))
_TIMES_AT = 0x11A
_WIDE_DATA_AT = 6144
_ESCAPE_TO_32_BITS = -0x8000
_ESCAPE_TO_48_BITS = 0x7FFF


@dataclass(frozen=True)
class _Offsets:
    sample: int
    date: int
    unit: int
    signal: int
    interval: int
    scaling: int


_NARROW = _Offsets(0x18, 0xB2, 0x244, 0x254, 0x21A, 0x27C)
_WIDE = _Offsets(0x35A, 0x957, 0x104C, 0x1075, 0x101A, 0x1274)


@dataclass(frozen=True)
class Signal:
    """A channel with the injection it came from, as written: a folder's files are paired by these."""

    sample_name: str
    written_at: str
    channel: Channel


def recognises(data: bytes) -> bool:
    return data.startswith(tuple(_VERSIONS))


def read(data: bytes, options: ReadOptions, file_stem: str = "") -> list[Acquisition]:
    signal = read_signal(data, options, file_stem)
    return [make_injection(signal.sample_name, signal.written_at, [signal.channel], options)]


def read_signal(data: bytes, options: ReadOptions, file_stem: str = "") -> Signal:
    version = next((version for start, version in _VERSIONS.items() if data.startswith(start)), None)
    if version is None:
        raise InputError(_("this is not an Agilent signal of a known version (8, 30, 81, 130, 179 or 181)"))
    wide = version > 100
    offsets = _WIDE if wide else _NARROW
    # MassHunter states a shorter header than it writes, so the stated length serves only for the old versions.
    data_at = _WIDE_DATA_AT if wide else (int.from_bytes(data[0x108:0x10C]) - 1) * 512
    if not 1024 <= data_at < len(data):
        raise InputError(_CUT_SHORT)

    def text(at: int) -> str:
        raw = data[at + 1 : at + 1 + data[at] * (2 if wide else 1)]
        return raw.decode("utf-16-le" if wide else options.code_page, "replace").strip()

    if version in (8, 30, 130):
        first_ms, last_ms = struct.unpack_from(">2i", data, _TIMES_AT)
        counts = _first_differences(data[data_at:])
    else:
        first_ms, last_ms = struct.unpack_from(">2f", data, _TIMES_AT)
        counts = _doubles(data[data_at:]) if version == 179 else _second_differences(data[data_at:])
        seconds, points = struct.unpack_from(">2H", data, offsets.interval)
        length_s = (last_ms - first_ms) / 1000
        stated = length_s * points / seconds + 1 if seconds else 0
        if version == 181 and data.endswith(b"\0\0") and _ends_in_terminator(len(counts), stated, data[data_at:]):
            counts = counts[:-1]
        # These versions have no end mark, and the times of a shortened signal would stretch to fill the run.
        if len(counts) < stated - 1.5 - 1e-4 * stated:
            check_count(len(counts), stated)
        if version == 81 and not stated and all(abs(length_s * hz + 1 - len(counts)) > 2.5 for hz in _GC_RATES_HZ):
            raise InputError(_("the number of points fits no data rate of the instrument: {CAUSE}", CAUSE=_CUT_SHORT))
    offset, scale = (0.0, 1.0) if version == 8 else struct.unpack_from(">2d", data, offsets.scaling)
    if scale == 0:
        raise InputError(_("the signal's scale is zero: the file is damaged"))
    step_ms = (last_ms - first_ms) / max(len(counts) - 1, 1)
    trace = even_trace(first_ms / 60_000, step_ms / 60_000, counts * scale + offset)
    unit = text(offsets.unit) or ("counts" if version == 8 else "")
    description = text(offsets.signal)
    # "Front Signal" alone does not name the detector, but the file's name (FID1A.ch) does.
    detector = file_stem if re.fullmatch(r"[A-Za-z]{3,4}\d[A-Za-z]", file_stem) else ""
    channel = make_channel(description or detector, unit, trace, detector=detector)
    return Signal(text(offsets.sample), text(offsets.date), channel)


def _ends_in_terminator(points: int, stated: float, body: bytes) -> bool:
    """A last word of zero is either a terminator or a point on a straight line; the stated rate tells which."""
    if body[-8:-6] == b"\x7f\xff":
        return False
    return not stated or abs(points - 1 - stated) < abs(points - stated)


def _words(body: bytes, most_per_point: int) -> "array[int]":
    limits.refuse_above(limits.MAX_TRACE_POINTS, len(body) // 2 // most_per_point, _("points in a trace"))
    if len(body) % 2:
        raise InputError(_CUT_SHORT)
    return array("h", np.frombuffer(body, ">i2").astype("=i2").tobytes())


def _doubles(body: bytes) -> Floats:
    limits.refuse_above(limits.MAX_TRACE_POINTS, len(body) // 8, _("points in a trace"))
    if len(body) % 8:
        raise InputError(_CUT_SHORT)
    return np.frombuffer(body, "<f8")


def _second_differences(body: bytes) -> Floats:
    words = iter(_words(body, 4))
    values = array("d")
    value = slope = 0
    try:
        for word in words:
            if word == _ESCAPE_TO_48_BITS:
                value, slope = (next(words) << 32) + ((next(words) & 0xFFFF) << 16) + (next(words) & 0xFFFF), 0
            else:
                slope += word
                value += slope
            values.append(value)
            if len(values) > limits.MAX_TRACE_POINTS + 1:
                break
    except StopIteration:
        raise InputError(_CUT_SHORT) from None
    return np.array(values)


def _first_differences(body: bytes) -> Floats:
    words = iter(_words(body, 4))
    values = array("d")
    value = 0
    try:
        while block := next(words):
            for _point in range(block & 0xFFF):
                word = next(words)
                value = (next(words) << 16) + (next(words) & 0xFFFF) if word == _ESCAPE_TO_32_BITS else value + word
                values.append(value)
            limits.refuse_above(limits.MAX_TRACE_POINTS, len(values), _("points in a trace"))
    except StopIteration:
        raise InputError(_CUT_SHORT) from None
    if any(words):
        raise InputError(_("the signal goes on after its end mark: the file is damaged"))
    return np.array(values)
