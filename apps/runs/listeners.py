from collections.abc import Iterator, Sequence

from django.db.models import F, Q, QuerySet
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from apps.calibrations.models import Calibration
from apps.chromatograms.models import Chromatogram
from apps.chromatograms.usage import provides_usage
from apps.core import audit
from apps.core.models import AuditEvent, Record
from apps.core.records import change
from apps.core.refusals import Refusal
from apps.instruments.models import Instrument
from apps.runs import guards, progress
from apps.runs.models import Evaluation, Injection, Result, Run
from apps.runs.panels.usage import usage_in_a_run
from apps.runs.proposal import planned_injections
from apps.runs.queries import evaluations_resting_on
from apps.runs.services import attach_certain
from apps.samples.models import Sample
from apps.standards import reliance
from apps.standards.models import Standard


@audit.listens_to("chromatogram.arrived")
def attach_arrivals(event: AuditEvent, records: Sequence[Record]) -> None:
    attach_certain([record for record in records if isinstance(record, Chromatogram)])


@audit.listens_to("chromatogram.corrected")
def evaluate_after_correction(event: AuditEvent, records: Sequence[Record]) -> None:
    corrected = [record for record in records if isinstance(record, Chromatogram)]
    for injection in Injection.objects.filter(chromatogram__in=corrected):
        guards.require_changeable(injection)
        summary = _("The peaks of injection %s changed") % injection
        progress.note_work(event.actor, injection.run, "injection.corrected", summary, about=[injection])


@audit.listens_to("sample.edited")
def hold_to_the_planned_method(event: AuditEvent, records: Sequence[Record]) -> None:
    sample = next(record for record in records if isinstance(record, Sample))
    if planned := planned_injections().filter(sample=sample).exclude(run__method=sample.method).first():
        message = _("It is planned in %(run)s, by %(method)s. Take it out of that run first.")
        raise Refusal.invalid("method", message % {"run": planned.run, "method": planned.run.method})


@audit.listens_to("sample.edited", "sample.holding_changed", "sample.receipt_corrected")
@audit.listens_to("sample.rejected", "sample.cancelled")
def follow_samples(event: AuditEvent, records: Sequence[Record]) -> None:
    samples = [record for record in records if isinstance(record, Sample)]
    holding = Q(pk__in=Injection.objects.filter(sample__in=samples, removed=False).values("run"))
    # This moves the run's revision on, so that a review page opened before the change cannot sign.
    for run in Run.objects.filter(holding, status=Run.Status.SUBMITTED):
        change(event.actor, run, "run.sample_changed", _("A sample of %s changed during its review") % run)
    _look_again(holding)


@audit.listens_to("maintenance.logged", "maintenance.voided")
def follow_maintenance(event: AuditEvent, records: Sequence[Record]) -> None:
    _look_again(Q(instrument__in=[record for record in records if isinstance(record, Instrument)]))


@audit.listens_to("calibration.recorded", "calibration.voided")
def follow_calibrations(event: AuditEvent, records: Sequence[Record]) -> None:
    for calibration in (record for record in records if isinstance(record, Calibration)):
        _look_again(Q(instrument=calibration.instrument_id) & ~Q(pk=calibration.run_id))


# A standard bears on runs through blends and through other runs' calibrations too. Few runs are unfinished at a time.
@audit.listens_to("standard.corrected", "standard.recertified", "standard.edited", "standard.set", "standard.assayed")
@audit.listens_to("standard.certified", "standard.withdrawn", "standard.reinstated")
@audit.listens_to("tube.edited", "tube.equilibrated", "tube.weighed", "tube.inspected", "weighing.voided")
@audit.listens_to("compound.added", "compound.changed")
def follow_the_store(event: AuditEvent, records: Sequence[Record]) -> None:
    _look_again(Q())


@audit.verifier
def verify_evaluations() -> Iterator[str]:
    for evaluation in Evaluation.objects.select_related("run").order_by("pk").iterator(chunk_size=20):
        if evaluation.compute_hash() != evaluation.content_hash:
            yield _("%s was changed after it was computed.") % evaluation
    signed = Result.objects.filter(Q(status=Result.Status.APPROVED) | Q(signature__isnull=False))
    for result in signed.exclude(signature__content_hash=F("evaluation__content_hash")):
        yield _("The result of %s is not the one that was signed.") % result


def _runs_resting_on(standards: Sequence[Standard]) -> QuerySet[Run]:
    return Run.objects.filter(pk__in=evaluations_resting_on(standards).values("run")).select_related("instrument")


reliance.register(
    "runs",
    gettext_lazy("Runs"),
    find=_runs_resting_on,
    describe=lambda run: f"{run.method}, {run.instrument}: {run.get_status_display()}",
)


def _look_again(which: Q) -> None:
    for run in Run.objects.filter(which, status__in=Run.UNFINISHED).exclude(evaluation=None, problem=""):
        progress.request_evaluation(run)


provides_usage(usage_in_a_run)
