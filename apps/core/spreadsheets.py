"""Tables as CSV and XLSX downloads, in flat memory. Text stays text: no cell becomes a formula."""

import csv
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, datetime
from decimal import Decimal
from itertools import chain

from django.http import FileResponse, StreamingHttpResponse
from django.http.response import HttpResponseBase
from django.utils import timezone
from django.utils.http import content_disposition_header
from django.utils.translation import gettext as _

from apps.core import conventions
from apps.core.refusals import Refusal

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")

Table = Iterable[Sequence[object]]


def spreadsheet(name: str, file_format: str, headings: Sequence[str], rows: Table) -> HttpResponseBase:
    """`file_format` is `csv` or `xlsx`. Cells are text, numbers, dates, aware times or None."""
    return _xlsx(name, headings, rows) if file_format == "xlsx" else _csv(name, headings, rows)


class _Echo:
    def write(self, line: str) -> str:
        return line


def _csv(name: str, headings: Sequence[str], rows: Table) -> HttpResponseBase:
    # The rows are drawn after the request has ended, and with it the laboratory's zone and conventions.
    zone, local = timezone.get_current_timezone(), conventions.current()
    writer = csv.writer(_Echo(), delimiter=";" if local.decimal_mark == "," else ",")

    def lines() -> Iterator[str]:
        yield "\ufeff"
        remaining = chain([headings], rows)
        while True:
            with timezone.override(zone), conventions.using(local):
                batch = [writer.writerow(map(_csv_cell, row)) for _n, row in zip(range(500), remaining, strict=False)]
            if not batch:
                return
            yield "".join(batch)

    response = StreamingHttpResponse(lines(), content_type="text/csv; charset=utf-8")
    response["Content-Disposition"] = content_disposition_header(True, f"{name}.csv") or ""
    return response


def _csv_cell(value: object) -> str:
    if isinstance(value, float | Decimal | int):
        return conventions.number_text(value)
    text = _text(value)
    return f"'{text}" if text.startswith(_FORMULA_STARTS) else text


def _xlsx(name: str, headings: Sequence[str], rows: Table) -> HttpResponseBase:
    import xlsxwriter

    target = tempfile.TemporaryFile()  # noqa: SIM115 (the response closes it)
    with xlsxwriter.Workbook(target, {"constant_memory": True}) as workbook:
        sheet = workbook.add_worksheet()
        bold = workbook.add_format({"bold": True})
        sheet.freeze_panes(1, 0)
        sheet.set_column(0, len(headings), 24)
        for row_index, row in enumerate(chain([headings], rows)):
            if row_index >= sheet.xls_rowmax:
                message = _("This is more rows than a worksheet holds.")
                raise Refusal("too_large", message, _("Export it as CSV, or filter it."), status=413)
            for index, value in enumerate(row):
                if isinstance(value, float | Decimal | int):
                    sheet.write_number(row_index, index, value)
                elif value is not None:
                    sheet.write_string(row_index, index, _text(value), None if row_index else bold)
    target.seek(0)
    return FileResponse(target, as_attachment=True, filename=f"{name}.xlsx", content_type=XLSX)


def _text(value: object) -> str:
    # A spreadsheet's own times have no zone, so an instant is written out with its offset.
    if isinstance(value, datetime):
        return timezone.localtime(value).isoformat(" ", "seconds")
    return value.isoformat() if isinstance(value, date) else "" if value is None else str(value)
