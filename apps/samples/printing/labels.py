"""Labels whose QR and Code 128 both hold just the record's number, which is what a scanner types."""

import io
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from itertools import groupby
from typing import Any

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from apps.core.conventions import moment_text
from apps.core.pdf import render_pdf
from apps.core.refusals import Refusal
from apps.samples.models import Sample, Vessel

MAX_LABELS = 2000
_MARGIN_MM = 2.0
_QUIET_MODULES = 10
# Whole dots of a 203 dpi printer where there is room; the last is two dots at 300 dpi.
_MODULES_MM = (0.375, 0.25, 0.17)


@dataclass(frozen=True)
class Layout:
    """In millimetres. Labels stand in the middle of the page."""

    page_width: float
    page_height: float
    width: float
    height: float
    columns: int = 1
    rows: int = 1
    gap: float = 0.0


STOCKS: dict[str, tuple[StrOrPromise, Layout]] = {
    "roll-62x29": (_("Roll, 62 × 29 mm"), Layout(62, 29, 62, 29)),
    "roll-57x32": (_("Roll, 57 × 32 mm (2¼ × 1¼ in)"), Layout(57, 32, 57, 32)),
    "roll-89x36": (_("Roll, 89 × 36 mm"), Layout(89, 36, 89, 36)),
    "roll-102x51": (_("Roll, 102 × 51 mm (4 × 2 in)"), Layout(101.6, 50.8, 101.6, 50.8)),
    "a4-21": (_("A4 sheet of 21, 63.5 × 38.1 mm"), Layout(210, 297, 63.5, 38.1, 3, 7, 2.54)),
    "a4-14": (_("A4 sheet of 14, 99.1 × 38.1 mm"), Layout(210, 297, 99.1, 38.1, 2, 7, 2.54)),
    "letter-30": (_("Letter sheet of 30, 2⅝ × 1 in"), Layout(215.9, 279.4, 66.675, 25.4, 3, 10, 3.175)),
    "letter-10": (_("Letter sheet of 10, 4 × 2 in"), Layout(215.9, 279.4, 101.6, 50.8, 2, 5, 4.7625)),
}


def labels_pdf(
    records: Sequence[Sample | Vessel], stock: str = "roll-62x29", copies: int = 1, first_position: int = 1
) -> bytes:
    layout = STOCKS[stock][1]
    per_page = layout.columns * layout.rows
    if not records:
        raise Refusal("nothing_to_print", gettext("There is no sample to label."))
    if len(records) * copies > MAX_LABELS:
        raise Refusal.invalid("copies", gettext("At most %d labels print at once.") % MAX_LABELS)
    if per_page > 1 and first_position > per_page:
        raise Refusal.invalid("first_position", gettext("This sheet has only %d labels.") % per_page)
    labels = [_label(record, layout) for record in records]
    places = [None] * ((first_position - 1) % per_page) + [i for i in range(len(labels)) for _copy in range(copies)]
    data = {"title": gettext("Labels"), "margin": _MARGIN_MM, "labels": labels, "places": places, **asdict(layout)}
    return render_pdf("samples/labels.typ", data)


def qr_svg(code: str) -> str:
    import segno

    drawn = io.BytesIO()
    segno.make_qr(code, error="m").save(drawn, kind="svg", border=0, omitsize=True, xmldecl=False)
    return drawn.getvalue().decode()


def _label(record: Sample | Vessel, layout: Layout) -> dict[str, Any]:
    from barcode import Code128

    code = str(record.reference)
    encoder = Code128(code)
    # Starting in code set C, python-barcode takes a leading 99 for a change of set and drops it.
    encoder._charset = "B"
    modules = encoder.build()[0]
    room = layout.width / (len(modules) + 2 * _QUIET_MODULES)
    module_mm = next((width for width in _MODULES_MM if width <= room), None)
    if module_mm is None:
        raise Refusal.invalid("stock", gettext("The bar code of %s is too long for it. Choose wider labels.") % code)
    bars = [len(list(run)) for _colour, run in groupby(modules)]
    return {"code": code, "lines": _lines(record), "qr": qr_svg(code), "bars": bars, "module": module_mm}


def _lines(record: Sample | Vessel) -> list[str]:
    if isinstance(record, Vessel):
        return [record.get_container_display(), record.lining, record.owner]
    method = f"{record.method} · {record.get_container_display()}"
    if record.priority == Sample.Priority.URGENT:
        method = f"{gettext('URGENT')} · {method}"
    lines = [
        " · ".join(filter(None, [record.client.code, record.client_reference, str(record.sampling_point or "")])),
        method,
        gettext("Collected %s") % moment_text(record.collected_at),
    ]
    if record.holding_deadline:
        in_transit = record.container_kind.counted_from == "receipt" and record.received_at is None
        by = gettext("Deliver by %s") if in_transit else gettext("Analyse by %s")
        lines.append(by % moment_text(record.holding_deadline))
    return lines
