"""A calibration's page. Every figure on it is the evaluation's own: nothing is computed again."""

from collections.abc import Iterable, Mapping
from datetime import datetime
from typing import Any

from django.urls import reverse
from django.utils.html import format_html_join
from django.utils.translation import gettext as _

from apps.calibrations import drawings, queries
from apps.calibrations.extract import standard_code
from apps.calibrations.models import Calibration
from apps.core.models import Record
from apps.core.models.record import PAGE_PATHS
from apps.core.web import badge
from apps.core.web.columns import as_html

TONES = {"pass": "good", "fail": "bad", "warn": "warn", "skipped": "quiet"}


def links(records: Iterable[Record]) -> str:
    return format_html_join(", ", "{}", ((as_html(record),) for record in records))


def linearity_cell(calibration: Calibration) -> str:
    if calibration.linearity == Calibration.Linearity.NOT_TESTED:
        return ""
    tone = "good" if calibration.linearity == Calibration.Linearity.ESTABLISHED else "bad"
    return badge(calibration.get_linearity_display(), tone)


def standing(calibration: Calibration, _actor: object) -> dict[str, Any]:
    checks = calibration.result["checks"]
    return {
        "current": queries.calibration_of(calibration.run_id),
        "distrust": queries.distrust_of(calibration),
        "failed": [check for check in checks if check["status"] == "fail"],
        "warned": [check for check in checks if check["status"] == "warn"],
    }


def curves(calibration: Calibration, _actor: object) -> dict[str, Any]:
    result, version = calibration.result, calibration.method_version
    checks = sorted(result["checks"], key=lambda check: ("fail", "warn", "pass", "skipped").index(check["status"]))
    in_order = sorted(result["calibration"].items(), key=lambda item: item[1]["rt_min"] or 0)
    standards = {standard.code: standard for standard in calibration.standards.all()}
    compared = sum(curve["against_reference_pct"] is not None for _code, curve in in_order) > 1
    return {
        "curves": [_curve(code, curve, result, standards) for code, curve in in_order],
        "reference": version.definition.reference_compound if compared else None,
        "comparison": drawings.against_reference(calibration) if compared else None,
        "checks": [(_outcome(check["status"]), check) for check in checks],
        "signal": _("height") if version.parsed_settings.use_height else _("area"),
    }


def _outcome(status: str) -> str:
    words = {"pass": _("Passed"), "fail": _("Failed"), "warn": _("Warning"), "skipped": _("Skipped")}
    return badge(words[status], TONES[status])


def _curve(
    code: str, curve: Mapping[str, Any], result: Mapping[str, Any], standards: Mapping[str, Record]
) -> dict[str, Any]:
    points = [_point(point, curve, result) for point in curve["points"]]
    statuses = {check["status"] for check in result["checks"] if check.get("compound") == code}
    breach = next((status for status in ("fail", "warn") if status in statuses), "")
    return {
        **curve,
        "code": code,
        "points": points,
        "used": sum(point["used"] for point in points),
        "breach": _outcome(breach) if breach else "",
        "working": [{**step, "links": _standards_of(step, standards)} for step in curve["working"]],
        "chart": drawings.curve(code, curve, points),
        "residuals": drawings.residuals(code, curve, points),
    }


def _standards_of(step: Mapping[str, Any], standards: Mapping[str, Record]) -> str:
    codes = dict.fromkeys(standard_code(source["standard"]) for source in step["references"] if "standard" in source)
    return links(standards[code] for code in codes if code in standards)


def _point(point: Mapping[str, Any], curve: Mapping[str, Any], result: Mapping[str, Any]) -> dict[str, Any]:
    injection, path = result["injections"][str(point["injection"])], PAGE_PATHS.get("runs.injection")
    return {
        **point,
        "at": datetime.fromisoformat(injection["at"]),
        "url": reverse(f"{path}:detail", args=[injection["id"]]) if path and injection["id"] else "",
        "standard": "" if point["level"] is None else curve["levels"][point["level"]]["standard"],
    }
