"""Checking a bundle that anyone may have written. Nothing is unpacked to disk, and no file outside it is read."""

import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from gcsulfur import ALGORITHM, evaluate, limits
from gcsulfur.archives import Members, is_zip, open_zip
from gcsulfur.errors import InputError
from gcsulfur.evidence import _bundle as bundle
from gcsulfur.evidence._comparison import differences
from gcsulfur.evidence._disclosure import part_of
from gcsulfur.evidence._seal import check_seal, has_seal
from gcsulfur.peaks import INTEGRATOR_VERSION
from gcsulfur.reporting import findings
from gcsulfur.runfile import parse_run

_MALFORMED = (KeyError, TypeError, ValueError, AttributeError, IndexError, ArithmeticError, RecursionError)


@dataclass
class Verification:
    certificate: str = ""
    changed: list[str] = field(default_factory=list)
    """Files that are not the ones issued."""
    differing: list[str] = field(default_factory=list)
    """Numbers that came out otherwise."""
    other_algorithm: str = ""
    """Says so if the bundle was computed by another algorithm than this one."""
    confirmed: list[str] = field(default_factory=list)
    unproven: list[str] = field(default_factory=list)

    @property
    def agrees(self) -> bool:
        return not self.changed and not self.differing


def verify(data: bytes, *, trusted: Sequence[bytes] = ()) -> Verification:
    """Raises InputError if `data` is no bundle. With `trusted` certificates, the seal has to lead to one of them."""
    if not is_zip(data):
        raise InputError("this is not a zip file")
    members = _as_downloaded(open_zip(data, limits.MAX_BUNDLE_BYTES))
    hashes = {name: bundle.sha256(_read(members, name)) for name in members if name != bundle.MANIFEST}
    found = Verification(changed=[*_against_manifest(members, hashes)])
    try:
        certificate = _json(members, bundle.CERTIFICATE, bundle.CERTIFICATE_FORMAT)
        found.certificate = str(certificate["number"])
        if not found.changed:
            found.changed += _against_certificate(members, hashes, certificate)
        if not found.changed:
            found.confirmed.append(f"All {len(hashes)} files have the hashes recorded for them.")
        _recompute(found, members, certificate)
        _check_signatures(found, members, hashes, certificate)
    except _MALFORMED as error:
        cause = str(error) if isinstance(error, InputError) else "its records are not laid out as a bundle's are"
        if not found.changed:
            raise InputError(cause) from error
        found.unproven.append(f"The check could not be finished: {cause}.")
        return found
    if bundle.PDF in members:
        _check_origin(found, _read(members, bundle.PDF), bool(certificate.get("sealed")), trusted)
    found.unproven.append("Whether it has since been amended or withdrawn: the address in its QR code tells.")
    return found


def _as_downloaded(members: Members) -> Members:
    """Some browsers unpack a download. Zipped again, it has a folder round it and the desktop's own files in it."""
    names = [name for name in members if not name.startswith("__MACOSX/") and not name.endswith(".DS_Store")]
    manifests = (name for name in names if name.rpartition("/")[2] == bundle.MANIFEST)
    folder = min(manifests, key=len, default="").removesuffix(bundle.MANIFEST)
    folder = folder if all(name.startswith(folder) for name in names) else ""
    return {name.removeprefix(folder): members[name] for name in names}


def _read(members: Members, name: str) -> bytes:
    if name not in members:
        raise InputError(f"there is no {name} in it")
    try:
        return members[name]()
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


def _json(members: Members, name: str, expected_format: str = "") -> Any:
    data = _read(members, name)
    limits.refuse_larger(limits.MAX_FILE_BYTES, len(data), f"for {name}")
    try:
        value = json.loads(data)
    except (ValueError, RecursionError):
        raise InputError(f"{name} is not JSON") from None
    if expected_format and not (isinstance(value, dict) and value.get("format") == expected_format):
        raise InputError(f"{name} is not in the format {expected_format}; a newer labsys may read it")
    return value


def _against_manifest(members: Members, hashes: Mapping[str, str]) -> Iterator[str]:
    listed = _json(members, bundle.MANIFEST, bundle.BUNDLE_FORMAT).get("sha256")
    if not isinstance(listed, dict) or not all(isinstance(value, str) for value in listed.values()):
        raise InputError(f"{bundle.MANIFEST} has no list of hashes")
    yield from _compare_hashes(listed, hashes, "the manifest")
    if listed == hashes and _read(members, bundle.MANIFEST) != bundle.manifest_of(hashes):
        yield f"{bundle.MANIFEST} was changed."


def _against_certificate(members: Members, hashes: Mapping[str, str], certificate: Any) -> Iterator[str]:
    """Whoever changes a file can mend the manifest too. These hashes lead up to the PDF."""
    outside = (bundle.PDF, bundle.CERTIFICATE, bundle.SIGNATURES)
    evidence = {name: value for name, value in hashes.items() if name not in outside}
    yield from _compare_hashes(certificate["evidence"]["sha256"], evidence, "the certificate")
    if hashes.get(bundle.SIGNATURES) != bundle.sha256(bundle.to_bytes(certificate["signatures"])):
        yield f"{bundle.SIGNATURES} does not hold the certificate's signatures."
    if bundle.PDF not in members:
        yield f"{bundle.PDF} is missing."
    elif bundle.content_mark(_read(members, bundle.CERTIFICATE)).encode() not in _read(members, bundle.PDF):
        yield f"{bundle.PDF} was not printed from this {bundle.CERTIFICATE}: one of them was changed."


