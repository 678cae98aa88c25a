from collections.abc import Callable
from functools import partial
from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from apps.certificates import downloads, panels, queries, services
from apps.certificates import serializers as api
from apps.certificates.models import Certificate
from apps.clients.queries import only_own
from apps.core.roles import EVERYONE, SUPERVISORS
from apps.core.spreadsheets import XLSX
from apps.core.web import Action, Column, Filter, Menu, Panel, Query, Ref, Resource, extend, register
from apps.runs import review_panels
from apps.runs.models import Result, Run
from apps.samples.models import Sample

_Status = Certificate.Status
_STATUS = Column("status", _("status"), tones=panels.TONES)


def _is_latest(certificate: Certificate) -> bool:
    return not hasattr(certificate, "replaced_by")


def _of_sample(certificates: QuerySet[Certificate], sample: Sample) -> QuerySet[Certificate]:
    return certificates.filter(samples=sample)


def _sheet(file_format: str) -> Callable[..., Any]:
    return partial(downloads.results_sheet, file_format)


register(
    Resource(
        path="certificates",
        model=Certificate,
        output=api.CertificateOutput,
        example={
            "number": "C26-00001",
            "status": "current",
            "client": "DEMO",
            "run": "R26-0001",
            "samples": ["S26-00001"],
        },
        list_output=api.CertificateSummaryOutput,
        readers=EVERYONE,
        narrow=only_own,
        queryset=queries.certificates_in_full,
        menu=Menu.WORK,
        menu_order=60,
        columns=[
            Column("number"),
            Column("client", sort=""),
            Column("samples", html=panels.few_samples),
            Column("method", minor=True),
            Column("issued_at"),
            _STATUS,
            Column("pdf.sha256", _("PDF"), html=panels.pdf_link, sort=""),
        ],
        facts=[
            Column("client"),
            Column("method"),
            Column("issued_at"),
            Column("signature.name", _("authorised by")),
        ],
        filters=[
            Filter(
                "status",
                field=serializers.ChoiceField(_Status.choices, label=_("Status"), required=False),
                apply=queries.with_status,
            ),
            Filter("client"),
            Filter("sample", field=Ref(Sample, label=_("Sample"), required=False), apply=_of_sample),
            Filter("run"),
            Filter("method"),
            Filter("issued_at"),
        ],
        status=_STATUS,
        empty=_("A certificate is issued when a supervisor approves a sample's results."),
        panels=[
            Panel("certificates/standing.html", panels.standing, order=-10, roles=EVERYONE),
            Panel("certificates/results.html", panels.results, roles=EVERYONE),
            Panel("certificates/proof.html", panels.proof, order=20, roles=EVERYONE),
        ],
        queries=[
            Query("pdf", _("Open the PDF"), downloads.pdf, media_type=downloads.PDF, tone="primary"),
            Query("evidence", _("Evidence bundle"), downloads.evidence, media_type=downloads.ZIP, tone="hidden"),
            Query("results", _("JSON"), downloads.results, output=api.CertifiedResultsOutput, tone="hidden"),
            Query("csv", _("CSV"), _sheet("csv"), media_type="text/csv", tone="hidden"),
            Query("xlsx", _("Excel"), _sheet("xlsx"), media_type=XLSX, tone="hidden"),
            Query(
                "changes",
                _("What an amendment would change"),
                downloads.changes,
                output=api.CertificateChangesOutput,
                roles=SUPERVISORS,
                tone="hidden",
            ),
            Query(
                "amendment-draft",
                _("Draft of the amendment"),
                downloads.amendment_draft,
                media_type=downloads.PDF,
                roles=SUPERVISORS,
                tone="hidden",
            ),
        ],
        actions=[
            Action(
                "amend",
                _("Amend"),
                services.amend_certificate,
                api.AmendCertificateInput,
                help=_("Issues a new revision from the records as they are now. To change a result, invalidate it."),
                applies=lambda certificate: _is_latest(certificate) and panels.has_standing_result(certificate),
                guard=services.can_amend,
                initial=panels.amendment_initial,
                context=panels.amendment,
                template="certificates/amend.html",
                signs=True,
                creates=True,
                done=_("The new revision is issued."),
                example={
                    "reason": "The order was missing.",
                    "remark": "Order PO 4471.",
                    "password": "your own password",
                },
            ),
            Action(
                "withdraw",
                _("Withdraw"),
                services.withdraw_certificate,
                api.WithdrawCertificateInput,
                help=_("Its QR code will say that it is withdrawn. The PDF is kept as it is. Tell the client."),
                applies=lambda certificate: certificate.status == _Status.CURRENT,
                signs=True,
                tone="danger",
                done=_("The certificate is withdrawn."),
                example={"reason": "The bag was found to leak.", "password": "your own password"},
            ),
        ],
    )
)

extend(Sample, panels=[Panel("certificates/issued.html", panels.issued, order=-5, roles=EVERYONE)])
extend(Result, panels=[Panel("certificates/issued.html", panels.issued, order=-5)])
extend(
    Run,
    panels=[Panel("certificates/issued.html", panels.issued, order=-50)],
    queries=[
        Query(
            "draft-certificate",
            _("Draft certificate"),
            downloads.run_draft,
            api.DraftCertificateInput,
            media_type=downloads.PDF,
            tone="hidden",
        )
    ],
)
review_panels.add(Panel("certificates/drafts.html", panels.drafts, order=90))
