"""ChemStation's reports: `Report.TXT`, `Result.xml`, and `REPORTnn.CSV` with its columns in `Report00.CSV`."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from gcsulfur import limits
from gcsulfur.errors import InputError
from gcsulfur.formats._build import make_channel, make_injection, make_peak, within
from gcsulfur.formats._columns import peaks_from
from gcsulfur.formats._exports import HEAD, Fields, check_width, export_rows, mark_in
from gcsulfur.formats._xml import parse_xml, text_at
from gcsulfur.formats.options import ReadOptions
from gcsulfur.signals import Acquisition, Channel, VendorPeak
from gcsulfur.tables import Row, heading_key, is_number, parse_number
from gcsulfur.words import marked as _

_SIGNAL = re.compile(r"Signal (\d{1,3}) ?: *(.*)")
_RULER = re.compile(r"(?:-+\|){1,30}-*")
_DESCRIPTOR = re.compile(r'^"?Number of Signals"?([,;\t])', re.MULTILINE)


@dataclass
class Report:
    """`tables` and `units` are by the signal's description, such as "FID1 A, Front Signal"."""

    sample_name: str
    written_at: str
    tables: dict[str, list[VendorPeak]] = field(default_factory=dict)
    units: dict[str, str] = field(default_factory=dict)

    def channel(self, signal: str) -> Channel:
        return make_channel(signal.rstrip(", "), self.units.get(signal, ""), peaks=self.tables[signal])


def recognises(text: str) -> bool:
    return _is_xml(text) or _is_printed(text) or is_descriptor(text)


def _is_xml(text: str) -> bool:
    return "<ChemStationResult" in text[:1000]


def _is_printed(text: str) -> bool:
    head = text[:HEAD]
    return bool(
        re.search(r"^ *Data File ", head, re.MULTILINE) and re.search(r"^ *Injection Date *:", head, re.MULTILINE)
    )


def is_descriptor(text: str) -> bool:
    return bool(_DESCRIPTOR.search(text[:HEAD]))


def read(text: str, options: ReadOptions) -> list[Acquisition]:
    if is_descriptor(text):
        raise InputError(_("this file only describes the other REPORT files; give the whole .D folder"))
    return [
        make_injection(report.sample_name, report.written_at, [*map(report.channel, report.tables)], options)
        for report in read_reports(text)
    ]


def read_reports(text: str) -> list[Report]:
    """A report that stands alone. A sequence printed to one file is several."""
    limits.refuse_larger(limits.MAX_REPORT_BYTES, len(text), _("for a report"))
    if _is_xml(text):
        return [_read_xml(text)]
    limits.refuse_above(limits.MAX_REPORT_PARTS, text.count("\n"), _("lines in a report"))
    lines = list(enumerate(text.split("\n"), 1))
    ends = [number for number, line in lines if "*** End of Report" in line]
    limits.refuse_above(limits.MAX_INJECTIONS, len(ends), _("injections in a file"))
    if not ends or any(line.lstrip().startswith("Injection Date") for _, line in lines[ends[-1] :]):
        raise InputError(_("the report has no 'End of Report' line: it is cut short"))
    return [_read_printed(lines[start:end]) for start, end in pairwise([0, *ends])]


def _read_printed(lines: Sequence[tuple[int, str]]) -> Report:
    text = "\n".join(line[:300] for _, line in lines[:200])
    sample = re.search(r"^ *Sample Name *: ?(.*?)(?: {3,}\S.*:.*)?$", text, re.MULTILINE)
    date = re.search(r"^ *Injection Date *: *(.*?)(?: +(?:Seq\. Line|Inj|Location|Vial) *:.*)?$", text, re.MULTILINE)
    report = Report(sample[1].strip() if sample else "", date[1].strip() if date else "")
    signals: dict[str, str] = {}
    signal = ""
    columns: _PrintedColumns | None = None
    seen: set[tuple[str, float]] = set()
    unreadable: set[str] = set()
    for index, (number, line) in enumerate(lines):
        if match := _SIGNAL.fullmatch(line.strip()):
            signal = signals[match[1]] = match[2].strip()
            report.tables.setdefault(signal, [])
            limits.refuse_above(limits.MAX_CHANNELS, len(report.tables), _("channels in an injection"))
            columns = None
        elif _RULER.fullmatch(line.strip()) and index >= 2:
            columns = _PrintedColumns(line[:500], lines[index - 2][1], lines[index - 1][1])
            if "lvl" in columns.at:
                columns = None  # A calibration table has times and areas too, but they are the standards'.
            elif columns.at.keys() & {"rettime", "type"} and not {"rettime", "area"} <= columns.at.keys():
                unreadable |= set(signals.values()) if "sig" in columns.at else {signal}
        elif line.lstrip().startswith(("Totals", "===")):
            columns = None
        elif columns and {"rettime", "area"} <= columns.at.keys():
            row = columns.cut(number, line)
            if not is_number(row.cell(columns.at["rettime"])):
                continue
            owner = signals.get(row.cell(columns.at["sig"]), signal) if "sig" in columns.at else signal
            report.units[owner] = columns.unit
            # A report of several parts lists a peak once in each.
            for peak in columns.peaks(row):
                if (owner, peak.rt_min) not in seen:
                    seen.add((owner, peak.rt_min))
                    report.tables.setdefault(owner, []).append(peak)
            limits.refuse_above(limits.MAX_PEAKS, len(seen), _("peaks in a table"))
    # A table of heights alone, or under other headings, must not pass for a blank.
    report.tables = {name: peaks for name, peaks in report.tables.items() if peaks or name not in unreadable}
    return report


