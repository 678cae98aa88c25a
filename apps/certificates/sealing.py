"""The laboratory's PAdES seal, where a key is configured."""

import io
from functools import lru_cache
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core import checks
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.core.refusals import Refusal


def is_configured() -> bool:
    return bool(settings.SEAL_FILE)


def seal(pdf: bytes) -> bytes:
    """PAdES baseline B-B, with no visible mark. A key that cannot be used is refused, never passed over."""
    signer = _signer()
    from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
    from pyhanko.sign import fields, signers

    class Writer(IncrementalPdfFileWriter):
        def _update_meta(self) -> None:
            """pyHanko would write the XMP anew, with other prefixes than those that its PDF/A declarations name."""

    details = signers.PdfSignatureMetadata(field_name="Seal", subfilter=fields.SigSeedSubFilter.PADES)
    return signers.sign_pdf(Writer(io.BytesIO(pdf)), details, signer=signer).getvalue()


def check_key(**_options: Any) -> list[checks.CheckMessage]:
    try:
        if is_configured():
            _signer()
    except Refusal as refusal:
        return [checks.Warning(refusal.message, hint=refusal.remedy, id="certificates.W001")]
    return []


def _signer() -> Any:
    try:
        signer = _load(Path(settings.SEAL_FILE).read_bytes(), settings.SEAL_PASSWORD)
    except ImportError:
        raise _unusable(_("labsys was installed without its “seal” extra")) from None
    except OSError:
        raise _unusable(_("the file that LABSYS_SEAL_FILE names cannot be read")) from None
    except (ValueError, TypeError):
        raise _unusable(_("LABSYS_SEAL_FILE is no PKCS #12 key, or LABSYS_SEAL_PASSWORD is not its password")) from None
    # The real time, as on the seal itself.
    if not signer.signing_cert.not_valid_before <= timezone.now() <= signer.signing_cert.not_valid_after:
        raise _unusable(_("the key's certificate has expired or is not yet valid"))
    return signer


@lru_cache(maxsize=1)
def _load(key_file: bytes, password: str) -> Any:
    from pyhanko.sign import signers

    return signers.SimpleSigner.load_pkcs12_data(key_file, other_certs=(), passphrase=password.encode() or None)


def _unusable(cause: str) -> Refusal:
    message = _("Certificates cannot be sealed: %s.") % cause
    return Refusal("seal_unusable", message, _("None is issued until the administrator has mended this."), status=503)
