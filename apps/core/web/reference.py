"""The API's reference: the OpenAPI document as a whole, and the page that shows it."""

import json
import threading
from functools import cache
from typing import Any, NamedTuple

from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe
from drf_spectacular.generators import SchemaGenerator
from drf_spectacular.plumbing import get_lib_doc_excludes
from rest_framework.utils.encoders import JSONEncoder

from apps.core.web import fields
from apps.core.web.registry import sections

_DESCRIPTION = """\
Whatever the pages do, under the same guards: log samples, upload chromatograms, review runs and fetch certificates.

- **Tokens.** Issue one under *API tokens* and send `Authorization: Bearer …`. It acts as its user, within its scopes.
  Each route names the roles and the scope that it needs. A client's user sees only that client's records.
- **Naming a record.** In an address, by its `id` or by its number or code. In a body, a JSON number is an `id` and
  text is a number or code. A key that is not known is refused.
- **Lists** give `results`, and `next` until the last page. All take `search`, `ordering`, `page_size` and
  `updated_since`, and `export/` gives the same list as a spreadsheet.
- **Changes** are a POST to an action, or a PATCH. Send `If-Match` so as not to overwrite someone else's, and an
  `Idempotency-Key` so that a retry does nothing twice. Nothing is ever deleted.
- **Times** are ISO 8601. One without an offset is the laboratory's local time. Names carry units, as in `rt_min`.
- **Errors** have one shape. Programs read `error.code`; people read `message` and `remedy`.

Within version 1, routes, keys and the values of a status may be added, and none is removed or changes its meaning.
"""


class _Error(NamedTuple):
    name: str
    meaning: str
    code: str
    message: str
    remedy: str = ""
    fields: dict[str, list[str]] | None = None
    header: tuple[str, str] | None = None


_ERRORS = {
    "400": _Error(
        "Invalid",
        "The request is malformed, or an entry cannot be accepted. `fields` says which.",
        *("invalid", "Some entries cannot be accepted.", "Correct them and try again."),
        fields={"collected_at": ["This is in the future."]},
    ),
    "401": _Error(
        "NotAuthenticated",
        "There is no token, or it is unknown, expired or revoked.",
        *("authentication_failed", "This token is unknown, expired or revoked."),
        header=("WWW-Authenticate", "`Bearer`"),
    ),
    "403": _Error(
        "Forbidden",
        "The user's roles or the token's scopes do not allow it, or a signature's password is wrong.",
        *("scope", "This token does not allow that.", "Use a token with the scope “write”."),
    ),
    "404": _Error(
        "NotFound",
        "There is no such record, or it is not yours to see.",
        "not_found",
        "There is nothing at this address.",
    ),
    "409": _Error(
        "Refused",
        "As things stand, the laboratory will not do this. Nothing was changed.",
        *("not_received", "S26-00042 has not been received.", "Receive it first."),
    ),
    "413": _Error(
        "TooLarge", "The request is too large.", "too_large", "The request is too large.", "Send it in smaller parts."
    ),
    "415": _Error(
        "UnsupportedMediaType",
        "The body is neither JSON nor a multipart form.",
        *("unsupported_media_type", 'Unsupported media type "text/plain" in request.'),
    ),
    "429": _Error(
        "TooManyRequests",
        "This user has made too many requests in the last minute.",
        *("throttled", "Request was throttled. Expected available in 12 seconds."),
        header=("Retry-After", "Seconds to wait."),
    ),
}
_generating = threading.Lock()


@login_not_required
@require_safe
def schema(request: HttpRequest) -> HttpResponse:
    return HttpResponse(schema_json(), content_type="application/json")


@login_not_required
@require_safe
def page(request: HttpRequest) -> HttpResponse:
    return render(request, "core/api_reference.html")


def schema_json() -> str:
    """Made once: it takes seconds, needs no token, and changes only with the code."""
    with _generating:
        return _generate()


def complete(result: dict[str, Any], **_generation: Any) -> dict[str, Any]:
    """Adds what belongs to no one route, and describes each kind of error once."""
    result["info"]["description"] = _DESCRIPTION
    result["components"]["responses"] = {error.name: _response(error) for error in _ERRORS.values()}
    used = set()
    for operation in (operation for path in result["paths"].values() for operation in path.values()):
        used.update(operation["tags"])
        for status in operation["responses"].keys() & _ERRORS.keys():
            operation["responses"][status] = {"$ref": f"#/components/responses/{_ERRORS[status].name}"}
    titles = {section.path: str(section.title) for section in sections() if section.path in used}
    result["tags"] = [{"name": path, "description": titles[path]} for path in sorted(titles)]
    return result


def undescriptive_classes() -> list[type]:
    """Their docstrings are for programmers here, and would otherwise describe every serializer built on them."""
    return [*get_lib_doc_excludes(), fields.Input, fields.RecordInput, fields.RecordOutput, fields.Rows]


@cache
def _generate() -> str:
    return json.dumps(SchemaGenerator().get_schema(public=True), cls=JSONEncoder, ensure_ascii=False)


def _response(error: _Error) -> dict[str, Any]:
    example = {"code": error.code, "message": error.message, "remedy": error.remedy, "fields": error.fields or {}}
    body = {"schema": {"$ref": "#/components/schemas/Error"}, "example": {"error": example}}
    response: dict[str, Any] = {"description": error.meaning, "content": {"application/json": body}}
    if error.header:
        response["headers"] = {error.header[0]: {"description": error.header[1], "schema": {"type": "string"}}}
    return response
