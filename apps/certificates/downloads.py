"""A certificate's PDF, evidence and results, and the drafts that come before it."""

from collections.abc import Iterator
from datetime import datetime
from decimal import Decimal
from typing import Any

from django.http import FileResponse, HttpResponse
from django.http.response import HttpResponseBase
from django.utils.translation import gettext as _

from apps.accounts.models import User
from apps.certificates import amending, issuing, stated
from apps.certificates.evidence import bundle_of
from apps.certificates.models import Certificate
from apps.certificates.services import can_amend
from apps.clients.models import Client
from apps.core import files
from apps.core.refusals import Refusal
from apps.core.spreadsheets import spreadsheet
from apps.runs.models import Result, Run

PDF = "application/pdf"
ZIP = "application/zip"


def pdf(*, actor: User, certificate: Certificate) -> HttpResponse:
    return files.download(certificate.pdf.read(), f"{certificate.number}.pdf", PDF, inline=True)


def evidence(*, actor: User, certificate: Certificate) -> FileResponse:
    name = f"{certificate.number}-evidence.zip"
    return FileResponse(bundle_of(certificate), as_attachment=True, filename=name, content_type=ZIP)


def results(*, actor: User, certificate: Certificate) -> dict[str, Any]:
    return {
        "certificate": certificate.number,
        "status": certificate.status,
        "is_demo": certificate.content["laboratory"]["is_demo"],
        "results": list(_figures(certificate)),
    }


def results_sheet(file_format: str, *, actor: User, certificate: Certificate) -> HttpResponseBase:
    """The figures as printed. A result's number stands apart from its qualifier, so that a column can be summed."""
    status = certificate.get_status_display()
    status = _("%s (demonstration)") % status if certificate.content["laboratory"]["is_demo"] else status
    headings = [
        *(_("Certificate"), _("Status"), _("Method"), _("Sample"), _("Client's reference"), _("Sampling point")),
        *(_("Sampled"), _("Analysed"), _("Component"), _("CAS no."), _("As printed"), _("Result"), _("Unit")),
        *(_("Basis"), _("Expanded uncertainty"), _("Reporting limit"), _("Qualifiers")),
    ]
    known, rows = stated.qualifiers(), []
    for row in _figures(certificate):
        printed = (row["printed"][key] for key in ("text", "uncertainty_text", "limit_text"))
        value, uncertainty, limit = (None if text is None else Decimal(text) for text in printed)
        described = (
            "sample",
            "client_reference",
            "sampling_point",
            "collected_at",
            "analysed_at",
            "name",
            "cas",
            "text",
        )
        lead = [certificate.number, status, certificate.method, *(row[key] for key in described)]
        meanings = " ".join(known[flag].meaning for flag in row["flags"])
        rows.append([*lead, value, row["unit"], row["basis"], uncertainty, limit, meanings])
    return spreadsheet(certificate.number, file_format, headings, rows)


def changes(*, actor: User, certificate: Certificate) -> dict[str, Any]:
    can_amend(actor=actor, certificate=certificate)
    draft = amending.revised(certificate)
    return {"changes": draft.content["amendment"]["changes"], "seen": amending.records_hash(draft)}


def amendment_draft(*, actor: User, certificate: Certificate) -> HttpResponse:
    can_amend(actor=actor, certificate=certificate)
    return files.download(amending.revised(certificate).pdf(), f"{certificate.number}-draft.pdf", PDF, inline=True)


def undecided(run: Run) -> list[list[Result]]:
    """The results that could still come to be certified, by client."""
    waiting = run.results.filter(status__in=(Result.Status.DRAFT, Result.Status.SUBMITTED))
    return issuing.by_client(list(waiting.filter(evaluation=run.evaluation_id).select_related("sample__client")))


def run_draft(*, actor: User, run: Run, client: Client | None = None) -> HttpResponse:
    groups = [group for group in undecided(run) if client in (None, group[0].sample.client)]
    if not groups or run.evaluation is None:
        message = _("%s has no such results waiting for approval.") % run
        raise Refusal("no_result", message, _("A draft can be seen from the evaluation until the approval."))
    if len(groups) > 1:
        codes = ", ".join(group[0].sample.client.code for group in groups)
        raise Refusal.invalid("client", _("Each client gets its own certificate. Choose one of: %s.") % codes)
    draft = issuing.draft_of(run.evaluation, groups[0])
    return files.download(draft.pdf(), f"{run.number}-draft.pdf", PDF, inline=True)


def _figures(certificate: Certificate) -> Iterator[dict[str, Any]]:
    for sample in certificate.content["samples"]:
        found = certificate.content["findings"]["samples"][sample["number"]]
        for figure in found["figures"]:
            for unit, value in zip(found["units"], figure["values"], strict=True):
                yield {
                    "sample": sample["number"],
                    "client_reference": sample["client_reference"],
                    "sampling_point": sample["sampling_point"],
                    "collected_at": datetime.fromisoformat(sample["collected_at"]),
                    "analysed_at": found["analysed_at"] and datetime.fromisoformat(found["analysed_at"]),
                    "component": figure["key"],
                    "name": stated.name_of(figure),
                    "cas": figure["cas"],
                    "text": stated.result_text(figure, value),
                    **{key: value[key] for key in ("value", "unit", "expanded_uncertainty", "reporting_limit")},
                    "basis": ", ".join(filter(None, (stated.counted_as(unit, figure), stated.conditions_of(unit)))),
                    "flags": stated.flags_of(sample, figure),
                    "printed": value,
                }
