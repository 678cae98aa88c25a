"""What other apps may ask about runs."""

import json
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from datetime import timedelta
from typing import Any

from django.db.models import Count, Exists, F, Min, OuterRef, Q, QuerySet
from django.utils.translation import gettext as _

from apps.calibrations.models import Calibration
from apps.chromatograms.integrating import file_keys
from apps.chromatograms.models import Integration
from apps.core import clock, jobs
from apps.core.models import Job, StoredFile
from apps.runs.models import Evaluation, Injection, Result, Run
from apps.samples.models import Sample
from apps.samples.queries import reached_too_late
from apps.standards.models import Standard, StandardVersion

_MEASURED_KEYS = ("peaks", "signal_unit", "noise", "manual", "trace_peaks", "hydrocarbon_peaks")
_COOLING_MIN = 5
_USUAL_INJECTION_MIN = 20
_CLOCK_SLACK = timedelta(minutes=10)


@dataclass(frozen=True)
class RunFile:
    """A run file that names raw files, and those files by the path that it gives them."""

    document: dict[str, Any]
    files: dict[str, StoredFile]


def run_file_of(evaluation: Evaluation, integrations: Mapping[int, Integration] | None = None) -> RunFile:
    """What recomputes an evaluation from raw bytes. Given some of `integrations_of`, the others stay inline."""
    document, files = json.loads(evaluation.document_text), {}
    integrations = integrations_of(evaluation) if integrations is None else integrations
    for entry in document["injections"]:
        integration = integrations.get(entry["id"])
        keys = integration and file_keys(integration, evaluation.method_version)
        if keys and integration and (upload := integration.chromatogram.upload):
            path = f"files/{upload.file.sha256[:12]}/{keys['file']}"
            files[path] = upload.file
            for key in _MEASURED_KEYS:
                entry.pop(key, None)
            entry.update(keys, file=path)
    return RunFile(document, files)


def integrations_of(evaluation: Evaluation) -> dict[int, Integration]:
    """By injection id: the version of the peaks that the evaluation used."""
    used = {key: source["integration"] for key, source in evaluation.sources.items() if source["integration"]}
    found = Integration.objects.select_related("chromatogram__upload__file", "author").in_bulk(list(used.values()))
    return {key: found[integration_id] for key, integration_id in used.items()}


def standard_versions_of(evaluation: Evaluation) -> dict[str, StandardVersion]:
    """By the name in its run file: the version of each standard that it rested on."""
    standards = {standard.code: standard for standard in evaluation.standards.select_related("current")}
    versions = {}
    for entry in evaluation.document["injections"]:
        if (name := entry.get("standard")) and name not in versions:
            standard = standards[evaluation.document["standards"][name]["id"]]
            # As things stood then: a version entered later does not count, even if it corrects this one.
            known = standard.versions.filter(created_at__lte=evaluation.created_at)
            standing = known.exclude(correction__created_at__lte=evaluation.created_at)
            in_force = standing.filter(Q(valid_from=None) | Q(valid_from__lte=entry["at"]))
            versions[name] = in_force.order_by("place", "number").last() or standard.versions.earliest("number")
    return versions


def evaluations_resting_on(standards: Collection[Standard]) -> QuerySet[Evaluation]:
    """Those that injected any of these, borrowed a calibration with one, or relied on a linearity study with one."""
    used = Evaluation.standards.through.objects.filter(standard__in=standards).values("evaluation_id")
    studies = Calibration.objects.filter(standards__in=standards)
    return Evaluation.objects.filter(Q(pk__in=used) | Q(linearity_study__in=studies)).defer(*Evaluation.TEXTS)


def runs_at_the_bench() -> QuerySet[Run]:
    return Run.objects.filter(status__in=Run.AT_THE_BENCH).select_related("instrument", "analyst").order_by("pk")


def review_queue() -> QuerySet[Run]:
    """Runs in review: those with an urgent sample first, then by the earliest due date, then the longest waiting."""
    in_review = Q(results__status=Result.Status.SUBMITTED)
    urgent = Result.objects.filter(
        run=OuterRef("pk"), status=Result.Status.SUBMITTED, sample__priority=Sample.Priority.URGENT
    )
    queue = Run.objects.filter(status=Run.Status.SUBMITTED).annotate(
        urgent=Exists(urgent),
        due_on=Min("results__sample__due_on", filter=in_review),
        sample_count=Count("results", filter=in_review),
    )
    order = ("-urgent", F("due_on").asc(nulls_last=True), "submitted_at", "pk")
    return queue.select_related("instrument", "analyst", "submitted_by").order_by(*order)


def standing_results(run: Run) -> list[Result]:
    """Each sample's latest result, in the order of the samples' numbers."""
    results = run.results.exclude(status__in=(Result.Status.DROPPED, Result.Status.SENT_BACK))
    latest = {result.sample_id: result for result in results.select_related("sample__client").order_by("pk")}
    return sorted(latest.values(), key=lambda result: result.sample_id)


def latest_job(run: Run) -> Job | None:
    return jobs.jobs_for(run).first()


def sequence_warnings(run: Run, sequence: list[Injection]) -> list[str]:
    """Samples that the rest of the sequence would reach too late, and times that cannot be right."""
    if not run.at_the_bench:
        return []
    now, times = clock.now(), run.method_version.retention_min.values()
    minutes = run.instrument.minutes_per_injection or max(times, default=_USUAL_INJECTION_MIN) + _COOLING_MIN
    to_come = [injection for injection in sequence if not injection.has_data]
    warnings = reached_too_late(
        (injection.sample, now + timedelta(minutes=minutes * place))
        for place, injection in enumerate(to_come)
        if injection.sample and injection.role == Injection.Role.SAMPLE
    )
    if early := next((i for i in sequence if i.at and i.at > now + _CLOCK_SLACK), None):
        message = _("The time of injection %d is in the future. Check the instrument's clock and time zone.")
        warnings.append(message % early.position)
    return warnings
