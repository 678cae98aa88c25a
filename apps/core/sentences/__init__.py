"""gcsulfur's text in the installation's language. It is stored in English, and translated only to be shown."""

import re
from collections import Counter
from functools import lru_cache

from django.conf import settings
from django.utils.functional import lazy
from django.utils.translation import gettext

from apps.core.sentences._parsing import Part, parse
from apps.core.sentences._templates import FIELD
from gcsulfur.compounds import COMPOUNDS

_COMPOUND_NAMES = frozenset(compound.name for compound in COMPOUNDS)
_NUMBER = re.compile(r"\d+(?:[.,]\d+)*")


def translated(text: str) -> str:
    """What gcsulfur wrote, with its numbers and names as they were. What it did not write stays as it is."""
    return text if settings.LANGUAGE_CODE == "en" else _written(parse(text))


translated_lazy = lazy(translated, str)


def compound_name(name: str) -> str:
    """A compound that the laboratory added keeps the name that it was given."""
    return translated(name) if name in _COMPOUND_NAMES else name


def _written(parts: tuple[Part, ...]) -> str:
    return "".join(map(_part_written, parts))


def _part_written(part: Part) -> str:
    if isinstance(part, str):
        return part
    template, fields = gettext(part.template), dict(part.fields)
    if not _is_faithful(part.template, template):
        template = part.template
    text = FIELD.sub(lambda field: _written(fields[field["name"]]), template)
    if part.capitalised:
        return text[:1].upper() + text[1:]
    # A language may want its capital, as German does for a noun, so only English loses it.
    return text[:1].lower() + text[1:] if part.lowered and template == part.template else text


@lru_cache(maxsize=4096)
def _is_faithful(english: str, translation: str) -> bool:
    """A translation that loses a field or a number would change what a result says, so it is not used."""
    fields, numbers = [], []
    for template in (english, translation):
        fields.append({field["name"] for field in FIELD.finditer(template)})
        numbers.append(Counter(_NUMBER.findall(FIELD.sub(" ", template))))
    return fields[0] == fields[1] and numbers[0] <= numbers[1]
