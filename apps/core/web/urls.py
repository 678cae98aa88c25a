"""Addresses for everything registered: `samples:receive` on the pages, and `api:samples:receive` in the API."""

from collections.abc import Callable
from functools import partial
from typing import Any

from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.urls import URLPattern, URLResolver, include, path
from django.views.decorators.cache import cache_control
from django.views.decorators.http import require_http_methods

from apps.core.web import api, pages, schema
from apps.core.web.action_page import action_page
from apps.core.web.buttons import route_name
from apps.core.web.declarations import Action, Query, Resource, Section
from apps.core.web.error_pages import refusal_page
from apps.core.web.errors import REFUSABLE, as_refusal
from apps.core.web.exports import export_query
from apps.core.web.registry import sections

_RECORD = "<str:id>/"


def page_patterns() -> list[URLResolver]:
    return [path(f"{section.path}/", include((_pages(section), section.path))) for section in sections()]


def api_patterns() -> list[URLResolver]:
    return [path(f"{section.path}/", include((_api(section), section.path))) for section in sections()]


def front_page(section_path: str) -> URLPattern:
    """The site's root, showing that section's own page."""
    section = next(section for section in sections() if section.path == section_path)
    return path("", next(page.callback for page in _pages(section) if page.name == "list"), name="home")


def routes_of(section: Section) -> list[Action | Query]:
    """Those of the list come first, so that no record's code can shadow one."""
    exports = [export_query(section)] if isinstance(section, Resource) else []
    routes: list[Action | Query] = [*section.actions, *section.queries, *exports]
    return sorted(routes, key=lambda route: route.needs_record)


def _address(route: Action | Query) -> str:
    return (_RECORD if route.needs_record else "") + (f"{route.name}/" if route.name else "")


def _pages(section: Section) -> list[URLPattern]:
    patterns = []
    for route in routes_of(section):
        if isinstance(route, Action):
            view = _page_view(partial(action_page, section, route), "POST")
        else:
            view = _page_view(partial(pages.query_page, section, route))
        patterns.append(path(_address(route), view, name=route_name(route)))
    if isinstance(section, Resource):
        patterns.append(path("", _page_view(partial(pages.list_page, section)), name="list"))
        patterns.append(path(_RECORD, _page_view(partial(pages.record_page, section)), name="detail"))
    return patterns


def _page_view(show: Callable[..., HttpResponseBase], *methods: str) -> Callable[..., HttpResponseBase]:
    @cache_control(private=True, no_cache=True)
    @require_http_methods(["GET", "HEAD", *methods])
    def view(request: HttpRequest, **address: str) -> Any:
        try:
            return show(request, *address.values())
        except REFUSABLE as error:
            return refusal_page(request, as_refusal(error))

    return view


def _api(section: Section) -> list[URLPattern]:
    views: dict[tuple[str, str], dict[str, Any]] = {}
    for route in routes_of(section):
        place = (_address(route), route_name(route))
        if isinstance(route, Action):
            place = {"create": ("", "list"), "edit": (_RECORD, "detail")}.get(route.name, place)
            handler = schema.for_action(section, route)(_method(partial(api.do_action, section, route)))
            views.setdefault(place, {})["patch" if route.name == "edit" else "post"] = handler
        elif route.api:
            handler = schema.for_query(section, route)(_method(partial(api.do_query, section, route)))
            views.setdefault(place, {})["get"] = handler
    if isinstance(section, Resource):
        listed = schema.for_list(section)(_method(partial(api.list_records, section)))
        shown = schema.for_record(section)(_method(partial(api.show_record, section)))
        views.setdefault(("", "list"), {})["get"] = listed
        views.setdefault((_RECORD, "detail"), {})["get"] = shown
    return [
        path(address, login_not_required(type("View", (api.ApiView,), methods).as_view()), name=name)  # type: ignore[attr-defined]
        for (address, name), methods in sorted(views.items(), key=lambda view: view[0][0].startswith(_RECORD))
    ]


def _method(handle: Callable[..., HttpResponseBase]) -> Callable[..., HttpResponseBase]:
    def method(self: api.ApiView, request: Any, **address: str) -> HttpResponseBase:
        return handle(request, *address.values())

    return method
