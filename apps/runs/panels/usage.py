"""What the chromatogram viewer is told about an injection."""

from dataclasses import replace

from django.utils.translation import gettext as _

from apps.chromatograms.models import Chromatogram
from apps.chromatograms.usage import Usage
from apps.core.refusals import Refusal
from apps.runs import guards
from apps.runs.document import borrowed_injections
from apps.runs.models import Injection, Run
from gcsulfur.results import IdentifiedPeak


def usage_in_a_run(chromatogram: Chromatogram, brief: bool) -> Usage | None:
    injection = Injection.objects.filter(chromatogram=chromatogram).select_related("run__method_version").first()
    if injection is None:
        return None
    run = injection.run
    title = _("Injection %(number)d: %(what)s") % {"number": injection.position, "what": injection.description}
    usage = Usage(run, run.method_version, title, locked=_lock(injection), busy=run.status == Run.Status.EVALUATING)
    if brief:
        return usage
    sequence = [other for other in run.sequence if other.chromatogram]
    files: list[Chromatogram | None] = [None, *(other.chromatogram for other in sequence), None]
    place = sequence.index(injection) + 1
    return replace(
        usage,
        names=[(p["rt_min"], p["compound"]) for p in identified_peaks(injection) if p["rt_min"] and p["compound"]],
        windows=_windows(injection),
        previous=files[place - 1],
        next=files[place + 1],
        overlays=_overlays(injection, [*sequence, *borrowed_injections(run)]),
    )


def identified_peaks(injection: Injection) -> list[IdentifiedPeak]:
    """As the run's evaluation named them, if that was made from the data which the injection has now."""
    evaluation = injection.run.evaluation
    source = evaluation.sources.get(injection.pk) if evaluation else None
    if evaluation is None or source is None or source["chromatogram"] != injection.chromatogram_id:
        return []
    return next(found["peaks"] for found in evaluation.result["injections"] if found["id"] == injection.pk)


def _windows(injection: Injection) -> list[tuple[str, float, float]]:
    """A standard's peaks are sought widely around the table's times, and all others closely around the day's."""
    run = injection.run
    settings, table = run.method_version.parsed_settings, run.method_version.retention_min
    if injection.role == Injection.Role.CALIBRATION and injection.standard:
        entry = injection.standard.run_file_entry(injection.at)
        tubes = entry.get("permeation", {}).get("tubes", ())
        held = {*entry.get("components", ()), *(tube["compound"] for tube in tubes)}
        share = settings.standard_window_pct / 100
        return [(code, time * (1 - share), time * (1 + share)) for code, time in table.items() if code in held]
    times = (run.evaluation.result["retention_min"] if run.evaluation else None) or table
    return [(code, time - settings.window_min, time + settings.window_min) for code, time in times.items()]


def _overlays(injection: Injection, sequence: list[Injection]) -> list[tuple[str, Chromatogram]]:
    others = [
        other
        for other in sorted(sequence, key=lambda other: abs(other.position - injection.position))
        if other != injection and not other.excluded and other.chromatogram and other.chromatogram.has_trace
    ]
    alike = [other for other in others if other.description == injection.description]
    unlike = [other for other in others if other not in alike]
    wanted = {
        _("Duplicate"): alike,
        _("Unspiked"): [o for o in unlike if o.role == Injection.Role.SAMPLE and o.sample_id == injection.sample_id],
        _("Standard"): [other for other in unlike if other.role == Injection.Role.CALIBRATION],
        _("Blank"): [other for other in unlike if other.role == Injection.Role.BLANK],
    }
    return [(label, found[0].chromatogram) for label, found in wanted.items() if found and found[0].chromatogram]


def _lock(injection: Injection) -> Refusal | None:
    try:
        guards.require_changeable(injection)
    except Refusal as refusal:
        return refusal
    return None
