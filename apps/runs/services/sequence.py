"""Writing a run's sequence."""

from collections.abc import Mapping, Sequence
from typing import Any

from django.utils.translation import gettext as _

from apps.accounts.models import User
from apps.core import records
from apps.core.audit import Change
from apps.core.models import Record
from apps.core.refusals import Refusal, require_reason
from apps.core.roles import BENCH
from apps.core.transactions import service
from apps.instruments.queries import require_in_service
from apps.runs import guards, measurements, progress
from apps.runs.models import Injection, Result, Run, Vial
from apps.runs.services.files import propose_matches
from apps.samples.models import Sample
from apps.samples.queries import require_analysable
from apps.standards.models import Standard
from apps.standards.queries import require_usable

MAX_INJECTIONS = 500

Line = Mapping[str, Any]
_Role = Injection.Role
_NAMED = {"sample": (_Role.SAMPLE, _Role.SPIKE), "standard": (_Role.CALIBRATION, _Role.CHECK, _Role.SPIKE)}


@service(BENCH)
def edit_sequence(*, actor: User, run: Run, injections: Sequence[Line], reason: str = "") -> Run:
    """The whole sequence, in order. A line with an `id` is that injection; one that is left out is removed."""
    guards.require_at_the_bench(run)
    changes, named = write_sequence(run, injections, reason=reason)
    changes += propose_matches(run)
    summary = _("Changed the sequence of %s") % run
    return progress.note_work(actor, run, "run.planned", summary, about=named, changes=changes, reason=reason)


@service(BENCH)
def finish_without_missing(*, actor: User, run: Run) -> Run:
    """Take out the injections that have no data. A check that needed one of them fails."""
    guards.require_at_the_bench(run)
    sequence = list(run.sequence)
    kept = [line_of(injection) for injection in sequence if injection.has_data]
    if not kept or len(kept) == len(sequence):
        raise Refusal("nothing_to_drop", _("This needs some injections with data, and some without."))
    changes, _named = write_sequence(run, kept)
    summary = _("Took the injections that were not made out of %s") % run
    return progress.note_work(actor, run, "run.planned", summary, changes=changes)


def line_of(injection: Injection) -> dict[str, Any]:
    values = {name: getattr(injection, name) for name in ("id", "role", *_NAMED, *Injection.AMOUNTS)}
    return {**values, "vial": injection.vial.name if injection.vial else ""}


def write_sequence(
    run: Run, lines: Sequence[Line], *, field: str = "injections", reason: str = ""
) -> tuple[list[Change], list[Record]]:
    """Gives what changed, and the samples and standards that are new to the run. Faults are named after `field`."""
    if not 0 < len(lines) <= MAX_INJECTIONS:
        raise Refusal.invalid(field or "samples", _("A run has from 1 to %d injections.") % MAX_INJECTIONS)
    existing = {injection.pk: injection for injection in run.sequence}
    _refuse_faults(run, lines, set(existing), field)
    known = {getattr(injection, name) for injection in existing.values() for name in _NAMED}
    new = list(dict.fromkeys(line[name] for line in lines for name in _NAMED if line.get(name) not in {None, *known}))
    for record in new:
        _admit(run, record)
    changes: list[Change] = []
    for position, line in enumerate(lines, 1):
        values = {name: line.get(name) for name in ("role", *_NAMED, *Injection.AMOUNTS)}
        values["vial"] = Vial.objects.get_or_create(run=run, name=line["vial"])[0] if line.get("vial") else None
        label = _("Injection %d") % position
        if injection := existing.pop(line.get("id") or 0, None):
            if injection.is_made and any(getattr(injection, name) != value for name, value in values.items()):
                guards.require_changeable(injection)
                require_reason(reason, _("Say why: injection %d has already been made.") % position)
            changes += progress.set_part(injection, {"position": position, **values}, label)
        else:
            changes.append(
                Change(label, "", _described(Injection.objects.create(run=run, position=position, **values)))
            )
    for injection in existing.values():
        changes.append(_remove(injection))
    return changes, new


def _remove(injection: Injection) -> Change:
    if injection.is_made:
        message = _("Injection %s has been made, so it stays in the sequence.") % injection
        raise Refusal("injection_made", message, _("Exclude it, with a reason."))
    measurements.attach({injection: None})
    progress.set_unlogged(injection, {"removed": True})
    return Change(_("Injection %d") % injection.position, _described(injection), "")


def _described(injection: Injection) -> str:
    fields = (field for field in Injection._meta.fields if field.name in ("vial", *Injection.AMOUNTS))
    amounts = {field.verbose_name: value for field in fields if (value := getattr(injection, field.name)) is not None}
    return "; ".join(filter(None, (injection.description, records.in_words(amounts))))


def _admit(run: Run, record: Sample | Standard) -> None:
    record.refresh_from_db()
    if isinstance(record, Standard):
        require_usable(record)
        return
    require_analysable(record)
    require_in_service(run.instrument)
    if record.method != run.method:
        message = _("%(sample)s is to be analysed by %(wanted)s, not %(method)s.")
        raise Refusal("other_method", message % {"sample": record, "wanted": record.method, "method": run.method})


def _refuse_faults(run: Run, lines: Sequence[Line], ids: set[int], field: str) -> None:
    faults: dict[str, list[str]] = {}
    holds: dict[str, tuple[Any, ...]] = {}
    for index, line in enumerate(lines):
        found = _faults(run, line)
        if line.get("id") and line["id"] not in ids:
            found["role"] = _("This injection is not in the run's sequence, or stands twice.")
        ids.discard(line.get("id") or 0)
        content = (line["role"], line.get("sample"), line.get("standard"))
        if line.get("vial") and holds.setdefault(line["vial"], content) != content:
            found["vial"] = _("This vial already holds something else.")
        faults.update({f"{field or 'injections'}[{index}].{name}": [text] for name, text in found.items()})
    if faults:
        raise Refusal.invalid_fields(faults)
    reported = Result.objects.filter(
        sample__in=[line["sample"] for line in lines if line["role"] == _Role.SAMPLE and not line.get("id")],
        status=Result.Status.APPROVED,
    )
    if result := reported.first():
        message = _("%s is already approved.") % result
        raise Refusal("already_reported", message, _("To analyse it again, a supervisor invalidates that result."))


def _faults(run: Run, line: Line) -> dict[str, str]:
    method, role = run.definition, line["role"]
    if role not in method.roles:
        return {"role": _("%s makes no use of such an injection.") % method.code}
    if role == _Role.CALIBRATION and run.calibration_id:
        return {"role": _("This run uses an existing calibration. Make this a check standard.")}
    fields = {field.key: field for field in method.injection_fields if not field.roles or role in field.roles}
    needed = {name for name, roles in _NAMED.items() if role in roles} | {f.key for f in fields.values() if f.required}
    allowed = needed | set(fields)
    if method.uses_vials:
        allowed.add("vial")
        needed |= set() if role == _Role.BLANK else {"vial"}
    given = {name for name in (*_NAMED, "vial", *Injection.AMOUNTS) if line.get(name) not in (None, "")}
    kind = {"role": _Role(role).label.lower(), "method": method.code}
    return {
        **dict.fromkeys(sorted(needed - given), _("A %(role)s injection of %(method)s needs this.") % kind),
        **dict.fromkeys(sorted(given - allowed), _("Leave this empty for a %(role)s injection of %(method)s.") % kind),
    }
