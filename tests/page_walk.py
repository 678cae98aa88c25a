"""One address for every kind of page, found from the registry, so that a new page is walked without being listed."""

from typing import NamedTuple

from django.urls import reverse

from apps.core.web import Action, Resource
from apps.core.web.buttons import buttons_for
from apps.core.web.perform import Target
from apps.core.web.registry import sections

_RECORDS_TRIED = 40


class Stop(NamedTuple):
    kind: str
    user: object
    url: str


def every_kind_of_page(users):
    """Each list, form and query, and a record's page in each status, as the first of `users` who can open it."""
    stops = {}
    for user in users:
        for section in sections():
            if user.has_any_role(section.readers):
                for kind, url in _pages(section, user):
                    kind = f"{section.path}:{kind}{' (client)' if user.is_client else ''}"
                    stops.setdefault(kind, Stop(kind, user, url))
    return list(stops.values())


def _pages(section, user):
    is_resource = isinstance(section, Resource)
    if is_resource or any(not query.name and query.template for query in section.queries):
        yield "list", reverse(f"{section.path}:list")
    yield from _behind_buttons(Target(section, user))
    if is_resource:
        for record in section.visible_to(user).order_by("-pk")[:_RECORDS_TRIED]:
            status = section.status.value(record) if section.status else ""
            yield f"detail {status}".strip(), reverse(f"{section.path}:detail", args=[record.pk])
            yield from _behind_buttons(Target(section, user, record))


def _behind_buttons(target):
    routes = {route.name: route for route in [*target.section.actions, *target.section.queries]}
    for button in buttons_for(target):
        route = routes[button.name]
        if not (button.refusal or button.posts) and (isinstance(route, Action) or route.template):
            yield button.name, button.url
