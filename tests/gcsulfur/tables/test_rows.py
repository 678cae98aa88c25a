import io
import zipfile
from datetime import datetime

import pytest

from gcsulfur.errors import InputError
from gcsulfur.tables import Row, decode_text, heading_key, parse_number, read_table
from tests.gcsulfur.formats.builders import workbook, zipped

TEXT = "Name|Amount\nMüller, A|1,5 µg/m³\n"
CELLS = [("Name", "Amount"), ("Müller, A", "1,5 µg/m³")]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("separator", "\t;|")
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_a_table_is_the_same_in_any_encoding_separator_and_line_end(encoding, separator, line_end):
    data = TEXT.replace("|", separator).replace("\n", line_end).encode(encoding)
    assert [row.cells for row in read_table(data).rows] == CELLS


def test_rows_keep_the_numbers_an_editor_shows_and_titles_are_passed_over():
    table = read_table('Samples, week 12\n\n;;\n Sample_ID ;Note;\nA;"two\nlines"\nB\n')
    header, rows = table.split_at_header(lambda cell: heading_key(cell) in ("sampleid", "note"))
    assert header == Row(4, ("Sample_ID", "Note"))
    assert rows == (Row(5, ("A", "two\nlines")), Row(7, ("B",)))
    assert rows[1].cell(1) == ""
    assert table.split_at_header(lambda cell: False) == (None, table.rows)


def test_a_semicolon_in_one_cell_does_not_make_it_the_separator():
    assert read_table("a,b\n1,x; y\n2,z\n3,w\n").separator == ","


def test_an_open_quotation_mark_does_not_swallow_the_rows_after_it():
    with pytest.raises(InputError, match="line 2: a quotation mark is never closed"):
        read_table('a,b\n1,"x\n2,y\n')


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        ("Проба газа".encode("cp1251"), "set the code page"),
        ("Müller".encode() + b"\xff", "set the code page"),
        ("abc".encode("utf-16")[:-1], "cut short"),
        (b"a\0\0\0\0b", "not a text file"),
    ],
)
def test_text_that_would_be_garbled_is_refused(data, cause):
    with pytest.raises(InputError, match=cause):
        decode_text(data)


def test_a_workbooks_numbers_dates_and_row_numbers_keep_their_meaning():
    (row,) = read_table(workbook([[" A ", 1.234, 17, datetime(2026, 3, 4, 8, 20)]], first_row=2)).rows
    assert row == Row(3, ("A", "1.234", "17", "2026-03-04 08:20:00"))
    assert parse_number(row.cell(1), ",") == 1.234


def with_changed_part(data, name, old, new):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        files = {name: archive.read(name) for name in archive.namelist()}
    assert old in files[name]
    return zipped(files | {name: files[name].replace(old, new)})


@pytest.mark.parametrize(
    ("part", "old", "new", "cause"),
    [
        ("worksheets/sheet1", b'r="B1"', b'r="XFD1048576"', "limit of 6,000,000 cells"),
        ("sharedStrings", b'uniqueCount="1"', b'uniqueCount="99999999999"', "limit of 6,000,000 cells"),
        ("sharedStrings", b">a<", b">" + b"a" * 1_000_000 + b"<", "when unpacked"),
        ("worksheets/sheet1", b"</sheetData>", b"", "damaged"),
    ],
    ids=["far cell", "string count", "repeated string", "broken"],
)
def test_a_small_workbook_that_would_need_gigabytes_is_refused(part, old, new, cause):
    with pytest.raises(InputError, match=cause):
        read_table(with_changed_part(workbook([["a"] * 300]), f"xl/{part}.xml", old, new))


@pytest.mark.parametrize("data", [b"\xd0\xcf\x11\xe0\xa1", zipped({"content.xml": b"<a/>"})], ids=["xls", "ods"])
def test_other_kinds_of_workbook_say_how_to_save_them(data):
    with pytest.raises(InputError, match="save it as XLSX or CSV"):
        read_table(data)
