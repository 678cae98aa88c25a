from django.utils.translation import gettext as _

from apps.chromatograms.integrating import ensure_integrated
from apps.core import jobs
from apps.core.models import Job
from apps.runs import measurements, progress
from apps.runs.document import borrowed_injections
from apps.runs.evaluating import evaluate_and_store
from apps.runs.models import Run
from gcsulfur.errors import InputError


@jobs.handles(progress.EVALUATE)
def evaluate_run(job: Job, run: Run) -> None:
    # The run can change while it is being worked on; then what was computed is dropped, and the work begins again.
    while run.status in Run.UNFINISHED:
        waiting = measurements.not_integrated([*run.sequence, *borrowed_injections(run)], run.method_version)
        for done, chromatogram in enumerate(waiting):
            jobs.report_progress(job, done, len(waiting) + 1, _("Integrating %s") % chromatogram)
            try:
                ensure_integrated(chromatogram, run.method_version)
            except InputError as error:
                raise InputError(f"{chromatogram}: {error}") from None
        jobs.report_progress(job, len(waiting), len(waiting) + 1, _("Computing results and checks"))
        if evaluate_and_store(run):
            return
        run = Run.objects.get(pk=run.pk)
