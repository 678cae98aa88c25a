"""ASCII exports of Shimadzu LabSolutions, GCsolution and LCsolution, of one injection or a batch."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import PureWindowsPath

from gcsulfur import limits
from gcsulfur.errors import InputError
from gcsulfur.formats._build import check_count, make_channel, make_injection, within
from gcsulfur.formats._columns import column, peaks_from, printed_trace, time_unit_in
from gcsulfur.formats._exports import HEAD, Fields, check_width, export_rows, mark_in
from gcsulfur.formats.options import ReadOptions
from gcsulfur.signals import Acquisition, Trace, VendorPeak
from gcsulfur.tables import Row, detect_date_order, heading_key
from gcsulfur.words import marked as _

_START = re.compile(
    r'^ *"?\[(?:Header|Sample Information|(?:Peak Table|(?:LC )?Chromatogram) ?\([^\n]{0,80}\))\]"?[\t,; ]*\n'
    r"\s{0,20}[^\t,;\n]{1,80}([\t,;])",
    re.IGNORECASE | re.MULTILINE,
)
_TITLE = re.compile(r"\[([^()]{1,60}?) ?(?:\((.{0,100})\))?\]")
_TRACES = {"chromatogram": "", "lcchromatogram": "", "gcchromatogram": "", "pdamultichromatogram": "PDA-"}
_MOST_SECTIONS = 100 * limits.MAX_INJECTIONS


@dataclass
class _Section:
    kind: str
    channel: str
    title: Row
    rows: list[Row]


def recognises(text: str) -> bool:
    return bool(_START.search(text[:HEAD]))


def read(text: str, options: ReadOptions) -> list[Acquisition]:
    limits.refuse_above(limits.MAX_INJECTIONS, text.count("[Header]"), _("injections in a file"))
    start = _START.search(text[:HEAD])
    separator = start[1] if start else "\t"
    batch = _injections(export_rows(text, separator))
    # All of an export's dates are written by one PC at one moment, so any of them can show the order.
    dated = ("header", "fileinformation", "sampleinformation")
    rows = [row for sections in batch for section in sections if section.kind in dated for row in section.rows[:100]]
    dates = [row.cell(1) for row in rows if row.cells[0] in ("Output Date", "Generated", "Modified", "Acquired")]
    options = replace(options, date_order=detect_date_order(dates) or options.date_order)
    return [_read_injection(sections, separator, options) for sections in batch]


def _injections(rows: Sequence[Row]) -> list[list[_Section]]:
    batch: list[list[_Section]] = []
    sections = 0
    for row in rows:
        if len(row.cells) == 1 and (title := _TITLE.fullmatch(row.cells[0])):
            kind = heading_key(title[1])
            if kind == "header" or not batch:
                batch.append([])
            batch[-1].append(_Section(kind, title[2] or "", row, []))
            sections += 1
            limits.refuse_above(limits.MAX_INJECTIONS, len(batch), _("injections in a file"))
            limits.refuse_above(_MOST_SECTIONS, sections, "sections")
        elif batch:
            batch[-1][-1].rows.append(row)
    if rows and rows[-1].cells[0].startswith("[") and not rows[-1].cells[-1].endswith("]"):
        raise InputError(_("line {number:d}: the file is cut short; export it again", number=rows[-1].number))
    return batch


def _read_injection(sections: Sequence[_Section], separator: str, options: ReadOptions) -> Acquisition:
    def fields(kind: str) -> Fields:
        return Fields(next((section.rows for section in sections if section.kind == kind), []), separator)

    traces: dict[str, tuple[Trace, str]] = {}
    tables: dict[str, list[VendorPeak]] = {}
    has_peak_tables = any(section.kind == "peaktable" for section in sections)
    for section in sections:
        with within(section.title.cells[0]):
            if section.kind in _TRACES:
                name = _TRACES[section.kind] + section.channel
                if name in traces:
                    raise InputError(
                        _("one injection has this section twice; export a batch with its [Header] sections")
                    )
                if trace := _trace(section, separator):
                    traces[name] = trace
            elif section.kind == ("peaktable" if has_peak_tables else "compoundresults"):
                if section.channel in tables:
                    raise InputError(
                        _("one injection has this section twice; export a batch with its [Header] sections")
                    )
                tables[section.channel] = _peaks(section, separator)
            elif section is sections[-1] and section.kind.endswith("statustrace"):
                _body(section, "# of Points", separator)  # Not used, but it shows whether the file is whole.
    names = [*traces, *(name for name, peaks in tables.items() if name not in traces and (peaks or not traces))]
    limits.refuse_above(limits.MAX_CHANNELS, len(names), _("channels in an injection"))
    detectors = {f"Ch{n}": name for n, name in enumerate(fields("configuration").cells("Detector Name"), 1)}
    if set(fields("configuration").cells("# of Channels")) - {"1"}:
        detectors = {}
    channels = []
    for name in names:
        signal, unit = traces.get(name, (None, ""))
        channels.append(make_channel(name, unit, signal, tables.get(name), detectors.get(name, "")))
    sample = fields("sampleinformation")
    sample_name = (
        sample.text("Sample Name", "Sample ID") or PureWindowsPath(fields("header").text("Data File Name")).stem
    )
    warnings = [] if channels else [_("This injection has no chromatogram and no peak table.")]
    return make_injection(sample_name, sample.text("Acquired"), channels, options, warnings)


def _body(section: _Section, counter: str, separator: str) -> tuple[tuple[str, ...], list[Row]]:
    """A section's column headings and its rows, which must be as many as it announces."""
    count = Fields(section.rows[:30], separator).number(counter, ".")
    starts = ("rtime", "peak#", "id#")
    at = next((n for n, row in enumerate(section.rows[:30]) if heading_key(row.cells[0]).startswith(starts)), None)
    headings, rows = ((), []) if at is None else (section.rows[at].cells, section.rows[at + 1 :])
    check_count(len(rows), count, _("points") if counter == "# of Points" else _("peaks"))
    return headings, rows


