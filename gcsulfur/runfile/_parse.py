import json
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from gcsulfur.compounds import Catalogue
from gcsulfur.errors import InputError
from gcsulfur.methods import METHODS, Method
from gcsulfur.run import History, Injection, InjectionPeak, Run, Standard
from gcsulfur.runfile._agreement import check_agreement
from gcsulfur.runfile._measure import FILE_KEYS, measure_injection, read
from gcsulfur.runfile._messages import at, validated
from gcsulfur.runfile._settings import by_code, code_of, method_named, parse_retention_table, parse_settings
from gcsulfur.signals import InstrumentFile
from gcsulfur.words import marked as _

_FORMAT = "labsys-run/1"
_MAX_BYTES = 64 * 2**20

OpenFile = Callable[[str], bytes | Path]


def load_run(path: Path | str) -> Run:
    """Read a run file, and the instrument files that it names relative to itself."""
    path = Path(path)
    with at(str(path)):
        return parse_run(_read_json(path), open_file=lambda name: path.parent / name.replace("\\", "/"))


def parse_run(document: Mapping[str, Any], *, open_file: OpenFile | None = None) -> Run:
    """Check a run file's JSON and make the run: defaults filled in, compounds by code, every injection's peaks inline.

    `open_file` gives the bytes or the path behind an injection's `file`. Without it, such an injection is refused.
    """
    if not isinstance(document, Mapping):
        raise InputError(_("a run file is an object of keys and values"))
    stated_format = document.get("format")
    if isinstance(stated_format, str) and stated_format.startswith("labsys-run/") and stated_format != _FORMAT:
        raise InputError(
            _(
                "format: this version reads {format}, not {stated_format}; a newer labsys may",
                format=_FORMAT,
                stated_format=stated_format[:40],
            )
        )
    run = validated(Run, dict(document))
    method = method_named(run.method)
    with at("compounds"):
        catalogue = run.catalogue
    has_table = document.get("retention_min") is not None
    run = run.model_copy(
        update={
            "method": method.code,
            "settings": parse_settings(method.code, document.get("settings") or {}, catalogue),
            "retention_min": parse_retention_table(
                run.retention_min if has_table else method.presets[0].retention_min, catalogue
            ),
            "history": _coded_history(run.history, catalogue),
            "standards": {name: _coded_standard(name, s, catalogue) for name, s in run.standards.items()},
        }
    )
    files, injections = _Files(open_file), []
    for position, injection in enumerate(run.injections):
        with at(injection.called(position)):
            injections.append(_coded_peaks(_with_peaks(run, method, injection, files), catalogue))
    run = run.model_copy(update={"injections": tuple(injections)})
    check_agreement(run, method)
    return run


def json_schema() -> dict[str, Any]:
    """The run file's JSON Schema. It holds the shape; `parse_run` also checks that the parts agree."""
    schema = Run.model_json_schema()
    schema["properties"]["method"] = {"enum": list(METHODS)}
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **schema, "title": _FORMAT}


