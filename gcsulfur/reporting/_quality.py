"""A run's checks, a line for each rule."""

from collections.abc import Container
from typing import Any

from gcsulfur.results import Check, Result
from gcsulfur.rounding import format_to_place, round_significant

_WORST_FIRST = ("fail", "warn", "pass")


def quality_summary(result: Result, samples: Container[str]) -> list[dict[str, Any]]:
    """Of the checks that were made on the run and on these samples."""
    by_rule: dict[str, list[Check]] = {}
    for check in result["checks"]:
        if check["status"] != "skipped" and (check["scope"] == "run" or check.get("sample") in samples):
            by_rule.setdefault(check["rule"], []).append(check)
    return [_line(checks) for checks in by_rule.values()]


def _line(checks: list[Check]) -> dict[str, Any]:
    """Values that were held against different limits would mislead as one range, so they are left out."""
    limits = {check["limit_text"] for check in checks if check["value"] is not None} or {checks[0]["limit_text"]}
    measured = [check for check in checks if check["value"] is not None and check["limit"] is not None]
    measured = measured if len(limits) == 1 else []
    measured.sort(key=lambda check: check["value"] or 0.0)
    return {
        "rule": checks[0]["rule"],
        "title": checks[0]["title"],
        "clause": checks[0]["clause"],
        "status": min((check["status"] for check in checks), key=_WORST_FIRST.index),
        "limit_text": limits.pop() if len(limits) == 1 else None,
        "lowest": _shown(measured[0]) if measured else None,
        "highest": _shown(measured[-1]) if measured else None,
        "unit": measured[0]["unit"] if measured else "",
    }


def _shown(check: Check) -> str:
    """As finely as three figures of its limit, or as it takes for a near miss not to look like the limit."""
    value, limit = check["value"] or 0.0, check["limit"]
    bounds = limit if isinstance(limit, list) else [limit or 0.0]
    scale = max(abs(value), min(map(abs, bounds))) or 1.0
    first = max(0, 2 - round_significant(scale).adjusted())
    texts = [format_to_place(value, places) for places in range(first, first + 5)]
    return next((text for text in texts if check["status"] == "pass" or float(text) not in bounds), texts[0])
