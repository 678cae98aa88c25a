"""The working behind one figure or check, as the evaluation wrote it down, with links to what it rests on."""

from typing import Any

from django.urls import reverse
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from apps.core import conventions
from apps.core.refusals import Refusal
from apps.core.roles import Actor
from apps.core.sentences import compound_name, translated
from apps.runs.models import Evaluation
from apps.runs.panels.checks import Line
from apps.runs.panels.figures import TOTAL, UNKNOWN, value_text
from gcsulfur.results import FLAGS, Reference, Step


def working_of(
    *, actor: Actor, evaluation: Evaluation, check: int | None = None, sample: str = "", compound: str = TOTAL
) -> dict[str, Any]:
    if check is not None:
        return _of_check(evaluation, check)
    figures = evaluation.result["samples"].get(sample)
    if figures is None:
        raise Refusal.invalid("sample", _("Name a sample of this run, or give the number of a check."))
    total = figures["total_sulfur"]
    named: dict[str, Any] = {
        **figures["components"],
        **{f"{UNKNOWN} {number}": found for number, found in enumerate(figures["unknowns"], 1)},
        TOTAL: {**total, "name": _("Total sulfur"), "value": total["ppmv"], "unit": _("ppmv S")},
    }
    if compound not in named:
        raise Refusal.invalid("compound", _("Choose one of: %s.") % ", ".join(named))
    found = named[compound]
    name = translated(found["name"]) if compound.startswith(UNKNOWN) else compound_name(found["name"])
    text = value_text(found, evaluation.result["significant_figures"])
    return {
        "title": _("%(compound)s in %(sample)s") % {"compound": name, "sample": sample},
        "statement": text if found["value"] is None else f"{text} {found['unit']}",
        "value": found["value"],
        "unit": found["unit"],
        "notes": [translated(FLAGS.get(flag, flag)) for flag in found["flags"]],
        "steps": _steps(evaluation, found["working"]),
        "uncertainty": found["uncertainty"],
    }


def _of_check(evaluation: Evaluation, number: int) -> dict[str, Any]:
    checks = evaluation.result["checks"]
    if number > len(checks):
        raise Refusal.invalid("check", _("This evaluation has %d checks.") % len(checks))
    check = checks[number - 1]
    line = Line(check, "")
    limit = line.limit and _("Limit: %s") % line.limit
    return {
        "title": ": ".join(filter(None, (translated(check["title"]), line.subject))),
        "statement": check["message"],
        "state": line.state,
        "value": check["value"],
        "unit": check["unit"],
        "notes": [note for note in (limit, translated(check["clause"])) if note],
        "steps": _steps(evaluation, check["working"]),
        "uncertainty": None,
    }


def _steps(evaluation: Evaluation, steps: list[Step]) -> list[dict[str, Any]]:
    urls = {standard.code: standard.get_absolute_url() for standard in evaluation.standards.all()}
    standards = {name: urls[entry["id"]] for name, entry in evaluation.document["standards"].items()}
    shown = []
    for step in steps:
        links = dict(link for reference in step["references"] for link in _links(evaluation, standards, reference))
        shown.append({**step, "links": [{"label": label, "url": url} for label, url in links.items()]})
    return shown


def _links(evaluation: Evaluation, standards: dict[str, str], reference: Reference) -> list[tuple[str, str]]:
    links = []
    if "injection" in reference:
        injection = evaluation.result["injections"][reference["injection"]]
        label = capfirst(translated(evaluation.document["injections"][reference["injection"]]["label"]))
        url = reverse("injections:detail", args=[injection["id"]])
        if (peak := reference.get("peak")) is not None:
            rt_min = injection["peaks"][peak]["rt_min"]
            if rt_min is not None:
                words = {"injection": label, "time": conventions.number_text(rt_min, 4)}
                label = _("%(injection)s, peak at %(time)s min") % words
            url += f"#peak-{peak + 1}"
        links.append((label, url))
    if "calibration" in reference and evaluation.calibration:
        links.append((_("Calibration of %s") % reference["calibration"], evaluation.calibration.get_absolute_url()))
    if reference.get("standard") in standards:
        links.append((_("Standard %s") % reference["standard"], standards[reference["standard"]]))
    return links
