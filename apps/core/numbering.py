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
    """The count starts again only when the rest of the number changes, so no number can return."""
    dated = _dated(pattern)
    with exclusive():
        counter, _created = Counter.objects.get_or_create(series=f"{model.kind()} {_COUNT.sub('{n}', dated)}")
        while True:
            counter.last += 1
            number = _COUNT.sub(lambda count: str(counter.last).zfill(int(count[1] or 1)), dated)
            if not model._default_manager.filter(**{model.lookup: number}).exists():
                counter.save()
                return number


def _dated(pattern: str) -> str:
    today = clock.today()
    for name, code in _DATE_PARTS.items():
        pattern = pattern.replace(name, today.strftime(code))
    return pattern
