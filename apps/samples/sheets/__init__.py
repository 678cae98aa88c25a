"""A client's list of samples, as a CSV or XLSX file or as pasted cells. Nothing here touches the database."""

from apps.samples.sheets.headings import HEADINGS
from apps.samples.sheets.reading import MAX_SHEET_BYTES, Sheet, SheetRow, read_sheet

__all__ = ["HEADINGS", "MAX_SHEET_BYTES", "Sheet", "SheetRow", "read_sheet"]
