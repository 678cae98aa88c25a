import json
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any

from django.db.models import Exists, OuterRef, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.core import clock
from apps.methods.models import MethodVersion
from apps.methods.queries import catalogue, current_version, current_versions
from apps.quality.days import end_of, start_of
from apps.quality.models import DetectionLimitStudy, Reading
from apps.runs.models import Result, Run, Verdict
from gcsulfur.statistics import detection_limit as mdl
from gcsulfur.units import per_ppmv

DUE_NOTICE_DAYS = 30

Finding = dict[str, Any]


@dataclass(frozen=True)
class _Observation:
    """One injection or result: for each compound, what was found and what was put in."""

    run: str
    at: datetime
    amounts: dict[str, list[float | None]]


def detection_limits_due(within_days: int = DUE_NOTICE_DAYS) -> QuerySet[DetectionLimitStudy]:
    """Adopted studies of methods still in use that are, or soon will be, due again; the soonest first."""
    in_use = current_versions().filter(instrument=OuterRef("instrument"), method=OuterRef("method"))
    adopted = DetectionLimitStudy.objects.filter(Exists(in_use), status=DetectionLimitStudy.Status.ADOPTED)
    soon = clock.today() + timedelta(days=within_days)
    return adopted.filter(due_on__lte=soon).select_related("instrument").defer("findings_text").order_by("due_on")


def findings_of(study: DetectionLimitStudy) -> list[Finding]:
    """For each compound: its spikes and blanks, and what the design lacks or else the limit. Adoption freezes them."""
    if study.findings_text:
        return study.adopted_findings
    version = current_version(study.instrument, study.method)
    spikes = list(_injections(study, study.standard.code) if study.standard else _samples(study))
    blanks = list(_injections(study, ""))
    return [
        _finding(code, _rows(study, code, spikes), _rows(study, code, blanks), study.unit, version)
        for code in study.compounds
    ]


def _period(study: DetectionLimitStudy) -> tuple[datetime, datetime]:
    return start_of(max(study.first_day, mdl.oldest_usable_day(clock.today()))), end_of(study.last_day)


def _injections(study: DetectionLimitStudy, standard: str) -> Iterator[_Observation]:
    start, end = _period(study)
    here = Reading.objects.filter(instrument=study.instrument_id, method=study.method, standard=standard)
    found = here.filter(at__gte=start, at__lt=end).exclude(run__in=study.left_out.all()).order_by("at")
    for run, at, text in found.values_list("run__number", "at", "amounts_text"):
        yield _Observation(run, at, json.loads(text))


def _samples(study: DetectionLimitStudy) -> Iterator[_Observation]:
    start, end = _period(study)
    here = Result.objects.filter(
        sample__sampling_point=study.sampling_point_id,
        run__instrument=study.instrument_id,
        run__method=study.method,
        status__in=Result.STANDING,
        analysed_at__gte=start,
        analysed_at__lt=end,
    )
    found = here.exclude(run__in=study.left_out.all()).exclude(run__status=Run.Status.BLOCKED)
    for result in found.select_related("run").order_by("analysed_at"):
        # Low duplicates may disagree, and that scatter is what the study measures. A bad calibration is another matter.
        if result.verdict == Verdict.FAIL and result.evaluation.result["calibration_verdict"] != "pass":
            continue
        amounts = {
            code: [
                part["value"] and part["value"] * part["relative_amount"],
                (study.level or 0) * part["relative_amount"],
            ]
            for code, part in result.summary["components"].items()
        }
        yield _Observation(result.run.number, result.analysed_at or start, amounts)


def _rows(study: DetectionLimitStudy, code: str, observations: list[_Observation]) -> list[dict[str, Any]]:
    rows = []
    for one in observations:
        if code in one.amounts:
            value, level = one.amounts[code]
            if not (level and study.level and level > 2 * study.level):
                day = timezone.localdate(one.at).isoformat()
                rows.append({"run": one.run, "analysed_on": day, "value": value, "level": level})
    return rows


def _measurements(rows: list[dict[str, Any]]) -> list[mdl.Measurement]:
    return [
        mdl.Measurement(row["value"], row["run"], datetime.fromisoformat(row["analysed_on"]).date(), row["level"])
        for row in rows
    ]


def _finding(code: str, spike_rows: list, blank_rows: list, unit: str, version: MethodVersion | None) -> Finding:
    spikes, blanks = _measurements(spike_rows), _measurements(blank_rows)
    in_force = version.parsed_settings.detection_limits.get(code) if version else None
    shortfalls = mdl.design_shortfalls(spikes, blanks, ongoing=in_force is not None)
    finding = {
        "compound": code,
        "unit": unit,
        "spikes": spike_rows,
        "blanks": blank_rows,
        "shortfalls": list(shortfalls),
        "in_force": in_force,
        "reporting_limit": _reporting_limit(version, code) if version else None,
        **dict.fromkeys(("mdl", "from_spikes", "from_blanks", "recovery_pct", "may_keep")),
        "working": [],
        "notes": [],
    }
    if shortfalls:
        return finding
    limit = mdl.method_detection_limit(spikes, blanks, ongoing=in_force is not None)
    level = sum(row["level"] for row in spike_rows) / len(spike_rows)
    finding |= {name: getattr(limit, name) for name in ("mdl", "from_spikes", "from_blanks")}
    finding |= {"recovery_pct": 100 * limit.spike_mean / level, "working": list(limit.working)}
    notes = []
    if in_force is not None:
        verification = mdl.verify_detection_limit(in_force, spikes, blanks)
        finding["may_keep"] = verification.may_keep
        notes.append(verification.message)
    if level > 10 * limit.mdl:
        notes.append(_("The spikes are over ten times the limit. Weaker ones would give a truer figure."))
    if limit.mdl > level:
        notes.append(_("The limit is above the spikes' own level. Repeat them at a higher one."))
    return finding | {"notes": notes}


def _reporting_limit(version: MethodVersion, code: str) -> float:
    """In the method's unit."""
    settings, method = version.parsed_settings, version.definition
    if code in settings.reporting_limits:
        return settings.reporting_limits[code]
    if method.limit_unit == method.unit:
        return settings.reporting_limit or 0.0
    compound = catalogue()["H2S" if method.basis == "as H2S" else code]
    per_unit = per_ppmv(method.limit_unit, compound, reference_c=settings.reference_c, loop_ml=settings.loop_ml)
    return (settings.reporting_limit or 0.0) / per_unit
