"""A run's lines and files, put as the questions that `matching` answers."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from datetime import timedelta
from typing import Any

from django.db.models import Q, QuerySet

from apps.chromatograms import inbox
from apps.chromatograms.models import Chromatogram
from apps.runs import matching
from apps.runs.models import Injection, Run
from apps.samples.models import Sample

# An instrument may have been started on its sequence before anyone came to enter the run.
HEAD_START = timedelta(hours=12)
_SHORTEST_REFERENCE = 4


def loose_files(run: Run) -> QuerySet[Chromatogram]:
    """Those that were dropped on the run and are on none of its injections."""
    return inbox.waiting(run.instrument).filter(upload__runs=run)


def inbox_files(run: Run) -> QuerySet[Chromatogram]:
    """Those in the instrument's inbox that could be this run's."""
    recent = Q(acquired_at__gte=run.created_at - HEAD_START) | Q(created_at__gte=run.created_at - HEAD_START)
    return inbox.waiting(run.instrument).filter(recent).exclude(upload__runs=run)


def available(chromatograms: Iterable[Chromatogram]) -> list[Chromatogram]:
    listed = list(chromatograms)
    taken = inbox.unavailable(listed)
    return [chromatogram for chromatogram in listed if chromatogram not in taken]


def pair(
    sequence: Sequence[Injection], chromatograms: Sequence[Chromatogram]
) -> list[tuple[Injection, Chromatogram, matching.Match]]:
    """Files for the lines that are not yet made."""
    samples = {injection.sample for injection in sequence if injection.sample}
    references = Counter(matching.words(sample.client_reference) for sample in samples)
    slots = [_slot(injection, references) for injection in sequence]
    foreign = _other_samples(chromatograms, samples)
    candidates = [
        matching.Candidate(each, each.sample_name, each.name, each.acquired_at, bool(_tokens(each) & foreign))
        for each in chromatograms
    ]
    found: list[Any] = matching.match(slots, candidates)
    return [(matched.slot.key, matched.candidate.key, matched) for matched in found]


def _slot(injection: Injection, references: Counter[matching.Words]) -> matching.Slot:
    names: list[str] = []
    if sample := injection.sample:
        names.append(sample.number)
        reference = sample.client_reference
        if len(reference) >= _SHORTEST_REFERENCE and references[matching.words(reference)] == 1:
            names.append(reference)
    amounts = tuple(getattr(injection, name) for name in Injection.AMOUNTS)
    return matching.Slot(
        injection,
        injection.role,
        tuple(names),
        injection.standard.code if injection.standard else "",
        kind=(injection.role, injection.sample_id, injection.standard_id, injection.vial_id, *amounts),
        filled=injection.is_made,
        at=injection.at if injection.is_made else None,
    )


def _other_samples(chromatograms: Sequence[Chromatogram], own: set[Sample]) -> set[str]:
    said = {token for chromatogram in chromatograms for token in _tokens(chromatogram)}
    known = Sample.objects.filter(number__in=sorted(said)[:20_000]).values_list("number", flat=True)
    return set(known) - {sample.number for sample in own}


def _tokens(chromatogram: Chromatogram) -> set[str]:
    """Every stretch of its names that could be a sample's number."""
    tokens = set()
    for text in re.findall(r"[A-Za-z0-9._-]+", f"{chromatogram.sample_name} {chromatogram.name}")[:10]:
        parts = list(re.finditer(r"[A-Za-z0-9]+", text))[:12]
        tokens |= {
            text[a.start() : b.end()] for i, a in enumerate(parts) for b in parts[i : i + 5] if a[0][0].isalpha()
        }
    return tokens | {token.upper() for token in tokens}
