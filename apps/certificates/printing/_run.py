"""What a certificate says of the analysis as a whole."""

from collections.abc import Mapping
from typing import Any

from django.utils.translation import gettext as _

from apps.certificates.printing._words import clause, with_clause
from apps.core.conventions import localised, with_conventions
from apps.core.sentences import translated


def quality(content: Mapping[str, Any]) -> dict[str, Any]:
    outcomes = {"pass": _("Met"), "warn": _("Advisory"), "fail": _("Not met")}
    lines = content["findings"]["quality"]
    warned = any(line["status"] == "warn" for line in lines)
    return {
        "headings": [_("Check"), _("Clause"), _("Found"), _("Limit"), _("Outcome")],
        "rows": [
            {
                "cells": [
                    localised(line["title"]),
                    clause(line["clause"]),
                    _found(line),
                    _limit(line),
                    outcomes[line["status"]],
                ],
                "status": line["status"],
            }
            for line in lines
        ],
        "note": _("Advisory: not met, but the check does not bar the release of results.") if warned else "",
    }


def method(content: Mapping[str, Any]) -> dict[str, Any]:
    analysis = content["analysis"]
    procedure = {"name": analysis["procedure"] or analysis["method"], "version": analysis["procedure_version"]}
    equipment = ", ".join(filter(None, (analysis["instrument"], analysis["detector"], analysis["column"])))
    modifications = [with_clause(_modification(each), each["clause"]) + "." for each in analysis["modifications"]]
    scope = _(
        "The results relate only to the items tested, as they were received. Details of sampling are as they were "
        "given to the laboratory. The tests were made at the laboratory's address."
    )
    rows = [
        (_("Method"), f"{translated(analysis['edition'])}: {translated(analysis['title'])}."),
        (_("Modifications"), "\n".join(modifications) or _("None.")),
        (_("Procedure"), _("%(name)s, version %(version)d.") % procedure),
        (_("Analysis"), _("Run %(run)s by %(analyst)s on %(equipment)s.") % {**analysis, "equipment": equipment}),
        (_("Standards"), "\n".join(analysis["standards"])),
    ]
    remarks = [(_("Remark"), content["remark"])] if content["remark"] else []
    return {"title": _("Method and traceability"), "rows": [*rows, (_("Scope"), scope), *remarks]}


def _modification(stored: Mapping[str, str]) -> str:
    words = {key: localised(stored[key]) for key in ("title", "used", "standard")}
    return _("%(title)s: %(used)s, in place of %(standard)s") % words


def _found(line: Mapping[str, Any]) -> str:
    if line["lowest"] is None:
        return ""
    span = line["lowest"] if line["lowest"] == line["highest"] else _("%(lowest)s to %(highest)s") % line
    return with_conventions(f"{span} {translated(line['unit'])}".strip()).replace("-", "−")


def _limit(line: Mapping[str, Any]) -> str:
    return _("set for each result") if line["limit_text"] is None else localised(line["limit_text"])
