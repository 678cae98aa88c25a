"""The buttons that a person sees on a list or a record."""

from dataclasses import dataclass

from django.urls import reverse

from apps.core.refusals import Refusal
from apps.core.web.declarations import Action, Query
from apps.core.web.fields import Input
from apps.core.web.perform import Target


@dataclass(frozen=True)
class Button:
    name: str
    label: str
    url: str
    tone: str
    posts: bool
    """It needs no form, so pressing it does it."""
    refusal: Refusal | None


def route_name(route: Action | Query) -> str:
    return route.name or "list"


def buttons_for(target: Target) -> list[Button]:
    section, record = target.section, target.record
    routes: list[Action | Query] = [*section.actions, *section.queries]
    return [
        _button(target, route)
        for route in routes
        if route.name
        and route.needs_record == (record is not None)
        and target.actor.has_any_role(route.roles or section.readers)
        and (record is None or route.applies is None or route.applies(record))
    ]


def refusal_of(target: Target, route: Action | Query) -> Refusal | None:
    try:
        if isinstance(route, Action) and route.guard:
            route.guard(**target.arguments())
    except Refusal as refusal:
        return refusal
    return None


def _button(target: Target, route: Action | Query) -> Button:
    url = reverse(f"{target.section.path}:{route.name}", args=[target.record.pk] if target.record else [])
    posts = isinstance(route, Action) and route.input is Input and not route.signs and route.tone != "danger"
    tone = route.tone or ("primary" if route.name == "create" else "")
    return Button(route.name, str(route.label), url, tone, posts, refusal_of(target, route))
