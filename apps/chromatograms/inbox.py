"""An instrument's inbox: files arrive, wait, and are taken into runs."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from django.db.models import F, QuerySet
from django.utils.translation import gettext as _

from apps.accounts.models import User
from apps.chromatograms.models import Chromatogram, Upload
from apps.chromatograms.reading import Batch, ReadFile, Refused, read_batch, read_file
from apps.core import audit, clock, files, records
from apps.core.models import Record, StoredFile
from apps.core.refusals import Refusal
from apps.core.roles import BENCH
from apps.core.transactions import service
from apps.instruments.models import Instrument
from apps.instruments.services import set_file_reading

_READING = ("file_index", "read_options", "channel", "hydrocarbon_channel")


@dataclass
class Arrival:
    accepted: list[Upload] = field(default_factory=list)
    chromatograms: list[Chromatogram] = field(default_factory=list)
    refused: list[Refused] = field(default_factory=list)

    @property
    def unclear(self) -> list[Upload]:
        """Kept, but giving no chromatogram until their question is answered."""
        return [upload for upload in self.accepted if upload.status == Upload.Status.UNCLEAR]


def waiting(instrument: Instrument) -> QuerySet[Chromatogram]:
    in_inbox = Chromatogram.objects.filter(instrument=instrument, status=Chromatogram.Status.WAITING)
    return in_inbox.order_by("acquired_at", "pk")


def store_batch(actor: User, instrument: Instrument, batch: Batch) -> Arrival:
    """For use inside a service. A file that is already held gives the chromatograms it gave before."""
    arrival = Arrival(refused=list(batch.refused))
    known = _held([read.written.sha256 for read in batch.read])
    for read in batch.read:
        held = known.get(read.written.sha256)
        if held and held.instrument_id != instrument.pk:
            cause = _("it was already uploaded for %(instrument)s, as %(name)s; discard it there first")
            arrival.refused.append(Refused(read.name, cause % {"instrument": held.instrument, "name": held.name}))
        elif held in arrival.accepted:
            arrival.refused.append(Refused(read.name, _("it is a copy of %s") % held))
        else:
            if held and not _any_in_use(held):
                _take_reading(actor, held, read)
            upload, given = (held, list(_live(held))) if held else _add_upload(actor, instrument, read)
            known[read.written.sha256] = upload
            arrival.accepted.append(upload)
            arrival.chromatograms.extend(given)
    return arrival


def read_uploads(*, instrument: Instrument, files: Sequence[Any], paths: Sequence[str] = (), **others: Any) -> Any:
    return {**others, "instrument": instrument, "batch": read_batch(instrument, files, paths)}


@service(BENCH)
def upload_files(*, actor: User, instrument: Instrument, batch: Batch) -> Arrival:
    arrival = store_batch(actor, instrument, batch)
    counts = {"accepted": len(arrival.accepted), "refused": len(arrival.refused), "instrument": instrument}
    summary = _("Uploaded to the inbox of %(instrument)s: %(accepted)d accepted, %(refused)d refused") % counts
    _announce(actor, summary, arrival.chromatograms, "; ".join(f"{r.name}: {r.reason}" for r in arrival.refused))
    return arrival


@service(BENCH)
def answer_question(*, actor: User, upload: Upload, **answers: str) -> Upload:
    """The instrument remembers the answers, and its other files that were waiting for them are read too."""
    if upload.status != Upload.Status.UNCLEAR:
        raise Refusal("no_question", _("%s needs no answer.") % upload)
    instrument = set_file_reading(actor=actor, instrument=upload.instrument, **answers)
    _take_reading(actor, upload, read_file(instrument, upload.name, upload.file.read()))
    arrived = list(_live(upload))
    for other in Upload.objects.filter(instrument=instrument, status=Upload.Status.UNCLEAR).exclude(pk=upload.pk):
        try:
            _take_reading(actor, other, read_file(instrument, other.name, other.file.read()))
        except ValueError:
            continue
        arrived.extend(_live(other))
    _announce(actor, _("Answered the question about %s") % upload, [upload, *arrived])
    return upload


def require_unused(*, actor: User, upload: Upload) -> None:
    if upload.status == Upload.Status.DISCARDED:
        raise Refusal("discarded", _("%s is discarded.") % upload, _("Upload it again if it is needed."))
    if _any_in_use(upload):
        raise Refusal("file_in_use", _("%s is in use in a run.") % upload, _("Take it off its injection first."))


@service(BENCH)
def read_again(*, actor: User, upload: Upload) -> Upload:
    """With the instrument's present settings, as after correcting its time zone."""
    require_unused(actor=actor, upload=upload)
    _take_reading(actor, upload, read_file(upload.instrument, upload.name, upload.file.read()))
    _announce(actor, _("Read %s again") % upload, [upload, *_live(upload)])
    return upload


@service(BENCH)
def discard_upload(*, actor: User, upload: Upload, reason: str) -> Upload:
    require_unused(actor=actor, upload=upload)
    for chromatogram in _live(upload):
        _discard(actor, chromatogram, reason)
    values = {"status": Upload.Status.DISCARDED}
    return records.change(actor, upload, "upload.discarded", _("Discarded %s") % upload, values, reason=reason)


@service(BENCH)
def discard_chromatogram(*, actor: User, chromatogram: Chromatogram, reason: str) -> Chromatogram:
    if chromatogram.status != Chromatogram.Status.WAITING:
        raise Refusal("not_waiting", _("Only a chromatogram in the inbox can be discarded."))
    return _discard(actor, chromatogram, reason)


