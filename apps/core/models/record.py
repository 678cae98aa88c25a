from collections.abc import Iterable, Sequence
from functools import cache
from typing import Any, ClassVar

from django.db import connection, models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from apps.core import clock
from apps.core.words import search_words

# A record's kind -> the path of its pages; filled as resources are registered.
PAGE_PATHS: dict[str, str] = {}
_KEYS_AT_ONCE = 400


def address_of(route: str, pk: int) -> str:
    """As `reverse`, for a route that takes one id. A page has hundreds of links, and this is many times faster."""
    before, after = _around_the_id(route)
    return f"{before}{pk}{after}"


@cache
def _around_the_id(route: str) -> tuple[str, str]:
    before, _id, after = reverse(route, args=[0]).partition("/0/")
    return f"{before}/", f"/{after}"


def follow(start: object, dotted: str) -> Any:
    """The value at the end of a dotted path, or None where the path breaks off at an empty relation."""
    value: Any = start
    for name in dotted.split("."):
        if value is None:
            return None
        value = value[name] if isinstance(value, dict) else getattr(value, name)
    return value


def insert_rows(model: type[models.Model], columns: Sequence[str], rows: Sequence[Sequence[str | int]]) -> None:
    """For the few index rows that go with every change, where `bulk_create` costs several times the insert itself."""
    if rows:
        table, *names = map(connection.ops.quote_name, (model._meta.db_table, *columns))
        with connection.cursor() as cursor:
            cursor.executemany(
                f"INSERT INTO {table} ({', '.join(names)}) VALUES ({', '.join(['%s'] * len(names))})", rows
            )


class SearchTerm(models.Model):
    """A word that finds a record. Once a word is known to be common, its further records are not listed."""

    RARE = 400

    key = models.CharField(max_length=120, db_index=True)
    record_id = models.BigIntegerField()

    def __str__(self) -> str:
        return self.key

    @classmethod
    def add(cls, record_id: int, keys: Sequence[str]) -> None:
        table = connection.ops.quote_name(cls._meta.db_table)
        for start in range(0, len(keys), _KEYS_AT_ONCE):
            some = keys[start : start + _KEYS_AT_ONCE]
            with connection.cursor() as cursor:
                cursor.execute(
                    f'INSERT INTO {table} ("key", record_id) SELECT column1, %s'
                    f" FROM (VALUES {', '.join(['(%s)'] * len(some))}) AS wanted WHERE NOT EXISTS"
                    f' (SELECT 1 FROM {table} WHERE "key" = column1 LIMIT 1 OFFSET {cls.RARE:d})',
                    [record_id, *some],
                )


class Record(models.Model):
    """Anything the laboratory keeps. The database itself refuses to delete one."""

    revision = models.PositiveIntegerField(default=0, editable=False)
    created_at = models.DateTimeField(_("entered"), default=clock.now, editable=False)
    updated_at = models.DateTimeField(_("changed"), default=clock.now, editable=False, db_index=True)
    search_text = models.TextField(default="", editable=False)

    lookup: ClassVar[str] = ""
    """The unique, unchanging field by which people and other systems name it."""
    searched: ClassVar[tuple[str, ...]] = ()
    """Dotted attributes whose words find it."""
    append_only: ClassVar[bool] = False
    """The database refuses any change."""
    frozen_fields: ClassVar[tuple[str, ...]] = ()
    """The database refuses a change to these."""
    worded_by_gcsulfur: ClassVar[tuple[str, ...]] = ()
    """Fields that keep its English. The audit trail has them in the laboratory's language."""
    are_few: ClassVar[bool] = False
    """A lab has only a handful, so naming one hardly narrows a search."""

    class Meta:
        abstract = True

    def save(self, **options: Any) -> None:
        self.revision += 1
        self.updated_at = clock.now()
        changed = options.get("update_fields")
        if changed and not self._is_searched_by(changed):
            super().save(**{**options, "update_fields": {*changed, "revision", "updated_at"}})
            return
        known = set() if self._state.adding else set(self.search_terms())
        self.refresh_search_text()
        if changed is not None:
            options["update_fields"] = {*changed, "revision", "updated_at", "search_text"}
        super().save(**options)
        # Outdated terms stay: they only nominate a record, and `search_text` decides.
        SearchTerm.add(self.pk, [key for key in self.search_terms() if key not in known])

    def get_absolute_url(self) -> str:
        path = PAGE_PATHS.get(self.record_kind())
        return address_of(f"{path}:detail", self.pk) if path else ""

    @classmethod
    def record_kind(cls) -> str:
        """Stored in audit events, signatures and jobs, so a released model keeps its name and its app."""
        return cls._meta.label_lower

    @property
    def reference(self) -> str | int:
        """How the API names it."""
        return getattr(self, self.lookup) if self.lookup else self.pk

    def refresh_search_text(self) -> None:
        text = " ".join(str(follow(self, name) or "") for name in self.searched)
        self.search_text = "".join(f" {word}" for word in search_words(text))

    def search_terms(self) -> list[str]:
        return [f"{self.record_kind()} {word}" for word in self.search_text.split()]

    @classmethod
    def _is_searched_by(cls, changed: Iterable[str]) -> bool:
        """Whether a change to these fields could alter the search text. A property could rest on any of them."""
        starts = {name.partition(".")[0] for name in cls.searched}
        fields = {field.name for field in cls._meta.concrete_fields}
        return not starts <= fields or any(name.removesuffix("_id") in starts or name in starts for name in changed)
