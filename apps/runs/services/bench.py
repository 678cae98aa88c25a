"""What an analyst does with single injections."""

from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import Any

from django.utils.translation import gettext as _

from apps.accounts.models import User
from apps.chromatograms.inbox import type_peaks
from apps.core import records
from apps.core.refusals import Refusal, require_reason
from apps.core.roles import BENCH, SUPERVISORS
from apps.core.sentences import translated
from apps.core.transactions import service
from apps.methods.models import MethodVersion
from apps.methods.queries import current_version, peak_name
from apps.methods.services import adopt_retention_times
from apps.runs import guards, measurements, progress
from apps.runs.models import Injection, Run
from gcsulfur.errors import InputError


@service(BENCH)
def exclude_injection(*, actor: User, injection: Injection, reason: str, whole_vial: bool = False) -> Injection:
    """It stays in view, and is used for nothing. With `whole_vial`, so do its vial's other extractions."""
    guards.require_changeable(injection)
    require_reason(reason)
    if not injection.is_made:
        raise Refusal("not_made", _("This injection has no data."), _("Take it out of the sequence instead."))
    if injection.excluded:
        raise Refusal("excluded", _("This injection is already excluded."))
    of_the_vial = injection.run.sequence.filter(vial=injection.vial, excluded="").exclude(pk=injection.pk)
    for each in [injection, *(of_the_vial if whole_vial and injection.vial else ())]:
        if each.is_made:
            _change(actor, each, "injection.excluded", _("Excluded injection %s") % each, reason, reason)
    return injection


@service(BENCH)
def include_injection(*, actor: User, injection: Injection, reason: str) -> Injection:
    guards.require_changeable(injection)
    require_reason(reason)
    if not injection.excluded:
        raise Refusal("not_excluded", _("This injection is not excluded."))
    return _change(actor, injection, "injection.included", _("Took injection %s back in") % injection, "", reason)


@service(BENCH)
def enter_peaks(
    *, actor: User, injection: Injection, peaks: Sequence[Mapping[str, Any]], at: datetime, reason: str = ""
) -> Injection:
    """A peak table in place of a file. An empty one says that there was no peak."""
    guards.require_changeable(injection)
    run, before = injection.run, injection.chromatogram
    if injection.reading is not None or (before and not before.is_typed):
        raise Refusal("has_data", _("This injection already has its data."), _("Take that off it first."))
    if before:
        require_reason(reason)
    rows = [_checked_peak(run, row, f"peaks[{index}]") for index, row in enumerate(peaks)]
    name = _("Typed peaks of %(run)s, injection %(number)d") % {"run": run, "number": injection.position}
    table = type_peaks(actor, run.instrument, name, rows)
    changes = measurements.attach({injection: measurements.Placing(table, Injection.Match.HAND, at)}, confirmed=True)
    summary = _("Typed in the peaks of injection %s") % injection
    about = [injection, table, *([before] if before else [])]
    progress.note_work(actor, run, "injection.typed", summary, about=about, changes=changes, reason=reason)
    return injection


@service(BENCH)
def evaluate_again(*, actor: User, run: Run) -> Run:
    """Asking changes no input, so it does not count as working on the run."""
    if run.status != Run.Status.SUBMITTED:
        guards.require_at_the_bench(run)
    waits = run.status in (Run.Status.EVALUATED, Run.Status.BLOCKED)
    values = {"status": Run.Status.EVALUATING, "verdict": ""} if waits else {}
    records.change(actor, run, "run.evaluation_requested", _("Asked for %s to be evaluated again") % run, values)
    progress.request_evaluation(run)
    return run


@service(SUPERVISORS)
def adopt_retention(
    *, actor: User, injection: Injection, times: Sequence[Mapping[str, Any]], reason: str, apply_to_run: bool = True
) -> MethodVersion:
    """The next method version, with retention times from this standard's chromatogram."""
    run = injection.run
    if not shows_a_standard(injection):
        raise Refusal("not_a_standard", _("Times are adopted from the chromatogram of a standard."))
    if apply_to_run:
        guards.require_nothing_rests_on(run)
    named = [row for row in times if row.get("compound")]
    retention_min = {row["compound"]: row["rt_min"] for row in named}
    if not named or len(retention_min) < len(named):
        raise Refusal.invalid("times", _("Name at least one peak, and no compound twice."))
    version = adopt_retention_times(
        actor=actor,
        method_version=current_version(run.instrument, run.method) or run.method_version,
        retention_min=retention_min,
        reason=reason,
        about=[run, injection],
    )
    if apply_to_run:
        summary = _("Moved %(run)s to %(version)s") % {"run": run, "version": version}
        progress.note_work(None, run, "run.edited", summary, {"method_version": version}, reason=reason)
    return version


def shows_a_standard(injection: Injection) -> bool:
    return injection.role in (Injection.Role.CALIBRATION, Injection.Role.CHECK) and bool(injection.chromatogram_id)


def _change(actor: User, injection: Injection, action: str, summary: str, excluded: str, reason: str) -> Injection:
    progress.set_unlogged(injection, {"excluded": excluded})
    about = [injection, *([injection.sample] if injection.sample else [])]
    progress.note_work(actor, injection.run, action, summary, about=about, reason=reason)
    return injection


def _checked_peak(run: Run, row: Mapping[str, Any], place: str) -> dict[str, Any]:
    signal = "height" if run.method_version.parsed_settings.use_height else "area"
    if not row.get(signal):
        raise Refusal.invalid(f"{place}.{signal}", _("The method version needs this. Leave out a peak that is absent."))
    name = row.get("compound") or None
    if name is None and row.get("rt_min") is None:
        raise Refusal.invalid(f"{place}.rt_min", _("Give the retention time, or name the compound."))
    try:
        return {**row, "compound": name and peak_name(name)}
    except InputError as error:
        raise Refusal.invalid(f"{place}.compound", translated(str(error))) from None
