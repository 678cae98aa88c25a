import time

from django.utils.translation import gettext as _

from apps.chromatograms.integrating import integrated, store_integrations
from apps.chromatograms.models import Integration
from apps.core import jobs
from apps.core.models import Job
from apps.runs import measurements, progress
from apps.runs.document import borrowed_injections
from apps.runs.evaluating import evaluate_and_store
from apps.runs.models import Run
from gcsulfur.errors import InputError

_REPORT_EVERY_S = 0.25


@jobs.handles(progress.EVALUATE)
def evaluate_run(job: Job, run: Run) -> None:
    # Storing fails while a file is not integrated, and when the run changed during the computation.
    while run.status in Run.UNFINISHED and not evaluate_and_store(run):
        run = Run.objects.get(pk=run.pk)
        _integrate(job, run)
    if run.status == Run.Status.MATCHED:
        _integrate(job, run)


def _integrate(job: Job, run: Run) -> None:
    version = run.method_version
    waiting = measurements.not_integrated([*run.sequence, *borrowed_injections(run)], version)
    found: list[Integration] = []
    reported = 0.0
    for done, chromatogram in enumerate(waiting):
        if time.monotonic() - reported > _REPORT_EVERY_S:
            jobs.report_progress(job, done, len(waiting) + 1, _("Integrating %s") % chromatogram)
            reported = time.monotonic()
        try:
            found.append(integrated(chromatogram, version))
        except InputError as error:
            raise InputError(f"{chromatogram}: {error}") from None
    store_integrations(found, version)
    jobs.report_progress(job, len(waiting), len(waiting) + 1, _("Computing results and checks"))
