"""What the pages show of certificates."""

from typing import Any

from django.utils.html import format_html, format_html_join
from django.utils.translation import gettext as _

from apps.certificates import downloads, queries, stated
from apps.certificates.models import Certificate
from apps.core.conventions import with_decimal_mark
from apps.core.models.record import address_of
from apps.core.refusals import Refusal
from apps.core.sentences import translated
from apps.core.web import badge
from apps.quality.models import OUTCOME_TONES
from apps.runs.models import Result, Run
from apps.samples.models import Sample, worded
from gcsulfur.conformity import Outcome
from gcsulfur.reporting import TOTAL

TONES: dict[str, str] = {
    Certificate.Status.CURRENT: "good",
    Certificate.Status.SUPERSEDED: "quiet",
    Certificate.Status.WITHDRAWN: "bad",
}
_SHOWN = 30
_NAMED_IN_A_LIST = 3


def few_samples(certificate: Certificate) -> str:
    numbers = sorted(sample.number for sample in certificate.samples.all())
    if len(numbers) <= _NAMED_IN_A_LIST:
        return format_html_join(", ", '<span class="code">{}</span>', ((number,) for number in numbers))
    return _("%(first)s and %(count)d more") % {"first": numbers[0], "count": len(numbers) - 1}


def pdf_link(certificate: Certificate) -> str:
    label = _("PDF of %s") % certificate
    return format_html('<a href="{}" aria-label="{}">PDF</a>', address_of("certificates:pdf", certificate.pk), label)


def has_standing_result(certificate: Certificate) -> bool:
    return Result.objects.filter(certified__certificate=certificate, status=Result.Status.APPROVED).exists()


def standing(certificate: Certificate, _actor: Any) -> dict[str, Any]:
    return {
        "withdrawal": getattr(certificate, "withdrawal", None),
        "replaced_by": getattr(certificate, "replaced_by", None),
        "amendment": certificate.content["amendment"],
    }


def results(certificate: Certificate, _actor: Any) -> dict[str, Any]:
    known, content = stated.qualifiers(), certificate.content
    records = {sample.number: sample for sample in certificate.samples.order_by("pk")}
    shown, used = [], set[str]()
    for sample in content["samples"]:
        found = content["findings"]["samples"][sample["number"]]
        units = [(unit["unit"], stated.counted_as(unit), stated.conditions_of(unit)) for unit in found["units"]]
        rows = [
            {
                "name": stated.name_of(figure),
                "counted": _counted_otherwise(found["units"], figure),
                "is_total": figure["key"] == TOTAL,
                "cells": _cells(figure),
                "marks": stated.marks_of(sample, figure, known),
            }
            for figure in found["figures"]
        ]
        used.update(flag for figure in found["figures"] for flag in stated.flags_of(sample, figure))
        conformity = [(_outcome(each["outcome"]), translated(each["statement"])) for each in found["conformity"]]
        said = {"units": units, "rows": rows, "conformity": conformity, "defects": [*map(worded, sample["defects"])]}
        shown.append({**sample, "record": records[sample["number"]], **said})
    return {"samples": shown, "legend": [qualifier for flag, qualifier in known.items() if flag in used]}


def proof(certificate: Certificate, actor: Any) -> dict[str, Any]:
    return {"run": None if actor.is_client else certificate.run}


def issued(record: Sample | Result | Run, _actor: Any) -> dict[str, Any]:
    if isinstance(record, Result):
        found = queries.certificates().filter(pk__in=record.certified.values("certificate"))
    else:
        found = queries.certificates().filter(**{"run" if isinstance(record, Run) else "samples": record})
    newest = found.order_by("-pk")[:_SHOWN]
    return {
        "certificates": [(one, badge(one.get_status_display(), TONES[one.status]), few_samples(one)) for one in newest]
    }


def drafts(run: Run, _actor: Any) -> dict[str, Any]:
    return {"clients": [group[0].sample.client for group in downloads.undecided(run)]}


def amendment(certificate: Certificate, actor: Any) -> dict[str, Any]:
    try:
        return downloads.changes(actor=actor, certificate=certificate)
    except Refusal:
        return {}  # The page shows the guard's refusal.


def amendment_initial(certificate: Certificate, actor: Any) -> dict[str, Any]:
    return {"remark": certificate.content["remark"], "seen": amendment(certificate, actor).get("seen", "")}


def _counted_otherwise(units: list[dict[str, Any]], figure: dict[str, Any]) -> str:
    """A total stands in a column that is headed "as the compound", and is not."""
    return next((own for unit in units if (own := stated.counted_as(unit, figure)) != stated.counted_as(unit)), "")


def _cells(figure: dict[str, Any]) -> list[str]:
    return [
        stated.result_text(figure, value) + (with_decimal_mark(f" ± {u}") if (u := value["uncertainty_text"]) else "")
        for value in figure["values"]
    ]


def _outcome(outcome: str) -> str:
    return badge(translated(Outcome(outcome).label), OUTCOME_TONES[Outcome(outcome)])
