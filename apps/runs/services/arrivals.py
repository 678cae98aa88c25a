"""Files that come to an instrument's inbox by themselves."""

from collections.abc import Sequence

from django.utils.translation import gettext as _

from apps.chromatograms import inbox
from apps.chromatograms.models import Chromatogram
from apps.core import records
from apps.runs import measurements, pairing, progress
from apps.runs.measurements import Placing
from apps.runs.models import Injection, Run
from apps.runs.services.files import propose_matches

_TAKING_FILES = (Run.Status.OPEN, Run.Status.MATCHED, Run.Status.EVALUATING, Run.Status.BLOCKED)


def attach_certain(arrived: Sequence[Chromatogram]) -> None:
    """Files that came to an inbox go to the run that they were dropped on, or to the one open run that they name."""
    if not arrived:
        return
    runs = list(Run.objects.filter(instrument=arrived[0].instrument_id, status__in=_TAKING_FILES).order_by("pk"))
    for run in runs:
        if run.uploads.filter(chromatograms__in=arrived).exists() and (changes := propose_matches(run)):
            progress.note_work(None, run, "run.files_added", _("Matched files to %s") % run, changes=changes)
    strays = inbox.waiting(arrived[0].instrument).filter(pk__in=[each.pk for each in arrived])
    timed = pairing.available(strays.exclude(upload__runs__in=runs).exclude(acquired_at=None))
    pairs = {}
    for run in runs:
        recent = [c for c in timed if c.acquired_at and c.acquired_at >= run.created_at - pairing.HEAD_START]
        pairs[run] = [pair for pair in pairing.pair(list(run.sequence), recent) if pair[2].by == "name"]
    claimed = [file for found in pairs.values() for _injection, file, _match in found]
    for run, found in pairs.items():
        certain = [
            (i, file) for i, file, match in found if match.certain and claimed.count(file) == 1 and not i.has_data
        ]
        if certain:
            _attach_unasked(run, certain)


def _attach_unasked(run: Run, certain: list[tuple[Injection, Chromatogram]]) -> None:
    changes = measurements.attach({i: Placing(file, Injection.Match.NAME) for i, file in certain}, confirmed=True)
    files = [file for _injection, file in certain]
    summary = _("%(files)s came from the inbox to %(run)s") % {"files": ", ".join(map(str, files))[:300], "run": run}
    to_come = {injection.description for injection in run.sequence if not injection.has_data}
    # A verdict on one replicate of three would only alarm.
    if all(injection.description in to_come for injection, _file in certain):
        records.change(None, run, "run.files_added", summary, about=files, changes=changes)
    else:
        progress.note_work(None, run, "run.files_added", summary, about=files, changes=changes)
