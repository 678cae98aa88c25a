"""Background work. It is kept in a table and Celery is told only the row's id, so a lost message loses nothing."""

import logging
from collections.abc import Callable
from contextlib import AbstractContextManager, ExitStack
from datetime import timedelta
from typing import Any

from django.apps import apps
from django.conf import settings
from django.db import InterfaceError, OperationalError, transaction
from django.db.models import F, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.core import audit, lanes, records
from apps.core.models import Job, Origin, Record
from apps.core.refusals import Refusal
from apps.core.roles import STAFF, Actor
from apps.core.transactions import exclusive, service
from apps.core.words import storable
from gcsulfur.errors import InputError

Handler = Callable[..., None]

_MAX_INTERRUPTIONS = 5
_RESEND_AFTER = timedelta(seconds=5)
_log = logging.getLogger(__name__)
_handlers: dict[str, Handler] = {}
_lanes: dict[str, Callable[[Any], str]] = {}
_periodic: list[Callable[[], None]] = []
_surroundings: list[Callable[[], AbstractContextManager[Any]]] = [lambda: audit.coming_from(Origin.WORKER)]


class RetryLater(Exception):
    def __init__(self, delay: timedelta, cause: str) -> None:
        super().__init__(cause)
        self.delay = delay


def handles(task: str, *, lane: Callable[[Any], str] | None = None) -> Callable[[Handler], Handler]:
    """Name `function(job, subject, **arguments)` in an app's `jobs.py`. It may run twice, and must not mind.

    Work that waits for another system names that system with `lane(subject)`, and then holds up no other work.
    """

    def register(handler: Handler) -> Handler:
        _handlers[task] = handler
        if lane:
            _lanes[task] = lane
        return handler

    return register


def periodic(function: Callable[[], None]) -> Callable[[], None]:
    """Have a function in an app's `jobs.py` called every few minutes."""
    _periodic.append(function)
    return function


def surround_work_with(manager: Callable[[], AbstractContextManager[Any]]) -> None:
    _surroundings.append(manager)


def enqueue(task: str, subject: Record, title: str, **arguments: Any) -> Job:
    """Ask for work once this transaction commits. The same work, if still waiting, is not asked for twice."""
    with exclusive():
        for waiting in jobs_for(subject).filter(task=task, status=Job.Status.QUEUED):
            if waiting.arguments == arguments:
                return waiting
        job = Job.objects.create(
            task=task, title=title[:300], subject_kind=subject.record_kind(), subject_id=subject.pk, arguments=arguments
        )
        transaction.on_commit(lambda: _send(job.pk))
    return job


def jobs_for(subject: Record) -> QuerySet[Job]:
    return Job.objects.filter(subject_kind=subject.record_kind(), subject_id=subject.pk).order_by("-pk")


def subject_of(job: Job) -> Any:
    return apps.get_model(job.subject_kind)._default_manager.get(pk=job.subject_id)


def report_progress(job: Job, steps_done: int, steps: int, activity: str = "") -> None:
    """Show how far a job has come. This also tells the sweep that its worker is alive."""
    _update(_this_attempt(job), steps_done=steps_done, steps=steps, activity=storable(activity)[:300])


def take(job_id: int) -> None:
    """What a worker does with a message: run the job, or pass it to its lane."""
    waits = Job.objects.filter(pk=job_id, task__in=list(_lanes)).first()
    if waits:
        lanes.join(_lanes[waits.task](subject_of(waits)), job_id, run)
    else:
        run(job_id)