def _compare_hashes(listed: Mapping[str, str], hashes: Mapping[str, str], source: str) -> Iterator[str]:
    for name in sorted({*listed, *hashes}):
        if name not in hashes:
            yield f"{name} is missing."
        elif name not in listed:
            yield f"{name} was added: {source} does not list it."
        elif hashes[name] != listed[name]:
            yield f"{name} was changed: its hash is not the one in {source}."


def _recompute(found: Verification, members: Members, certificate: Any) -> None:
    document, recorded = _json(members, bundle.RUN), _json(members, bundle.RESULT)
    made_by = certificate["evidence"]
    if made_by["algorithm"] != ALGORITHM or set(made_by["integrators"]) - {INTEGRATOR_VERSION}:
        found.other_algorithm = (
            f"It was computed by algorithm {made_by['algorithm']} with integrator "
            f"{', '.join(map(str, made_by['integrators'])) or 'none'}; this labsys has algorithm {ALGORITHM} "
            f"and integrator {INTEGRATOR_VERSION}."
        )
    samples = [sample["number"] for sample in certificate["samples"]]
    try:
        run = parse_run(document, open_file=lambda name: _read(members, name))
        result = evaluate(run).result
    except InputError as error:
        found.differing.append(f"{bundle.RUN} cannot be computed: {error}")
        return
    stated = json.loads(json.dumps(findings(result, certificate, run.catalogue)))
    if not set(samples) == set(certificate["findings"]["samples"]) == set(recorded["samples"]):
        found.differing.append("The certificate and the result do not name the same samples.")
    found.differing += differences(certificate["findings"], stated, "certificate")
    found.differing += differences(recorded, json.loads(json.dumps(part_of(result, samples))), "result")
    from_files = sum("file" in injection for injection in document["injections"])
    if not found.differing:
        found.confirmed.append(
            f"The results and checks of {', '.join(samples)} were computed again, with {from_files} injections read "
            "from their raw files, and agree."
        )
    if tables := sum(bool(i.get("peaks")) or "reading" in i for i in document["injections"]):
        found.unproven.append(
            f"That {tables} injections were measured as stated: they are peak tables or readings with no raw file, "
            "because they were typed in or their files name other samples."
        )


def _check_signatures(found: Verification, members: Members, hashes: Mapping[str, str], certificate: Any) -> None:
    for signature in certificate["signatures"]:
        who = f"{signature['name']} (“{signature['meaning']}”, {signature['at']})"
        if signature["covers"] == "certificate":
            holds = signature["content_hash"] == bundle.signed_hash(certificate)
        elif bundle.EVALUATION in hashes:
            holds = signature["content_hash"] == hashes[bundle.EVALUATION] and _is_reported(members, certificate)
        else:
            found.unproven.append(f"What {who} signed: it is the whole run, with samples that are not disclosed.")
            continue
        if holds:
            found.confirmed.append(f"The signature of {who} binds to this {signature['covers']}.")
        else:
            found.changed.append(f"The signature of {who} was given for another {signature['covers']}.")


def _is_reported(members: Members, certificate: Any) -> bool:
    signed = json.loads(_read(members, bundle.EVALUATION).partition(b"\n")[2])
    samples = [sample["number"] for sample in certificate["samples"]]
    return not any(differences(part_of(signed, samples), _json(members, bundle.RESULT), ""))


def _check_origin(found: Verification, pdf: bytes, was_sealed: bool, trusted: Sequence[bytes]) -> None:
    if not has_seal(pdf):
        if was_sealed or trusted:
            found.changed.append(f"{bundle.PDF} should be sealed, and is not.")
        found.unproven.append(
            "That the laboratory issued it. Without a seal, anyone could make a bundle that agrees with itself, or "
            "repaint the PDF's pages. Check the PDF at the address in its QR code."
        )
    elif (seal := check_seal(pdf, trusted)) is None:
        if trusted:
            raise InputError("checking a seal needs pyHanko: install labsys[seal]")
        found.unproven.append("That the laboratory issued it. The PDF is sealed; install labsys[seal] to check that.")
    elif seal.problem:
        found.changed.append(f"{bundle.PDF}: {seal.problem}.")
    elif seal.trusted:
        found.confirmed.append(f"The seal is intact, and by a key that you trust: {seal.signer}.")
    elif trusted:
        found.changed.append(f"{bundle.PDF} is sealed by a key that you do not trust: {seal.signer}.")
    else:
        found.confirmed.append(f"The seal is intact. Its key calls itself {seal.signer}.")
        found.unproven.append(
            f"That this key is the laboratory's. Its certificate has the SHA-256 {seal.fingerprint}: compare that with "
            "the laboratory's own, or give its certificate with --trust."
        )
