"""A certificate's evidence. It is fixed at issue, so that the certificate can name each file by its hash."""

import io
import tempfile
import zipfile
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import IO, Any

from django.db.models import Q
from django.template.loader import render_to_string
from pydantic_core import to_json

from apps.certificates.models import Certificate
from apps.certificates.particulars import other_clients_names
from apps.chromatograms.models import Chromatogram, Integration, Upload
from apps.clients.models import Client
from apps.core.models import StoredFile
from apps.runs.models import Evaluation
from apps.runs.queries import integrations_of, run_file_of
from gcsulfur import archives, evidence
from gcsulfur.errors import InputError
from gcsulfur.evidence import Disclosure, renamed, sha256


@dataclass(frozen=True)
class Evidence:
    packed: bytes
    """A zip of the members that are kept nowhere else."""
    entry: dict[str, Any]
    """The certificate's `evidence`."""


def gather(evaluation: Evaluation, client: Client, samples: Sequence[str]) -> Evidence:
    hidden, integrations = other_clients_names(evaluation, client), integrations_of(evaluation)
    whole = Disclosure(evaluation.document, evaluation.result, samples)
    own = {i["id"] for i in evaluation.document["injections"] if not whole.is_anothers(i)}
    shown = _with_showable_files({key: used for key, used in integrations.items() if key in own}, client, hidden)
    run_file = run_file_of(evaluation, {key: integrations[key] for key in shown})
    for injection in run_file.document["injections"]:
        if "excluded" in injection:
            injection["excluded"] = renamed(injection["excluded"], hidden)
    disclosure = Disclosure(run_file.document, evaluation.result, samples, hidden)
    members = {
        "README.txt": render_to_string("certificates/bundle_readme.txt").encode(),
        evidence.RUN: _indented(disclosure.run_file()),
        evidence.RESULT: _indented(disclosure.result_file()),
    }
    if corrections := _corrections(integrations, own, hidden):
        members["corrections.json"] = _indented(corrections)
    hashes = {name: sha256(data) for name, data in members.items()}
    hashes |= {path: stored.sha256 for path, stored in run_file.files.items()}
    if not disclosure.aliases and not hidden:
        hashes[evidence.EVALUATION] = evaluation.content_hash
    integrators = sorted({used.sulfur.version for key, used in integrations.items() if key in shown and used.sulfur})
    return Evidence(_pack(members), {"algorithm": evaluation.algorithm, "integrators": integrators, "sha256": hashes})


def bundle_of(certificate: Certificate) -> IO[bytes]:
    """A temporary file, at its start. It is the caller's to close."""
    target = tempfile.TemporaryFile()  # noqa: SIM115
    try:
        evidence.write_bundle(target, certificate.pdf.read(), certificate.content_text.encode(), _members(certificate))
    except BaseException:
        target.close()
        raise
    target.seek(0)
    return target


def _members(certificate: Certificate) -> Iterator[tuple[str, bytes]]:
    packed = archives.open_zip(certificate.evidence.read())
    for name, digest in certificate.content["evidence"]["sha256"].items():
        if name in packed:
            yield name, packed[name]()
        elif name == evidence.EVALUATION:
            yield name, f"{certificate.evaluation.document_text}\n{certificate.evaluation.result_text}".encode()
        else:
            yield name, StoredFile(sha256=digest).read()


def _indented(value: object) -> bytes:
    """Many times faster than `evidence.to_bytes`, whose exact spelling is needed only for what is written twice."""
    return to_json(value, indent=1) + b"\n"


def _pack(members: Mapping[str, bytes]) -> bytes:
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, data in members.items():
            archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)
    return packed.getvalue()


def _corrections(integrations: Mapping[int, Integration], own: set[int], hidden: dict[str, str]) -> list[Any]:
    return [
        {
            "injection_id": key,
            "by": used.author.full_name if used.author else "",
            "at": used.created_at.isoformat(),
            "reason": renamed(used.reason, hidden),
            "corrections": used.corrections,
        }
        for key, used in integrations.items()
        if key in own and used.is_manual
    ]


def _with_showable_files(integrations: Mapping[int, Integration], client: Client, hidden: dict[str, str]) -> set[int]:
    """One export can hold a whole day. It is shown only if every injection in it is known to be no other client's."""
    uploads = {key: used.chromatogram.upload for key, used in integrations.items() if used.chromatogram.upload}
    known = Q(injection__isnull=False) & (Q(injection__sample=None) | Q(injection__sample__client=client))
    chromatograms = Chromatogram.objects.filter(upload__in=list(uploads.values()))
    mixed = set(chromatograms.exclude(known).values_list("upload", flat=True))
    showable = {upload for upload in set(uploads.values()) if upload.pk not in mixed and not _names(upload, hidden)}
    return {key for key, upload in uploads.items() if upload in showable}


def _names(upload: Upload, hidden: dict[str, str]) -> bool:
    """Whether the file mentions one of these, as an instrument's copy of the day's sequence would."""
    if not hidden:
        return False
    spellings = {name.encode(encoding, "replace").lower() for name in hidden for encoding in ("utf-8", "utf-16-le")}
    return any(spelling in part for part in map(bytes.lower, _parts(upload)) for spelling in spellings)


def _parts(upload: Upload) -> Iterator[bytes]:
    data = upload.file.read()
    yield from (upload.name.encode(), data)
    if archives.is_zip(data):
        with suppress(InputError):
            yield from (read() for read in archives.open_zip(data).values())