def type_peaks(actor: User, instrument: Instrument, name: str, rows: Sequence[Mapping[str, Any]]) -> Chromatogram:
    """For use inside a service. Each row has `rt_min`, `area`, `height` or `compound`, as in a run file."""
    table = [
        {key: row.get(key) for key in ("rt_min", "area", "height")} | {"name": row.get("compound")} for row in rows
    ]
    channels = json.dumps([{"name": "", "unit": "", "points": 0, "vendor_peaks": table}])
    chromatogram = Chromatogram(instrument=instrument, name=name, channels_json=channels)
    typed = [audit.Change(_("Peak"), "", records.in_words({k: v for k, v in row.items() if v})) for row in rows]
    return records.add(actor, chromatogram, "chromatogram.typed", _("Typed in %s") % name, changes=typed)


def unavailable(chromatograms: Sequence[Chromatogram]) -> dict[Chromatogram, Refusal]:
    """Those that no injection can take, and why. Of two exports of one injection, only the first can be taken."""
    fingerprints = {each.fingerprint for each in chromatograms} - {""}
    used = Chromatogram.objects.filter(fingerprint__in=fingerprints, status=Chromatogram.Status.USED)
    twins, found = dict(used.values_list("fingerprint", "name")), {}
    for each in chromatograms:
        if each.status == Chromatogram.Status.DISCARDED:
            found[each] = Refusal("discarded", _("%s was discarded.") % each, _("Upload its file again."))
        elif each.status == Chromatogram.Status.USED:
            found[each] = Refusal("file_in_use", _("%s is already used for another injection.") % each)
        elif each.fingerprint in twins:
            message = _("%(name)s holds the same injection as %(twin)s.")
            found[each] = Refusal("file_in_use", message % {"name": each, "twin": twins[each.fingerprint]})
        elif each.fingerprint:
            twins[each.fingerprint] = each.name
    return found


def take(*chromatograms: Chromatogram) -> None:
    """For use inside a service, whose own event must name the chromatograms."""
    for refusal in unavailable(chromatograms).values():
        raise refusal
    for chromatogram in chromatograms:
        chromatogram.status = Chromatogram.Status.USED
    Chromatogram.objects.filter(pk__in=[each.pk for each in chromatograms]).update(
        status=Chromatogram.Status.USED, revision=F("revision") + 1, updated_at=clock.now()
    )


def release(chromatogram: Chromatogram) -> None:
    """Undo `take`. A typed table belongs to its injection, so it does not go to the inbox."""
    chromatogram.status = Chromatogram.Status.DISCARDED if chromatogram.is_typed else Chromatogram.Status.WAITING
    chromatogram.save(update_fields=["status"])


def _held(hashes: Sequence[str]) -> dict[str, Upload]:
    stored = dict(StoredFile.objects.filter(sha256__in=hashes).values_list("pk", "sha256"))
    uploads = Upload.objects.filter(file__in=list(stored)).exclude(status=Upload.Status.DISCARDED)
    return {stored[upload.file_id]: upload for upload in uploads.order_by("-pk")}


def _add_upload(actor: User, instrument: Instrument, read: ReadFile) -> tuple[Upload, list[Chromatogram]]:
    upload = Upload(instrument=instrument, file=files.register(read.written), name=read.name, **_outcome(read))
    upload.save()
    made = [
        Chromatogram.objects.create(instrument=instrument, upload=upload, **fields) for fields in read.chromatograms
    ]
    stored = [audit.Change("SHA-256", "", read.written.sha256)]
    audit.log(actor, "upload.stored", _("Uploaded %s") % upload, [upload, *made], changes=stored)
    return upload, made


def _take_reading(actor: User, upload: Upload, read: ReadFile) -> None:
    """Replace what an unused file gave, if it now reads differently."""
    before = list(_live(upload))
    same = [[getattr(old, key) for key in _READING] for old in before] == [
        [new[key] for key in _READING] for new in read.chromatograms
    ]
    if same and upload.question == read.question:
        return
    for chromatogram in before:
        _discard(actor, chromatogram, _("Its file was read again."))
    made: list[Record] = [
        Chromatogram.objects.create(instrument=upload.instrument, upload=upload, **fields)
        for fields in read.chromatograms
    ]
    records.change(actor, upload, "upload.read", _("Read %s") % upload, _outcome(read), about=made)


def _outcome(read: ReadFile) -> dict[str, Any]:
    status = Upload.Status.UNCLEAR if read.question else Upload.Status.READ
    return {"format": read.format, "question": read.question, "status": status}


def _live(upload: Upload) -> QuerySet[Chromatogram]:
    return upload.chromatograms.exclude(status=Chromatogram.Status.DISCARDED).order_by("file_index")


def _any_in_use(upload: Upload) -> bool:
    return upload.chromatograms.filter(status=Chromatogram.Status.USED).exists()


def _discard(actor: User, chromatogram: Chromatogram, reason: str) -> Chromatogram:
    values = {"status": Chromatogram.Status.DISCARDED}
    summary = _("Discarded %s") % chromatogram
    return records.change(actor, chromatogram, "chromatogram.discarded", summary, values, reason=reason)


def _announce(actor: User, summary: str, about: Sequence[Upload | Chromatogram], reason: str = "") -> None:
    in_inbox = [each for each in about if isinstance(each, Upload) or each.status == Chromatogram.Status.WAITING]
    audit.log(actor, "chromatogram.arrived", summary, in_inbox, reason=reason)
