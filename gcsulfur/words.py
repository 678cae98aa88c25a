"""The marker for text that people read. Import it as `_`, which gettext looks for.

It translates nothing: what is stored and hashed has to be the same in every language. Whoever shows such a text finds
its template again, as `apps.core.sentences` does. A field in capitals holds other marked text, which is translated in
its turn. Any other field, such as a number or a sample's name, is copied as it is; one called `typed`
is a person's own sentence, and ends its template.
"""

from typing import TypeVar

_Text = TypeVar("_Text", bound=str)


def marked(template: _Text, /, **fields: object) -> _Text:
    """Without fields, the template itself."""
    return template.format_map(fields) if fields else template  # type: ignore[return-value]


def sentences(*each: str) -> str:
    """A certificate prints a finding's first sentence alone, so that needs a template of its own."""
    return " ".join(each)
