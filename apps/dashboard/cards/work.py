"""The day's work: samples, runs, and what holds them up."""

from django.db.models import QuerySet
from django.utils.text import Truncator
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from apps.accounts.models import User
from apps.chromatograms.models import Upload
from apps.core import clock
from apps.core.conventions import duration_text
from apps.core.models import Job
from apps.core.roles import ADMINISTRATORS, BENCH, DESK, SUPERVISORS, Role
from apps.core.sentences import translated
from apps.dashboard.cards._card import Item, Topic, joined
from apps.runs.models import Run, Verdict
from apps.runs.queries import review_queue, runs_at_the_bench
from apps.samples.models import Sample
from apps.samples.queries import holding_clock, running_clocks

_FINISHED = (Sample.Status.REPORTED, Sample.Status.REJECTED)
_LONGEST_HERE = 200
_RUN_TONES: dict[str, str] = {Run.Status.MATCHED: "warn", Run.Status.EVALUATING: "busy", Run.Status.BLOCKED: "bad"}


def _clock(sample: Sample) -> Item:
    left = holding_clock(sample)
    urgent = sample.priority == Sample.Priority.URGENT and _("Urgent")
    awaited = sample.status == Sample.Status.REGISTERED and _("not yet here")
    return Item(sample, joined(urgent, sample.client.name, sample.method, awaited), left.text, left.tone)


def _to_finish(run: Run) -> Item:
    state, tone = run.get_status_display(), _RUN_TONES.get(run.status, "quiet")
    if run.status == Run.Status.EVALUATED:
        if run.sent_back_for:
            state, tone = _("Sent back"), "warn"
        else:
            state, tone = (_("Ready to submit"), "good") if run.verdict == Verdict.PASS else (_("Failed"), "bad")
    return Item(run, joined(run.method, run.instrument.code, run.analyst), state, tone)


def _to_review(run: Run) -> Item:
    waited = run.submitted_at and _("waiting for %s") % duration_text(clock.now() - run.submitted_at)
    tone = "good" if run.verdict == Verdict.PASS else "bad"
    return Item(run, joined(run.method, run.instrument.code, waited), run.get_verdict_display(), tone)


def _finished_with(_actor: User) -> QuerySet[Sample]:
    """Among those longest in the building. Filtering on custody and status together would read every sample."""
    longest_here = (
        Sample.objects.filter(custody=custody).order_by("pk").values_list("pk", "status")[:_LONGEST_HERE]
        for custody in (Sample.Custody.HELD, Sample.Custody.STORED)
    )
    finished = [pk for rows in longest_here for pk, status in rows if status in _FINISHED]
    return Sample.objects.filter(pk__in=finished).select_related("client", "holder").order_by("pk")


TOPICS = (
    Topic(
        "failed_jobs",
        gettext_lazy("Failed jobs"),
        BENCH | ADMINISTRATORS,
        lambda _actor: Job.objects.filter(status=Job.Status.FAILED).order_by("-pk"),
        lambda job: Item(job, Truncator(translated(job.error)).chars(140), _("Failed"), "bad"),
        "jobs",
        [("status", Job.Status.FAILED)],
    ),
    Topic(
        "runs_to_review",
        gettext_lazy("Runs to review"),
        SUPERVISORS,
        lambda _actor: review_queue(),
        _to_review,
        "review",
    ),
    Topic(
        "holding_clocks",
        gettext_lazy("Holding clocks"),
        DESK,
        lambda _actor: running_clocks(),
        _clock,
        "samples",
        [("clock", "waiting"), ("ordering", "holding_deadline")],
    ),
    Topic(
        "runs_to_finish",
        gettext_lazy("Runs to finish"),
        BENCH,
        lambda _actor: runs_at_the_bench(),
        _to_finish,
        "runs",
    ),
    Topic(
        "unclear_files",
        gettext_lazy("Files waiting for an answer"),
        BENCH,
        lambda _actor: Upload.objects.filter(status=Upload.Status.UNCLEAR).select_related("instrument").order_by("pk"),
        lambda upload: Item(upload, upload.instrument.code, upload.get_status_display(), "warn"),
        "uploads",
        [("status", Upload.Status.UNCLEAR)],
    ),
    Topic(
        "samples_to_release",
        gettext_lazy("Samples to return or dispose of"),
        frozenset({Role.RECEPTION}),
        _finished_with,
        lambda sample: Item(
            sample, joined(sample.client.name, sample.location or sample.holder), sample.get_status_display(), "quiet"
        ),
        "samples",
        [("status", Sample.Status.REPORTED), ("custody", Sample.Custody.STORED)],
    ),
)
