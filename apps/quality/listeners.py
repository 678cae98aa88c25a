from collections.abc import Sequence

from django.utils.text import capfirst
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from apps.core import audit, records
from apps.core.models import AuditEvent, Record
from apps.quality import gathering
from apps.quality.models import DetectionLimitStudy, Specification
from apps.quality.services.specifications import keep_conformity, replace_conformity
from apps.runs.models import Result, Run
from apps.samples.models import Sample
from apps.standards import reliance


@audit.listens_to("run.evaluated", "run.evaluated_in_part", "run.blocked", "run.cancelled")
def _follow_the_run(_event: AuditEvent, about: Sequence[Record]) -> None:
    gathering.follow(next(record for record in about if isinstance(record, Run)))


@audit.listens_to("run.approved")
def _keep_conformity(_event: AuditEvent, about: Sequence[Record]) -> None:
    keep_conformity([record for record in about if isinstance(record, Result)])


@audit.listens_to("specification.created", "specification.revised", "specification.retired")
def _outdate_open_reviews(event: AuditEvent, about: Sequence[Record]) -> None:
    """A review page that is already open must not sign a statement that it did not show."""
    specification = next(record for record in about if isinstance(record, Specification))
    waiting = Result.objects.filter(status=Result.Status.SUBMITTED, sample__client=specification.client_id)
    if specification.sampling_point_id:
        waiting = waiting.filter(sample__sampling_point=specification.sampling_point_id)
    for run in Run.objects.filter(pk__in=waiting.values("run")):
        records.change(None, run, "run.specification_changed", event.summary)


@audit.listens_to("sample.edited")
def _follow_the_sampling_point(event: AuditEvent, about: Sequence[Record]) -> None:
    """An amended certificate must not name one point and judge by another's limits."""
    moved = capfirst(Sample.sampling_point.field.verbose_name)
    if any(change["field"] == moved for change in event.changes):
        sample = next(record for record in about if isinstance(record, Sample))
        for result in sample.results.filter(status=Result.Status.APPROVED):
            replace_conformity(None, result, gettext("Its sampling point was corrected."))


reliance.register(
    "detection-limits",
    _("Detection limit studies"),
    find=lambda standards: (
        DetectionLimitStudy.objects.filter(standard__in=standards).select_related("instrument").defer("findings_text")
    ),
    describe=DetectionLimitStudy.get_status_display,
)
