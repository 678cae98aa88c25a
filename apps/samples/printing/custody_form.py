from collections.abc import Sequence
from typing import Any

from django.utils.translation import gettext as _

from apps.accounts.models import Laboratory
from apps.core import clock
from apps.core.conventions import moment_text
from apps.core.pdf import render_pdf
from apps.core.roles import Actor
from apps.samples.models import CustodyEvent, Delivery, Sample
from apps.samples.printing.labels import qr_svg


def custody_form_pdf(actor: Actor, record: Sample | Delivery) -> bytes:
    """The samples, their chains so far and lines to sign. A client is not shown what happened inside the laboratory."""
    chosen = Sample.objects.filter(pk=record.pk) if isinstance(record, Sample) else record.samples.all()
    samples = list(chosen.select_related("sampling_point", "vessel").prefetch_related("custody_events").order_by("pk"))
    lab, client = Laboratory.current(), record.client
    delivery = record.delivery if isinstance(record, Sample) else record
    order = delivery.order_reference if delivery else ""
    data: dict[str, Any] = {
        "title": _("Chain of custody"),
        "number": record.number,
        "qr": qr_svg(record.number),
        "paper": "us-letter" if lab.paper == Laboratory.Paper.LETTER else "a4",
        "notice": _("Demonstration: simulated data") if lab.is_demo else "",
        "parties": [
            [_("Laboratory"), lab.name, lab.address],
            [_("Client"), client.name, _joined(client.address, order and _("Order %s") % order)],
        ],
        "tables": [_samples(samples), _chain(samples, actor.is_client)],
        "signing": {
            "title": _("Transfers on paper"),
            "headings": [
                _("Released by (name, signature)"),
                _("Accepted by (name, signature)"),
                _("Date, time"),
                _("Where, why"),
            ],
        },
        "printed": _("Printed %(at)s by %(name)s") % {"at": moment_text(clock.now()), "name": actor.display_name},
    }
    return render_pdf("samples/custody_form.typ", data)


def _joined(*lines: object) -> str:
    return "\n".join(str(line) for line in lines if line)


def _samples(samples: Sequence[Sample]) -> dict[str, Any]:
    rows = [
        [
            sample.number,
            _joined(sample.client_reference, sample.sampling_point, sample.matrix_in_words),
            _joined(f"{sample.method} · {sample.get_container_display()}", sample.vessel, sample.tests_wanted),
            _joined(moment_text(sample.collected_at), sample.sampler),
            _joined(sample.received_at and moment_text(sample.received_at), *_condition(sample)),
        ]
        for sample in samples
    ]
    headings = [_("Sample"), _("Reference, point, matrix"), _("Test and container"), _("Collected"), _("Received")]
    return {"title": _("Samples"), "headings": headings, "widths": [0, 3, 3, 3, 4], "rows": rows}


def _condition(sample: Sample) -> list[str]:
    if sample.is_closed:
        return [f"{sample.get_status_display()}: {sample.closing_reason}", *sample.qualifiers_in_words]
    return sample.qualifiers_in_words or [_("No defect noted") if sample.received_at else ""]


def _chain(samples: Sequence[Sample], outside_only: bool) -> dict[str, Any]:
    rows = [
        [
            sample.number,
            moment_text(link.at),
            link.get_step_display(),
            *(link.released_by, link.accepted_by, link.location, link.reason),
        ]
        for sample in samples
        for link in sample.custody_events.all()
        if not outside_only or link.step == CustodyEvent.Step.RECEIVED
    ]
    headings = [_("Sample"), _("When"), _("Step"), _("From"), _("To"), _("Where"), _("Why")]
    return {"title": _("Recorded custody"), "headings": headings, "widths": [0, 0, 2, 3, 3, 2, 3], "rows": rows}
