"""Where a record and its recomputation differ."""

import math
import sys
from collections.abc import Iterator
from typing import Any

# Computers differ in the last bits of a logarithm or a sum. Printed figures are text, and must agree exactly.
_RELATIVE, _ABSOLUTE = 1e-7, 1e-9
# Prose only repeats the numbers beside it, and a later release may word it better.
_PROSE = frozenset({"working", "message", "note", "equation", "basis", "title", "statement", "algorithm"})
_NAMING = ("key", "rule", "specification", "on", "unit")


def differences(recorded: Any, recomputed: Any, place: str) -> Iterator[str]:
    """A key that only the recomputation has is no difference: later releases add some."""
    if isinstance(recorded, dict) and isinstance(recomputed, dict):
        for key, value in recorded.items():
            if key not in _PROSE:
                yield from differences(value, recomputed.get(key), f"{place}, {key}")
    elif isinstance(recorded, list) and isinstance(recomputed, list) and len(recorded) == len(recomputed):
        for position, (old, new) in enumerate(zip(recorded, recomputed, strict=True), 1):
            yield from differences(old, new, f"{place}, {_name(old) or position}")
    elif not _agree(recorded, recomputed):
        yield f"{place}: recorded as {_shown(recorded)}, recomputed as {_shown(recomputed)}"


def _agree(recorded: Any, recomputed: Any) -> bool:
    if type(recorded) in (int, float) and type(recomputed) in (int, float):
        return abs(recorded) <= sys.float_info.max and math.isclose(
            recorded, recomputed, rel_tol=_RELATIVE, abs_tol=_ABSOLUTE
        )
    return type(recorded) is type(recomputed) and recorded == recomputed


def _name(item: Any) -> str:
    return next((str(item[key]) for key in _NAMING if item.get(key)), "") if isinstance(item, dict) else ""


def _shown(value: Any) -> str:
    if isinstance(value, dict | list):
        return f"{len(value)} entries"
    return "nothing" if value is None else format(value, ".9g") if isinstance(value, float) else str(value)[:80]