def _trace(section: _Section, separator: str) -> tuple[Trace, str] | None:
    headings, rows = _body(section, "# of Points", separator)
    if not rows:
        return None
    check_width(rows, 2)
    fields = Fields(section.rows[:30], separator)
    mark = mark_in(row.cells[0] for row in rows)
    multiplier = fields.number("Intensity Multiplier", mark) if fields.text("Intensity Multiplier") else 1.0
    if not multiplier > 0:
        raise InputError(_("the intensity multiplier is not above zero"))
    times, signal = column(rows, 0, mark), column(rows, 1, mark) * multiplier
    return printed_trace(rows, times, time_unit_in(headings[0]) or "min", signal), fields.text("Intensity Units")


def _peaks(section: _Section, separator: str) -> list[VendorPeak]:
    headings, rows = _body(section, "# of Peaks" if section.kind == "peaktable" else "# of IDs", separator)
    if not rows:
        return []
    at = {heading_key(heading): n for n, heading in reversed(list(enumerate(headings)))}
    if "rtime" not in at or "area" not in at:
        raise InputError(_("the table has no R.Time or no Area column"))
    for row in rows:
        if len(row.cells) > len(headings) and not any("." in cell for cell in row.cells):
            raise InputError(
                _("line {number:d}: the comma is both separator and decimal mark; export with tabs", number=row.number)
            )
        if len(row.cells) <= min(max(at["area"], at.get("height", 0)) + 1, len(headings) - 1):
            check_width([row], len(headings))
    if "name" in at:
        rows = [_with_whole_name(row, at["name"], len(headings), separator) for row in rows]
    mark = mark_in(row.cell(at["rtime"]) for row in rows)
    return peaks_from(rows, mark, time=at["rtime"], area=at["area"], height=at.get("height"), name=at.get("name"))


def _with_whole_name(row: Row, at: int, width: int, separator: str) -> Row:
    """2,5-Dimethylthiophene is written without quotation marks even between commas."""
    end = at + 1 + max(len(row.cells) - width, 0)
    return Row(row.number, (*row.cells[:at], separator.join(row.cells[at:end]), *row.cells[end:]))
