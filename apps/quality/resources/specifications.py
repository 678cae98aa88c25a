from typing import Any

from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from apps.clients.models import Client, SamplingPoint
from apps.core.roles import SUPERVISORS
from apps.core.web import Action, Column, Filter, Menu, Panel, Query, ReasonInput, Resource, badge, extend, register
from apps.quality import services
from apps.quality.models import Specification
from apps.quality.serializers import specifications as api

_SHOWN = 20
_FORM = "quality/specification_form.html"
_STATUS = Column(
    "is_active",
    _("status"),
    html=lambda one: badge(_("In force"), "good") if one.is_active else badge(_("Retired"), "quiet"),
)
_APPLIES_TO = [
    Column("client"),
    Column("sampling_point", html=lambda one: one.sampling_point or _("All")),
    Column("method", html=lambda one: one.method or _("All")),
]


def _versions(*, actor: Any, specification: Specification) -> dict[str, Any]:
    return {"versions": specification.versions.select_related("author").order_by("-version")}


def _assessments(*, actor: Any, specification: Specification) -> dict[str, Any]:
    kept = specification.assessments.filter(is_current=True).select_related("result__sample")
    return {"assessments": kept.defer("result__summary_text").order_by("-pk")[:_SHOWN]}


def _as_it_is(specification: Specification, _actor: Any) -> dict[str, Any]:
    names = ("name", "limits", "decision_rule", "comparison", "guard_band_factor")
    return {name: getattr(specification.latest, name) for name in names}


def _in_force(record: Client | SamplingPoint, actor: Any) -> dict[str, Any]:
    point = record if isinstance(record, SamplingPoint) else None
    client = point.client if point else record
    found = Specification.objects.filter(client=client.pk, is_active=True).select_related("current", "sampling_point")
    found = found.filter(Q(sampling_point=None) | Q(sampling_point=point)) if point else found
    may_add = actor.has_any_role(SUPERVISORS)
    return {"specifications": found.order_by("name")[:_SHOWN], "client": client, "point": point, "may_add": may_add}


register(
    Resource(
        path="specifications",
        model=Specification,
        output=api.SpecificationOutput,
        queryset=lambda: Specification.objects.select_related("client", "sampling_point__client", "current"),
        menu=Menu.QUALITY,
        menu_order=60,
        columns=[Column("name"), *_APPLIES_TO, Column("current.version"), _STATUS],
        facts=[*_APPLIES_TO, Column("current.version")],
        filters=[Filter("client"), Filter("sampling_point"), Filter("is_active")],
        status=_STATUS,
        empty=_("Add a client's limits, and its certificates will state whether each sample meets them."),
        panels=[
            Panel("quality/specification_versions.html", lambda one, actor: _versions(actor=actor, specification=one)),
            Panel("quality/assessments.html", lambda one, actor: _assessments(actor=actor, specification=one)),
        ],
        queries=[
            Query("versions", _("Versions"), _versions, output=api.SpecificationVersionsOutput, tone="hidden"),
            Query("assessments", _("Latest results"), _assessments, output=api.AssessmentsOutput, tone="hidden"),
        ],
        actions=[
            Action(
                "create",
                _("Add a specification"),
                services.create_specification,
                api.SpecificationInput,
                template=_FORM,
            ),
            Action(
                "from-example",
                _("Start from an example"),
                services.create_from_example,
                api.SpecificationExampleInput,
                on_list=True,
                creates=True,
                help=_("An example is a starting point. Check it against the contract, and revise it."),
            ),
            Action(
                "revise",
                _("Revise"),
                services.revise_specification,
                api.SpecificationRevisionInput,
                initial=_as_it_is,
                template=_FORM,
                applies=lambda one: one.is_active,
                help=_("This makes the next version. Results that are already approved keep the one they had."),
            ),
            Action(
                "retire",
                _("Retire"),
                services.retire_specification,
                ReasonInput,
                applies=lambda one: one.is_active,
                tone="danger",
                help=_("Results approved from now on are no longer judged by it."),
            ),
        ],
    )
)

extend(Client, panels=[Panel("quality/specifications_in_force.html", _in_force, order=30)])
extend(SamplingPoint, panels=[Panel("quality/specifications_in_force.html", _in_force, order=30)])