class _PrintedColumns:
    """Fixed-width columns, which end at the bars of the ruler below their two rows of headings."""

    def __init__(self, ruler: str, names: str, units: str) -> None:
        edges = [0, *(n + 1 for n, letter in enumerate(ruler.rstrip()[:-1]) if letter == "|"), None]
        self._spans = [slice(start, end) for start, end in pairwise(edges)]
        self.at: dict[str, int] = {}
        for n, span in enumerate(self._spans):
            if "%" not in names[span] + units[span]:
                self.at.setdefault(heading_key(names[span]), n)
        area_unit = units[self._spans[self.at["area"]]] if "area" in self.at else ""
        self.unit = re.sub(r" ?\*s$", "", area_unit.strip(" []"))

    def cut(self, number: int, line: str) -> Row:
        return Row(number, tuple(line[span].strip() for span in self._spans))

    def peaks(self, row: Row) -> list[VendorPeak]:
        at = self.at
        mark = mark_in([row.cell(at["rettime"])])
        return peaks_from(
            [row], mark, time=at["rettime"], area=at["area"], height=at.get("height"), name=at.get("name")
        )


def _read_xml(text: str) -> Report:
    root = parse_xml(text)
    report = Report(text_at(root, "SampleInformation/SampleName"), text_at(root, "SampleInformation/InjectionDateTime"))
    names = {
        (text_at(peak, "SignalDesc"), text_at(peak, "MeasRetTime")): text_at(peak, "Name")
        for peak in root.iterfind("{*}Results/{*}ResultsGroup/{*}Peak")
    }
    for signal in root.iterfind("{*}Chromatograms/{*}Signal"):
        description = text_at(signal, "Description")
        report.units[description] = text_at(signal, "YUnits")
        peaks = report.tables[description] = []
        for peak in signal.iterfind("{*}IntegrationResults"):
            time, area, height = (text_at(peak, name) for name in ("RetTime", "Area", "Height"))
            with within(_("peak {number} of {description!r}", number=len(peaks) + 1, description=description[:40])):
                numbers = [parse_number(value, mark_in([time, area])) for value in (time, area, height or "0")]
                peaks.append(make_peak(numbers[0], numbers[1], numbers[2], names.get((description, time), "")))
    return report


def read_csv_report(descriptor: str, table_text: Callable[[int], str | None]) -> Report:
    """`table_text(n)` gives the text of REPORTnn.CSV, or None when the folder has no such file."""
    match = _DESCRIPTOR.search(descriptor[:HEAD])
    separator = match[1] if match else ","
    fields = Fields(export_rows(descriptor, separator), separator)

    def first(name: str) -> str:
        return (*fields.cells(name), "")[0]

    report = Report(first("Sample Name"), first("Injection Date"))
    signals = [name for n in range(1, limits.MAX_CHANNELS + 1) if (name := first(f"Signal {n}"))]
    headings = [name for n in range(1, 100) if (name := first(f"Column {n}"))]
    at = {
        heading_key(name): n
        for n, name in reversed(list(enumerate(headings)))
        if "%" not in fields.text(f"Column {n + 1}")
    }
    time, area, name_at = at.get("retentiontime"), at.get("area"), at.get("compoundname", at.get("name"))
    if time is None or area is None or (len(signals) > 1 and heading_key(first("Sorted By")) != "signal"):
        return report
    for n, signal in enumerate(signals, 1):
        if (text := table_text(n)) is not None:
            with within(f"REPORT{n:02}.CSV"):
                rows = export_rows(text, separator)
                if rows and not text.endswith("\n") and len(rows[-1].cells) < len(headings):
                    check_width(rows[-1:], len(headings))
                check_width([row for row in rows if len(row.cells) > len(headings)], len(headings))
                mark = mark_in(row.cell(time) for row in rows)
                report.tables[signal] = peaks_from(
                    rows, mark, time=time, area=area, height=at.get("height"), name=name_at
                )
    return report
