from operator import attrgetter
from typing import Any

from django.db.models import QuerySet
from django.urls import reverse
from django.utils.translation import gettext, ngettext
from django.utils.translation import gettext_lazy as _
from rest_framework import serializers

from apps.accounts.models import User
from apps.clients.models import Client, SamplingPoint
from apps.clients.queries import only_own
from apps.core import clock
from apps.core.attachments import allow_attachments
from apps.core.roles import DESK, EVERYONE, STAFF
from apps.core.web import Action, Column, Filter, Menu, Panel, Query, ReasonInput, Ref, Resource, register
from apps.core.web.columns import model_field
from apps.samples import services
from apps.samples.holding import holding_clock
from apps.samples.models import Delivery, Sample, StabilityStudy, Vessel
from apps.samples.queries import running_clocks, running_out
from apps.samples.resources.columns import CLOCK, STATUS
from apps.samples.serializers import custody, samples
from apps.samples.services.custody import require_finished_with, require_may_move, require_may_take
from apps.samples.services.registration import require_editable
from apps.samples.services.studies import NOT_YET_REPORTED, require_extendable
from apps.samples.timeline import timeline
from apps.samples.warnings import held_before, sample_warnings
from gcsulfur.methods import METHODS

_HIDDEN = {"input_type": "hidden"}
_CLOCKS = [
    ("waiting", _("Not yet analysed")),
    ("running", _("Running")),
    ("running_out", _("Running out")),
    ("expired", _("Run out")),
]
_STEPS = ("take", "hand-over", "store", "return", "dispose")
_FURTHER = (
    *("container", "matrix", "sampler", "line_pressure_kpa", "line_temperature_c", "gas_g_mol", "tests_wanted"),
    *("priority", "due_on", "received_at", "analysed_at", "reported_at", "remarks"),
)


def own_client(_record: Any, actor: Any) -> dict[str, Any]:
    """Someone who can choose only one client need not choose."""
    clients = list(only_own(Client.objects.filter(is_active=True), actor, "pk")[:2])
    return {"client": clients[0]} if len(clients) == 1 else {}


def containers_by_method(_record: Any, _actor: Any) -> dict[str, Any]:
    return {"containers": {code: [kind.key for kind in method.containers] for code, method in METHODS.items()}}


def _by_clock(listed: QuerySet[Any], state: str) -> QuerySet[Any]:
    if state == "running_out":
        return listed.filter(pk__in=[sample.pk for sample in running_out()])
    running = listed.filter(pk__in=running_clocks().values("pk"))
    if state == "waiting":
        return running
    late = {"holding_deadline__lt": clock.now()}
    return running.filter(**late) if state == "expired" else running.exclude(**late)


def _linked(name: str, model: Any) -> Filter:
    return Filter(name, label=model_field(Sample, name).verbose_name, field=Ref(model, required=False, style=_HIDDEN))


def _receipt_as_recorded(sample: Sample, _actor: Any) -> dict[str, Any]:
    return {name: getattr(sample, name) for name in ("received_at", "defects", "other_defect")}


def _custody_step(name: str, label: Any, service: Any, input: Any, guard: Any) -> Action:
    def done(sample: Sample) -> str:
        link = sample.custody_events.latest("sequence")
        return ": ".join(filter(None, [link.get_step_display(), link.accepted_by])) + "."

    return Action(name, label, service, input, applies=lambda s: s.is_here, guard=guard, tone="hidden", done=done)


