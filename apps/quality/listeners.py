from collections.abc import Sequence

from django.utils.translation import gettext_lazy as _

from apps.core import audit
from apps.core.models import AuditEvent, Record
from apps.quality import gathering
from apps.quality.models import DetectionLimitStudy
from apps.quality.services.specifications import keep_conformity
from apps.runs.models import Result, Run
from apps.standards import reliance


@audit.listens_to("run.evaluated", "run.evaluated_in_part", "run.blocked", "run.cancelled")
def _follow_the_run(_event: AuditEvent, records: Sequence[Record]) -> None:
    gathering.follow(next(record for record in records if isinstance(record, Run)))


@audit.listens_to("run.approved")
def _keep_conformity(_event: AuditEvent, records: Sequence[Record]) -> None:
    for record in records:
        if isinstance(record, Result):
            keep_conformity(record)


reliance.register(
    "detection-limits",
    _("Detection limit studies"),
    find=lambda standards: (
        DetectionLimitStudy.objects.filter(standard__in=standards).select_related("instrument").defer("findings_text")
    ),
    describe=DetectionLimitStudy.get_status_display,
)
