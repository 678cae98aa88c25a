"""The menu: the day's work always in view, and the other groups open for those who use them daily."""

from typing import Any, NamedTuple

from django.urls import reverse

from apps.core.roles import ADMINISTRATORS, BENCH, SUPERVISORS
from apps.core.web.declarations import Menu
from apps.core.web.registry import sections

_OPEN_FOR = {Menu.STORE: BENCH, Menu.QUALITY: SUPERVISORS, Menu.SETUP: ADMINISTRATORS}


class Link(NamedTuple):
    title: str
    url: str
    is_current: bool


class Group(NamedTuple):
    heading: str
    links: list[Link]
    is_open: bool


def menu_for(actor: Any, path: str) -> list[Group]:
    links: dict[Menu, list[Link]] = {menu: [] for menu in Menu}
    for section in sorted(sections(), key=lambda section: section.menu_order):
        if section.menu and actor.has_any_role(section.menu_roles or section.readers):
            url = reverse(f"{section.path}:list")
            links[section.menu].append(Link(str(section.title), url, path.startswith(url)))
    return [
        Group(
            str(menu.value) if menu in _OPEN_FOR else "",
            listed,
            actor.has_any_role(_OPEN_FOR.get(menu, ())) or any(link.is_current for link in listed),
        )
        for menu, listed in links.items()
        if listed
    ]
