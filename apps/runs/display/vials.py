"""Each headspace vial's line of ln A on the number of the extraction, laid out for an SVG."""

from typing import Any

from apps.core import conventions
from apps.runs.display.checks import Line
from apps.runs.models import Evaluation
from gcsulfur.results import VialResult
from gcsulfur.rounding import format_to_place

_LEFT, _RIGHT, _TOP, _BOTTOM = 52, 250, 12, 122


def vials_of(evaluation: Evaluation, checks: dict[str, list[Line]]) -> list[dict[str, Any]]:
    lines = checks["breached"] + checks["others"]
    fits = {line.check.get("vial"): line for line in lines if line.check["rule"] == "mhe_fit"}
    return [
        {**vial, "name": name, "fit": fits.get(name), "plot": _plot(vial)}
        for name, vial in evaluation.result["vials"].items()
    ]


def _plot(vial: VialResult) -> dict[str, Any] | None:
    if not vial["points"]:
        return None
    slope, intercept = vial["slope"], vial["intercept"]
    ends = [] if slope is None or intercept is None else [[x, intercept + slope * x] for x in (1, 3)]
    heights = [y for _x, y in (*vial["points"], *ends)]
    margin = max(0.12 * (max(heights) - min(heights)), 0.02)
    low, high = min(heights) - margin, max(heights) + margin

    def place(x: float, y: float) -> tuple[str, str]:
        across = _LEFT + (_RIGHT - _LEFT) * (x - 0.7) / 2.6
        return f"{across:.1f}", f"{_BOTTOM - (_BOTTOM - _TOP) * (y - low) / (high - low):.1f}"

    ticks = {min(heights), (low + high) / 2, max(heights)}
    return {
        "axes": f"M{_LEFT} {_TOP}V{_BOTTOM}H{_RIGHT}",
        "points": [place(*point) for point in vial["points"]],
        "line": " ".join(",".join(place(*end)) for end in ends),
        "x_ticks": [(place(x, low)[0], x) for x in (1, 2, 3)],
        "y_ticks": [(place(1, y)[1], conventions.with_decimal_mark(format_to_place(y, 2))) for y in sorted(ticks)],
    }
