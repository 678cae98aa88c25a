"""XLSX workbooks, through calamine."""

import io
import re
from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from xml.parsers import expat

from python_calamine import CalamineWorkbook, SheetVisibleEnum

from gcsulfur import limits
from gcsulfur.archives import open_zip
from gcsulfur.errors import InputError
from gcsulfur.tables.numbers import StoredNumber
from gcsulfur.words import marked as _

_REFERENCE = re.compile(r"([A-Za-z]{1,3})([0-9]{1,7})")


def read_sheet(data: bytes) -> Iterator[tuple[int, list[str]]]:
    """The numbered rows of the first visible sheet that holds anything."""
    limits.refuse_larger(limits.MAX_FILE_BYTES, len(data))
    _check_extent(data)
    rows: list = []
    try:
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
        for sheet in workbook.sheets_metadata:
            if not rows and sheet.visible == SheetVisibleEnum.Visible:
                rows = workbook.get_sheet_by_name(sheet.name).to_python(skip_empty_area=False)
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # A panic in Rust is not an Exception.
        raise InputError(_("the workbook is damaged; open it and save it again as XLSX or CSV")) from None
    return ((number, [_as_text(value) for value in row]) for number, row in enumerate(rows, 1))


def _as_text(value: object) -> str:
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        return StoredNumber(repr(value).removesuffix(".0"))
    if isinstance(value, datetime) and value.year < 9999:
        # A sheet keeps times as fractions of a day, so 08:20 can come back as 08:19:59.999.
        return (value + timedelta(milliseconds=500)).isoformat(" ", "seconds")
    return value.isoformat() if isinstance(value, date | time) else str(value)


class _Extent:
    """Measures a workbook's parts as they stream by.

    Calamine allocates the whole rectangle around a sheet's cells and copies a shared string into each cell that uses
    it, and a failed allocation ends the process. So a small file that would need gigabytes must not reach it.
    """

    def __init__(self) -> None:
        self.longest_string = self.string_length = self.shared_cells = 0
        self.start_part()

    def start_part(self) -> None:
        self.row = self.column = self.last_row = self.last_column = self.cells = 0

    def element(self, name: str, attributes: dict[str, str]) -> None:
        name = name.rpartition(":")[2]
        if name == "row":
            self.row, self.column = int(attributes.get("r", self.row + 1)), 0
        elif name == "c":
            self.column += 1
            if "r" in attributes:
                self.column, self.row = _position(attributes["r"])
            self.cells += 1
            self.shared_cells += attributes.get("t") == "s"
            limits.refuse_above(limits.MAX_CELLS, self.cells, _("cells"))
        elif name in ("v", "is"):
            self.last_row, self.last_column = max(self.last_row, self.row), max(self.last_column, self.column)
            limits.refuse_above(limits.MAX_CELLS, self.last_row * self.last_column, _("cells"))
        elif name == "si":
            self.string_length = 0
        elif name == "sst":
            limits.refuse_above(limits.MAX_CELLS, int(attributes.get("uniqueCount", 0)), _("cells"))

    def text(self, text: str) -> None:
        self.string_length += len(text)

    def end(self, name: str) -> None:
        if name.rpartition(":")[2] == "si":
            self.longest_string = max(self.longest_string, self.string_length)


def _position(reference: str) -> tuple[int, int]:
    match = _REFERENCE.fullmatch(reference)
    if not match:
        raise ValueError(reference)
    column = sum(26**place * (ord(letter) - 64) for place, letter in enumerate(reversed(match[1].upper())))
    return column, int(match[2])


def _no_doctype(*_: object) -> None:
    raise ValueError


def _check_extent(data: bytes) -> None:
    members = open_zip(data)
    if "xl/workbook.xml" not in members or "xl/workbook.bin" in members or "content.xml" in members:
        raise InputError(_("this is not an XLSX workbook; save it as XLSX or CSV"))
    extent = _Extent()
    for name, load in members.items():
        content = load()
        parser = expat.ParserCreate()
        parser.StartElementHandler, parser.EndElementHandler = extent.element, extent.end
        parser.CharacterDataHandler, parser.StartDoctypeDeclHandler = extent.text, _no_doctype
        extent.start_part()
        try:
            parser.Parse(content, True)
        except InputError:
            raise
        except (expat.ExpatError, ValueError, LookupError):
            # Pictures and printer settings are not XML, but any part could be named as a sheet.
            if name.endswith(".xml") or b"sheetData" in content:
                raise InputError(_("the workbook is damaged; open it and save it again as XLSX or CSV")) from None
    limits.refuse_larger(limits.MAX_EXPANDED_BYTES, extent.longest_string * extent.shared_cells, _("when unpacked"))
