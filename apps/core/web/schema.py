"""The OpenAPI description of each route, taken from its declaration."""

from collections.abc import Callable
from functools import cache
from typing import Any

from drf_spectacular.extensions import OpenApiSerializerFieldExtension
from drf_spectacular.openapi import AutoSchema
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiExample, OpenApiParameter, OpenApiResponse, extend_schema
from rest_framework import serializers

from apps.core.models.record import PAGE_PATHS
from apps.core.roles import Roles
from apps.core.web import listing
from apps.core.web.declarations import Action, Query, Resource, Section
from apps.core.web.errors import Error
from apps.core.web.fields import Input, Number
from apps.core.web.forms import widget_of
from apps.core.web.perform import MAX_KEY_LENGTH, input_class
from apps.core.web.registry import resources

Decorator = Callable[[Any], Any]

_READ_ERRORS = (400, 401, 403, 404, 409, 429)
_WRITE_ERRORS = (*_READ_ERRORS, 413, 415)
_RECORD = OpenApiParameter("id", str, "path", description="The record's id, or its number or code.")
_CURSOR = OpenApiParameter("cursor", str, description="Follow `next` and `previous`, which carry it.")
_IF_MATCH = OpenApiParameter(
    "If-Match", str, "header", description="The record's `ETag` as last read. If it has changed since, 409 `stale`."
)
_KEY = OpenApiParameter(
    "Idempotency-Key",
    {"type": "string", "maxLength": MAX_KEY_LENGTH},
    "header",
    description="Any text that is new for each change. A retry with the same key gets the first answer.",
)


class Schema(AutoSchema):
    def get_serializer_name(self, serializer: Any, direction: Any) -> str:
        name = type(serializer).__name__
        return name.removesuffix("Output").removesuffix("Input") or name

    def map_parsers(self) -> list[str]:
        request = self.get_request_serializer()
        fields = request().fields.values() if isinstance(request, type) else ()
        files = [field for field in fields if widget_of(field) in ("file", "files")]
        if any(field.required for field in files):
            return ["multipart/form-data"]
        return ["application/json", "multipart/form-data"] if files else ["application/json"]

    def _map_basic_serializer(self, serializer: Any, direction: Any) -> dict[str, Any]:
        mapped = super()._map_basic_serializer(serializer, direction)
        if direction == "request":
            return {**mapped, "additionalProperties": False} if isinstance(serializer, Input) else mapped
        for resource in resources():
            if resource.example and type(serializer) in (resource.output, resource.list_output):
                for name in resource.example.keys() & mapped["properties"].keys():
                    mapped["properties"][name]["example"] = resource.example[name]
        return mapped

    def _map_serializer_field(self, field: Any, direction: Any, bypass_extensions: bool = False) -> Any:
        mapped = super()._map_serializer_field(field, direction, bypass_extensions)
        if mapped and isinstance(field, Number) and field.positive and direction == "request":
            mapped |= {"minimum": 0, "exclusiveMinimum": True}
        if mapped and getattr(field, "allow_blank", False) and "format" in mapped:
            mapped["anyOf"] = [{"format": mapped.pop("format")}, {"maxLength": 0}]
        return mapped

    def _is_list_view(self, serializer: Any = None) -> bool:
        return False

    def _get_serializer(self) -> None:
        return None


class RefSchema(OpenApiSerializerFieldExtension):
    target_class = "apps.core.web.fields.Ref"
    match_subclasses = True

    def map_serializer_field(self, auto_schema: Any, direction: Any) -> dict[str, Any]:
        model = self.target.model
        path = PAGE_PATHS.get(model.record_kind())
        where = {"x-record": path} if path else {}
        among = f"one of `{path}/`" if path else f"a {model._meta.verbose_name}"
        if direction == "response":
            kind = "string" if model.lookup else "integer"
            return {"type": kind, "description": f"The `{model.lookup or 'id'}` of {among}.", **where}
        names = f"`{model.lookup}` (as text) or `id` (as a number)" if model.lookup else "`id`"
        return {"anyOf": [{"type": "string"}, {"type": "integer"}], "description": f"The {names} of {among}.", **where}


