"""The OpenAPI description of each route, taken from its declaration."""

from collections.abc import Callable
from functools import cache
from typing import Any

from drf_spectacular.extensions import OpenApiSerializerFieldExtension
from drf_spectacular.openapi import AutoSchema
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers

from apps.core.roles import Roles
from apps.core.web import listing
from apps.core.web.declarations import Action, Query, Resource, Section
from apps.core.web.errors import Error
from apps.core.web.forms import widget_of
from apps.core.web.perform import input_class

Decorator = Callable[[Any], Any]

_ERRORS = {(status, "application/json"): Error for status in (400, 401, 403, 404, 409, 413, 415, 429)}
_RECORD = OpenApiParameter("id", str, "path", description="The record's id, or its number or code.")
_IF_MATCH = OpenApiParameter("If-Match", str, "header", description="The ETag last read; if it is stale, 409.")
_KEY = OpenApiParameter(
    "Idempotency-Key", str, "header", description="A retry with the same key gets the first answer."
)


class Schema(AutoSchema):
    def get_serializer_name(self, serializer: Any, direction: Any) -> str:
        name = type(serializer).__name__
        return name.removesuffix("Output").removesuffix("Input") or name

    def map_parsers(self) -> list[str]:
        request = self.get_request_serializer()
        fields = request().fields.values() if isinstance(request, type) else ()
        has_files = any(widget_of(field) in ("file", "files") for field in fields)
        return ["multipart/form-data" if has_files else "application/json"]

    def _is_list_view(self, serializer: Any = None) -> bool:
        return False

    def _get_serializer(self) -> None:
        return None


class RefSchema(OpenApiSerializerFieldExtension):
    target_class = "apps.core.web.fields.Ref"
    match_subclasses = True

    def map_serializer_field(self, auto_schema: Any, direction: Any) -> dict[str, Any]:
        if direction == "response":
            return {"type": "string" if self.target.model.lookup else "integer"}
        return {"anyOf": [{"type": "string"}, {"type": "integer"}]}


def for_list(resource: Resource) -> Decorator:
    cursor = OpenApiParameter("cursor", str, description="Follow `next` and `previous`, which carry it.")
    parameters = [listing.list_input(resource), cursor]
    return _route(resource, "list", resource.title, resource.readers, parameters, {200: _page(resource)})


def for_record(resource: Resource) -> Decorator:
    summary = f"One {resource.model._meta.verbose_name}"
    return _route(resource, "retrieve", summary, resource.readers, [_RECORD], {200: resource.output})


def for_action(section: Section, action: Action) -> Decorator:
    parameters = [_RECORD, _IF_MATCH, _KEY] if action.needs_record else [_KEY]
    output = action.output or (section.output if isinstance(section, Resource) else OpenApiTypes.OBJECT)
    name = action.name if action.needs_record or action.name == "create" else f"{action.name}_many"
    body = input_class(action) if _has_fields(input_class(action)) else None
    return _route(section, name, action.label, action.roles, parameters, {action.status: output}, body, action.help)


def for_query(section: Section, query: Query) -> Decorator:
    parameters: list[Any] = [query.input] if _has_fields(query.input) else []
    parameters += [_RECORD] if query.needs_record else []
    output = query.output or (OpenApiTypes.OBJECT if query.media_type == "application/json" else OpenApiTypes.BINARY)
    name = f"get_{query.name}" if query.needs_record else f"list_{query.name}".rstrip("_")
    roles = query.roles or section.readers
    return _route(section, name, query.label, roles, parameters, {(200, query.media_type): output})


def _has_fields(serializer: type[serializers.Serializer]) -> bool:
    return bool(serializer(context={"actor": None, "record": None}).fields)


def _route(
    section: Section,
    name: str,
    summary: object,
    roles: Roles,
    parameters: list[Any],
    responses: dict[Any, Any],
    request: Any = None,
    about: object = "",
) -> Decorator:
    return extend_schema(
        operation_id=f"{section.path}_{name}".replace("-", "_").replace("/", "_"),
        summary=str(summary),
        description=f"{about}\n\nRoles: {', '.join(sorted(roles))}.".strip(),
        tags=[section.path],
        parameters=parameters,
        request=request,
        responses={**responses, **_ERRORS},
    )


@cache
def _page(resource: Resource) -> type[serializers.Serializer]:
    fields = {
        "next": serializers.URLField(allow_null=True),
        "previous": serializers.URLField(allow_null=True),
        "results": (resource.list_output or resource.output)(many=True),
    }
    return type(f"{resource.model.__name__}Page", (serializers.Serializer,), fields)
