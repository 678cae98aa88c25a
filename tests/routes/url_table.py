"""Every address in Django's URL table, however it came to be there."""

from dataclasses import dataclass
from functools import cache
from typing import Any

from django.urls import URLResolver, get_resolver, reverse

from apps.core.web.declarations import Action, Resource
from apps.core.web.registry import sections
from apps.core.web.urls import routes_of

METHODS = ("GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS")
_REST_NAMES = {("list", "POST"): "create", ("detail", "PATCH"): "edit"}


@dataclass(frozen=True, repr=False)
class Route:
    """One method of one address. `name` is the same on the pages and in the API, as in `samples:receive`."""

    view_name: str
    method: str
    parameters: tuple[str, ...]
    name: str
    is_served: bool
    section: Any = None
    declared: Any = None

    def __repr__(self):
        return f"{self.method} {self.view_name}"

    @property
    def is_api(self):
        return self.view_name.startswith("api:")

    @property
    def needs_record(self):
        return isinstance(self.section, Resource) and bool(self.parameters)

    def url(self, record=None):
        return reverse(self.view_name, args=[getattr(record, "pk", record) or "0" for _ in self.parameters])


@cache
def routes():
    return [
        _route(view_name, method, pattern)
        for view_name, pattern in _addresses(get_resolver().url_patterns)
        for method in METHODS
    ]


def served(*methods):
    return [route for route in routes() if route.is_served and route.method in methods]


def _addresses(patterns, prefix=""):
    for pattern in patterns:
        if isinstance(pattern, URLResolver):
            yield from _addresses(pattern.url_patterns, prefix + (f"{pattern.namespace}:" if pattern.namespace else ""))
        else:
            assert pattern.name, f"Give the address {pattern.pattern} a name"
            yield prefix + pattern.name, pattern


def _route(view_name, method, pattern):
    parameters = tuple(pattern.pattern.regex.groupindex)
    path, _colon, name = view_name.removeprefix("api:").rpartition(":")
    section = next((section for section in sections() if section.path == path), None)
    if section is None:
        return Route(view_name, method, parameters, view_name, method in ("GET", "HEAD", "POST"))
    is_api = view_name.startswith("api:")
    # REST framework gives every view an OPTIONS handler, which here only refuses.
    handler = {"HEAD": "get", "OPTIONS": ""}.get(method, method.lower())
    is_served = is_api and hasattr(pattern.callback.cls, handler)
    name = _REST_NAMES.get((name, method), name) if is_served else name
    declared = next((each for each in routes_of(section) if (each.name or "list") == name), None)
    if not is_api:
        is_served = method in ("GET", "HEAD") or (method == "POST" and isinstance(declared, Action))
    return Route(view_name, method, parameters, f"{path}:{name}", is_served, section, declared)
