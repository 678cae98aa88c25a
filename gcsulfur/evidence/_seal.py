"""Checking a PDF's PAdES seal, without the network."""

import io
import logging
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from gcsulfur.errors import InputError


@dataclass(frozen=True)
class Seal:
    problem: str = ""
    signer: str = ""
    fingerprint: str = ""
    trusted: bool = False


def has_seal(pdf: bytes) -> bool:
    return b"/ByteRange" in pdf


def check_seal(pdf: bytes, trusted: Sequence[bytes]) -> Seal | None:
    """None when pyHanko is not installed. `trusted` are certificates, in PEM or DER."""
    try:
        with warnings.catch_warnings(action="ignore"):  # Its own libraries' deprecations are nothing to a reader.
            import pyhanko.sign.validation  # noqa: F401
            from pyhanko.keys import load_certs_from_pemder_data
            from pyhanko_certvalidator import ValidationContext
    except ImportError:
        return None
    try:
        roots = [certificate for data in trusted for certificate in load_certs_from_pemder_data(data)]
        for root in roots:
            _ = root.subject.native  # Parsing is lazy.
    except (ValueError, TypeError):
        raise InputError("what was given to trust is not a certificate in PEM or DER") from None
    # It logs a traceback for every signer that it has no reason to trust, which here is an ordinary finding.
    for name in ("pyhanko", "pyhanko_certvalidator"):
        logging.getLogger(name).setLevel(logging.CRITICAL)
    try:
        return _validated(pdf, lambda moment: ValidationContext(trust_roots=roots, allow_fetching=False, moment=moment))
    except Exception:  # A damaged PDF fails in the reader, the ASN.1 parser or the validator, each in its own way.
        return Seal("its seal cannot be read")


def _validated(pdf: bytes, context_at: Any) -> Seal:
    from pyhanko.pdf_utils.reader import PdfFileReader
    from pyhanko.sign.validation import SignatureCoverageLevel, validate_pdf_signature

    signature = PdfFileReader(io.BytesIO(pdf)).embedded_signatures[0]
    # A certificate outlives the key that sealed it, so the key is judged as of the sealing.
    status = validate_pdf_signature(signature, context_at(signature.self_reported_timestamp), skip_diff=True)
    if not (status.intact and status.valid):
        return Seal("it was changed after it was sealed")
    if status.coverage != SignatureCoverageLevel.ENTIRE_FILE:
        return Seal("something was added to it after it was sealed")
    signer = status.signing_cert
    return Seal("", signer.subject.human_friendly, signer.sha256.hex(), status.trusted)
