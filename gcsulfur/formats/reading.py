"""Recognising a file by its content and handing it to its reader."""

import os
import re
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path, PureWindowsPath

import numpy as np

from gcsulfur import limits
from gcsulfur.archives import Members, files_under, is_zip, open_zip, read_file
from gcsulfur.errors import InputError
from gcsulfur.formats import (
    agilent_ch,
    agilent_dx,
    agilent_folder,
    agilent_report,
    aia,
    chromeleon,
    ezchrom,
    fusion,
    peaksimple,
    plain,
    shimadzu,
    totalchrom,
    waters,
)
from gcsulfur.formats._build import within
from gcsulfur.formats.options import ReadOptions
from gcsulfur.signals import Acquisition, InstrumentFile
from gcsulfur.tables import decode_text, read_table
from gcsulfur.tables.text import NotText, WrongCodePage
from gcsulfur.words import marked as _

FORMAT_NAMES = {
    "aia": "AIA/ANDI netCDF",
    "agilent-ch": _("Agilent signal (.ch)"),
    "agilent-d": _("Agilent data folder (.D)"),
    "agilent-dx": _("Agilent OpenLab CDS (.dx)"),
    "agilent-report": _("Agilent ChemStation report"),
    "shimadzu-ascii": _("Shimadzu ASCII export"),
    "chromeleon-ascii": _("Chromeleon text export"),
    "peaksimple": "SRI PeakSimple ASCII",
    "ezchrom-ascii": _("EZChrom ASCII export"),
    "inficon-fusion": _("Inficon Fusion run data"),
    "totalchrom-tx0": _("TotalChrom ASCII report"),
    "waters-arw": _("Waters Empower export (.arw)"),
    "trace-table": _("Plain trace"),
    "peak-table": _("Plain peak table"),
}
_TEXT_READERS = {
    "inficon-fusion": fusion,
    "shimadzu-ascii": shimadzu,
    "peaksimple": peaksimple,
    "ezchrom-ascii": ezchrom,
    "chromeleon-ascii": chromeleon,
    "totalchrom-tx0": totalchrom,
    "agilent-report": agilent_report,
    "waters-arw": waters,
}
_NOT_READ = {
    (b"\x012\0\0",): _("an Agilent file of mass spectra; give the detector's .ch file or an AIA export"),
    (b"\x03131", b"\x0231"): _("an Agilent file of UV spectra; give the detector's .ch file or an AIA export"),
    (b"\x89HDF", b"CDF\x05"): _("a newer kind of netCDF than AIA uses; export it as AIA/ANDI"),
    (b"\xd0\xcf\x11\xe0",): _(
        "a vendor's own data file or an old Excel workbook; export it as AIA, ASCII, CSV or XLSX"
    ),
    (b"%PDF",): _("a PDF; export the chromatogram or its peak table as AIA, ASCII or CSV"),
    (b"\x1f\x8b", b"7z\xbc\xaf", b"Rar!"): _("a compressed archive other than a zip; unpack it first"),
}
_DEFAULTS = ReadOptions()
_Found = tuple[str, Sequence[Acquisition]]


def read_bytes(data: bytes, name: str, options: ReadOptions = _DEFAULTS) -> InstrumentFile:
    """Read a file of any supported format, or raise an `InputError` that starts with `name`.

    The format is told from the content. The name adds one fact: Agilent calls a signal file after its detector.
    """
    with within(name), np.errstate(all="ignore"):
        return _checked(*_read(data, PureWindowsPath(name).stem, options))


def read_path(path: str | os.PathLike[str], options: ReadOptions = _DEFAULTS) -> InstrumentFile:
    """Read a file or a `.D` folder."""
    place = Path(path)
    with within(str(path)), np.errstate(all="ignore"):
        if os.path.isdir(place):
            members = {name: partial(read_file, file) for name, file in files_under(place).items()}
            return _checked(*_read_members({f"{place.resolve().name}/{n}": m for n, m in members.items()}, options))
        return _checked(*_read(read_file(place), place.stem, options))


def _read(data: bytes, stem: str, options: ReadOptions) -> _Found:
    limits.refuse_larger(limits.MAX_FILE_BYTES, len(data))
    if not data or data.isspace():
        raise InputError(_("the file is empty"))
    if aia.recognises(data):
        return "aia", aia.read(data, options)
    if agilent_ch.recognises(data):
        return "agilent-ch", agilent_ch.read(data, options, stem)
    if is_zip(data):
        members = open_zip(data)
        if "xl/workbook.xml" in members or "mimetype" in members:
            return plain.read(read_table(data), options)
        return _read_members(members, options)
    for starts, description in _NOT_READ.items():
        if data.startswith(starts):
            raise InputError(_("this is {KIND}", KIND=description))
    try:
        return _read_text(decode_text(data, options.code_page), options)
    except NotText:
        raise InputError(_("this is neither text nor a known binary format; export it as AIA or as text")) from None
    except WrongCodePage as error:
        return _with_warning(
            _read_text(error.text, options), _("Names and units may be garbled: {CAUSE}.", CAUSE=error)
        )


def _read_text(text: str, options: ReadOptions) -> _Found:
    format_name = next((name for name, reader in _TEXT_READERS.items() if reader.recognises(text)), None)
    if format_name:
        found = format_name, _TEXT_READERS[format_name].read(text, options)
    else:
        found = plain.read(read_table(text), options)
    # These state no count and have no end mark, so only their last line can show that they were cut short.
    if format_name in (None, "waters-arw") and text[-1:] in set("0123456789.,"):
        _refuse_lost_decimals(text)
        return _with_warning(found, _("The file stops at a number with no line end; check that it was not cut short."))
    return found


def _refuse_lost_decimals(text: str) -> None:
    lines = text[-5000:].split("\n")[1:][-21:]
    *above, last = (len(match[1]) if (match := re.search(r"\.(\d+)$", line[-40:])) else 0 for line in lines or [""])
    if len(above) == 20 and len(set(above)) == 1 and last < above[0]:
        raise InputError(
            _("line {number}: the last number is cut short; export the file again", number=text.count(chr(10)) + 1)
        )


def _with_warning(found: _Found, warning: str) -> _Found:
    return found[0], [replace(injection, warnings=(*injection.warnings, warning)) for injection in found[1]]


def _read_members(members: Members, options: ReadOptions) -> _Found:
    if agilent_dx.recognises(members):
        return "agilent-dx", agilent_dx.read(members, options)
    return "agilent-d", agilent_folder.read(members, options)


def _checked(format_name: str, injections: Sequence[Acquisition]) -> InstrumentFile:
    channels = [channel for injection in injections for channel in injection.channels]
    if not channels:
        raise InputError(_("it holds no chromatogram and no peak table; export it again with them"))
    points = sum(len(channel.trace.signal) for channel in channels if channel.trace)
    limits.refuse_above(limits.MAX_FILE_POINTS, points, _("points in a file"))
    return InstrumentFile(format_name, tuple(injections))
