"""The evidence bundle: a certificate with all that is needed to compute it again."""

from gcsulfur.evidence._bundle import (
    CERTIFICATE,
    CERTIFICATE_FORMAT,
    EVALUATION,
    PDF,
    RESULT,
    RUN,
    content_mark,
    sha256,
    signed_hash,
    to_bytes,
    write_bundle,
)
from gcsulfur.evidence._disclosure import Disclosure, renamed
from gcsulfur.evidence._verification import Verification, verify

__all__ = [
    "CERTIFICATE",
    "CERTIFICATE_FORMAT",
    "EVALUATION",
    "PDF",
    "RESULT",
    "RUN",
    "Disclosure",
    "Verification",
    "content_mark",
    "renamed",
    "sha256",
    "signed_hash",
    "to_bytes",
    "verify",
    "write_bundle",
]
