"""The bundle's layout. The PDF holds the hash of `certificate.json`, and that holds the hashes of the evidence."""

import hashlib
import json
import zipfile
from collections.abc import Iterable, Mapping
from itertools import chain
from typing import IO, Any

BUNDLE_FORMAT = "labsys-evidence/1"
CERTIFICATE_FORMAT = "labsys-certificate/1"

MANIFEST = "manifest.json"
PDF = "certificate.pdf"
CERTIFICATE = "certificate.json"
SIGNATURES = "signatures.json"
RUN = "run.json"
RESULT = "result.json"
EVALUATION = "signed-evaluation.jsonl"


def sha256(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def to_bytes(value: object) -> bytes:
    return json.dumps(value, indent=1, ensure_ascii=False, allow_nan=False).encode() + b"\n"


def content_mark(certificate_json: bytes) -> str:
    """The keyword by which a PDF's metadata names the data that it was printed from."""
    return f"labsys-content-sha256:{sha256(certificate_json)}"


def signed_hash(certificate: Mapping[str, Any]) -> str:
    """What an amendment's signature binds to: all but the two keys that the act of signing changes."""
    return sha256(to_bytes({key: item for key, item in certificate.items() if key not in ("signatures", "audit_head")}))


def manifest_of(hashes: Mapping[str, str]) -> bytes:
    return to_bytes({"format": BUNDLE_FORMAT, "sha256": dict(sorted(hashes.items()))})


def write_bundle(target: IO[bytes], pdf: bytes, certificate_json: bytes, evidence: Iterable[tuple[str, bytes]]) -> None:
    """`evidence` is taken one file at a time, so a large bundle needs little memory."""
    signatures = to_bytes(json.loads(certificate_json)["signatures"])
    hashes = {}
    with zipfile.ZipFile(target, "w") as archive:
        for name, data in chain([(PDF, pdf), (CERTIFICATE, certificate_json), (SIGNATURES, signatures)], evidence):
            archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)
            hashes[name] = sha256(data)
        archive.writestr(zipfile.ZipInfo(MANIFEST), manifest_of(hashes), zipfile.ZIP_DEFLATED)
