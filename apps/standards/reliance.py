"""What rested on a standard. Higher apps say where their records did, with `register` in their `listeners.py`."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from apps.standards.models import Standard
from apps.standards.queries import descendants

Finder = Callable[[Sequence[Standard]], QuerySet[Any]]
Describer = Callable[[Any], object]


@dataclass(frozen=True)
class Reliant:
    """The records of one kind that rested on a standard, the newest first."""

    key: str
    title: StrOrPromise
    records: QuerySet[Any]
    describe: Describer


_kinds: dict[str, tuple[StrOrPromise, Finder, Describer]] = {}


def register(key: str, title: StrOrPromise, find: Finder, describe: Describer) -> None:
    """`find(standards)` gives the records that rested on any of them, and `describe(record)` a line about one."""
    _kinds[key] = title, find, describe


def resting_on(standard: Standard) -> list[Reliant]:
    """Through its blends, and the cylinders certified against it, too."""
    derived = descendants(standard)
    own = Standard.objects.filter(pk__in=[one.pk for one in derived]).order_by("-pk")
    return [
        Reliant("standards", _("Blends and certified cylinders"), own, Standard.get_status_display),
        *(
            Reliant(key, title, find([standard, *derived]).distinct().order_by("-pk"), describe)
            for key, (title, find, describe) in _kinds.items()
        ),
    ]
