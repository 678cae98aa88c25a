from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from django.utils.text import Truncator
from django.utils.translation import gettext as _

from apps.calibrations.models import Calibration
from apps.core import conventions
from apps.core.charts import Chart, Limit, Marker, Point, Series
from apps.core.sentences import translated

if TYPE_CHECKING:
    from apps.calibrations.factor_history import FactorHistory

Figures = Mapping[str, Any]


def curve(code: str, fitted: Figures, points: Sequence[Figures]) -> Chart:
    line = Series(_("Curve"), [Point(x, y) for x, y in fitted["curve"]], "line")
    through_zero = fitted["curve"][0] == [0, 0]
    return Chart(
        title=_("Curve of %s") % code,
        x_label=translated(fitted["x_label"]),
        y_label=translated(fitted["y_label"]),
        series=[_injections(points, "y"), line],
        x_from_zero=through_zero,
        y_from_zero=through_zero,
        table=False,
    )


def residuals(code: str, fitted: Figures, points: Sequence[Figures]) -> Chart:
    return Chart(
        title=_("Residuals of %s") % code,
        x_label=translated(fitted["x_label"]),
        y_label=_("%s, less the curve's") % translated(fitted["y_label"]),
        series=[_injections(points, "residual")],
        limits=[Limit(0)],
        x_from_zero=fitted["curve"][0] == [0, 0],
        table=False,
    )


def against_reference(calibration: Calibration) -> Chart | None:
    version, result = calibration.method_version, calibration.result
    method, rule = version.definition, version.definition.rule("equimolar")
    statuses = {check.get("compound"): check["status"] for check in result["checks"] if check["rule"] == "equimolar"}
    tones: dict[Any, Any] = {"fail": "bad", "warn": "warn"}
    points = [
        Point(fitted["rt_min"], fitted["against_reference_pct"], code, tone=tones.get(statuses.get(code), ""))
        for code, fitted in result["calibration"].items()
        if fitted["rt_min"] is not None and fitted["against_reference_pct"] is not None
    ]
    if len(points) < 2:
        return None
    bounds = rule.bounds(method.limit(rule, version.parsed_settings)) if rule else ()
    limits = [Limit(end, f"{conventions.number_text(float(end))} %", "bad") for end in bounds if end is not None]
    return Chart(
        title=_("Factor per sulfur atom, against that of %s") % method.reference_compound,
        x_label=_("Retention time (min)"),
        y_label=_("Difference (%)"),
        series=[Series(_("Compounds"), points)],
        limits=[Limit(0, method.reference_compound or ""), *limits],
        digits=3,
        short=True,
        table=False,
    )


def factors(history: "FactorHistory") -> Chart:
    points, changes = [], []
    for point in history.points:
        found = point.calibration
        passed = found.verdict == Calibration.Verdict.PASS
        label = found.run_number if passed else _("%s, which failed") % found.run_number
        url = found.get_absolute_url()
        points.append(Point(found.calibrated_at, point.response_factor, label, url, "" if passed else "bad"))
        if point.settings_changed:
            changes.append(Marker(found.calibrated_at, _("Settings changed"), url))
    serviced = [
        Marker(work.at, Truncator(work.description).chars(40), work.get_absolute_url()) for work in history.maintenance
    ]
    return Chart(
        title=_("Response factor of %(compound)s, %(method)s")
        % {"compound": history.compound, "method": history.method},
        x_label=_("Calibrated"),
        y_label=" / ".join(dict.fromkeys(translated(point.calibration.factor_unit) for point in history.points)),
        series=[Series(history.compound, points, "joined")],
        markers=[*serviced, *changes],
        table=False,
    )


def _injections(points: Sequence[Figures], axis: str) -> Series:
    marks = [
        Point(
            point["x"],
            point[axis],
            ", ".join(filter(None, (conventions.moment_text(point["at"]), translated(point["note"])))),
            point["url"],
            "" if point["used"] else "unused",
        )
        for point in points
        if point[axis] is not None
    ]
    return Series(_("Injections"), marks)
