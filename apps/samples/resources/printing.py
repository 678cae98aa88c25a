from collections.abc import Sequence
from typing import Any

from django.http import HttpResponse
from django.utils.translation import gettext_lazy as _

from apps.core.files import download
from apps.core.web import Query, extend
from apps.samples.models import Delivery, Sample, Vessel
from apps.samples.printing.custody_form import custody_form_pdf
from apps.samples.printing.labels import labels_pdf
from apps.samples.serializers.labels import LabelsInput, ManyLabelsInput

_PDF = "application/pdf"


def _pdf_of_labels(records: Sequence[Sample | Vessel], **options: Any) -> HttpResponse:
    return download(labels_pdf(records, **options), "labels.pdf", _PDF, inline=True)


def _in_delivery(delivery: Delivery) -> list[Sample]:
    kept = delivery.samples.exclude(status=Sample.Status.CANCELLED)
    return list(kept.select_related("client", "sampling_point").order_by("pk"))


def _labels(name: str, label: Any, argument: str, records: Any, **declared: Any) -> Query:
    def handler(*, actor: Any, **given: Any) -> HttpResponse:
        return _pdf_of_labels(records(given.pop(argument)), **given)

    declared.setdefault("input", LabelsInput)
    return Query(name, label, handler, media_type=_PDF, template="samples/labels.html", **declared)


def _custody_form(argument: str) -> Query:
    def handler(*, actor: Any, **given: Any) -> HttpResponse:
        record = given[argument]
        return download(custody_form_pdf(actor, record), f"custody-{record.number}.pdf", _PDF, inline=True)

    return Query("custody-form", _("Custody form"), handler, media_type=_PDF)


extend(
    Sample,
    queries=[
        _labels("labels", _("Print labels"), "samples", list, input=ManyLabelsInput, on_list=True, tone="hidden"),
        _labels("label", _("Print its label"), "sample", lambda sample: [sample]),
        _custody_form("sample"),
    ],
)
extend(Delivery, queries=[_labels("labels", _("Print labels"), "delivery", _in_delivery), _custody_form("delivery")])
extend(Vessel, queries=[_labels("label", _("Print its label"), "vessel", lambda vessel: [vessel])])
