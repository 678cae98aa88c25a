"""Each headspace vial, with its line of ln A on the number of the extraction."""

from typing import Any

from django.utils.translation import gettext as _

from apps.core.charts import Chart, Point, Series
from apps.runs.models import Evaluation
from apps.runs.panels.checks import Line
from gcsulfur.results import VialResult


def vials_of(evaluation: Evaluation, checks: dict[str, list[Line]]) -> list[dict[str, Any]]:
    lines = checks["breached"] + checks["others"]
    fits = {line.check.get("vial"): line for line in lines if line.check["rule"] == "mhe_fit"}
    return [
        {
            **vial,
            "injection_id": evaluation.result["injections"][vial["injections"][0]]["id"],
            "name": name,
            "fit": fits.get(name),
            "chart": _chart(name, vial) if vial["points"] else None,
        }
        for name, vial in evaluation.result["vials"].items()
    ]


def _chart(name: str, vial: VialResult) -> Chart:
    series = [Series(_("Readings"), [Point(x, y) for x, y in vial["points"]], style="points")]
    slope, intercept = vial["slope"], vial["intercept"]
    if slope is not None and intercept is not None:
        series.append(Series(_("Fitted line"), [Point(x, intercept + slope * x) for x in (1, 3)], style="line"))
    return Chart(
        title=_("Extractions of %s") % name, x_label=_("Extraction"), y_label="ln A", series=series, short=True
    )
