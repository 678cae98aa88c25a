"""A certificate's figures in words, alike on the PDF, on its page and in its exports."""

import re
from collections.abc import Mapping
from typing import Any, NamedTuple

from django.utils.translation import gettext as _

from apps.core import conventions
from apps.core.conventions import number_text, with_decimal_mark
from apps.core.sentences import compound_name
from gcsulfur.reporting import TOTAL, UNKNOWNS
from gcsulfur.units import STANDARD_KPA

# A prefix stays small: t-Butyl mercaptan, 2-Methylthiophene.
_FIRST_LETTER = re.compile(r"^((?:(?:[\d,]+|n|t|sec|tert)-)*)([a-z])")
_SAID_BY_THE_TEXT = ("not_detected", "below_limit", "no_result")


class Qualifier(NamedTuple):
    mark: str
    meaning: str


def qualifiers() -> dict[str, Qualifier]:
    """By flag: the evaluation's own, then those that the certificate adds."""
    return {
        "not_detected": Qualifier(_("ND"), _("Not detected.")),
        "below_limit": Qualifier("<", _("Detected, but below the reporting limit.")),
        "no_result": Qualifier(_("NR"), _("No result could be computed.")),
        "above_detection_limit": Qualifier("J", _("Between the detection limit and the reporting limit.")),
        "estimated": Qualifier("E", _("Estimated from the response of another compound.")),
        "tentative": Qualifier("T", _("Named by its retention time alone, with no standard.")),
        "over_range": Qualifier("R", _("Above the calibrated range.")),
        "incomplete": Qualifier("L", _("From a chromatogram that was cut short, so it may be too low.")),
        "outside_scope": Qualifier("S", _("Outside the range that the method covers.")),
        "diluted": Qualifier("D", _("From a diluted, split or smaller injection.")),
        "in_blank": Qualifier("B", _("Also found in the blank.")),
        "holding_time_exceeded": Qualifier("H", _("Analysed after the holding time.")),
        "manually_integrated": Qualifier("M", _("Rests on a peak that was integrated by hand.")),
        "receipt_defect": Qualifier("C", _("The sample's condition on receipt may affect the result.")),
        "deviation": Qualifier("Q", _("A quality check failed; see the deviation.")),
        "uncertainty_incomplete": Qualifier("I", _("The uncertainty lacks a term, and so is too small.")),
    }


def flags_of(sample: Mapping[str, Any], figure: Mapping[str, Any]) -> list[str]:
    added = {
        "receipt_defect": sample["defects"],
        "deviation": sample["deviations"],
        "uncertainty_incomplete": figure["uncertainty_lacks"],
    }
    return [*figure["flags"], *(flag for flag, raised in added.items() if raised)]


def marks_of(sample: Mapping[str, Any], figure: Mapping[str, Any], known: Mapping[str, Qualifier]) -> list[Qualifier]:
    return [known[flag] for flag in flags_of(sample, figure) if flag not in _SAID_BY_THE_TEXT]


def name_of(figure: Mapping[str, Any]) -> str:
    if figure["key"] == TOTAL:
        return _("Total sulfur")
    if figure["key"] == UNKNOWNS:
        return _("Total of unknowns")
    if name := figure["name"]:
        return _FIRST_LETTER.sub(lambda found: found[1] + found[2].upper(), compound_name(name))
    return _("Unknown at %s min") % with_decimal_mark(figure["rt_min"]) if figure["rt_min"] else _("Unknown")


def result_text(figure: Mapping[str, Any], value: Mapping[str, Any]) -> str:
    if value["text"] is not None:
        return with_decimal_mark(value["text"])
    if "below_limit" in figure["flags"] and value["limit_text"]:
        return f"< {with_decimal_mark(value['limit_text'])}"
    return _("ND") if "not_detected" in figure["flags"] else _("NR")


def counted_as(unit: Mapping[str, Any], figure: Mapping[str, Any] | None = None) -> str:
    """Totals and unknowns have no formula of their own, so they count sulfur."""
    if unit["counted"] == "H2S":
        return _("as H₂S")
    return _("as sulfur") if unit["counted"] == "sulfur" or (figure and not figure["name"]) else _("as the compound")


def conditions_of(unit: Mapping[str, Any]) -> str:
    if unit["unit"] == "gr/100 scf":
        return conventions.with_decimal_mark(_("at 60 °F and 14.696 psia"))
    if unit["gas_g_mol"]:
        return _("in a gas of %s g/mol") % number_text(unit["gas_g_mol"], 4)
    if unit["reference_c"] is None:
        return ""
    numbers = {"c": number_text(unit["reference_c"]), "kpa": number_text(STANDARD_KPA)}
    if unit["loop_ml"]:
        return _("in %(ml)s mL at %(c)s °C and %(kpa)s kPa") % {"ml": number_text(unit["loop_ml"]), **numbers}
    return _("at %(c)s °C and %(kpa)s kPa") % numbers
