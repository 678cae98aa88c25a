"""The page behind a certificate's QR code. It needs no sign-in, so it says as little as it can."""

import hashlib
from typing import Any

from django.contrib.auth.decorators import login_not_required
from django.http import HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_http_methods
from rest_framework.throttling import SimpleRateThrottle

from apps.certificates import queries

MAX_PDF_BYTES = 20 * 2**20


class _PerAddress(SimpleRateThrottle):
    rate = "60/min"

    def get_cache_key(self, request: Any, view: Any) -> str:
        # Not X-Forwarded-For, which the sender chooses. The server has already applied a trusted proxy's.
        return f"verify-{request.META.get('REMOTE_ADDR')}"


# It changes nothing, and the CSRF check would read an upload before its size is known.
@csrf_exempt
@login_not_required
@never_cache
@require_http_methods(["GET", "HEAD", "POST"])
def verify(request: Any, token: str) -> HttpResponse:
    if not _PerAddress().allow_request(request, verify):  # type: ignore[arg-type]
        response = _page(request, 429, fault=_("There were too many requests. Try again in a minute."))
        response["Retry-After"] = "60"
        return response
    certificate = queries.certificates().filter(token=token).first()
    if certificate is None:
        fault = _("No certificate has this address. Check it against the one that is printed, or ask the laboratory.")
        return _page(request, 404, fault=fault)
    shown = {"number": certificate.number, "status": certificate.status}
    if request.method != "POST":
        return _page(request, 200, **shown)
    length = request.META.get("CONTENT_LENGTH") or "0"
    if not length.isdecimal() or int(length) > MAX_PDF_BYTES:
        return _page(request, 413, **shown, fault=_("That file is larger than 20 MB, so it is not this certificate."))
    if (upload := request.FILES.get("pdf")) is None:
        return _page(request, 400, **shown, fault=_("Choose the PDF file that you want to check."))
    digest = hashlib.sha256()
    for chunk in upload.chunks():
        digest.update(chunk)
    return _page(request, 200, **shown, checked=True, genuine=digest.hexdigest() == certificate.pdf.sha256)


def _page(request: Any, code: int, **context: Any) -> HttpResponse:
    response = render(request, "certificates/verify.html", context, status=code)
    response["X-Robots-Tag"] = "noindex"
    return response
