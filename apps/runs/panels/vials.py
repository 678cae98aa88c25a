"""Each headspace vial, with its line of ln A on the number of the extraction."""

from typing import Any

from django.utils.translation import gettext as _

from apps.core.charts import Chart, Point, Series
from apps.runs.models import Evaluation, Vial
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
            "typed": not any(_is_integrated(evaluation, index) for index in vial["injections"]),
            "entered": _entered(evaluation.document["vials"][name]),
            "fit": fits.get(name),
            "chart": _chart(name, vial) if vial["points"] else None,
        }
        for name, vial in evaluation.result["vials"].items()
    ]


def _is_integrated(evaluation: Evaluation, index: int) -> bool:
    injection_id: Any = evaluation.result["injections"][index]["id"]
    return evaluation.sources[injection_id]["integration"] is not None


def _entered(stated: dict[str, float]) -> list[tuple[object, float]]:
    """What the worksheet said when it was evaluated, for a reviewer to hold against the notebook."""
    return [(field.verbose_name, stated[field.name]) for field in Vial._meta.fields if field.name in stated]


def _chart(name: str, vial: VialResult) -> Chart:
    series = [Series(_("Readings"), [Point(x, y) for x, y in vial["points"]], style="points")]
    slope, intercept = vial["slope"], vial["intercept"]
    if slope is not None and intercept is not None:
        series.append(Series(_("Fitted line"), [Point(x, intercept + slope * x) for x in (1, 3)], style="line"))
    title = _("Extractions of %s") % name
    return Chart(title=title, x_label=_("Extraction"), y_label="ln A", series=series, short=True, x_counts=True)
