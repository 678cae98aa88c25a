"""Consecutive numbers from a pattern such as `S{yy}-{n:5}`. A transaction that fails uses none up."""

import re

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from apps.core import clock
from apps.core.models import Counter, Record
from apps.core.transactions import exclusive

_COUNT = re.compile(r"\{n(?::0?([1-9]))?\}")
_DATE_PARTS = {"{year}": "%Y", "{yy}": "%y", "{month}": "%m", "{day}": "%d"}


def validate_pattern(pattern: str) -> None:
    if len(_COUNT.findall(pattern)) != 1:
        raise ValidationError(_("Put the count in exactly once, as {n} or, for five digits, {n:5}."))
    if not re.fullmatch(r"[A-Za-z][A-Za-z0-9._-]*", _COUNT.sub("1", _dated(pattern))):
        raise ValidationError(
            _("Begin with a letter. Then use letters, digits, . _ - and {year}, {yy}, {month}, {day} or {n:5}.")
        )


def next_number(model: type[Record], pattern: str) -> str:
    return next_numbers(model, pattern, 1)[0]


def next_numbers(model: type[Record], pattern: str, wanted: int) -> list[str]:
    """The count starts again only when the rest of the number changes, so no number can return."""
    dated = _dated(pattern)
    numbers: list[str] = []
    with exclusive():
        counter, _created = Counter.objects.get_or_create(series=f"{model.record_kind()} {_COUNT.sub('{n}', dated)}")
        while missing := wanted - len(numbers):
            tried = [_spelt(dated, counter.last + step) for step in range(1, missing + 1)]
            counter.last += missing
            alike = model._default_manager.filter(**{f"{model.lookup}__in": tried})
            taken = set(alike.values_list(model.lookup, flat=True))
            numbers += [number for number in tried if number not in taken]
        counter.save()
    return numbers


def first_number(pattern: str) -> str:
    """What the pattern's numbers look like today. None is used up."""
    return _spelt(_dated(pattern), 1)


def _spelt(dated: str, count: int) -> str:
    return _COUNT.sub(lambda place: str(count).zfill(int(place[1] or 1)), dated)


def _dated(pattern: str) -> str:
    today = clock.today()
    for name, code in _DATE_PARTS.items():
        pattern = pattern.replace(name, today.strftime(code))
    return pattern
