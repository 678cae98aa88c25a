from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import date, datetime
from typing import Any
from urllib.parse import urlencode

from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from django_stubs_ext import StrOrPromise

from apps.accounts.models import User
from apps.core import clock
from apps.core.models import Record
from apps.core.roles import Roles

SHOWN = 6


@dataclass(frozen=True)
class Item:
    record: Record
    detail: str
    state: str
    tone: str
    label: str = ""
    url: str = ""

    @property
    def name(self) -> str:
        return self.label or str(self.record)

    @property
    def address(self) -> str:
        return self.url or self.record.get_absolute_url()


@dataclass(frozen=True)
class Card:
    key: str
    title: str
    url: str
    items: list[Item]
    has_more: bool


@dataclass(frozen=True)
class Topic:
    """Something that the home page watches. It reads one more record than it shows, and never counts."""

    key: str
    title: StrOrPromise
    roles: Roles
    records: Callable[[User], Any]
    """The most pressing first: a query set or a list."""
    item: Callable[[Any], Item]
    listed_at: str
    """The path of the list that holds them all."""
    filters: Iterable[tuple[str, str]] = ()

    def card(self, actor: User) -> Card:
        first = list(self.records(actor)[: SHOWN + 1])
        url = reverse(f"{self.listed_at}:list") + (f"?{urlencode(list(self.filters))}" if self.filters else "")
        return Card(self.key, str(self.title), url, [self.item(one) for one in first[:SHOWN]], len(first) > SHOWN)


def joined(*parts: object) -> str:
    return " · ".join(str(part) for part in parts if part)


def due(when: date) -> tuple[str, str]:
    """How far off a day is, and the tone of that."""
    days = ((timezone.localdate(when) if isinstance(when, datetime) else when) - clock.today()).days
    if days < 0:
        return ngettext("%d day overdue", "%d days overdue", -days) % -days, "bad"
    return (ngettext("In %d day", "In %d days", days) % days if days else _("Today")), "warn"