_ACTIONS = [
    Action(
        "move",
        _("Scan and move"),
        services.move_samples,
        custody.MoveInput,
        on_list=True,
        help=_("The same step for every sample scanned. If one of them cannot be moved, none is."),
        output=custody.MovedOutput,
        template="samples/move.html",
        done=lambda moved: ngettext("Moved %d sample.", "Moved %d samples.", len(moved)) % len(moved),
        then=lambda _moved, _record: reverse("samples:move"),
    ),
    Action(
        "create",
        _("Register a sample"),
        services.register_sample,
        samples.SampleInput,
        initial=own_client,
        context=containers_by_method,
        template="samples/entry.html",
        done=lambda sample: gettext("Registered %s.") % sample,
        example={
            "client": "DEMO",
            "method": "D5504",
            "container": "bag",
            "collected_at": "2026-03-02T06:40:00Z",
            "client_reference": "PO 4471",
        },
    ),
    Action(
        "receive",
        _("Receive"),
        services.receive_sample,
        custody.ReceiptInput,
        applies=lambda sample: sample.is_expected,
        tone="primary",
        template="samples/receipt.html",
        done=lambda sample: gettext("Rejected.") if sample.is_closed else gettext("Received."),
        example={"received_at": "2026-03-02T08:20:00Z", "delivered_by": "Courier", "location": "Shelf 2"},
    ),
    Action(
        "edit",
        _("Edit"),
        services.edit_sample,
        samples.SampleEditInput,
        applies=lambda sample: not sample.is_closed,
        guard=require_editable,
        initial=lambda sample, _actor: {"sampling_point": str(sample.sampling_point or "")},
        context=containers_by_method,
        template="samples/entry.html",
    ),
    Action(
        "correct-receipt",
        _("Correct the receipt"),
        services.correct_receipt,
        custody.ReceiptCorrectionInput,
        help=_("For a mistake, or a defect that came to light later."),
        applies=lambda sample: sample.received_at is not None and not sample.is_closed,
        guard=require_editable,
        initial=_receipt_as_recorded,
        template="samples/receipt.html",
    ),
    Action(
        "extend-holding-time",
        _("Extend the holding time"),
        services.extend_holding_time,
        samples.ExtensionInput,
        applies=lambda sample: sample.status in NOT_YET_REPORTED and sample.holding_deadline is not None,
        guard=require_extendable,
    ),
    _custody_step("take", _("Take"), services.take, custody.TakeInput, require_may_take),
    _custody_step("hand-over", _("Hand over"), services.hand_over, custody.HandOverInput, require_may_move),
    _custody_step("store", _("Put in storage"), services.store, custody.StoreInput, require_may_move),
    _custody_step(
        "return", _("Return to the client"), services.return_to_client, custody.ReturnInput, require_finished_with
    ),
    _custody_step("dispose", _("Dispose of"), services.dispose_of, custody.DisposalInput, require_finished_with),
    Action(
        "reject",
        _("Reject"),
        services.reject_sample,
        ReasonInput,
        help=_("It will not be analysed, and the client can read the reason."),
        applies=lambda sample: sample.status in (Sample.Status.REGISTERED, Sample.Status.RECEIVED),
        tone="danger",
    ),
    Action(
        "cancel",
        _("Cancel the sample"),
        services.cancel_sample,
        ReasonInput,
        help=_("For one that will never arrive, or was registered by mistake. Its number is not used again."),
        applies=lambda sample: sample.is_expected,
        tone="danger",
    ),
]


def _listing(name: str, label: Any, items: Any, output: Any) -> Query:
    return Query(
        name, label, lambda actor, sample: {"results": items(sample)}, output=output, roles=STAFF, tone="hidden"
    )


register(
    Resource(
        path="samples",
        model=Sample,
        output=samples.SampleOutput,
        example={
            "number": "S26-00001",
            "status": "received",
            "client": "DEMO",
            "client_reference": "PO 4471",
            "collected_at": "2026-03-02T07:40:00+01:00",
            "holding_hours": 24.0,
            "holding_deadline": "2026-03-03T07:40:00+01:00",
            "holding_state": "running",
        },
        readers=EVERYONE,
        narrow=only_own,
        queryset=lambda: Sample.objects.select_related("client", "sampling_point", "delivery", "vessel", "holder"),
        menu=Menu.WORK,
        menu_order=10,
        columns=[
            Column("number"),
            Column("client", sort="client_id"),
            Column("client_reference", _("reference")),
            Column("sampling_point", minor=True),
            Column("method"),
            Column("collected_at", minor=True),
            CLOCK,
            STATUS,
            *(Column(name, export_only=True, sort="") for name in (*_FURTHER, "vessel", "qualifiers", "custody")),
        ],
        facts=[
            *(Column(name) for name in ("client", "client_reference", "sampling_point", "delivery", "method")),
            Column("collected_at"),
            Column("holding_deadline"),
            Column("vessel.serial_number", _("vessel")),
            *(Column(name, html=attrgetter("matrix_in_words") if name == "matrix" else None) for name in _FURTHER),
        ],
        filters=[
            Filter("status"),
            Filter(
                "clock",
                field=serializers.ChoiceField(_CLOCKS, label=_("Holding clock"), required=False),
                apply=_by_clock,
            ),
            *(Filter(name) for name in ("client", "method", "priority", "custody")),
            Filter("collected_at"),
            _linked("sampling_point", SamplingPoint),
            _linked("delivery", Delivery),
            _linked("vessel", Vessel),
            _linked("holder", User),
            _linked("stability_study", StabilityStudy),
        ],
        status=STATUS,
        subtitle=lambda sample: " · ".join(filter(None, [sample.client.name, sample.client_reference, sample.method])),
        empty=_("Register one sample, or log a whole delivery."),
        template="samples/sample.html",
        list_template="samples/samples.html",
        actions=_ACTIONS,
        queries=[
            _listing("custody", _("Chain of custody"), lambda s: s.custody_events.all(), custody.CustodyOutput),
            _listing("timeline", _("Timeline"), timeline, samples.TimelineOutput),
            _listing("warnings", _("Warnings"), sample_warnings, samples.WarningsOutput),
        ],
        panels=[
            Panel("samples/standing.html", lambda s, _actor: {"clock": holding_clock(s)}, -20, EVERYONE),
            Panel("samples/warnings.html", lambda s, _actor: {"warnings": sample_warnings(s)}, -10),
            Panel("samples/custody.html", lambda s, _actor: {"held_before": held_before(s), "steps": _STEPS}, 50),
            Panel("samples/timeline.html", lambda s, _actor: {"timeline": timeline(s)}, 99),
        ],
    )
)
allow_attachments(Sample, DESK)
