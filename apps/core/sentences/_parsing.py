"""Finding the templates from which an English text was made.

A text is a row of phrases and of other things, such as numbers and names, between marks of punctuation. Of the ways to
read it, the one that accounts for most of it is taken.
"""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from apps.core.sentences._templates import Field, Template, templates

_JOINT = re.compile(r"([:;,] |(?<=[\d.?)+×]) | (?=[(+×])|(?<= MiB) |[()\n]|\.(?= |$))")
_CLAUSE_END = re.compile(r"[.?:;] |\.$")
_WORD = re.compile(r"[a-z]{2}")
_NUMBER = re.compile(r"[-+]?(?:\d[\d,]*(?:\.\d+)?(?:e[-+]\d+)?|inf|nan)")
_PROSE = re.compile(r"\b[A-Za-z][a-z]+ [a-z]{2,}\b")
# A template as bare as "{code} in {name}" fits much that was not made from it.
_LETTERS_TO_BE_SURE = 8
# The work grows with the cube of the length, and names from a file can make a message of any length.
_MOST_JOINTS = 200


class Phrase(NamedTuple):
    template: str
    fields: tuple[tuple[str, tuple["Part", ...]], ...]
    capitalised: bool
    lowered: bool


Part = Phrase | str


class _Reading(NamedTuple):
    parts: tuple[Part, ...] = ()
    size: int = 0  # of the text that its templates account for
    straddled: int = 0  # ends of clauses that lie inside fields
    phrases: int = 0
    has_prose: bool = False  # that no template accounts for

    def then(self, other: "_Reading") -> "_Reading":
        return _Reading(
            self.parts + other.parts,
            self.size + other.size,
            self.straddled + other.straddled,
            self.phrases + other.phrases,
            self.has_prose or other.has_prose,
        )

    def merit(self) -> tuple[int, ...]:
        return self.size, -self.straddled, -self.phrases, -len(self.parts)


@lru_cache(maxsize=4096)
def parse(text: str) -> tuple[Part, ...]:
    if len(_JOINT.findall(text)) > _MOST_JOINTS or text.count(" ") > _MOST_JOINTS:
        return (text,)
    return _Reader([template for template in templates() if template.clue in text]).row(text).parts


def _as_it_is(text: str) -> _Reading:
    return _Reading((text,), has_prose=bool(_PROSE.search(text)))


class _Reader:
    def __init__(self, likely: list[Template]) -> None:
        self._likely = likely
        self._rows: dict[str, _Reading] = {}
        self._phrases: dict[str, _Reading | None] = {}

    def row(self, text: str) -> _Reading:
        if text not in self._rows:
            self._rows[text] = self._best_row(text) if _WORD.search(text) else _as_it_is(text)
        return self._rows[text]

    def _best_row(self, text: str) -> _Reading:
        pieces = [piece for piece in _JOINT.split(text) if piece]
        ends = [end for end, piece in enumerate(pieces, 1) if not piece.endswith(" ")]
        rest = {len(pieces): _Reading()}
        for start, piece in reversed(list(enumerate(pieces))):
            ways = [_as_it_is(piece).then(rest[start + 1])]
            for end in [] if piece.endswith(" ") else reversed(ends):
                if end > start and (phrase := self._phrase("".join(pieces[start:end]))):
                    ways.append(phrase.then(rest[end]))
            rest[start] = max(ways, key=_Reading.merit)
        return rest[0]

    def _phrase(self, text: str) -> _Reading | None:
        if text not in self._phrases:
            first = text[0].lower()
            ways = (
                way
                for template in self._likely
                if template.clue in text and text.endswith(template.ending)
                if template.opening[:1].lower() in ("", first) and text.startswith(template.opening[1:], 1)
                for way in self._made_from(template, text)
            )
            self._phrases[text] = max(ways, key=lambda way: (way.merit(), _keeps_its_case(way)), default=None)
        return self._phrases[text]

    def _made_from(self, template: Template, text: str) -> Iterator[_Reading]:
        opening, begun = template.opening, text[: len(template.opening)]
        for values in _fillings(template.fields, text[len(opening) :]):
            fields, whole = [], _Reading(size=template.size, phrases=1)
            for field, value in zip(template.fields, values, strict=True):
                inner = self._filling(template, field, value)
                fields.append((field.name, inner.parts))
                whole = whole.then(inner)
            if template.letters >= _LETTERS_TO_BE_SURE or not whole.has_prose:
                yield whole._replace(parts=(Phrase(template.text, tuple(fields), begun < opening, begun > opening),))

    def _filling(self, template: Template, field: Field, value: str) -> _Reading:
        if field.name == "typed":
            return _Reading((value,), size=len(value))
        # In "H2S in Nitrogen", that is what someone has called a standard.
        is_a_name = template.letters <= 2 and value.isalpha() and value.istitle()
        inner = self.row(value) if field.name.isupper() and not is_a_name else _as_it_is(value)
        straddled = len(_CLAUSE_END.findall(value)) + 2 * abs(value.count("(") - value.count(")"))
        # What comes before a clause's end is seldom the subject of what follows it.
        leads = field is template.fields[0] and not template.opening
        return inner._replace(straddled=inner.straddled + straddled * (10 if leads else 1))


def _keeps_its_case(way: _Reading) -> bool:
    return not any(isinstance(part, Phrase) and (part.capitalised or part.lowered) for part in way.parts)


def _fillings(fields: tuple[Field, ...], text: str) -> Iterator[tuple[str, ...]]:
    """Each way to share the text out among the fields."""
    if not fields:
        if not text:
            yield ()
        return
    field, later = fields[0], fields[1:]
    end = text.find(field.followed_by, 1) if later else len(text) - len(field.followed_by)
    while end > 0:
        if not field.is_number or _NUMBER.fullmatch(text[:end]):
            yield from ((text[:end], *rest) for rest in _fillings(later, text[end + len(field.followed_by) :]))
        end = text.find(field.followed_by, end + 1) if later else 0
