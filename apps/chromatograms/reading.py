"""Reading uploaded files. This is the slow part of an upload, so it takes no lock and changes no table."""

import hashlib
import json
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict, dataclass, field
from typing import Any

from django.core.files.uploadedfile import UploadedFile
from django.utils.translation import gettext as _

from apps.core import files
from apps.core.models import StoredFile
from apps.core.sentences import translated
from apps.core.words import storable
from apps.instruments.models import Instrument
from apps.instruments.queries import read_options
from gcsulfur import formats, limits
from gcsulfur.errors import InputError
from gcsulfur.formats import Question, ReadOptions, UnclearTable
from gcsulfur.formats.options import CHOICES
from gcsulfur.signals import Acquisition, Channel

_IN_DATA_FOLDER = re.compile(r"(.*?([^/]+\.D))/(.+)", re.IGNORECASE)
_PLAIN_FORMATS = ("trace-table", "peak-table")


@dataclass(frozen=True)
class Refused:
    name: str
    reason: str


@dataclass(frozen=True)
class ReadFile:
    """A file in the store, with either its chromatograms' fields or the question that stands in their way."""

    name: str
    written: StoredFile
    format: str = ""
    chromatograms: tuple[dict[str, Any], ...] = ()
    question: dict[str, Any] | None = None


@dataclass
class Batch:
    read: list[ReadFile] = field(default_factory=list)
    refused: list[Refused] = field(default_factory=list)


def read_batch(instrument: Instrument, uploaded: Sequence[UploadedFile], paths: Sequence[str] = ()) -> Batch:
    """Read each file on its own, so that a bad one does not stop the rest.

    `paths` are the files' places in a dropped folder; those inside one `NAME.D` become the one file `NAME.D.zip`.
    """
    batch = Batch()
    for name, members in _grouped(uploaded, paths):
        try:
            limits.refuse_larger(limits.MAX_FILE_BYTES, sum(file.size or 0 for _path, file in members))
            is_folder = bool(members[0][0])
            content = formats.pack_files((p, f.read()) for p, f in members) if is_folder else members[0][1].read()
            batch.read.append(read_file(instrument, name, content))
        except InputError as error:
            batch.refused.append(Refused(name, translated(storable(str(error)).removeprefix(f"{name}: "))))
    return batch


def read_file(instrument: Instrument, name: str, content: bytes) -> ReadFile:
    options = read_options(instrument)
    try:
        found = formats.read_bytes(content, name, options)
        _ask_about_dates(content, name, options, found.injections)
        numbered = [(index, injection) for index, injection in enumerate(found.injections) if injection.channels]
        described = tuple(
            {
                **_describe(instrument, injection, found.format),
                "name": name if len(numbered) == 1 else f"{name} ({index + 1})",
                "file_index": index,
                "read_options": options.to_json(),
            }
            for index, injection in numbered
        )
    except UnclearTable as unclear:
        question = json.loads(storable(json.dumps(unclear.to_json(), ensure_ascii=False)).replace("\\u0000", ""))
        return ReadFile(name, files.write(content), question=question)
    return ReadFile(name, files.write(content), found.format, described)


def _grouped(uploaded: Sequence[UploadedFile], paths: Sequence[str]) -> Iterator[tuple[str, list[Any]]]:
    folders: dict[str, tuple[str, list[Any]]] = {}
    for index, file in enumerate(uploaded):
        path = paths[index].replace("\\", "/") if len(paths) == len(uploaded) else ""
        if inside := _IN_DATA_FOLDER.fullmatch(path):
            members = folders.setdefault(inside[1], (_file_name(f"{inside[2]}.zip"), []))[1]
            members.append((f"{inside[2]}/{inside[3]}", file))
        else:
            yield _file_name(file.name or ""), [("", file)]
    yield from folders.values()


def _file_name(name: str) -> str:
    return storable(name)[-255:]


def _ask_about_dates(content: bytes, name: str, options: ReadOptions, injections: Iterable[Acquisition]) -> None:
    undated = sum(injection.acquired_at is None and bool(injection.warnings) for injection in injections)
    if undated and options.date_order is None:
        day_first = formats.read_bytes(content, name, options.updated({"date_order": "dmy"})).injections
        if sum(injection.acquired_at is None and bool(injection.warnings) for injection in day_first) < undated:
            question = Question("date_order", _("How does it write dates?"), tuple(CHOICES["date_order"].items()))
            doubt = next(
                injection.warnings for injection in injections if not injection.acquired_at and injection.warnings
            )
            raise UnclearTable(f"{name}: {' '.join(doubt)}", questions=(question,))


def _describe(instrument: Instrument, injection: Acquisition, format_name: str) -> dict[str, Any]:
    sulfur, warnings = _sulfur(instrument, injection, format_name), list(injection.warnings)
    try:
        hydrocarbon = formats.hydrocarbon_channel(injection, instrument.hydrocarbon_channel or None)
    except InputError as error:
        hydrocarbon = None
        warnings.append(_("Hydrocarbon quenching cannot be checked: %s.") % translated(str(error)))
    at = injection.acquired_at
    return {
        "sample_name": storable(injection.sample_name)[:300],
        "acquired_at": at if at and at.utcoffset() is not None else None,
        "channel": sulfur.name,
        "hydrocarbon_channel": hydrocarbon.name if hydrocarbon and hydrocarbon is not sulfur else "",
        "warnings": [storable(warning) for warning in warnings],
        "channels_json": json.dumps([_summary(channel) for channel in injection.channels]),
        "fingerprint": _fingerprint(injection, sulfur),
    }


def _sulfur(instrument: Instrument, injection: Acquisition, format_name: str) -> Channel:
    # A plain table does not name its channel, so the instrument's name for it cannot apply.
    unnamed = format_name in _PLAIN_FORMATS and len(injection.channels) == 1
    try:
        return formats.sulfur_channel(injection, None if unnamed else instrument.sulfur_channel or None)
    except InputError as error:
        choices = tuple((channel.name, channel.name) for channel in injection.channels)
        question = Question("sulfur_channel", _("Which channel is the sulfur detector's?"), choices)
        raise UnclearTable(str(error), questions=(question,)) from None


def _summary(channel: Channel) -> dict[str, Any]:
    return {
        "name": channel.name,
        "unit": channel.unit,
        "points": len(channel.trace.signal) if channel.trace else 0,
        "vendor_peaks": [asdict(peak) for peak in channel.vendor_peaks] if channel.has_peak_table else None,
    }


def _fingerprint(injection: Acquisition, sulfur: Channel) -> str:
    """The same for one injection exported twice, or sent both alone and inside its folder."""
    if injection.acquired_at is None:
        return ""
    values = sulfur.trace.signal.astype("<f4").tobytes() if sulfur.trace else repr(sulfur.vendor_peaks).encode()
    return hashlib.sha256(injection.acquired_at.isoformat().encode() + values).hexdigest()
