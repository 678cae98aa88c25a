"""Moving a run on when what it rests on has changed."""

from collections.abc import Iterable, Sequence
from typing import Any

from django.utils.translation import gettext as _

from apps.core import jobs, records
from apps.core.audit import Change
from apps.core.models import Record
from apps.core.roles import Actor
from apps.runs.models import Injection, Run

EVALUATE = "runs.evaluate"


def note_work(
    actor: Actor | None,
    run: Run,
    action: str,
    summary: str,
    values: dict[str, Any] | None = None,
    *,
    about: Iterable[Record] = (),
    changes: Iterable[Change] = (),
    reason: str = "",
) -> Run:
    """Log a change to a run's inputs, count the actor among those who worked on it, and have it evaluated."""
    sequence = list(run.sequence.select_related(None))
    has_work = run.evaluation_id is not None or any(injection.is_made for injection in sequence)
    status = Run.Status.EVALUATING if has_work else Run.Status.OPEN
    values = {**(values or {}), "status": Run.Status.MATCHED if awaits_confirmation(sequence) else status}
    values |= {"verdict": "", "problem": ""}
    records.change(actor, run, action, summary, values, about=about, changes=changes, reason=reason)
    if actor:
        run.workers.add(actor.pk)
    # Files that are only proposed are integrated already, so that confirming them brings the verdict at once.
    if has_work or awaits_confirmation(sequence):
        request_evaluation(run)
    return run


def request_evaluation(run: Run) -> None:
    """If nothing has changed, the job leaves the run as it is."""
    jobs.enqueue(EVALUATE, run, _("Evaluate %s") % run)


def awaits_confirmation(sequence: Sequence[Injection]) -> bool:
    return any(injection.has_data and not injection.is_made for injection in sequence)


def set_unlogged(record: Record, values: dict[str, Any]) -> None:
    """Change a part of a run, where the run's own event says all that there is to say."""
    for name, value in values.items():
        setattr(record, name, value)
    record.save(update_fields=list(values))


def set_part(record: Record, values: dict[str, Any], label: str) -> list[Change]:
    """Change a part of a run, and give the differences for the one event that tells of them all."""
    differing = {name: value for name, value in values.items() if getattr(record, name) != value}
    before = {name: _in_words(record, name) for name in differing}
    if differing:
        set_unlogged(record, differing)
    names = {field.name: field.verbose_name for field in record._meta.fields}
    return [Change(f"{label}: {names[name]}", old, _in_words(record, name)) for name, old in before.items()]


def _in_words(record: Record, name: str) -> str:
    display = getattr(record, f"get_{name}_display", None)
    return records.in_words(display() if display else getattr(record, name))
