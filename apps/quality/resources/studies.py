from datetime import date
from typing import Any

from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from apps.core import clock
from apps.core.web import Action, Column, Filter, Menu, Panel, Query, ReasonInput, Resource, badge, register
from apps.quality import services
from apps.quality.models import DetectionLimitStudy
from apps.quality.queries.studies import Finding, findings_of
from apps.quality.serializers import studies as api
from apps.quality.services.studies import can_adopt

_ROWS_SHOWN = 30
_TONES = {DetectionLimitStudy.Status.OPEN: "busy", DetectionLimitStudy.Status.ADOPTED: "good"}


def _status(study: DetectionLimitStudy) -> object:
    if study.is_overdue:
        return badge(gettext("Due again"), "warn")
    return badge(study.get_status_display(), _TONES.get(DetectionLimitStudy.Status(study.status), "quiet"))


def _findings(*, actor: Any, study: DetectionLimitStudy) -> dict[str, Any]:
    return {"findings": findings_of(study)}


def _for_a_page(study: DetectionLimitStudy, _actor: Any) -> dict[str, Any]:
    return {"findings": [finding | _rows(finding) for finding in findings_of(study)]}


def _rows(finding: Finding) -> dict[str, Any]:
    shown = [*finding["spikes"][-_ROWS_SHOWN:], *finding["blanks"][-_ROWS_SHOWN:]]
    runs = reverse("runs:list")
    return {
        "rows": [row | {"day": date.fromisoformat(row["analysed_on"]), "url": f"{runs}{row['run']}/"} for row in shown],
        "rows_left_off": len(finding["spikes"]) + len(finding["blanks"]) - len(shown),
    }


def _is_open(study: DetectionLimitStudy) -> bool:
    return study.is_open


_STATUS = Column("status", html=_status)

register(
    Resource(
        path="detection-limits",
        title=_("Detection limits"),
        model=DetectionLimitStudy,
        argument="study",
        output=api.DetectionLimitStudyOutput,
        queryset=lambda: (
            DetectionLimitStudy.objects.select_related("instrument", "standard", "adopted_by")
            .prefetch_related("left_out")
            .defer("findings_text")
        ),
        menu=Menu.QUALITY,
        menu_order=40,
        columns=[
            Column("method", html=lambda study: gettext("%(method)s study") % {"method": study.method}),
            *(Column(name) for name in ("instrument", "compounds", "first_day")),
            _STATUS,
            Column("due_on"),
        ],
        facts=[
            *(Column(name) for name in ("instrument", "standard")),
            Column("sampling_point", _("spikes logged as samples of")),
            Column("level"),
            Column("unit", _("unit")),
            *(Column(name) for name in ("first_day", "last_day", "left_out")),
            *(Column(name) for name in ("method_version", "adopted_by", "due_on")),
        ],
        filters=[Filter("instrument"), Filter("method"), Filter("status"), Filter("due_on")],
        status=_STATUS,
        empty=_("Start a study, then include low spikes and blanks in the runs of three days or more."),
        panels=[
            Panel("quality/study_limits.html", _for_a_page),
        ],
        queries=[Query("findings", _("Findings"), _findings, output=api.StudyFindingsOutput, tone="hidden")],
        actions=[
            Action(
                "create",
                _("Start a study"),
                services.start_study,
                api.StudyInput,
                initial=lambda _record, _actor: {"first_day": clock.today()},
                help=_("It needs 7 low spikes and 7 blanks, each from at least 3 runs on 3 days (40 CFR 136 B)."),
            ),
            Action(
                "edit",
                _("Edit"),
                services.edit_study,
                api.StudyEditInput,
                initial=lambda study, _actor: {"compounds": ", ".join(study.compounds)},
                applies=_is_open,
            ),
            Action(
                "leave-out",
                _("Leave a run out"),
                services.leave_out_run,
                api.LeaveOutRunInput,
                applies=_is_open,
                help=_("Only for a known gross failure, such as a leak. An outlier stays in."),
            ),
            Action(
                "adopt",
                _("Adopt the limits"),
                services.adopt_study,
                api.AdoptStudyInput,
                applies=_is_open,
                guard=can_adopt,
                tone="primary",
                help=_("They go into a new method version, which runs started from now on will use."),
                template="quality/adopt_study.html",
                context=_for_a_page,
                done=_("The limits are adopted."),
            ),
            Action("abandon", _("Abandon"), services.abandon_study, ReasonInput, applies=_is_open, tone="danger"),
        ],
    )
)
