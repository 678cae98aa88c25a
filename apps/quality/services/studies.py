import json
import math
from collections.abc import Sequence
from datetime import date
from typing import Any

from django.utils.translation import gettext as _

from apps.accounts.models import User
from apps.clients.models import SamplingPoint
from apps.core import clock, records
from apps.core.refusals import Refusal, require_reason
from apps.core.roles import BENCH, SUPERVISORS
from apps.core.sentences import translated
from apps.core.transactions import service
from apps.instruments.models import Instrument
from apps.methods.models import MethodVersion
from apps.methods.queries import catalogue, current_version
from apps.methods.services import adopt_detection_limits, revise_method_version
from apps.quality.models import DetectionLimitStudy
from apps.quality.queries.studies import Finding, findings_of
from apps.quality.services._guards import require_period
from apps.runs.models import Evaluation, Run
from apps.standards.models import Standard
from apps.standards.queries import require_trusted
from gcsulfur.errors import InputError
from gcsulfur.rounding import round_significant
from gcsulfur.statistics.detection_limit import verification_due

_Status = DetectionLimitStudy.Status


@service(BENCH)
def start_study(
    *,
    actor: User,
    instrument: Instrument,
    method: str,
    standard: Standard | None = None,
    sampling_point: SamplingPoint | None = None,
    level: float | None = None,
    compounds: Sequence[str] = (),
    first_day: date | None = None,
    last_day: date | None = None,
) -> DetectionLimitStudy:
    """Without `compounds` it takes the method's analyte, or else all that the standard holds."""
    definition = _version(instrument, method).definition
    if (standard is None) == (sampling_point is None):
        raise Refusal.invalid("standard", _("Choose where the low spikes come from: a standard or a sampling point."))
    if standard and not {"spike", "check"} & set(definition.roles):
        message = _("%s has no spike or check injections. Log the spikes as samples of a sampling point.") % method
        raise Refusal.invalid("standard", message)
    study = DetectionLimitStudy(
        instrument=instrument,
        method=method,
        standard=standard,
        sampling_point=sampling_point,
        level=level,
        compounds=compounds
        or definition.analytes
        or (standard.current.compounds if standard and standard.current else ()),
        first_day=first_day or clock.today(),
        last_day=last_day,
    )
    study.compounds = _checked(study)
    return records.add(actor, study, "detection_limit_study.started", _("Started: %s.") % study, about=[instrument])


@service(BENCH)
def edit_study(*, actor: User, study: DetectionLimitStudy, **values: Any) -> DetectionLimitStudy:
    """Its `level`, `compounds`, `first_day` or `last_day`."""
    _require_open(study)
    draft = DetectionLimitStudy.objects.get(pk=study.pk)
    for name, value in values.items():
        setattr(draft, name, value)
    values["compounds"] = _checked(draft)
    return records.change(actor, study, "detection_limit_study.edited", _("Edited: %s.") % study, values)


@service(BENCH)
def leave_out_run(*, actor: User, study: DetectionLimitStudy, run: Run, reason: str) -> DetectionLimitStudy:
    """For a documented gross failure only: being an outlier is no reason (40 CFR 136 Appendix B, 2(b))."""
    _require_open(study)
    require_reason(reason, _("Say what went wrong in that run."))
    if (run.instrument_id, run.method) != (study.instrument_id, study.method):
        raise Refusal.invalid("run", _("%s is of another instrument or method.") % run)
    if study.left_out.contains(run):
        raise Refusal.invalid("run", _("%s is already left out.") % run)
    study.left_out.add(run)
    summary = _("Left %s out of a detection limit study.") % run
    return records.change(actor, study, "detection_limit_study.run_left_out", summary, about=[run], reason=reason)


@service(SUPERVISORS)
def abandon_study(*, actor: User, study: DetectionLimitStudy, reason: str) -> DetectionLimitStudy:
    _require_open(study)
    require_reason(reason, _("Say why it is given up."))
    values = {"status": _Status.ABANDONED, "findings_text": json.dumps(findings_of(study))}
    summary = _("Abandoned: %s.") % study
    return records.change(actor, study, "detection_limit_study.abandoned", summary, values, reason=reason)


def can_adopt(*, actor: User, study: DetectionLimitStudy) -> None:
    _sufficient_findings(study)


def _sufficient_findings(study: DetectionLimitStudy) -> list[Finding]:
    _require_open(study)
    _version(study.instrument, study.method)
    if study.standard:
        require_trusted(study.standard)
    findings = findings_of(study)
    _require_trusted_runs(findings)
    if lacking := [finding["compound"] for finding in findings if finding["shortfalls"]]:
        message = _("The study is not yet sufficient for %s.") % ", ".join(lacking)
        raise Refusal("insufficient", message, _("Run what it lacks, or edit it to take those compounds out."))
    return findings


