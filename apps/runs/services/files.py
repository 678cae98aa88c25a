"""Files come to a run, are matched to its injections, and the match is confirmed."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from datetime import datetime, timedelta
from typing import Any

from django.core.files.uploadedfile import UploadedFile
from django.utils.translation import gettext as _

from apps.accounts.models import User
from apps.chromatograms import inbox
from apps.chromatograms.models import Chromatogram, Upload
from apps.chromatograms.reading import Batch, Refused, read_batch
from apps.core.audit import Change
from apps.core.refusals import Refusal, require_reason
from apps.core.roles import BENCH
from apps.core.transactions import service
from apps.runs import guards, measurements, pairing, progress
from apps.runs.measurements import Placing
from apps.runs.models import Injection, Run


@dataclass(frozen=True)
class Dropped:
    run: Run
    accepted: list[Upload]
    refused: list[Refused]


def read_files(*, actor: User, run: Run, files: Sequence[UploadedFile], paths: Sequence[str] = ()) -> dict[str, Any]:
    guards.require_at_the_bench(run)
    return {"actor": actor, "run": run, "batch": read_batch(run.instrument, files, paths)}


@service(BENCH)
def store_files(*, actor: User, run: Run, batch: Batch) -> Dropped:
    guards.require_at_the_bench(run)
    arrival = inbox.store_batch(actor, run.instrument, batch)
    taken = inbox.unavailable(arrival.chromatograms)
    refused = [*arrival.refused, *(Refused(_as_dropped(each, batch), _cause(each, why)) for each, why in taken.items())]
    usable = [chromatogram for chromatogram in arrival.chromatograms if chromatogram not in taken]
    useful = {chromatogram.upload_id for chromatogram in usable} | {upload.pk for upload in arrival.unclear}
    accepted = [upload for upload in arrival.accepted if upload.pk in useful]
    run.uploads.add(*accepted)
    run.set_aside.remove(*usable)
    changes = [*(Change(each.name, "", _("Refused: %s") % each.reason) for each in refused), *propose_matches(run)]
    summary = _("Uploaded to %(run)s: %(accepted)d accepted, %(refused)d refused")
    summary %= {"run": run, "accepted": len(accepted), "refused": len(refused)}
    values = {"refused_files": [asdict(each) for each in refused]}
    progress.note_work(actor, run, "run.files_added", summary, values, about=usable, changes=changes)
    return Dropped(run, accepted, refused)


def upload_files(*, actor: User, run: Run, files: Sequence[UploadedFile], paths: Sequence[str] = ()) -> Dropped:
    return store_files(**read_files(actor=actor, run=run, files=files, paths=paths))


@service(BENCH)
def take_from_inbox(*, actor: User, run: Run, chromatograms: Sequence[Chromatogram] | None = None) -> Run:
    """Without `chromatograms`, all that came to the instrument's inbox around the time of the run."""
    guards.require_at_the_bench(run)
    taken = list(pairing.inbox_files(run) if chromatograms is None else chromatograms)
    if not taken:
        raise Refusal("inbox_empty", _("No file from the inbox of %s was chosen.") % run.instrument)
    for chromatogram in taken:
        _require_own_instrument(run, chromatogram)
    for refusal in inbox.unavailable(taken).values():
        raise refusal
    run.uploads.add(*(chromatogram.upload for chromatogram in taken if chromatogram.upload))
    run.set_aside.remove(*taken)
    summary = _("Took %(count)d from the inbox into %(run)s") % {"count": len(taken), "run": run}
    return progress.note_work(actor, run, "run.files_added", summary, about=taken, changes=propose_matches(run))


def propose_matches(run: Run) -> list[Change]:
    """Match anew every file of the run's that nobody has confirmed."""
    sequence = list(run.sequence)
    proposed = {i: i.chromatogram for i in sequence if i.chromatogram and not i.is_made}
    loose = pairing.available(pairing.loose_files(run).exclude(pk__in=run.set_aside.all()))
    pairs = pairing.pair(sequence, [*proposed.values(), *loose])
    return measurements.attach({**dict.fromkeys(proposed), **{i: Placing(file, match.by) for i, file, match in pairs}})


