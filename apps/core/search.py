from typing import TypeVar

from django.db import connection
from django.db.models import Q, QuerySet

from apps.core.models import Record, SearchTerm
from apps.core.words import search_words

RecordT = TypeVar("RecordT", bound=Record)

_MAX_WORDS = 8


def search(records: QuerySet[RecordT], text: str) -> QuerySet[RecordT]:
    """Records in which every word of `text` begins a word.

    A rare word is found in the index. If all are common, reading the newest records first soon fills a page.
    """
    words = search_words(text)[:_MAX_WORDS]
    if not words:
        return records.none()
    matching = [Q(search_text__contains=f" {word}") for word in words]
    for word in sorted(words, key=lambda word: (word.isdigit(), len(word)))[::-1]:
        candidates = list(
            _terms(f"{records.model.record_kind()} {word}").values_list("record_id", flat=True)[: SearchTerm.RARE + 1]
        )
        if len(candidates) <= SearchTerm.RARE:
            return records.filter(*matching, pk__in=candidates) if candidates else records.none()
    return records.filter(*matching)


def _terms(prefix: str) -> QuerySet[SearchTerm]:
    # SQLite uses no index for LIKE, and PostgreSQL's ranges follow the collation.
    if connection.vendor == "sqlite":
        return SearchTerm.objects.filter(key__gte=prefix, key__lt=prefix + "\U0010ffff")
    return SearchTerm.objects.filter(key__startswith=prefix)
