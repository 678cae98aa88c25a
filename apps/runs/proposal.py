"""What a new run is offered: the method's sequence, the samples that wait, and the choices made last time."""

from collections.abc import Sequence
from typing import Any

from django.db.models import Exists, OuterRef, QuerySet

from apps.calibrations.queries import linearity_standing
from apps.methods.models import MethodVersion
from apps.methods.queries import current_versions
from apps.runs.models import Injection, Result, Run
from apps.samples.models import Sample
from apps.samples.queries import waiting_for_analysis
from apps.standards.models import Standard
from apps.standards.queries import usable_standards

LINEARITY_LEVELS = 3


def planned_injections() -> QuerySet[Injection]:
    """Those of samples from which an unfinished run may yet make a result."""
    dismissed = Result.objects.filter(
        run=OuterRef("run"), sample=OuterRef("sample"), status__in=(Result.Status.RETEST, Result.Status.INVALIDATED)
    )
    return Injection.objects.filter(
        ~Exists(dismissed), role=Injection.Role.SAMPLE, removed=False, excluded="", run__status__in=Run.UNFINISHED
    )


def unplanned_samples(method: str | None = None) -> QuerySet[Sample]:
    """Those that wait and are in no run yet, the shortest holding clock first."""
    return waiting_for_analysis(method).filter(~Exists(planned_injections().filter(sample=OuterRef("pk"))))


def likeliest_version() -> MethodVersion | None:
    """One in service for the sample with the least time left."""
    versions = sorted(current_versions(), key=lambda version: not version.instrument.in_service)
    pressing = unplanned_samples().filter(method__in={version.method for version in versions}).first()
    return next((version for version in versions if pressing is None or version.method == pressing.method), None)


def usual_standard(version: MethodVersion) -> Standard | None:
    """The one that last calibrated this method on this instrument or, failing that, the only one there is."""
    recent = Run.objects.filter(instrument=version.instrument, method=version.method).order_by("-pk")[:5]
    calibrating = Injection.objects.filter(
        run__in=list(recent.values_list("pk", flat=True)), role=Injection.Role.CALIBRATION, removed=False
    )
    last = calibrating.filter(standard__in=usable_standards()).order_by("-pk").first()
    if last:
        return last.standard
    usable = list(usable_standards()[:2])
    return usable[0] if len(usable) == 1 else None


def usual_levels(version: MethodVersion) -> int:
    """Three where the method asks for a linearity that is not in force."""
    standing = linearity_standing(version)
    return LINEARITY_LEVELS if standing.required and not standing.in_force else 1


def lines_for(
    version: MethodVersion, standard: Standard, samples: Sequence[Sample], levels: int, reuses_calibration: bool
) -> list[dict[str, Any]]:
    by_number = {sample.number: sample for sample in samples}
    lines = version.definition.sequence(
        list(by_number),
        standard.code,
        levels=levels,
        existing_calibration=reuses_calibration,
        settings=version.parsed_settings,
    )
    return [
        {**line, "sample": by_number.get(line.get("sample", "")), "standard": standard if "standard" in line else None}
        for line in lines
    ]