def for_list(resource: Resource) -> Decorator:
    answer = OpenApiResponse(_page(resource), "One page of the list.")
    parameters = [listing.list_input(resource), _CURSOR]
    return _route(resource, "list", resource.title, resource.readers, parameters, {200: answer})


def for_record(resource: Resource) -> Decorator:
    summary = f"One {resource.model._meta.verbose_name}"
    answer = OpenApiResponse(resource.output, "The record.")
    return _route(
        resource, "retrieve", summary, resource.readers, [_RECORD, *_etag(resource.output, 200)], {200: answer}
    )


def for_action(section: Section, action: Action) -> Decorator:
    output = action.output or (section.output if isinstance(section, Resource) else None)
    answer = OpenApiResponse(output or OpenApiTypes.OBJECT, "Created." if action.status == 201 else "Done.")
    parameters = [_RECORD, _IF_MATCH, _KEY] if action.needs_record else [_KEY]
    examples = [OpenApiExample("Typical", dict(action.example), request_only=True)] if action.example else []
    return _route(
        section,
        action.name if action.needs_record or action.name == "create" else f"{action.name}_many",
        action.label,
        action.roles,
        [*parameters, *_etag(output, action.status)],
        {action.status: answer},
        about=action.help,
        scope=action.needed_scope,
        request=input_class(action) if _fields(input_class(action)) else None,
        examples=examples,
    )


def for_query(section: Section, query: Query) -> Decorator:
    parameters: list[Any] = [query.input] if _fields(query.input) else []
    parameters += [_RECORD] if query.needs_record else []
    if query.media_type == "application/json":
        answer = OpenApiResponse(query.output or OpenApiTypes.OBJECT, "The answer.")
    else:
        answer = OpenApiResponse(OpenApiTypes.BINARY, "The file.")
    name = f"get_{query.name}" if query.needs_record else f"list_{query.name}".rstrip("_")
    roles = query.roles or section.readers
    return _route(section, name, query.label, roles, parameters, {(200, query.media_type): answer})


def _fields(serializer: Any) -> list[str]:
    return list(getattr(serializer(context={"actor": None, "record": None}), "fields", ()))


def _etag(output: Any, status: int) -> list[OpenApiParameter]:
    if output is None or "revision" not in _fields(output):
        return []
    about = "The record's `revision`, in quotes. Send it back as `If-Match`."
    return [OpenApiParameter("ETag", str, "header", required=True, description=about, response=[status])]


def _route(
    section: Section,
    name: str,
    summary: object,
    roles: Roles,
    parameters: list[Any],
    responses: dict[Any, Any],
    *,
    about: object = "",
    scope: str = "read",
    request: Any = None,
    examples: list[OpenApiExample] | None = None,
) -> Decorator:
    errors = {(status, "application/json"): Error for status in (_READ_ERRORS if scope == "read" else _WRITE_ERRORS)}
    role_names = sorted(map(str, roles))
    return extend_schema(
        operation_id=f"{section.path}_{name}".replace("-", "_").replace("/", "_"),
        summary=str(summary),
        description=f"{about}\n\nRoles: {', '.join(role_names)}. Scope: {scope}.".strip(),
        tags=[section.path],
        parameters=parameters,
        request=request,
        responses={**responses, **errors},
        examples=examples,
        extensions={"x-roles": role_names, "x-scope": scope},
    )


@cache
def _page(resource: Resource) -> type[serializers.Serializer]:
    fields = {
        "next": serializers.URLField(allow_null=True),
        "previous": serializers.URLField(allow_null=True),
        "results": (resource.list_output or resource.output)(many=True),
    }
    return type(f"{resource.model.__name__}Page", (serializers.Serializer,), fields)
