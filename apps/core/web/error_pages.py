"""Errors as a page that helps or, under the API's address, in the API's shape."""

import errno
import sys

from django.db import InterfaceError, OperationalError
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.template.loader import render_to_string
from django.utils.translation import gettext as _

from apps.core.files import write_failure
from apps.core.refusals import Refusal
from apps.core.web.errors import as_refusal, error_body, not_found

_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


def refusal_page(request: HttpRequest, refusal: Refusal | None) -> HttpResponse:
    refusal = refusal or Refusal("bad_request", _("The request could not be understood."), status=400)
    if _is_api(request):
        return JsonResponse(error_body(refusal), status=refusal.status)
    return render(request, "core/refused.html", {"refusal": refusal}, status=refusal.status)


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    return refusal_page(request, as_refusal(exception))


def forbidden(request: HttpRequest, exception: Exception) -> HttpResponse:
    return refusal_page(request, Refusal("forbidden", _("You are not allowed to do this."), status=403))


def missing(request: HttpRequest, exception: Exception) -> HttpResponse:
    return refusal_page(request, not_found())


def expired_form(request: HttpRequest, reason: str = "") -> HttpResponse:
    message = _("This form has expired, perhaps because someone signed in again in another tab.")
    return refusal_page(request, Refusal("csrf", message, _("Go back, reload the page and send it again."), status=403))


def server_error(request: HttpRequest) -> HttpResponse:
    # Django passes no exception, but calls this while it is handling one.
    refusal = _failure(sys.exception())
    if _is_api(request):
        return JsonResponse(error_body(refusal), status=refusal.status)
    # Without the request, so that nothing here needs the database that may be the cause.
    return HttpResponse(render_to_string("core/refused.html", {"refusal": refusal}), status=refusal.status)


def _failure(error: BaseException | None) -> Refusal:
    # Large uploads, PDFs and spreadsheets pass through temporary files.
    if isinstance(error, OSError) and error.errno in _NO_ROOM:
        return write_failure(error)
    remedy = _(
        "Check whether your change was saved before repeating it. The administrator can find the cause in the log."
    )
    if isinstance(error, InterfaceError | OperationalError):
        message = _("The server cannot use its database at the moment: it may be restarting, or its disk may be full.")
        return Refusal("database_unavailable", message, remedy, status=503)
    return Refusal("server_error", _("Something went wrong on the server."), remedy, status=500)


def _is_api(request: HttpRequest) -> bool:
    return request.path.startswith("/api/") or request.headers.get("Accept") == "application/json"
