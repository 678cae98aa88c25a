"""Checks and recoveries, with what failed first."""

from dataclasses import dataclass
from typing import Any

from django.utils.safestring import SafeString
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from apps.core import conventions
from apps.core.sentences import translated
from apps.core.web import badge
from apps.runs.models import Evaluation
from apps.runs.panels.figures import TOTAL, UNKNOWN, working_url
from gcsulfur.results import Check
from gcsulfur.rounding import format_to_place

_STATES = {
    "fail": (gettext_lazy("Failed"), "bad"),
    "warn": (gettext_lazy("Warning"), "warn"),
    "pass": (gettext_lazy("Passed"), "good"),
    "skipped": (gettext_lazy("Does not apply"), "quiet"),
}


@dataclass(frozen=True)
class Line:
    check: Check
    url: str

    @property
    def state(self) -> SafeString:
        return badge(*_STATES[self.check["status"]])

    @property
    def subject(self) -> str:
        check = self.check
        code = check.get("compound", "")
        compound = _("total sulfur") if code == TOTAL else _("unknown") if code == UNKNOWN else code
        analysis = check.get("analysis") and _("analysis %d") % check["analysis"]
        held = check.get("vial") or check.get("sample") or check.get("standard")
        return ", ".join(str(part) for part in (held, compound, analysis) if part)

    @property
    def value(self) -> str:
        value = self.check["value"]
        if value is None:
            return "—"
        if self.check["unit"] == "%" and abs(value) < 1:
            return f"{conventions.with_decimal_mark(format_to_place(value, 3))} %"
        # Four figures, so that 5.004 against a limit of 5 does not read as a pass.
        digits = None if value == int(value) and abs(value) < 1e6 else 4
        return f"{conventions.number_text(round(float(value), 9), digits)} {translated(self.check['unit'])}".strip()

    @property
    def limit(self) -> str:
        return conventions.with_decimal_mark(translated(self.check["limit_text"]))


def checks_of(evaluation: Evaluation, sample_number: str | None = None) -> dict[str, list[Line]]:
    """By status. With a sample's number: the run's checks and that sample's own."""
    lines: dict[str, list[Line]] = {status: [] for status in _STATES}
    address = working_url(evaluation.pk, check="")
    for number, check in enumerate(evaluation.result["checks"], 1):
        if sample_number is None or check["scope"] == "run" or check.get("sample") == sample_number:
            lines[check["status"]].append(Line(check, f"{address}{number}"))
    return {**lines, "breached": lines["fail"] + lines["warn"], "others": lines["pass"] + lines["skipped"]}


def recoveries_of(evaluation: Evaluation, checks: dict[str, list[Line]]) -> dict[str, Any]:
    """Spikes and check standards, compound by compound."""
    lines = sorted(checks["breached"] + checks["others"], key=lambda line: line.check.get("injection", 0))
    judged = {(line.check.get("injection"), line.check.get("compound")): line for line in lines if _is_spike(line)}
    by_sample = {(line.check.get("sample"), line.check.get("compound")): line for line in lines if _is_spike(line)}
    spikes = [
        {
            **spike,
            "label": translated(evaluation.document["injections"][spike["injection"]]["label"]),
            "line": judged.get((spike["injection"], spike["compound"]))
            or by_sample.get((spike["sample"], spike["compound"])),
        }
        for spike in evaluation.result["spikes"]
    ]
    return {"spikes": spikes, "standards": [line for line in lines if "recovery_pct" in line.check]}


def _is_spike(line: Line) -> bool:
    return line.check["rule"] == "spike"