def run(job_id: int) -> None:
    due = Job.objects.filter(pk=job_id, status=Job.Status.QUEUED, due_at__lte=timezone.now())
    if not _update(due, status=Job.Status.RUNNING, attempts=F("attempts") + 1):
        return
    job = Job.objects.get(pk=job_id)
    with _surrounded():
        try:
            _handlers[job.task](job, subject_of(job), **job.arguments)
        except RetryLater as later:
            again = timezone.now() + later.delay
            _update(_this_attempt(job), status=Job.Status.QUEUED, due_at=again, error=storable(str(later)))
        except (Refusal, InputError) as refusal:
            _fail(job, str(refusal))
        except (InterfaceError, OperationalError):
            _log.exception("Job %s lost the database; the sweep will start it again", job.pk)
        except Exception as error:
            _log.exception("Job %s failed", job.pk)
            _fail(job, _("An unexpected error (%s) stopped it; the server's log has more.") % type(error).__name__)
        else:
            _update(_this_attempt(job), status=Job.Status.DONE, finished_at=timezone.now(), error="", activity="")


def sweep() -> None:
    """Send again what the broker lost, and start again what a dead worker left."""
    now = timezone.now()
    lease = timedelta(seconds=settings.JOB_LEASE_SECONDS)
    _release(Job.objects.filter(status=Job.Status.RUNNING, heard_at__lt=now - lease))
    unheard = Job.objects.filter(status=Job.Status.QUEUED, due_at__lte=now, heard_at__lt=now - _RESEND_AFTER)
    for waiting in (unheard.exclude(task__in=list(_lanes)), unheard.filter(task__in=list(_lanes))):
        for job_id in list(waiting.order_by("pk").values_list("pk", flat=True)[:200]):
            _send(job_id)


def recover_interrupted() -> None:
    """For a process that knows it is the only worker: whatever was running has stopped."""
    _release(Job.objects.filter(status=Job.Status.RUNNING))
    for job_id in list(Job.objects.filter(status=Job.Status.QUEUED).order_by("pk").values_list("pk", flat=True)):
        _send(job_id)


def run_periodic() -> None:
    with _surrounded():
        for function in _periodic:
            try:
                function()
            except Exception:
                _log.exception("Timed work %s failed", function.__name__)


@service(STAFF)
def retry_job(*, actor: Actor, job: Job) -> Job:
    if job.status != Job.Status.FAILED:
        raise Refusal("job_not_failed", _("Only a job that failed can be tried again."))
    values = {"status": Job.Status.QUEUED, "error": "", "finished_at": None, "interruptions": 0}
    records.change(actor, job, "job.retried", _("Tried again: %s") % job, values, about=[subject_of(job)])
    transaction.on_commit(lambda: _send(job.pk))
    return job


def _surrounded() -> ExitStack:
    with ExitStack() as stack:
        for manager in _surroundings:
            stack.enter_context(manager())
        return stack.pop_all()


def _this_attempt(job: Job) -> QuerySet[Job]:
    return Job.objects.filter(pk=job.pk, status=Job.Status.RUNNING, attempts=job.attempts)


def _update(jobs: QuerySet[Job], **values: Any) -> int:
    now = timezone.now()
    with exclusive():
        return jobs.update(heard_at=now, updated_at=now, revision=F("revision") + 1, **values)


def _fail(job: Job, cause: str) -> None:
    with exclusive():
        if _update(_this_attempt(job), status=Job.Status.FAILED, finished_at=timezone.now(), error=storable(cause)):
            audit.log(None, "job.failed", _("Failed: %s") % job, [job, subject_of(job)], reason=cause)


def _release(abandoned: QuerySet[Job]) -> None:
    for job in abandoned:
        if job.interruptions + 1 >= _MAX_INTERRUPTIONS:
            _fail(job, _("Its worker stopped %d times while doing it.") % _MAX_INTERRUPTIONS)
        elif _update(_this_attempt(job), status=Job.Status.QUEUED, interruptions=F("interruptions") + 1):
            _send(job.pk)


def _send(job_id: int) -> None:
    if settings.JOBS_INLINE:
        run(job_id)
        return
    from apps.core.tasks import run_job

    try:
        run_job.apply_async([job_id], retry=False)
    except Exception:
        _log.warning("Job %s could not be sent to the broker; the sweep will send it", job_id, exc_info=True)