@service(BENCH)
def confirm_match(
    *,
    actor: User,
    run: Run,
    matches: Sequence[Mapping[str, Any]] = (),
    first_at: datetime | None = None,
    interval_min: float | None = None,
    reason: str = "",
) -> Run:
    """The match as proposed, but for the `matches` given. Files without a time are timed from `first_at`."""
    guards.require_at_the_bench(run)
    sequence = list(run.sequence)
    wanted = {injection: (injection.chromatogram, injection.at) for injection in sequence if injection.reading is None}
    wanted.update(_corrections(run, sequence, matches, reason))
    files = [file for file, _at in wanted.values() if file]
    if not files and not any(injection.chromatogram for injection in sequence):
        raise Refusal("no_files", _("There is no match to confirm."), _("Drop the files on the run first."))
    if twice := next((file for file in files if files.count(file) > 1), None):
        raise Refusal("file_in_use", _("%s is chosen for two injections.") % twice, _("A file is one injection."))
    _add_times(wanted, first_at, interval_min)
    moved = {i for i, (file, _at) in wanted.items() if i.chromatogram != file}
    for injection, (_file, at) in wanted.items():
        if injection.is_made and (injection in moved or injection.at != at):
            guards.require_changeable(injection)
            require_reason(reason, _("Say why: injection %d was already confirmed.") % injection.position)
    displaced = [injection.chromatogram for injection in moved if injection.chromatogram]
    placings = {
        i: Placing(file, Injection.Match.HAND if i in moved else i.matched, at) if file else None
        for i, (file, at) in wanted.items()
    }
    changes = measurements.attach(placings, confirmed=True)
    run.set_aside.add(*(file for file in displaced if file not in files))
    run.set_aside.remove(*files)
    summary = _("Confirmed the match of files to the injections of %s") % run
    values: dict[str, Any] = {"refused_files": []}
    return progress.note_work(
        actor, run, "run.matched", summary, values, about=[*files, *displaced], changes=changes, reason=reason
    )


def _as_dropped(chromatogram: Chromatogram, batch: Batch) -> str:
    """A file that is already held may have come again under another name."""
    upload = chromatogram.upload
    assert upload is not None
    name = next(read.name for read in batch.read if read.written.sha256 == upload.file.sha256)
    return name + chromatogram.name.removeprefix(upload.name)


def _cause(chromatogram: Chromatogram, refusal: Refusal) -> str:
    if used := Injection.objects.filter(chromatogram=chromatogram).first():
        return _("it is already used for injection %(number)d of %(run)s") % {"number": used.position, "run": used.run}
    return refusal.message


def _require_own_instrument(run: Run, chromatogram: Chromatogram) -> None:
    if chromatogram.instrument_id != run.instrument_id:
        raise Refusal("other_instrument", _("%s is from another instrument.") % chromatogram)


_Wanted = dict[Injection, tuple[Chromatogram | None, datetime | None]]


def _corrections(run: Run, sequence: list[Injection], matches: Sequence[Mapping[str, Any]], reason: str) -> _Wanted:
    by_position, wanted = {injection.position: injection for injection in sequence}, {}
    for index, row in enumerate(matches):
        injection = by_position.pop(row["position"], None)
        if injection is None:
            raise Refusal.invalid(f"matches[{index}].position", _("There is no such line, or it stands twice."))
        file, at = row.get("chromatogram", injection.chromatogram), row.get("at")
        if injection.reading is not None:
            if file:
                raise Refusal.invalid(f"matches[{index}].chromatogram", _("This extraction has a typed reading."))
            continue
        if file:
            _require_own_instrument(run, file)
        own_time = file.acquired_at if file else None
        if "at" not in row and file == injection.chromatogram:
            at = injection.at
        if at and own_time and at not in (own_time, injection.at) and not reason.strip():
            raise Refusal.invalid("reason", _("Say why %s is not to keep its own time.") % file)
        wanted[injection] = (file, at or own_time)
    return wanted


def _add_times(wanted: _Wanted, first_at: datetime | None, interval_min: float | None) -> None:
    untimed = [injection for injection, (file, at) in wanted.items() if file and at is None]
    if not untimed:
        return
    if first_at is None:
        message = _("%s holds no time of injection. Give it here, or beside the file.") % wanted[untimed[0]][0]
        raise Refusal.invalid("first_at", message)
    if interval_min is None and len(untimed) > 1:
        raise Refusal.invalid("interval_min", _("Give the minutes from one injection to the next."))
    for injection in untimed:
        later = timedelta(minutes=(interval_min or 0) * (injection.position - untimed[0].position))
        wanted[injection] = (wanted[injection][0], first_at + later)