def _read_json(path: Path) -> Any:
    def refuse_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        found: dict[str, Any] = {}
        for key, value in pairs:
            if key in found:
                raise InputError(_("the key {key!r} stands twice in one object", key=key))
            found[key] = value
        return found

    try:
        with path.open("rb") as file:
            data = file.read(_MAX_BYTES + 1)
    except (OSError, ValueError) as error:
        raise InputError(_("cannot be read ({cause})", cause=getattr(error, "strerror", None) or error)) from None
    if len(data) > _MAX_BYTES:
        raise InputError(_("a run file may be at most {limit} MiB", limit=_MAX_BYTES // 2**20))
    try:
        text = data.decode(json.detect_encoding(data))
    except UnicodeDecodeError:
        text = data.decode("cp1252", errors="replace")
    try:
        return json.loads(text, object_pairs_hook=refuse_repeats)
    except json.JSONDecodeError as error:
        raise InputError(
            _("line {line}, column {column}: not JSON ({msg})", line=error.lineno, column=error.colno, msg=error.msg)
        ) from None
    except InputError:
        raise
    except (RecursionError, ValueError):
        raise InputError(_("is nested too deeply, or holds too long a number, to be a run file")) from None


def _coded_history(history: History, catalogue: Catalogue) -> History:
    changes: dict[str, Any] = {
        "response_factors": by_code(history.response_factors, catalogue, "history, response_factors")
    }
    if study := history.linearity:
        tops = by_code(study.top_ppmv, catalogue, "history, linearity, top_ppmv")
        changes["linearity"] = study.model_copy(update={"top_ppmv": tops})
    return history.model_copy(update=changes)


def _coded_standard(name: str, standard: Standard, catalogue: Catalogue) -> Standard:
    with at(_("standards, {name}", name=name)):
        keys = ("components", "component_uncertainty_pct")
        changes: dict[str, Any] = {key: by_code(getattr(standard, key), catalogue, key) for key in keys}
        if generator := standard.permeation:
            tubes = [tube.model_copy(update={"compound": catalogue[tube.compound].code}) for tube in generator.tubes]
            changes["permeation"] = generator.model_copy(update={"tubes": tuple(tubes)})
    return standard.model_copy(update=changes)


def _coded_peaks(injection: Injection, catalogue: Catalogue) -> Injection:
    def coded(peak: InjectionPeak) -> InjectionPeak:
        if peak.compound is None:
            return peak
        return peak.model_copy(update={"compound": code_of(peak.compound, catalogue, ("unknown", "methane"))})

    return injection.model_copy(update={"peaks": tuple(map(coded, injection.peaks or ()))})


class _Files:
    """Keeps the file last read, since one export can hold a whole day's injections."""

    def __init__(self, open_file: OpenFile | None) -> None:
        self._open_file = open_file
        self._last: tuple[object, InstrumentFile] | None = None

    def read(self, name: str, injection: Injection) -> InstrumentFile:
        if self._open_file is None:
            raise InputError(_("{name}: files cannot be read here; give the peaks", name=name))
        key = (name, injection.read_options)
        if self._last is None or self._last[0] != key:
            try:
                source = self._open_file(name)
                if isinstance(source, Path) and not source.exists():
                    raise FileNotFoundError
            except (OSError, KeyError):
                raise InputError(_("{name}: there is no such file", name=name)) from None
            self._last = key, read(source, injection)
        return self._last[1]


def _with_peaks(run: Run, method: Method, injection: Injection, files: _Files) -> Injection:
    if sum(getattr(injection, key) is not None for key in ("peaks", "file", "reading")) != 1:
        raise InputError(
            _("needs either peaks or file or reading, and only one")
            if method.uses_vials
            else _("needs either peaks or file, and only one")
        )
    if injection.file is None:
        for key in FILE_KEYS:
            if getattr(injection, key) not in (None, (), {}):
                raise InputError(_("{key} goes with file, which is not given", key=key))
        if injection.at is None:
            raise InputError(_("needs at, the time of injection"))
    if (reading := injection.reading) is not None:
        if not method.uses_vials:
            raise InputError(_("{method} takes peaks, not a reading", method=method.code))
        peaks = (InjectionPeak(area=reading, height=reading, compound="H2S"),) if reading else ()
        return injection.model_copy(update={"peaks": peaks})
    if injection.file is None:
        return injection
    wanted = {
        "areas": injection.areas or run.settings.areas,
        "integration": injection.integration or run.settings.integration,
    }
    instrument_file = files.read(injection.file, injection)
    with at(injection.file):
        measured = measure_injection(instrument_file, injection.model_copy(update=wanted))
        if injection.at is None and "at" not in measured:
            raise InputError(_("the file gives no time with an offset; give at, or a time_zone in read_options"))
        kept = {key: value for key, value in injection if key not in FILE_KEYS and value is not None}
        return validated(Injection, {**kept, **measured, "at": injection.at or measured["at"]})
