"""The worksheet of a headspace run: a row for each vial, with its weights, its oven and its three readings."""

from collections.abc import Mapping, Sequence
from typing import Any

from django.utils.translation import gettext as _

from apps.accounts.models import User
from apps.core import clock
from apps.core.audit import Change
from apps.core.refusals import Refusal
from apps.core.roles import BENCH
from apps.core.transactions import service
from apps.runs import guards, progress
from apps.runs.models import Injection, Run, Vial
from apps.runs.services.sequence import line_of, write_sequence

READINGS = ("reading_1", "reading_2", "reading_3")

Row = Mapping[str, Any]


@service(BENCH)
def fill_worksheet(*, actor: User, run: Run, vials: Sequence[Row], reason: str = "", **ambient: float | None) -> Run:
    """What a row does not name stays as it is. A new name, with a sample or a standard, adds a vial."""
    guards.require_at_the_bench(run)
    if not run.definition.uses_vials:
        raise Refusal("no_vials", _("%s uses no vials.") % run.method)
    if len({row["name"] for row in vials}) < len(vials):
        raise Refusal.invalid("vials", _("Two rows name the same vial."))
    ambient = {name: value for name, value in ambient.items() if getattr(run, name) != value}
    if ambient:
        guards.require_nothing_rests_on(run)
    changes = _add_new_vials(run, vials)
    extractions = extractions_of(run)
    for index, row in enumerate(vials):
        vial = run.vials.get(name=row["name"])
        changes += _fill(vial, extractions[vial], row, f"vials[{index}]", reason)
    summary = _("Filled in the vial worksheet of %s") % run
    return progress.note_work(actor, run, "run.worksheet_filled", summary, ambient, changes=changes, reason=reason)


def extractions_of(run: Run) -> dict[Vial, list[Injection]]:
    by_vial: dict[Vial, list[Injection]] = {}
    for injection in run.sequence:
        if injection.vial:
            by_vial.setdefault(injection.vial, []).append(injection)
    return by_vial


def worksheet_of(run: Run) -> list[dict[str, Any]]:
    return [
        {
            "name": vial.name,
            "sample": injections[0].sample,
            "standard": injections[0].standard,
            **{name: getattr(vial, name) for name in Vial.MEASURES},
            **{name: injection.reading for name, injection in zip(READINGS, injections, strict=False)},
            "at": max((i.at for i in injections if i.at and i.reading is not None), default=None),
        }
        for vial, injections in extractions_of(run).items()
    ]


def _add_new_vials(run: Run, rows: Sequence[Row]) -> list[Change]:
    known = {vial.name: injections[0] for vial, injections in extractions_of(run).items()}
    lines = [line_of(injection) for injection in run.sequence]
    planned = len(lines)
    for index, row in enumerate(rows):
        held = {name: row[name] for name in ("sample", "standard") if row.get(name)}
        if first := known.get(row["name"]):
            if any(getattr(first, name) != record for name, record in held.items()):
                message = _("This vial holds %s. To change that, edit the sequence.") % first.content
                raise Refusal.invalid(f"vials[{index}].name", message)
        elif len(held) != 1:
            raise Refusal.invalid(f"vials[{index}].sample", _("A new vial holds either a sample or a standard."))
        else:
            role = Injection.Role.SAMPLE if "sample" in held else Injection.Role.CALIBRATION
            place = (
                len(lines)
                if "sample" in held
                else next((i for i, line in enumerate(lines) if line.get("sample")), len(lines))
            )
            lines[place:place] = [{"role": role, "vial": row["name"], **held} for _reading in READINGS]
    return write_sequence(run, lines)[0] if len(lines) > planned else []


def _fill(vial: Vial, injections: list[Injection], row: Row, place: str, reason: str) -> list[Change]:
    label = _("Vial %s") % vial
    measures = {name: row[name] for name in Vial.MEASURES if name in row and row[name] != getattr(vial, name)}
    empty_g, filled_g = (measures.get(name, getattr(vial, name)) for name in ("empty_g", "filled_g"))
    if empty_g is not None and filled_g is not None and filled_g <= empty_g:
        raise Refusal.invalid(f"{place}.filled_g", _("The filled vial must weigh more than the empty one."))
    made = [injection for injection in injections if injection.is_made]
    if measures and made:
        guards.require_changeable(made[0])
    overwritten = bool(made) and any(getattr(vial, name) is not None for name in measures)
    changes = progress.set_part(vial, measures, label)
    # The readings of a vial share one time, so that the order of the sequence is the order of the extractions.
    typed_at = max((i.at for i in injections if i.at and i.reading is not None), default=None)
    at = row.get("at") or typed_at or clock.now()
    for number, (name, injection) in enumerate(zip(READINGS, injections, strict=False), 1):
        reading = row.get(name, injection.reading)
        if (reading is None and injection.reading is None) or (reading, at) == (injection.reading, injection.at):
            continue
        if injection.chromatogram_id:
            raise Refusal.invalid(f"{place}.{name}", _("This extraction has a file. Leave its reading empty."))
        guards.require_changeable(injection)
        overwritten |= injection.reading is not None
        values = {"reading": reading, "at": None if reading is None else at}
        changes += progress.set_part(injection, values, f"{label}, {number}")
    if overwritten and not reason.strip():
        raise Refusal.invalid("reason", _("Say why an entry of vial %s changes.") % vial)
    return changes