def _require_trusted_runs(findings: list[Finding]) -> None:
    """The spikes and blanks were read against their own runs' calibrations."""
    numbers = {row["run"] for finding in findings for row in (*finding["spikes"], *finding["blanks"])}
    evaluations = Run.objects.filter(number__in=numbers).values("evaluation")
    used = Evaluation.standards.through.objects.filter(evaluation__in=evaluations).values("standard")
    for standard in Standard.objects.filter(pk__in=used).select_related("current").order_by("pk"):
        try:
            require_trusted(standard)
        except Refusal as refusal:
            raise Refusal(refusal.code, refusal.message, _("Leave the runs that used it out of the study.")) from None


@service(SUPERVISORS)
def adopt_study(
    *,
    actor: User,
    study: DetectionLimitStudy,
    keep_verified: bool = False,
    raise_reporting_limits: bool = False,
    reason: str = "",
) -> DetectionLimitStudy:
    """Its limits, to three figures, go into the next method version. With `keep_verified`, those that may stay do."""
    findings = _sufficient_findings(study)
    limits = {
        one["compound"]: one["in_force"] if keep_verified and one["may_keep"] else float(round_significant(one["mdl"]))
        for one in findings
    }
    too_low = {
        one["compound"]: limits[one["compound"]] for one in findings if limits[one["compound"]] > one["reporting_limit"]
    }
    if too_low and not raise_reporting_limits:
        message = _("The reporting limit of %s is below this detection limit, and would have to rise to it.")
        raise Refusal.invalid("raise_reporting_limits", message % ", ".join(too_low))
    version = _version(study.instrument, study.method)
    settings = version.parsed_settings
    why: dict[str, Any] = {"reason": reason.strip() or f"{study}.", "about": [study]}
    if too_low:
        changed = {
            "detection_limits": settings.detection_limits | limits,
            "reporting_limits": settings.reporting_limits | too_low,
        }
        version = revise_method_version(actor=actor, method_version=version, settings=changed, **why)
    elif settings.detection_limits | limits != settings.detection_limits:
        version = adopt_detection_limits(actor=actor, method_version=version, detection_limits=limits, **why)
    values = {
        "status": _Status.ADOPTED,
        "findings_text": json.dumps(findings),
        "adopted_limits": limits,
        "method_version": version,
        "adopted_by": actor,
        # Counted from the data, so that a study adopted late does not live longer for it.
        "due_on": verification_due(min(_last_spike(one) for one in findings)),
    }
    summary = _("Adopted: %s.") % study
    records.change(actor, study, "detection_limit_study.adopted", summary, values, about=[version], reason=reason)
    _supersede_earlier(actor, study)
    return study


def _last_spike(finding: Finding) -> date:
    return date.fromisoformat(max(row["analysed_on"] for row in finding["spikes"]))


def _supersede_earlier(actor: User, study: DetectionLimitStudy) -> None:
    """An earlier study stays due for as long as one of its compounds rests on it."""
    others = DetectionLimitStudy.objects.filter(instrument=study.instrument_id, method=study.method).exclude(
        pk=study.pk
    )
    covered = set(study.compounds)
    for earlier in others.filter(status=_Status.ADOPTED).order_by("-updated_at", "-pk"):
        if covered.issuperset(earlier.compounds):
            summary, values = _("Superseded: %s.") % earlier, {"status": _Status.SUPERSEDED}
            records.change(actor, earlier, "detection_limit_study.superseded", summary, values, about=[study])
        covered.update(earlier.compounds)


def _version(instrument: Instrument, method: str) -> MethodVersion:
    if version := current_version(instrument, method):
        return version
    words = {"method": method, "instrument": instrument}
    raise Refusal.invalid("method", _("%(method)s is not set up on %(instrument)s.") % words)


def _require_open(study: DetectionLimitStudy) -> None:
    if not study.is_open:
        raise Refusal("not_open", _("This study is %s.") % study.get_status_display().lower(), _("Start a new one."))


def _checked(study: DetectionLimitStudy) -> list[str]:
    """Refuse a design that cannot work, and give its compounds by code."""
    require_period(study.first_day, study.last_day)
    if study.level is None and study.sampling_point:
        raise Refusal.invalid("level", _("Say what the spiked samples were made to hold."))
    if study.level is not None and not 0 < study.level < math.inf:
        raise Refusal.invalid("level", _("It must be more than zero."))
    if not study.compounds:
        raise Refusal.invalid("compounds", _("Name the compounds in the spikes."))
    known = catalogue()
    try:
        codes = list(dict.fromkeys(known[name].code for name in study.compounds))
    except InputError as error:
        raise Refusal.invalid("compounds", translated(str(error))) from error
    held = study.standard.current.compounds if study.standard and study.standard.current else codes
    if absent := [code for code in codes if code not in held]:
        words = {"standard": study.standard, "compounds": ", ".join(absent)}
        raise Refusal.invalid("compounds", _("%(standard)s holds no %(compounds)s.") % words)
    return codes
