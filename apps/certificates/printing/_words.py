import re
from datetime import datetime

from apps.core import conventions
from gcsulfur.methods._parts import OURS

# A decimal number in a sentence, but not a clause (D5504 8.2) or part of a name (S26.001).
_DECIMAL = re.compile(r"(?<![\w.])(?<!\w-)(?<!D\d{4} )\d+\.\d+(?!\.?\w)")


def moment(instant: str | None) -> str:
    return conventions.moment_text(datetime.fromisoformat(instant)) if instant else "—"


def local(text: str | None) -> str:
    """The evaluation writes its numbers with a point."""
    return _DECIMAL.sub(lambda number: conventions.with_decimal_mark(number[0]), text or "")


def clause(cited: str) -> str:
    """A rule that no standard sets has none."""
    return "" if cited == OURS else cited


def with_clause(text: str, cited: str) -> str:
    return f"{text} ({cited})" if clause(cited) else text
