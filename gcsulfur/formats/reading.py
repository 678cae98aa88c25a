"""Recognising a file by its content and handing it to its reader."""

import os
from pathlib import Path

import numpy as np

from gcsulfur.errors import InputError
from gcsulfur.formats import agilent_ch, aia, plain
from gcsulfur.formats._build import within
from gcsulfur.formats.options import ReadOptions
from gcsulfur.signals import InstrumentFile
from gcsulfur.tables import read_table

FORMAT_NAMES = {"aia": "AIA/ANDI"}
_DEFAULTS = ReadOptions()


def read_bytes(data: bytes, name: str, options: ReadOptions = _DEFAULTS) -> InstrumentFile:
    with within(name), np.errstate(all="ignore"):
        if aia.recognises(data):
            return InstrumentFile("aia", tuple(aia.read(data, options)))
        if agilent_ch.recognises(data):
            return InstrumentFile("agilent-ch", tuple(agilent_ch.read(data, options)))
        kind, injections = plain.read(read_table(data, options.code_page), options)
        return InstrumentFile(kind, tuple(injections))


def read_path(path: str | os.PathLike[str], options: ReadOptions = _DEFAULTS) -> InstrumentFile:
    try:
        return read_bytes(Path(path).read_bytes(), str(path), options)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None
