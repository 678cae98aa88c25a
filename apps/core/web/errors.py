"""Whatever goes wrong with a request becomes a refusal, and in the API has one shape."""

from typing import Any

from django.core import exceptions as django
from django.http import Http404
from django.http.multipartparser import MultiPartParserError
from django.utils.translation import gettext as _
from rest_framework import exceptions as drf
from rest_framework import serializers
from rest_framework.response import Response

from apps.core.refusals import Refusal
from apps.core.sentences import translated
from apps.core.web.forms import Errors
from apps.core.words import storable
from gcsulfur.errors import InputError

REFUSABLE = (Refusal, InputError, django.ValidationError, drf.ValidationError)


class ErrorDetail(serializers.Serializer):
    code = serializers.CharField(help_text="Stable; for programs.")
    message = serializers.CharField(help_text="What is wrong; for people.")
    remedy = serializers.CharField(allow_blank=True, help_text="What to do about it.")

    def get_fields(self) -> dict[str, Any]:
        by_field = serializers.DictField(child=serializers.ListField(child=serializers.CharField()))
        return {**super().get_fields(), "fields": by_field}


class Error(serializers.Serializer):
    error = ErrorDetail()


def as_refusal(error: BaseException) -> Refusal | None:
    if isinstance(error, Refusal):
        return error
    if isinstance(error, InputError):
        return Refusal("invalid", translated(str(error)), status=400)
    if isinstance(error, django.ValidationError | drf.ValidationError):
        fields = flatten(serializers.as_serializer_error(error))
        if general := fields.pop("", None):
            return Refusal("invalid", " ".join(general), status=400, fields=fields)
        return Refusal.invalid_fields(fields)
    if isinstance(error, Http404):
        return not_found()
    if isinstance(error, django.RequestDataTooBig | django.TooManyFieldsSent | django.TooManyFilesSent):
        return Refusal("too_large", _("The request is too large."), _("Send it in smaller parts."), status=413)
    if isinstance(error, RecursionError | MultiPartParserError):
        return Refusal("parse_error", _("The request is malformed or nested too deeply."), status=400)
    if isinstance(error, drf.APIException):
        remedy = _("Send a current token as “Authorization: Bearer …”.") if error.status_code == 401 else ""
        return Refusal(error.default_code, str(error.detail), remedy, status=error.status_code)
    return None


def not_found() -> Refusal:
    return Refusal("not_found", _("There is nothing at this address."), status=404)


def flatten(detail: Any, path: str = "") -> Errors:
    """Nested errors under names such as `components[2].ppmv`; those of no field under ""."""
    if isinstance(detail, list) and all(isinstance(item, str) for item in detail):
        return {path: [str(item) for item in detail]} if detail else {}
    if isinstance(detail, str):
        return {path: [str(detail)]}
    flat: Errors = {}
    for key, inner in detail.items() if isinstance(detail, dict) else enumerate(detail):
        step = "" if key in ("non_field_errors", "__all__") else f"[{key}]" if isinstance(key, int) else f".{key}"
        flat.update(flatten(inner, (path + step).lstrip(".")))
    return flat


def error_body(refusal: Refusal) -> dict[str, Any]:
    fields = {name: [storable(text) for text in texts] for name, texts in refusal.fields.items()}
    message = storable(refusal.message)
    return {"error": {"code": refusal.code, "message": message, "remedy": refusal.remedy, "fields": fields}}


def handle_api_exception(error: Exception, context: dict[str, Any]) -> Response | None:
    refusal = as_refusal(error)
    if refusal is None:
        return None
    headers = {}
    if challenge := getattr(error, "auth_header", None):
        headers["WWW-Authenticate"] = challenge
    if wait := getattr(error, "wait", None):
        headers["Retry-After"] = str(int(wait))
    return Response(error_body(refusal), status=refusal.status, headers=headers)
