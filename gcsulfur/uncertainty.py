"""Uncertainty budgets after the GUM (JCGM 100), for single results and for sums that share their errors."""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, replace

from gcsulfur.results import Budget, Term
from gcsulfur.words import marked as _

_T_975 = {1: 12.7062, 2: 4.3027, 3: 3.1824, 4: 2.7764}


@dataclass(frozen=True)
class Contribution:
    """One cause's effect on a value, as a vector whose length is the standard uncertainty; None when unknown.

    Each key of `effects` stands for an independent error. Two values that have a key in common share that error,
    so adding their vectors gives the uncertainty of their sum. Contributions whose size was estimated from the
    same scatter name the same `estimate`, and count once in the effective degrees of freedom.
    """

    name: str
    effects: Mapping[Hashable, float] | None
    basis: str = ""
    degrees_of_freedom: int | None = None
    estimate: Hashable = None

    def scaled(self, factor: float) -> "Contribution":
        return replace(self, effects=self.effects and {key: effect * factor for key, effect in self.effects.items()})


def stated(
    name: str, error: Hashable, expanded_pct: float | None, value: float, basis: str = _("as stated")
) -> Contribution:
    """The effect on `value` of a relative uncertainty that is stated with k = 2."""
    if expanded_pct is None:
        return Contribution(name, None)
    return Contribution(name, {error: value * expanded_pct / 200}, f"{expanded_pct:g} % (k = 2), {basis}")


def coverage_factor(degrees_of_freedom: float | None) -> float:
    """Student's t for 95 % at the next lower whole number (GUM G.6.4), and never under the customary 2."""
    if degrees_of_freedom is None:
        return 2.0
    dof = max(1, math.floor(degrees_of_freedom + 1e-9))
    # Abramowitz and Stegun 26.7.5, which spares every evaluation the import of scipy.
    series = 1.959964 + 2.372271 / dof + 2.822499 / dof**2 + 2.555850 / dof**3 + 1.589534 / dof**4
    return max(2.0, _T_975.get(dof, series))


def combine(value: float, contributions: Iterable[Contribution]) -> Budget:
    """The budget of `value`. For a sum, pass the contributions of all its parts."""
    missing: dict[str, None] = {}
    alike: dict[tuple[str, Hashable], list[Contribution]] = defaultdict(list)
    for contribution in contributions:
        if contribution.effects is None:
            missing[contribution.name] = None
        else:
            alike[contribution.name, contribution.estimate].append(contribution)

    named: dict[str, list[tuple[float, int | None, str]]] = defaultdict(list)
    estimates: dict[Hashable, tuple[float, int]] = {}
    for (name, estimate), group in alike.items():
        variance = _variance_of_sum(group)
        dof = min((part.degrees_of_freedom for part in group if part.degrees_of_freedom), default=None)
        named[name].extend((variance if part is group[0] else 0.0, dof, part.basis) for part in group)
        if dof:
            earlier, earlier_dof = estimates.get(estimate or name, (0.0, dof))
            estimates[estimate or name] = (earlier + variance, min(dof, earlier_dof))

    total = sum(variance for parts in named.values() for variance, _, _ in parts)
    terms = sorted((_term(name, parts, value, total) for name, parts in named.items()), key=lambda t: -t["share_pct"])
    # Welch–Satterthwaite, GUM G.4.1.
    inverse = sum((variance / total) ** 2 / dof for variance, dof in estimates.values()) if total else 0.0
    effective = 1 / inverse if inverse > 1e-6 else None
    factor = coverage_factor(effective)
    return Budget(
        terms=terms,
        missing=list(missing),
        standard_uncertainty=math.sqrt(total) if total else None,
        degrees_of_freedom=effective,
        coverage_factor=factor if total else None,
        expanded_uncertainty=factor * math.sqrt(total) if total else None,
    )


def _variance_of_sum(group: Iterable[Contribution]) -> float:
    summed: dict[Hashable, float] = defaultdict(float)
    for contribution in group:
        for error, effect in (contribution.effects or {}).items():
            summed[error] += effect
    return sum(effect * effect for effect in summed.values())


def _term(name: str, parts: list[tuple[float, int | None, str]], value: float, total: float) -> Term:
    variance = sum(variance for variance, _, _ in parts)
    bases = {basis for _, _, basis in parts}
    return Term(
        name=name,
        standard_uncertainty=math.sqrt(variance),
        relative_pct=100 * math.sqrt(variance) / value,
        share_pct=100 * variance / total if total else 0.0,
        degrees_of_freedom=min((dof for _, dof, _ in parts if dof), default=None),
        basis=bases.pop() if len(bases) == 1 else _("from its parts, with the errors they share added before squaring"),
    )
