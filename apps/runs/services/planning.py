"""Starting a run, changing its particulars, and giving it up."""

from collections.abc import Mapping, Sequence
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from apps.accounts.models import Laboratory, User
from apps.calibrations.models import Calibration
from apps.calibrations.queries import require_usable_calibration
from apps.calibrations.services import void_calibration
from apps.core import clock, records
from apps.core.numbering import next_number
from apps.core.refusals import Refusal, require_reason
from apps.core.roles import BENCH
from apps.core.transactions import service
from apps.instruments.models import Instrument
from apps.methods.models import MethodVersion
from apps.methods.queries import current_versions, require_current
from apps.runs import guards, measurements, progress, proposal
from apps.runs.evaluating import release_sample
from apps.runs.models import Injection, Result, Run
from apps.runs.services.sequence import write_sequence
from apps.samples.models import Sample
from apps.standards.models import Standard


@service(BENCH)
def start_run(
    *,
    actor: User,
    method_version: MethodVersion | None = None,
    instrument: Instrument | None = None,
    method: str = "",
    standard: Standard | None = None,
    samples: Sequence[Sample] = (),
    levels: int | None = None,
    calibration: Calibration | None = None,
    injections: Sequence[Mapping[str, Any]] = (),
    pressure_kpa: float | None = None,
    temperature_c: float | None = None,
    note: str = "",
) -> Run:
    """With the method's own sequence for these samples, unless `injections` spell one out."""
    version = _version(method_version, instrument, method or (samples[0].method if samples else ""))
    if calibration:
        require_usable_calibration(calibration, version, clock.now())
    if injections and (samples or standard or levels):
        raise Refusal.invalid("injections", _("Give either the injections, or samples and a standard; not both."))
    lines = injections or _proposed(version, standard, samples, levels, calibration)
    run = Run(
        number=next_number(Run, Laboratory.current().run_pattern),
        method=version.method,
        method_version=version,
        instrument=version.instrument,
        calibration=calibration,
        pressure_kpa=pressure_kpa,
        temperature_c=temperature_c,
        note=note,
        analyst=actor,
    )
    records.add(actor, run, "run.started", _("Started %(run)s: %(method)s") % {"run": run, "method": version})
    changes, named = write_sequence(run, lines, field="injections" if injections else "")
    summary = ngettext("Planned %(count)d injection in %(run)s", "Planned %(count)d injections in %(run)s", len(lines))
    summary %= {"count": len(lines), "run": run}
    return progress.note_work(actor, run, "run.planned", summary, about=named, changes=changes)


@service(BENCH)
def edit_run(*, actor: User, run: Run, reason: str = "", **values: Any) -> Run:
    """Its note, ambient conditions, method version or existing calibration."""
    guards.require_at_the_bench(run)
    values = {name: value for name, value in values.items() if getattr(run, name) != value}
    if not set(values) - {"note"}:
        return records.change(actor, run, "run.edited", _("Edited %s") % run, values, reason=reason)
    guards.require_nothing_rests_on(run)
    if run.evaluation_id and not reason.strip():
        raise Refusal.invalid("reason", _("Say why: this changes results that have been computed."))
    version = values.get("method_version", run.method_version)
    if "method_version" in values:
        if (version.instrument_id, version.method) != (run.instrument_id, run.method):
            raise Refusal.invalid("method_version", _("Choose a version of this method on this instrument."))
        require_current(version)
    calibration = values.get("calibration", run.calibration)
    if calibration and values.keys() & {"calibration", "method_version"}:
        if run.sequence.filter(role=Injection.Role.CALIBRATION).exists():
            raise Refusal.invalid("calibration", _("This run has calibration injections of its own."))
        require_usable_calibration(calibration, version, run.started_at or clock.now())
    return progress.note_work(actor, run, "run.edited", _("Edited %s") % run, values, reason=reason)


@service(BENCH)
def cancel_run(*, actor: User, run: Run, reason: str) -> Run:
    """Its samples wait again, and its files can be used in another run. Its evaluations stay."""
    guards.require_nothing_rests_on(run)
    require_reason(reason)
    with_files = list(run.sequence.exclude(chromatogram=None))
    freed = [injection.chromatogram for injection in with_files if injection.chromatogram]
    changes = measurements.attach(dict.fromkeys(with_files))
    drafts = list(run.results.filter(status=Result.Status.DRAFT))
    for result in drafts:
        progress.set_unlogged(result, {"status": Result.Status.DROPPED, "reason": reason})
    values = {"status": Run.Status.CANCELLED}
    records.change(
        actor,
        run,
        "run.cancelled",
        _("Cancelled %s") % run,
        values,
        about=[*drafts, *freed],
        changes=changes,
        reason=reason,
    )
    void_calibration(actor, run_id=run.pk, reason=reason, about=[run])
    for sample in Sample.objects.filter(results__run=run).distinct():
        release_sample(actor, sample, reason)
    return run


def _version(given: MethodVersion | None, instrument: Instrument | None, method: str) -> MethodVersion:
    if given:
        require_current(given)
        if instrument and instrument.pk != given.instrument_id:
            raise Refusal.invalid("instrument", _("%s is another instrument's.") % given)
        return given
    versions = current_versions()
    versions = versions.filter(instrument=instrument) if instrument else versions
    found = list(versions.filter(method=method) if method else versions)
    if not found:
        message = _("No such method is set up on an instrument. A supervisor can add a method version.")
        raise Refusal.invalid("method_version", message)
    if len(found) > 1:
        choices = "; ".join(map(str, found[:10]))
        raise Refusal.invalid("method_version", _("Name the instrument and the method. It could be: %s.") % choices)
    return found[0]


def _proposed(
    version: MethodVersion,
    standard: Standard | None,
    samples: Sequence[Sample],
    levels: int | None,
    calibration: Calibration | None,
) -> list[dict[str, Any]]:
    if levels and levels > 1 and not version.definition.offers_levels:
        raise Refusal.invalid("levels", _("%s calibrates at one level.") % version.method)
    if calibration and not samples:
        raise Refusal.invalid("samples", _("With an existing calibration, a run needs at least one sample."))
    standard = standard or proposal.usual_standard(version)
    if standard is None:
        raise Refusal.invalid("standard", _("Choose the standard."))
    return proposal.lines_for(version, standard, samples, levels or proposal.usual_levels(version), bool(calibration))
