from datetime import datetime

from apps.core import conventions
from gcsulfur.methods import OURS


def moment(instant: str | None) -> str:
    return conventions.moment_text(datetime.fromisoformat(instant)) if instant else "—"


def clause(cited: str) -> str:
    """A rule that no standard sets has none."""
    return "" if cited == OURS else cited


def with_clause(text: str, cited: str) -> str:
    return f"{text} ({cited})" if clause(cited) else text
