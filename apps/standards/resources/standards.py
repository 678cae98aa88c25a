from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from apps.core.attachments import allow_attachments
from apps.core.roles import KEEPERS
from apps.core.web import Action, Column, Filter, Menu, Panel, Query, ReasonInput, Resource, register
from apps.core.web.columns import VOID
from apps.standards import cautions, services
from apps.standards.models import PressureReading, Standard
from apps.standards.panels import standards as panels
from apps.standards.serializers import inputs, outputs

_STATUS = Column("status", html=panels.status)


def _standards() -> QuerySet[Standard]:
    related = Standard.objects.select_related("current__standard", "current__corrects", "current__compared_with")
    return related.prefetch_related("current__tubes")


_ENTERING = [
    Action(
        "create",
        _("Add a cylinder"),
        services.create_cylinder,
        inputs.CylinderInput,
        prepare=panels.store_document,
        example={
            "code": "CAL-7",
            "components": [{"compound": "H2S", "value": 10.1}, {"compound": "COS", "value": 9.9}],
            "unit": "ppmv",
            "uncertainty_pct": 2.0,
            "balance_gas": "nitrogen",
            "expires_on": "2027-03-01",
        },
    ),
    Action(
        "create-blend",
        _("Record a blend"),
        services.create_blend,
        inputs.BlendInput,
        help=_("A mixture made here. It can be used once it has been assayed."),
        on_list=True,
        creates=True,
    ),
    Action(
        "create-generator",
        _("Set up a generator"),
        services.create_generator,
        inputs.GeneratorInput,
        help=_("Permeation tubes in an oven, swept by a measured flow."),
        initial=lambda _record, _actor: {"flow_reference_c": 25.0},
        on_list=True,
        creates=True,
    ),
]

_REVALUING = [
    Action(
        "recertify",
        _("Re-certify"),
        services.recertify_cylinder,
        inputs.RecertificationInput,
        help=_("Enter the new certificate. It becomes the next version, and the old one is kept."),
        applies=lambda one: one.is_cylinder and one.is_open,
        initial=panels.awaiting_values,
        prepare=panels.store_document,
    ),
    Action(
        "assay",
        _("Record the assay"),
        services.assay_blend,
        inputs.AssayInput,
        help=_("From the time of the assay, runs use the values found."),
        applies=lambda one: one.is_blend and one.is_open,
        initial=panels.awaiting_values,
    ),
    Action(
        "change-setting",
        _("Change the setting"),
        services.change_setting,
        inputs.SettingChangeInput,
        help=_("Each injection is valued with the tubes, oven and flow of its own time."),
        applies=lambda one: one.is_generator and one.is_open,
        initial=lambda one, _actor: panels.as_it_stands(one.current),
        tone="primary",
    ),
]

_KEEPING = [
    Action("edit", _("Edit"), services.edit_standard, inputs.StandardEditInput),
    Action(
        "log-pressure",
        _("Log the pressure"),
        services.log_pressure,
        inputs.PressureInput,
        applies=lambda one: not one.is_generator and one.is_open,
        initial=panels.last_unit,
        output=outputs.PressureReadingOutput,
        creates=True,
        tone="hidden",
        then=lambda _reading, standard: standard.get_absolute_url(),
    ),
    Action(
        "retire",
        _("Retire"),
        services.retire_standard,
        ReasonInput,
        help=_("For one that is empty or no longer wanted. The work done with it stands."),
        applies=lambda one: one.is_open,
    ),
    Action("reinstate", _("Reinstate"), services.reinstate_standard, ReasonInput, applies=lambda one: not one.is_open),
    Action(
        "withdraw",
        _("Withdraw"),
        services.withdraw_standard,
        ReasonInput,
        help=_("For one whose values cannot be trusted. Nothing that rests on it can be approved afterwards."),
        applies=lambda one: one.status != Standard.Status.WITHDRAWN,
        tone="danger",
        done=_("It is withdrawn. Review the work below."),
        then=lambda standard, _record: f"{standard.get_absolute_url()}reliance/",
    ),
]

_QUERIES = [
    Query(
        "reliance",
        _("What rested on it"),
        panels.rested_on,
        output=outputs.RelianceOutput,
        template="standards/reliance.html",
    ),
    Query(
        "reliance-export",
        _("Export what rested on it"),
        panels.export_rested_on,
        inputs.RelianceExportInput,
        media_type="*/*",
        tone="hidden",
    ),
    Query(
        "flow",
        _("Flow for a concentration"),
        panels.flow,
        inputs.WantedConcentrationInput,
        outputs.FlowOutput,
        template="standards/flow.html",
        applies=lambda one: one.is_generator and one.is_open,
        tone="hidden",
    ),
    Query(
        "as-of", _("As of a time"), panels.as_of, inputs.StandardAsOfInput, outputs.StandardAsOfOutput, tone="hidden"
    ),
]

register(
    Resource(
        path="standards",
        model=Standard,
        output=outputs.StandardOutput,
        example={"code": "CAL-7", "name": "Calibration mix", "kind": "cylinder", "status": "in_use"},
        list_output=outputs.StandardSummaryOutput,
        menu=Menu.STORE,
        menu_order=10,
        queryset=_standards,
        columns=[
            Column("code"),
            Column("kind", minor=True),
            Column("name"),
            Column("current.in_brief", _("holds"), html=lambda one: panels.held(one.current, most=4)),
            Column("supplier", minor=True),
            Column("current.expires_on"),
            _STATUS,
            *(
                Column(name, export_only=True)
                for name in ("lot", "serial_number", "location", "current.balance_gas", "current.traceable_to")
            ),
        ],
        facts=[
            *(Column(name) for name in ("kind", "supplier", "lot", "serial_number", "location")),
            *(Column(name) for name in ("prepared_at", "current.expires_on", "minimum_pressure_kpa")),
        ],
        filters=[Filter("kind"), Filter("status"), Filter("expires_on", "current.expires_on")],
        subtitle=lambda one: one.name,
        status=_STATUS,
        empty=_("Enter a certified cylinder, or set up a generator with permeation tubes. Every run needs one."),
        panels=[
            Panel("standards/cautions.html", lambda one, _actor: {"cautions": cautions.about_standard(one)}, -10),
            Panel("standards/contents.html", panels.contents),
            Panel("standards/pressures.html", panels.pressures, 20),
            Panel("standards/versions.html", panels.versions, 30),
        ],
        actions=[*_ENTERING, *_REVALUING, *_KEEPING],
        queries=_QUERIES,
    )
)
allow_attachments(Standard, KEEPERS)

register(
    Resource(
        path="pressure-readings",
        model=PressureReading,
        output=outputs.PressureReadingOutput,
        argument="reading",
        queryset=lambda: PressureReading.objects.select_related("standard"),
        columns=[*(Column(name) for name in ("at", "standard", "pressure", "unit", "note")), VOID],
        filters=[Filter("standard"), Filter("at"), Filter("is_void")],
        empty=_("A pressure is logged on its cylinder's page."),
        actions=[
            Action(
                "void",
                _("Void"),
                services.void_pressure,
                ReasonInput,
                applies=lambda reading: not reading.is_void,
                tone="danger",
                then=lambda reading, _record: reading.standard.get_absolute_url(),
            )
        ],
    )
)
