from django.utils.translation import gettext_lazy as _

from apps.core.attachments import allow_attachments
from apps.core.roles import KEEPERS
from apps.core.web import Action, Column, Filter, Menu, Panel, ReasonInput, Resource, register
from apps.core.web.columns import VOID
from apps.standards import cautions, services
from apps.standards.models import PermeationTube, Weighing
from apps.standards.panels import tubes as panels
from apps.standards.serializers import tubes as api

_STATUS = Column("status", tones={"equilibrating": "busy", "ready": "good", "compromised": "bad"})

register(
    Resource(
        path="permeation-tubes",
        model=PermeationTube,
        output=api.TubeOutput,
        list_output=api.TubeSummaryOutput,
        argument="tube",
        menu=Menu.STORE,
        menu_order=20,
        columns=[
            *(Column(name) for name in ("code", "compound", "rate_ng_min", "certified_c")),
            Column("weighing_due_at", html=panels.weighing_due),
            Column("spent_at", html=panels.spent_on),
            _STATUS,
            *(Column(name, export_only=True) for name in ("supplier", "serial_number", "received_at", "expires_on")),
        ],
        facts=[
            *(Column(name) for name in ("supplier", "serial_number", "certificate_number", "traceable_to")),
            *(Column(name) for name in ("certified_c", "temperature_coefficient_pct", "impurity_pct")),
            Column("full_g", html=lambda tube: panels.mass_text(tube.full_g)),
            Column("empty_g", html=lambda tube: panels.mass_text(tube.empty_g)),
            *(Column(name) for name in ("received_at", "equilibrated_at", "expires_on", "discarded_at")),
        ],
        filters=[Filter("status"), Filter("weighing_due_at", label=_("Weighing due"))],
        subtitle=lambda tube: tube.compound,
        status=_STATUS,
        empty=_("Add a tube when it arrives. Once it is in equilibrium, a generator can be set up with it."),
        panels=[
            Panel("standards/cautions.html", lambda tube, _actor: {"cautions": cautions.about_tube(tube)}, -10),
            Panel("standards/tube.html", panels.rate),
        ],
        actions=[
            Action("create", _("Add a tube"), services.create_tube, api.TubeInput),
            Action(
                "record-equilibrium",
                _("Record equilibrium"),
                services.record_equilibrium,
                api.EquilibriumInput,
                help=_("From this time the tube loses mass steadily. Earlier weighings stay out of the fitted rate."),
                applies=lambda tube: tube.is_open and not tube.equilibrated_at,
                tone="hidden",
            ),
            Action(
                "weigh",
                _("Weigh"),
                services.weigh_tube,
                api.WeighingInput,
                applies=lambda tube: tube.is_open,
                initial=panels.last_balance,
                output=api.WeighingOutput,
                creates=True,
                tone="primary",
                done=_("The weighing is recorded."),
                then=lambda _weighing, tube: tube.get_absolute_url(),
            ),
            Action(
                "inspect",
                _("Record an inspection"),
                services.inspect_tube,
                api.InspectionInput,
                help=_("A tube that is not sound can no longer be used."),
                applies=lambda tube: tube.is_open,
                tone="hidden",
            ),
            Action(
                "edit",
                _("Correct"),
                services.edit_tube,
                api.TubeEditInput,
                help=_("For a typing error. The new values replace the old for every injection that used them."),
            ),
            Action(
                "discard",
                _("Discard"),
                services.discard_tube,
                ReasonInput,
                help=_("The work done with it stands. If its rate was wrong, withdraw the generator too."),
                applies=lambda tube: tube.is_open,
                tone="danger",
                done=_("The tube is discarded."),
            ),
        ],
    )
)
allow_attachments(PermeationTube, KEEPERS)

_WEIGHING = [
    Column("at"),
    Column("tube"),
    Column("mass_g", html=lambda weighing: panels.mass_text(weighing.mass_g)),
    Column("balance"),
    Column("weighed_by"),
    Column("before_equilibrium", _("before equilibrium")),
    VOID,
    Column("doubt", export_only=True),
    Column("explanation", export_only=True),
]

register(
    Resource(
        path="weighings",
        model=Weighing,
        output=api.WeighingOutput,
        queryset=lambda: Weighing.objects.select_related("tube"),
        columns=_WEIGHING,
        filters=[Filter("tube"), Filter("at"), Filter("is_void")],
        empty=_("A weighing is entered on its tube's page."),
        actions=[
            Action(
                "void",
                _("Void"),
                services.void_weighing,
                ReasonInput,
                help=_("It stays on record, but counts for nothing. Enter the right one afterwards."),
                applies=lambda weighing: not weighing.is_void,
                tone="danger",
                then=lambda weighing, _record: weighing.tube.get_absolute_url(),
            )
        ],
    )
)
