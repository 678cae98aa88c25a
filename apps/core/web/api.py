"""The REST side of every section."""

from typing import Any

from django.http.response import HttpResponseBase
from django.utils.translation import gettext as _
from rest_framework.negotiation import DefaultContentNegotiation
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.utils.urls import replace_query_param
from rest_framework.views import APIView

from apps.core import audit
from apps.core.models import Origin
from apps.core.refusals import Refusal
from apps.core.web import listing, paging
from apps.core.web.declarations import Action, Query, Resource, Section
from apps.core.web.perform import Target, perform


class AlwaysJson(DefaultContentNegotiation):
    """A download's route gives its file whatever `Accept` says, and every error is JSON."""

    def select_renderer(self, request: Request, renderers: Any, format_suffix: str | None = None) -> Any:
        return renderers[0], renderers[0].media_type


class ApiView(APIView):
    content_negotiation_class = AlwaysJson


def list_records(resource: Resource, request: Request) -> Response:
    target = _target(resource, None, request, None)
    parameters = request.query_params.dict()
    cursor = parameters.pop("cursor", None)
    wanted = listing.list_input(resource)(data=parameters, context=target.context())
    wanted.is_valid(raise_exception=True)
    values = wanted.validated_data
    records = listing.select(resource, target.actor, values)
    size = values.get("page_size", listing.PAGE_SIZE)
    page = paging.page_of(records, *listing.sort_order(resource, values), cursor, size)
    address = request.build_absolute_uri()
    return Response(
        {
            "next": page.next_cursor and replace_query_param(address, "cursor", page.next_cursor),
            "previous": page.previous_cursor and replace_query_param(address, "cursor", page.previous_cursor),
            "results": (resource.list_output or resource.output)(
                page.records, many=True, context=target.context()
            ).data,
        }
    )


def show_record(resource: Resource, request: Request, reference: str) -> Response:
    target = _target(resource, None, request, reference)
    return _tagged(Response(resource.output(target.record, context=target.context()).data))


def do_action(section: Section, action: Action, request: Request, reference: str | None = None) -> Response:
    target = _target(section, action, request, reference)
    expected = request.headers.get("If-Match", "*").strip()
    with audit.coming_from(Origin.API if request.auth else Origin.PAGE):
        body = perform(
            target,
            action,
            request.data,
            answer=lambda result: _answer(target, action, result),
            revision=None if expected == "*" else expected.removeprefix("W/").strip('"'),
            key=request.headers.get("Idempotency-Key"),
        )
    return _tagged(Response(body, status=action.status))


def do_query(section: Section, query: Query, request: Request, reference: str | None = None) -> HttpResponseBase:
    target = _target(section, query, request, reference)
    result = query.handler(**target.read_input(query, request.query_params), **target.arguments())
    if isinstance(result, HttpResponseBase):
        return result
    return Response(query.output(result, context=target.context()).data if query.output else result)


def _target(section: Section, route: Action | Query | None, request: Request, reference: str | None) -> Target:
    scope = route.needed_scope if isinstance(route, Action) else "read"
    token: Any = request.auth
    if token is not None and not token.allows(scope):
        remedy = _("Use a token with the scope “%s”.") % scope
        raise Refusal("scope", _("This token does not allow that."), remedy, status=403)
    return Target.locate(section, route, request.user, reference)


def _answer(target: Target, action: Action, result: Any) -> Any:
    if action.output:
        return action.output(result, context=target.context()).data
    resource = target.section
    if not isinstance(resource, Resource):
        return {}
    record = result if isinstance(result, resource.model) else target.record
    # Read again, so that nothing prefetched before the change is passed off as current.
    fresh = (resource.queryset() if resource.queryset else resource.model._default_manager).get(pk=record.pk)
    return resource.output(fresh, context=target.context()).data


def _tagged(response: Response) -> Response:
    if isinstance(response.data, dict) and "revision" in response.data:
        response["ETag"] = f'"{response.data["revision"]}"'
    return response
