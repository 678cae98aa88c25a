"""Each sample's part of the certificate."""

from collections.abc import Iterator, Mapping
from typing import Any

from django.utils.translation import gettext as _

from apps.certificates import stated
from apps.certificates.printing._words import moment, with_clause
from apps.core.conventions import localised, number_text, with_decimal_mark
from apps.core.sentences import translated
from apps.samples.models import worded
from gcsulfur.conformity import Outcome
from gcsulfur.methods import METHODS
from gcsulfur.reporting import TOTAL, UNKNOWNS

Data = Mapping[str, Any]


def samples(content: Data) -> list[dict[str, Any]]:
    known = stated.qualifiers()
    return [
        _sample(content, each, content["findings"]["samples"][each["number"]], known) for each in content["samples"]
    ]


def legend(content: Data) -> list[tuple[str, str]]:
    """Only what this certificate uses."""
    found = content["findings"]["samples"]
    used = {
        f for s in content["samples"] for figure in found[s["number"]]["figures"] for f in stated.flags_of(s, figure)
    }
    entries: list[tuple[str, str]] = [each for flag, each in stated.qualifiers().items() if flag in used]
    entries.append((_("RL"), _("Reporting limit.")))
    if content["presentation"]["uncertainty"]:
        # xgettext:no-python-format
        entries.append(("± U", _("Expanded uncertainty, for about 95 % coverage with the factor k.")))
    return entries


def _sample(content: Data, sample: Data, found: Data, known: dict[str, stated.Qualifier]) -> dict[str, Any]:
    is_cylinder, uncertain = bool(found["analyses"]), content["presentation"]["uncertainty"]
    places, across = range(len(found["units"])), 2 if uncertain else 3
    return {
        "title": (_("Cylinder %s") if is_cylinder else _("Sample %s")) % sample["number"],
        "number": sample["number"],
        "aside": sample["client_reference"],
        "facts": [fact for fact in _facts(sample, found) if fact[1]],
        "tables": [_table(sample, found, places[at : at + across], uncertain, known) for at in places[::across]],
        "basis": " ".join(_basis(content, found)),
        "analyses": _analyses(found) if is_cylinder else None,
        "conformity": [_conformity(each) for each in found["conformity"]],
        "deviations": list(_deviations(sample)),
        "notes": list(_notes(sample, found)),
    }


def _facts(sample: Data, found: Data) -> list[tuple[str, str]]:
    line = ((sample["line_pressure_kpa"], _("kPa abs")), (sample["line_temperature_c"], "°C"))
    return [
        (_("Sampling point"), sample["sampling_point"]),
        (_("Matrix"), worded(sample["matrix"])),
        (_("Container"), ", ".join(filter(None, (worded(sample["container"]), sample["vessel"])))),
        (_("Sampled by"), sample["sampler"]),
        (_("Line conditions"), ", ".join(f"{number_text(v)} {unit}" for v, unit in line if v is not None)),
        (_("Sampled"), moment(sample["collected_at"])),
        (_("Received"), moment(sample["received_at"])),
        (_("Analysed"), moment(found["analysed_at"])),
        (_("Condition on receipt"), _("Defective; see note C") if sample["defects"] else _("No defect noted")),
    ]


def _table(sample: Data, found: Data, places: range, uncertain: bool, known: Any) -> dict[str, Any]:
    def cells(figure: Data) -> Iterator[str]:
        for value in (figure["values"][place] for place in places):
            yield stated.result_text(figure, value)
            if uncertain:
                yield with_decimal_mark(f"± {value['uncertainty_text']}") if value["uncertainty_text"] else ""
            yield with_decimal_mark(value["limit_text"] or "—")
        if uncertain:
            yield with_decimal_mark(figure["coverage_factor"] or "")

    of_a_unit = [_("Result"), *(["± U"] if uncertain else []), _("RL")]
    units = [found["units"][place] for place in places]
    return {
        "sample": sample["number"],
        "first": _("Component"),
        "cas": _("CAS no.") if len(found["units"]) * len(of_a_unit) <= 4 else "",
        "last": _("Qualifiers"),
        "units": [{"unit": unit["unit"], "counted": stated.counted_as(unit)} for unit in units],
        "span": len(of_a_unit),
        "headings": [*of_a_unit * len(units), *(["k"] if uncertain else [])],
        "rows": [
            {
                "name": stated.name_of(figure),
                "cas": figure["cas"],
                "cells": list(cells(figure)),
                "marks": " ".join(each.mark for each in stated.marks_of(sample, figure, known)),
                "found": figure["values"][0]["text"] is not None,
                "total": figure["key"] == TOTAL,
            }
            for figure in found["figures"]
        ],
    }


