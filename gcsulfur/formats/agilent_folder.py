"""Agilent `.D` folders, alone or as a sequence: signals paired with the reports of the same injection."""

import math
import re
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import datetime
from pathlib import PurePosixPath
from typing import get_args

from gcsulfur import limits
from gcsulfur.archives import Members
from gcsulfur.errors import InputError
from gcsulfur.formats import agilent_ch, agilent_report
from gcsulfur.formats._build import label, make_injection, within
from gcsulfur.formats.agilent_ch import Signal
from gcsulfur.formats.agilent_report import Report
from gcsulfur.formats.options import ReadOptions
from gcsulfur.signals import Acquisition, Channel
from gcsulfur.tables import DateOrder, decode_text, heading_key, parse_datetime
from gcsulfur.tables.text import WrongCodePage
from gcsulfur.words import marked as _

# The most exact first. The printed report keeps only six figures of a large area.
_REPORTS = (r"report00\.csv", r"result.*\.xml", r"report.*\.txt")
_Files = Mapping[str, Callable[[], bytes]]


@dataclass
class _Injection:
    signals: list[Signal] = field(default_factory=list)
    reports: list[Report] = field(default_factory=list)

    @property
    def parts(self) -> list[Signal | Report]:
        return [*self.signals, *self.reports]


def is_data_file(name: str) -> bool:
    """Whether a file of a .D folder is a signal or a report, and not a log, a method or what macOS adds to a zip."""
    forms = (r".*\.ch", r"report\d\d\.csv", *_REPORTS)
    return not name.startswith("._") and any(re.fullmatch(form, name, re.IGNORECASE) for form in forms)


def read(members: Members, options: ReadOptions) -> list[Acquisition]:
    folders: dict[PurePosixPath, dict[str, Callable[[], bytes]]] = defaultdict(dict)
    for name in sorted(members):
        path = PurePosixPath(name)
        if is_data_file(path.name):
            folders[path.parent][path.name] = members[name]
    injections: list[Acquisition] = []
    points = 0
    for folder, files in folders.items():
        # What lies deeper in a .D folder is its method, or a snapshot taken during the run.
        if any(parent.suffix.lower() == ".d" and parent in folders for parent in folder.parents):
            continue
        signals = []
        for name in (name for name in files if name.lower().endswith(".ch")):
            with within(label(str(folder / name))):
                signals.append(agilent_ch.read_signal(files[name](), options, name[:-3]))
            points += len(trace.signal) if (trace := signals[-1].channel.trace) else 0
            limits.refuse_above(limits.MAX_FILE_POINTS, points, _("points in a file"))
            limits.refuse_above(limits.MAX_CHANNELS, len(signals), _("channels in an injection"))
        found = _pair(signals, _reports(folder, files, options))
        injections += [_join(injection, options, is_alone=len(found) == 1) for injection in found]
        limits.refuse_above(limits.MAX_INJECTIONS, len(injections), _("injections in a file"))
    if not injections:
        raise InputError(_("it holds no Agilent signal (.ch) or report; give any other instrument files one by one"))
    return injections


def _reports(folder: PurePosixPath, files: _Files, options: ReadOptions) -> list[Report]:
    def text_of(name: str) -> str:
        data = files[name]()
        limits.refuse_larger(limits.MAX_REPORT_BYTES, len(data), _("for a report"))
        try:
            return decode_text(data, options.code_page)
        except WrongCodePage as error:
            return error.text

    def table_text(number: int) -> str | None:
        return next((text_of(name) for name in files if name.lower() == f"report{number:02}.csv"), None)

    reports = []
    for name in (name for pattern in _REPORTS for name in files if re.fullmatch(pattern, name, re.IGNORECASE)):
        with within(label(str(folder / name))):
            text = text_of(name)
            if agilent_report.is_descriptor(text):
                reports.append(agilent_report.read_csv_report(text, table_text))
            elif agilent_report.recognises(text):
                reports += agilent_report.read_reports(text)
        limits.refuse_above(limits.MAX_CHANNELS, len(reports), _("reports in a folder"))
    return [report for report in reports if report.tables]


def _pair(signals: Sequence[Signal], reports: Sequence[Report]) -> list[_Injection]:
    injections: list[_Injection] = []
    parts: list[Signal | Report] = [*signals, *reports]
    for part in parts:
        home = next((injection for injection in injections if _same_injection(injection.parts[0], part)), None)
        if home is None:
            injections.append(home := _Injection())
        if isinstance(part, Signal):
            home.signals.append(part)
        else:
            home.reports.append(part)
    return sorted(injections, key=lambda injection: -len(injection.parts))


def _same_injection(one: Signal | Report, other: Signal | Report) -> bool:
    shorter, longer = sorted((label(one.sample_name), label(other.sample_name)), key=len)
    # Old signal files keep only the start of a long name, and no seconds.
    if shorter != longer and not (len(shorter) >= 15 and longer.startswith(shorter)):
        return False
    pairs = [(a, b) for a in _moments(one.written_at) for b in _moments(other.written_at)]
    return one.written_at == other.written_at or any(abs((a - b).total_seconds()) < 60 for a, b in pairs)


def _moments(text: str) -> list[datetime]:
    moments = []
    for order in get_args(DateOrder):
        with suppress(InputError):
            moments.append(parse_datetime(text, order).replace(tzinfo=None))
    return moments


def _join(injection: _Injection, options: ReadOptions, *, is_alone: bool) -> Acquisition:
    warnings = [] if is_alone else [_("The folder holds files of more than one injection; they are kept apart.")]
    tables: dict[str, Channel] = {}
    for report in injection.reports:
        for table in map(report.channel, report.tables):
            kept = tables.setdefault(heading_key(table.name), table)
            tables[heading_key(table.name)] = replace(kept, unit=kept.unit or table.unit)
            if not _agree(kept, table):
                warnings.append(
                    _("The folder's reports disagree on the peaks of {name}; print them all again.", name=table.name)
                )
    channels = []
    for signal in injection.signals:
        channel = signal.channel
        keys = [key for key, table in tables.items() if _source(table.name) in map(_source, _names(channel))]
        if not keys and len(injection.signals) == len(tables) == 1 and not channel.detector and "," not in channel.name:
            keys = list(tables)
        if keys:
            table = tables.pop(keys[0])
            channel = replace(table, name=channel.name, unit=channel.unit, trace=channel.trace)
            channel = replace(channel, detector=signal.channel.detector or table.name.split(",")[0])
        channels.append(channel)
    channels += tables.values()
    # One part may write 10/6/2016 where another writes 06-Oct-16.
    name = max((part.sample_name for part in injection.parts), key=len)
    dates = list(dict.fromkeys(part.written_at for part in injection.parts))
    readings = [make_injection(name, written_at, channels, options, dict.fromkeys(warnings)) for written_at in dates]
    return next((reading for reading in readings if reading.acquired_at), readings[0])


def _names(channel: Channel) -> list[str]:
    return [name for name in (channel.name, channel.detector) if name]


def _source(description: str) -> str:
    """FID1A, from "FID1 A, Front Signal" or "FID1A"."""
    return heading_key(description.split(",")[0])


def _agree(one: Channel, other: Channel) -> bool:
    """Whether two reports give the same area wherever they list the same time. One may leave out unnamed peaks."""
    areas = {round(peak.rt_min, 3): peak.area for peak in other.vendor_peaks}
    return all(
        math.isclose(peak.area, areas.get(round(peak.rt_min, 3), peak.area), rel_tol=1e-3) for peak in one.vendor_peaks
    )
