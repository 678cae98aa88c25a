"""Every template that gcsulfur marks.

They are read from its source, since a catalogue lacks the untranslated ones, whose sentences would be taken for others.
"""

import ast
import re
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import NamedTuple

import gcsulfur

FIELD = re.compile(r"\{(?P<name>\w+)(?:![rs])?(?::(?P<format>[^{}]*))?\}")


class Field(NamedTuple):
    name: str
    is_number: bool
    followed_by: str


class Template(NamedTuple):
    text: str
    opening: str
    fields: tuple[Field, ...]
    ending: str
    size: int  # without its fields
    letters: int
    clue: str  # what a text must hold for this to be worth trying


@cache
def templates() -> tuple[Template, ...]:
    """Whole sentences come before phrases, and the wordier before the barer."""
    sources = Path(gcsulfur.__file__).parent.rglob("*.py")
    texts = {text for source in sources for text in marked_in(source.read_text(encoding="utf-8"))}
    return tuple(sorted(map(_template, texts), key=lambda one: (not one.text.endswith("."), -one.size, one.text)))


def marked_in(source: str) -> Iterator[str]:
    for node in ast.walk(ast.parse(source)):
        match node:
            case ast.Call(func=ast.Name(id="_"), args=[ast.Constant(value=str(text))]):
                yield text


def _template(text: str) -> Template:
    pieces = FIELD.split(text)
    names, formats, literals = pieces[1::3], pieces[2::3], pieces[::3]
    fields = tuple(map(Field, names, map(bool, formats), literals[1:]))
    own, caseless = "".join(literals), [literals[0][1:], *literals[1:]]
    letters = sum(map(str.isalpha, own))
    return Template(text, literals[0], fields, caseless[-1], len(own), letters, max(caseless, key=len))
