from typing import Any, ClassVar

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from apps.core import clock
from apps.core.words import search_words

# A record's kind -> the path of its pages; filled as resources are registered.
PAGE_PATHS: dict[str, str] = {}


def follow(start: object, dotted: str) -> Any:
    """The value at the end of a dotted path, or None where the path breaks off at an empty relation."""
    value: Any = start
    for name in dotted.split("."):
        if value is None:
            return None
        value = value[name] if isinstance(value, dict) else getattr(value, name)
    return value


class SearchTerm(models.Model):
    key = models.CharField(max_length=120, db_index=True)
    record_id = models.BigIntegerField()

    def __str__(self) -> str:
        return self.key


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

    class Meta:
        abstract = True

    def save(self, **options: Any) -> None:
        known = set() if self._state.adding else set(self.search_terms())
        self.revision += 1
        self.updated_at = clock.now()
        self.refresh_search_text()
        if options.get("update_fields") is not None:
            options["update_fields"] = {*options["update_fields"], "revision", "updated_at", "search_text"}
        super().save(**options)
        # Outdated terms stay: they only nominate a record, and `search_text` decides.
        SearchTerm.objects.bulk_create(
            SearchTerm(key=key, record_id=self.pk) for key in self.search_terms() if key not in known
        )

    def get_absolute_url(self) -> str:
        path = PAGE_PATHS.get(self.kind())
        return reverse(f"{path}:detail", args=[self.pk]) if path else ""

    @classmethod
    def kind(cls) -> str:
        return cls._meta.label_lower

    @classmethod
    def indexes_word(cls, word: str) -> bool:
        return True

    @property
    def reference(self) -> str | int:
        """How the API names it."""
        return getattr(self, self.lookup) if self.lookup else self.pk

    def refresh_search_text(self) -> None:
        text = " ".join(str(follow(self, name) or "") for name in self.searched)
        self.search_text = "".join(f" {word}" for word in search_words(text))

    def search_terms(self) -> list[str]:
        return [f"{self.kind()} {word}" for word in self.search_text.split() if self.indexes_word(word)]
