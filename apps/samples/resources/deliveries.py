from typing import Any

from django.http.response import HttpResponseBase
from django.urls import reverse
from django.utils.translation import gettext, ngettext
from django.utils.translation import gettext_lazy as _

from apps.clients.queries import only_own
from apps.core.attachments import allow_attachments
from apps.core.refusals import Refusal
from apps.core.roles import DESK, EVERYONE
from apps.core.sentences import translated
from apps.core.spreadsheets import XLSX, spreadsheet
from apps.core.web import Action, Column, Filter, Menu, Panel, Query, Resource, register
from apps.core.web.columns import as_text
from apps.core.web.controls import Form
from apps.core.web.forms import typed_from_values
from apps.samples import services
from apps.samples.models import Delivery, Sample
from apps.samples.resources.columns import sample_rows
from apps.samples.resources.samples import containers_by_method, own_client
from apps.samples.serializers import custody
from apps.samples.serializers import deliveries as api
from apps.samples.services.imports import Import
from apps.samples.sheets import HEADINGS, read_sheet
from gcsulfur.errors import InputError


def _expected(delivery: Delivery) -> Any:
    return delivery.samples.filter(status=Sample.Status.REGISTERED).order_by("pk")


def _contents(delivery: Delivery, _actor: Any) -> dict[str, Any]:
    samples = delivery.samples.select_related("sampling_point").order_by("pk")
    return {"rows": sample_rows(samples)}


def _read(*, file: Any = None, text: str = "", **others: Any) -> dict[str, Any]:
    """A file, if there is one, goes before pasted cells: it is how a corrected sheet replaces a previewed one."""
    how = {name: others[name] for name in ("date_order", "decimal_mark", "code_page") if others.get(name)}
    try:
        return {**others, "sheet": read_sheet(file.read() if file else text, **how)}
    except InputError as error:
        cause = translated(str(error))
        raise Refusal.invalid("file" if file else "text", f"{file.name}: {cause}" if file else cause) from None


def _imported(result: Import) -> str:
    new, known = len(result.new), len(result.known)
    sentences = [ngettext("Registered %d sample.", "Registered %d samples.", new) % new]
    if known:
        sentences.append(ngettext("%d was already registered.", "%d were already registered.", known) % known)
    return " ".join(sentences)


def _previewed(result: Import, actor: Any) -> dict[str, Any]:
    """The rows as they were read, and a form that holds the same cells, to be corrected or imported."""
    shown = [
        Column(name) for name in HEADINGS if name in {*result.sheet.headings, "collected_at", "method", "container"}
    ]
    blank = api.SheetInput(context={"actor": actor, "record": None})
    values = {**result.options, "client": result.client, "text": result.sheet.text}
    return {
        "form": Form(blank, typed_from_values(blank, {**values, "decimal_mark": result.sheet.decimal_mark})),
        "headings": [column.heading(Sample) for column in shown],
        "rows": [(row, [as_text(column.value(row.sample)) for column in shown]) for row in result.rows],
    }


def _empty_sheet(*, actor: Any) -> HttpResponseBase:
    return spreadsheet("samples", "xlsx", list(HEADINGS.values()), [])


register(
    Resource(
        path="deliveries",
        model=Delivery,
        output=api.DeliveryWithSamplesOutput,
        list_output=api.DeliveryOutput,
        readers=EVERYONE,
        narrow=only_own,
        queryset=lambda: Delivery.objects.select_related("client"),
        menu=Menu.WORK,
        menu_order=12,
        columns=[
            Column("number"),
            Column("client", sort="client_id"),
            Column("order_reference", sort=""),
            Column("sample_count", sort=""),
            Column("created_at", _("logged")),
        ],
        facts=[Column("client"), Column("order_reference"), Column("created_at", _("logged"))],
        filters=[Filter("client"), Filter("created_at", "created_at", _("Logged"))],
        subtitle=lambda delivery: delivery.client.name,
        empty=_("Log a delivery to register many samples on one screen, or import the client's own list."),
        panels=[Panel("samples/delivery.html", _contents, roles=EVERYONE)],
        actions=[
            Action(
                "preview",
                _("Import a list"),
                services.preview_import,
                api.SheetInput,
                on_list=True,
                help=_("Shows what would be registered, and what is wrong by row and column. Nothing is saved yet."),
                initial=own_client,
                prepare=_read,
                output=api.SheetOutput,
                template="samples/import.html",
                result_template="samples/import_preview.html",
                result_context=_previewed,
            ),
            Action(
                "import",
                _("Import"),
                services.import_delivery,
                api.SheetInput,
                on_list=True,
                help=_("Registers every row or none. Rows that are already registered are passed over."),
                prepare=_read,
                output=api.SheetOutput,
                creates=True,
                tone="hidden",
                template="samples/import.html",
                done=_imported,
                then=lambda result, _record: (
                    result.delivery.get_absolute_url() if result.delivery else reverse("deliveries:list")
                ),
            ),
            Action(
                "create",
                _("Log a delivery"),
                services.register_delivery,
                api.DeliveryInput,
                initial=own_client,
                context=containers_by_method,
                template="samples/entry.html",
                done=lambda delivery: gettext("Logged %s.") % delivery,
            ),
            Action(
                "receive",
                _("Receive"),
                services.receive_delivery,
                custody.DeliveryReceiptInput,
                help=_("Whatever is not as it should be becomes a qualifier on that sample's certificate."),
                applies=lambda delivery: _expected(delivery).exists(),
                initial=lambda delivery, _actor: {"samples": [{"sample": sample} for sample in _expected(delivery)]},
                context=lambda delivery, _actor: {"by_number": {s.number: s for s in delivery.samples.all()}},
                tone="primary",
                template="samples/delivery_receipt.html",
                done=_("Received."),
            ),
        ],
        queries=[Query("template", _("Empty sheet"), _empty_sheet, media_type=XLSX, on_list=True, tone="hidden")],
    )
)
allow_attachments(Delivery, DESK)
