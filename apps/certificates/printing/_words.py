from datetime import datetime

from apps.core import conventions
from apps.core.sentences import translated
from gcsulfur.methods import OURS


def moment(instant: str | None) -> str:
    return conventions.moment_text(datetime.fromisoformat(instant)) if instant else "—"


def clause(cited: str) -> str:
    """A rule that no standard sets has none."""
    return "" if cited == OURS else translated(cited)


def with_clause(text: str, cited: str) -> str:
    return f"{text} ({clause(cited)})" if clause(cited) else text
