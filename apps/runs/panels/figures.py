"""Results as text, alone and in a table of samples."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any
from urllib.parse import urlencode

from django.utils.translation import gettext as _

from apps.core import conventions
from apps.core.models.record import address_of
from apps.core.sentences import compound_name, translated
from apps.runs.models import Evaluation, Result
from gcsulfur.methods import METHODS
from gcsulfur.results import FLAGS
from gcsulfur.rounding import format_with_uncertainty

TOTAL = "total"
UNKNOWN = "unknown"
_SAID_BY_THE_TEXT = ("not_detected", "below_limit", "no_result")


@dataclass(frozen=True)
class Figure:
    key: str
    name: str
    unit: str
    text: str
    flags: list[str]
    found: Mapping[str, Any]
    evaluation_id: int
    sample: str
    digits: int

    @property
    def url(self) -> str:
        return working_url(self.evaluation_id, sample=self.sample, compound=self.key)

    @property
    def with_uncertainty(self) -> str:
        found = self.found
        if not found["value"] or not found["expanded_uncertainty"] or "below_limit" in found["flags"]:
            return self.text
        pair = format_with_uncertainty(found["value"], found["expanded_uncertainty"], self.digits)
        return conventions.with_decimal_mark(" ± ".join(pair))

    @property
    def uncertainty_lacks(self) -> list[str]:
        """The terms that are missing from an uncertainty that is shown."""
        shown = self.with_uncertainty != self.text
        return [translated(term) for term in self.found["uncertainty_missing"]] if shown else []

    @property
    def notes(self) -> list[str]:
        return [translated(FLAGS.get(flag, flag)) for flag in self.flags]

    @property
    def in_words(self) -> str:
        name = self.name if self.key == TOTAL or self.key.startswith(UNKNOWN) else self.key
        amount = self.text if self.found["value"] is None else f"{self.text} {self.unit}"
        return f"{name}: {amount}" + (f" ({', '.join(self.notes)})" if self.flags else "")


def figures_of(result: Result) -> list[Figure]:
    return _figures(result.summary, result.run.method, result.evaluation_id, result.sample.number)


def figures_by_sample(evaluation: Evaluation) -> dict[str, list[Figure]]:
    """As it computed them, whatever has become of the run's results since."""
    computed, digits = evaluation.result["samples"], {"significant_figures": evaluation.result["significant_figures"]}
    method = evaluation.run.method
    return {number: _figures({**found, **digits}, method, evaluation.pk, number) for number, found in computed.items()}


def _figures(summary: Mapping[str, Any], method: str, evaluation_id: int, sample: str) -> list[Figure]:
    """Its components, its unknowns and, where the method reports one, its total."""
    named = [(code, compound_name(found["name"]), found) for code, found in summary["components"].items()]
    for number, found in enumerate(summary["unknowns"], 1):
        named.append((f"{UNKNOWN} {number}", _unknown_name(found), found))
    if METHODS[method].reports_total:
        total = summary["total_sulfur"]
        named.append((TOTAL, _("Total sulfur"), {**total, "value": total["ppmv"], "unit": _("ppmv S")}))
    digits = summary["significant_figures"]
    return [
        Figure(key, name, found["unit"], value_text(found, digits), _flags(found), found, evaluation_id, sample, digits)
        for key, name, found in named
    ]


def value_text(found: Mapping[str, Any], digits: int) -> str:
    if "not_detected" in found["flags"]:
        return _("not detected")
    if "below_limit" in found["flags"] and found["reporting_limit"] is not None:
        return f"< {conventions.number_text(found['reporting_limit'], digits)}"
    if found["value"] is None:
        return _("no result")
    return conventions.number_text(found["value"], digits)


def headline(result: Result) -> str:
    """The one figure that a list has room for."""
    figures = figures_of(result)
    if not figures:
        return ""
    return (figures[-1] if figures[-1].key == TOTAL else figures[0]).in_words


def results_table(results: Sequence[Result]) -> dict[str, Any]:
    """Samples down, compounds across, and each flag as a numbered footnote."""
    by_key = [{figure.key: figure for figure in figures_of(result)} for result in results]
    columns = {f.key: f for figures in by_key for f in figures.values() if not f.key.startswith(UNKNOWN)}
    keys = sorted(columns, key=lambda key: (key == TOTAL, _time_of(key, by_key)))
    flags = list(
        dict.fromkeys(flag for figures in by_key for key in keys if key in figures for flag in figures[key].flags)
    )
    rows = [
        {
            "result": result,
            "unknowns": sum(key.startswith(UNKNOWN) for key in figures),
            "cells": [
                (figures[key], sorted(flags.index(flag) + 1 for flag in figures[key].flags))
                if key in figures
                else (None, [])
                for key in keys
            ],
        }
        for result, figures in zip(results, by_key, strict=True)
    ]
    return {
        "columns": [(columns[key].name if key == TOTAL else key, columns[key]) for key in keys],
        "rows": rows,
        "has_unknowns": any(row["unknowns"] for row in rows),
        "footnotes": [translated(FLAGS.get(flag, flag)) for flag in flags],
    }


def working_url(evaluation_id: int, **subject: Any) -> str:
    return f"{address_of('evaluations:working', evaluation_id)}?{urlencode(subject)}"


def _flags(found: Mapping[str, Any]) -> list[str]:
    return [flag for flag in found["flags"] if flag not in _SAID_BY_THE_TEXT]


def _time_of(key: str, by_key: list[dict[str, Figure]]) -> float:
    times = (figures[key].found.get("rt_min") for figures in by_key if key in figures)
    return next(filter(None, times), float("inf"))


def _unknown_name(found: Mapping[str, Any]) -> str:
    if found["rt_min"] is None:
        return _("Unknown")
    return _("Unknown at %s min") % conventions.number_text(found["rt_min"], 4)
