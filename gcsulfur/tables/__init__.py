"""Tables as people save them: CSV, TSV, pasted text and XLSX into rows of cells, and cells into numbers and times."""

from gcsulfur.tables.dates import AmbiguousDate, DateOrder, detect_date_order, localize, parse_datetime
from gcsulfur.tables.numbers import (
    AmbiguousNumber,
    DecimalMark,
    detect_decimal_mark,
    is_number,
    parse_number,
    parse_qualified,
)
from gcsulfur.tables.rows import Row, Table, heading_key, read_table
from gcsulfur.tables.text import decode_text

__all__ = [
    "AmbiguousDate",
    "AmbiguousNumber",
    "DateOrder",
    "DecimalMark",
    "Row",
    "Table",
    "decode_text",
    "detect_date_order",
    "detect_decimal_mark",
    "heading_key",
    "is_number",
    "localize",
    "parse_datetime",
    "parse_number",
    "parse_qualified",
    "read_table",
]
