from django.utils.translation import gettext_lazy as _

from apps.core.attachments import allow_attachments
from apps.core.roles import BENCH
from apps.core.web import Action, Column, Filter, Menu, Panel, ReasonInput, Resource, badge, register
from apps.samples import services
from apps.samples.models import StabilityStudy
from apps.samples.serializers import vessels as api

_STANDING = Column(
    "withdrawn_at",
    _("standing"),
    html=lambda study: badge(_("Withdrawn"), "bad") if study.withdrawn_at else badge(_("In force"), "good"),
)
_TERMS = [
    *(Column(name) for name in ("method", "container", "holding_hours")),
    *(Column(name, minor=True) for name in ("client", "concluded_on")),
]

register(
    Resource(
        path="stability-studies",
        model=StabilityStudy,
        argument="study",
        output=api.StabilityStudyOutput,
        queryset=lambda: StabilityStudy.objects.select_related("client"),
        menu=Menu.QUALITY,
        menu_order=80,
        columns=[Column("title"), *_TERMS, _STANDING],
        facts=[*_TERMS, Column("withdrawn_at")],
        filters=[Filter("method"), Filter("container"), Filter("client")],
        status=_STANDING,
        empty=_("A supervisor records a study here; an analyst can then extend a sample's holding time by it."),
        panels=[Panel("samples/study.html")],
        actions=[
            Action("create", _("Record a study"), services.record_study, api.StabilityStudyInput),
            Action(
                "withdraw",
                _("Withdraw"),
                services.withdraw_study,
                ReasonInput,
                help=_("Samples not yet reported go back to the method's holding time. Review those already reported."),
                applies=lambda study: study.withdrawn_at is None,
                tone="danger",
            ),
        ],
    )
)
allow_attachments(StabilityStudy, BENCH)
