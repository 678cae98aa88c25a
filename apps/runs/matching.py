"""Which file is which injection: by the name that it carries, else by the order of time. It touches no database."""

import re
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Literal

Words = tuple[str, ...]

_ROLE_WORDS = {
    "blank": {"blank", "blk", "zero"},
    "spike": {"spike", "spiked", "spk"},
    "check": {"check", "chk", "ccv", "closing", "opening", "qc"},
    "calibration": {"cal", "calib", "calibration"},
}
_STANDARD_WORDS = {"std", "standard"}
_AMOUNT_WORDS = {"dil", "diluted", "dilution", "split", "x"}


@dataclass(frozen=True)
class Slot:
    """A line of the sequence. Lines of one `kind` can change places without changing any number."""

    key: Hashable
    role: str
    sample_names: tuple[str, ...] = ()
    standard_name: str = ""
    kind: Hashable = None
    filled: bool = False
    at: datetime | None = None


@dataclass(frozen=True)
class Candidate:
    """A file's injection. It is `foreign` if it names a sample of the laboratory's that is not in this run."""

    key: Hashable
    sample_name: str
    file_name: str
    at: datetime | None = None
    foreign: bool = False


@dataclass(frozen=True)
class Match:
    slot: Slot
    candidate: Candidate
    by: Literal["name", "order"]
    certain: bool = False


def match(slots: Sequence[Slot], candidates: Iterable[Candidate]) -> list[Match]:
    """A file that names something goes to a line of that name or to none. The others fill the gaps in order."""
    ordered = in_time_order(candidate for candidate in candidates if not candidate.foreign)
    named = {c.key: _named(slots, c.sample_name) or _named(slots, c.file_name.rpartition(".")[0]) for c in ordered}
    free = [slot for slot in slots if not slot.filled]
    sampled_at = min((slot.at for slot in slots if slot.sample_names and slot.at), default=None)
    sampling = sampled_at is None and any(slot.sample_names and slot.filled for slot in slots)
    # Where no file names its sample, nothing tells which standards came after the samples.
    sides_known = all(named.values()) or any(slot.sample_names for lines in named.values() for slot in lines)
    found: dict[Hashable, Match] = {}
    for candidate in ordered:
        lines = named[candidate.key]
        sampling |= any(slot.sample_names for slot in lines)
        sampling |= sampled_at is not None and (candidate.at is None or candidate.at > sampled_at)
        if sides_known:
            lines = _on_its_side(slots, lines, after_samples=sampling)
        if slot := next((slot for slot in lines if slot in free), None):
            free.remove(slot)
            found[candidate.key] = Match(slot, candidate, "name", _is_certain(slot, lines, candidate))
    nameless = [candidate for candidate in ordered if not named[candidate.key]]
    if len(nameless) == len(free):
        found.update({c.key: Match(slot, c, "order") for slot, c in zip(free, nameless, strict=True)})
    else:
        _fill_after_neighbours(slots, free, ordered, nameless, found)
    return sorted(found.values(), key=lambda matched: slots.index(matched.slot))


def in_time_order(candidates: Iterable[Candidate]) -> list[Candidate]:
    """Unless every file has a time, their names decide, with 2 before 10."""
    by_name = sorted(candidates, key=lambda candidate: [word.rjust(20, "0") for word in words(candidate.file_name)])
    if any(candidate.at is None for candidate in by_name):
        return by_name
    return sorted(by_name, key=lambda candidate: candidate.at.timestamp() if candidate.at else 0)


def words(text: str) -> Words:
    """Runs of letters and runs of digits, so that `S26-00012_b` holds `s26 00012`, and `S26-000123` does not."""
    return tuple(re.findall(r"[^\W\d_]+|\d+", text.casefold()))


def _find(whole: Words, part: Words) -> int | None:
    return next((i for i in range(len(whole)) if whole[i : i + len(part)] == part), None) if part else None


def _longest_in(said: Words, names: Iterable[str]) -> tuple[set[Words], Words]:
    """Those of the names that were said, without any that is only a part of another; and what else was said."""
    heard = {words(name) for name in names if _find(said, words(name)) is not None}
    heard = {name for name in heard if not any(other != name and _find(other, name) is not None for other in heard)}
    for name in heard:
        if (start := _find(said, name)) is not None:
            said = said[:start] + said[start + len(name) :]
    return heard, said


def _named(slots: Sequence[Slot], name: str) -> list[Slot]:
    """The lines that a name could mean, the likeliest first."""
    samples, rest = _longest_in(words(name), (known for slot in slots for known in slot.sample_names))
    standards, rest = _longest_in(rest, (slot.standard_name for slot in slots))
    roles = [role for role, said in _ROLE_WORDS.items() if said.intersection(rest)]
    if samples:
        lines = [slot for slot in slots if samples.intersection(map(words, slot.sample_names))]
        spikes = [slot for slot in lines if slot.role == "spike"]
        if "spike" in roles or standards:
            return spikes or [_NOWHERE]
        return [*(slot for slot in lines if slot not in spikes), *spikes]
    lines = [slot for slot in slots if not standards or words(slot.standard_name) in standards]
    if roles:
        # Many laboratories call every injection of the standard "cal", the closing one too.
        wanted = ("calibration", "check") if roles[0] == "calibration" else (roles[0],)
    elif standards or _STANDARD_WORDS.intersection(rest):
        wanted = ("calibration", "check")
    else:
        return []
    return [slot for slot in lines if slot.role in wanted] or [_NOWHERE]


# Stands for the lines of a name that is understood, but is not in the sequence.
_NOWHERE = Slot(None, "", filled=True)


def _on_its_side(slots: Sequence[Slot], lines: list[Slot], *, after_samples: bool) -> list[Slot]:
    """One standard can both calibrate and close the day. Whether a sample went before it tells which."""
    first_sample = next((index for index, slot in enumerate(slots) if slot.sample_names), len(slots))
    if not any(slot.standard_name and not slot.sample_names for slot in lines):
        return lines
    side = [slot for slot in lines if (slots.index(slot) > first_sample) == after_samples]
    return side or lines


def _is_certain(slot: Slot, lines: list[Slot], candidate: Candidate) -> bool:
    rivals = [line for line in lines if line.role != "spike"] or lines
    if _AMOUNT_WORDS.intersection(words(f"{candidate.sample_name} {candidate.file_name}")):
        return False
    return candidate.at is not None and slot in rivals and all(line.kind == slot.kind for line in rivals)


def _fill_after_neighbours(
    slots: Sequence[Slot],
    free: list[Slot],
    ordered: list[Candidate],
    nameless: list[Candidate],
    found: dict[Hashable, Match],
) -> None:
    """With more or fewer files than gaps, each takes the first gap after the line of the file before it."""
    previous = -1
    for candidate in ordered:
        if candidate in nameless:
            earlier = [i for i, slot in enumerate(slots) if slot.at and candidate.at and slot.at < candidate.at]
            after = max([previous, *earlier])
            if slot := next((slot for slot in free if slots.index(slot) > after), None):
                free.remove(slot)
                found[candidate.key] = Match(slot, candidate, "order")
        if candidate.key in found:
            previous = slots.index(found[candidate.key].slot)
