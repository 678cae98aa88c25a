"""One search over every kind of record that a person may see."""

from dataclasses import dataclass
from typing import Any
from urllib.parse import urlencode

from django.urls import reverse

from apps.core.models import Record
from apps.core.roles import Actor
from apps.core.search import search
from apps.core.web.declarations import Resource
from apps.core.web.registry import resources
from apps.core.words import storable

SHOWN = 5
_FIRST = ("samples", "runs", "certificates", "standards")
# These only repeat the names of other records.
_LEFT_OUT = (
    *("audit-events", "jobs", "tokens", "uploads", "results", "emails", "webhook-deliveries"),
    *("standard-versions", "weighings", "pressure-readings", "vessel-checks"),
)
# "H2S" or "analyst" is a word to look for, not something on a label.
_NEVER_OPENED = ("compounds", "users")
_COLUMNS_SHOWN = 6


@dataclass(frozen=True)
class Group:
    """The newest matches of one kind."""

    resource: Resource
    records: list[Record]
    has_more: bool
    url: str

    @property
    def table(self) -> dict[str, Any]:
        """The first columns of the kind's own list, and its status."""
        model = self.resource.model
        columns = [column for column in self.resource.columns if not column.export_only][:_COLUMNS_SHOWN]
        if self.resource.status and self.resource.status.name not in (column.name for column in columns):
            columns.append(self.resource.status)
        return {
            "headings": [(column.heading(model), column.is_numeric(model)) for column in columns],
            "rows": [(one, [(c.cell(one), c.is_numeric(model)) for c in columns]) for one in self.records],
        }


@dataclass(frozen=True)
class Found:
    q: str
    exact: Record | None
    groups: list[Group]


def find_everything(*, actor: Actor, q: str = "") -> Found:
    """A number or code that names one record gives only that record, as `exact`."""
    text = storable(q).strip()
    searched = _searched_by(actor) if text else []
    named = [record for resource in searched for record in _named(resource, actor, text)]
    if len(named) == 1:
        return Found(text, named[0], [])
    groups = [group for resource in searched if (group := _matches(resource, actor, text)).records]
    # A code in mixed case, typed in another.
    named = [r for group in groups for r in group.records if _opens(group.resource) and _is_called(r, text)]
    return Found(text, named[0], []) if len(named) == 1 else Found(text, None, groups)


def _searched_by(actor: Actor) -> list[Resource]:
    readable = [
        r for r in resources() if actor.has_any_role(r.readers) and r.model.searched and r.path not in _LEFT_OUT
    ]
    return sorted(readable, key=lambda r: (_FIRST.index(r.path) if r.path in _FIRST else len(_FIRST), r.menu is None))


def _opens(resource: Resource) -> bool:
    return bool(resource.model.lookup) and resource.path not in _NEVER_OPENED


def _is_called(record: Record, text: str) -> bool:
    return str(record.reference).casefold() == text.casefold()


def _named(resource: Resource, actor: Actor, text: str) -> list[Record]:
    if not _opens(resource):
        return []
    # Spellings are listed because a match that ignores case would use no index.
    spelled = {f"{resource.model.lookup}__in": {text, text.upper(), text.lower()}}
    return list(resource.visible_to(actor, resource.model._default_manager.filter(**spelled)))


def _matches(resource: Resource, actor: Actor, text: str) -> Group:
    visible = resource.visible_to(actor, resource.model._default_manager.all())
    # Most kinds have no match, and a query for ids alone is much quicker to make than the list's own.
    ids = list(search(visible, text).order_by("-pk").values_list("pk", flat=True)[: SHOWN + 1])
    newest = list(resource.visible_to(actor).filter(pk__in=ids[:SHOWN]).order_by("-pk")) if ids else []
    url = f"{reverse(f'{resource.path}:list')}?{urlencode({'search': text})}"
    return Group(resource, newest, len(ids) > SHOWN, url)