def _basis(content: Data, found: Data) -> Iterator[str]:
    for unit in found["units"]:
        if conditions := stated.conditions_of(unit):
            yield f"{unit['unit']} {conditions}."
    method = METHODS[content["analysis"]["method"]]
    if method.reports_total:
        as_h2s = found["units"][0]["counted"] == "H2S"
        yield _("The total includes any unknowns.") if as_h2s else _("Total sulfur and unknowns are stated as sulfur.")
        yield _("Amounts detected below the reporting limit count towards the total.")
    given = [unit["unit"] for unit in found["units"]]
    if "mg/kg" in content["presentation"]["units"] and "mg/kg" in method.units and "mg/kg" not in given:
        yield _("No result is given in mg/kg, because the molar mass of the gas is not known.")


def _analyses(found: Data) -> dict[str, Any]:
    analyses, names = found["analyses"], {figure["key"]: stated.name_of(figure) for figure in found["figures"]}
    keys = dict.fromkeys(key for one in analyses[::-1] for key in one["texts"] if key not in (UNKNOWNS, TOTAL))
    names = {**{key: names.get(key, key) for key in keys}, UNKNOWNS: _("Total of unknowns"), TOTAL: _("Total sulfur")}
    rows = [
        [_("Analysed"), *(moment(one["analysed_at"]) for one in analyses)],
        *([name, *(localised(one["texts"].get(key)) or _("ND") for one in analyses)] for key, name in names.items()),
        [_("Reference standard"), *(one["reference"] or "—" for one in analyses)],
        [_("Its cylinder number"), *(one["reference_cylinder_number"] or _("not recorded") for one in analyses)],
        [_("Its batch"), *(one["reference_batch"] or _("not recorded") for one in analyses)],
        [_("Its H₂S (ppmv)"), *(number_text(round(one["reference_ppmv"] or 0.0, 6)) for one in analyses)],
    ]
    return {
        "headings": [_("Both analyses, in ppmv as H₂S"), *(_("Analysis %d") % one["analysis"] for one in analyses)],
        "rows": rows,
        "note": _("The results above are those of the second analysis (D5504 X1.4, X1.5)."),
    }


def _conformity(conformity: Data) -> dict[str, Any]:
    def outcome(limit: Data) -> str:
        """With the reason or the caveat that follows it in the judgement's message."""
        label = Outcome(limit["outcome"]).label
        return translated(label) + localised(limit["message"].partition(f"). {label}")[2]).removesuffix(".")

    return {
        "title": translated(Outcome(conformity["outcome"]).label),
        "conforms": conformity["outcome"] == Outcome.CONFORMS,
        "statement": translated(conformity["statement"]),
        "headings": [_("Limit on"), _("Specification"), _("Result"), _("Conformity")],
        "rows": [
            [
                translated(limit["on"]),
                f"{localised(limit['requirement'])} ({localised(limit['basis'])})",
                localised(limit["text"]),
                outcome(limit),
            ]
            for limit in conformity["limits"]
        ],
    }


def _deviations(sample: Data) -> Iterator[dict[str, Any]]:
    for reason in dict.fromkeys(deviation["reason"] for deviation in sample["deviations"]):
        yield {
            "title": _("Deviation (Q): released in spite of a failed check") if reason else _("Failed checks (Q)"),
            "findings": [
                f"{with_clause(translated(each['title']), each['clause'])}: {localised(each['finding'])}"
                for each in sample["deviations"]
                if each["reason"] == reason
            ],
            "reason": _("Reason: %s") % reason if reason else "",
        }


def _notes(sample: Data, found: Data) -> Iterator[tuple[str, str]]:
    if sample["defects"]:
        yield "C", " ".join(map(worded, sample["defects"]))
    if lacking := dict.fromkeys(term for figure in found["figures"] for term in figure["uncertainty_lacks"]):
        yield "I", _("Not known, and so not in the uncertainty: %s.") % "; ".join(map(translated, lacking))
    if hours := sample["extended_holding_hours"]:
        yield "", _("The holding time of %s h rests on the laboratory's stability study.") % number_text(hours)
    if earlier := sample["earlier_certificate"]:
        yield "", _("These results replace those given for this sample in certificate %s.") % earlier
