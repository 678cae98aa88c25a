"""The laboratory's logo, checked when it is uploaded so that it cannot stop a certificate later."""

import io
from typing import Any

from django.http import HttpResponse
from django.utils.translation import gettext as _

from apps.accounts.models import Laboratory, User
from apps.core import files
from apps.core.refusals import Refusal
from apps.core.web.errors import not_found

_MAX_BYTES = 2 * 2**20
_MAX_PIXELS = 25_000_000
_PRINTED_PIXELS = (1200, 600)


def read_upload(*, file: Any = None, **others: Any) -> dict[str, Any]:
    return {**others, "written": files.write(_as_png(file)) if file else None}


def show(*, actor: User, laboratory: Laboratory) -> HttpResponse:
    if laboratory.logo is None:
        raise not_found()
    return files.download(laboratory.logo.read(), "logo.png", "image/png", inline=True)


def _as_png(file: Any) -> bytes:
    from PIL import Image

    if file.size > _MAX_BYTES:
        raise Refusal.invalid("file", _("%s is larger than 2 MB.") % file.name)
    target = io.BytesIO()
    try:
        with Image.open(file, formats=["PNG", "JPEG"]) as image:
            if image.width * image.height > _MAX_PIXELS:
                raise Refusal.invalid("file", _("%s has more than 25 million pixels.") % file.name)
            image.thumbnail(_PRINTED_PIXELS)
            image.convert("RGBA").save(target, "PNG", icc_profile=None)
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError):
        raise Refusal.invalid("file", _("%s is not a whole PNG or JPEG picture.") % file.name) from None
    return target.getvalue()
