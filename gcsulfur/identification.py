"""Which peak is which compound, by retention time."""

from collections.abc import Callable, Mapping

import numpy as np

_DUST_MIN = 1e-9
_MOST_CANDIDATES = 20


def assign(
    peaks_min: Mapping[int, float], expected_min: Mapping[str, float], window_min: Callable[[float], float]
) -> dict[int, str]:
    """Pair peaks with compounds, keeping their order: the most matches, and then the least summed error."""
    compounds = sorted(expected_min.items(), key=lambda item: item[1])
    reach = [window_min(time) + _DUST_MIN for _, time in compounds]
    # best[j]: the best pairing of the peaks so far with the first j compounds, as (matches, −error, pairs).
    best: list[tuple[int, float, tuple[tuple[int, str], ...]]] = [(0, 0.0, ())] * (len(compounds) + 1)
    for peak, found in sorted(peaks_min.items(), key=lambda item: item[1]):
        row = [best[0]]
        for j, (name, time) in enumerate(compounds):
            options = [best[j + 1], row[j]]
            if abs(found - time) <= reach[j]:
                matches, error, pairs = best[j]
                options.append((matches + 1, error - abs(found - time), (*pairs, (peak, name))))
            row.append(max(options, key=lambda option: option[:2]))
        best = row
    return dict(best[-1][2])


def times_of_the_day(table_min: Mapping[str, float], calibrated_min: Mapping[str, float]) -> dict[str, float]:
    """The standard's own times, with every other compound moved as its calibrated neighbours were."""
    anchors = sorted(
        (table_min[name], time - table_min[name]) for name, time in calibrated_min.items() if name in table_min
    )
    times, shifts = zip(*anchors, strict=True) if anchors else ((0.0,), (0.0,))
    moved = {name: time + float(np.interp(time, times, shifts)) for name, time in table_min.items()}
    return dict(sorted({**moved, **calibrated_min}.items(), key=lambda item: item[1]))


def stretch(
    peaks_min: Mapping[int, float],
    expected_min: Mapping[str, float],
    reference: str,
    search_pct: float,
    window_min: float,
) -> float:
    """How much later than expected an injection ran, by its reference peak; 1 when that is not to be found.

    Of the peaks that could be the reference, the one that explains the most others is taken.
    """
    due = expected_min[reference]
    ratios = [time / due for time in peaks_min.values() if abs(time - due) <= due * search_pct / 100]
    ratios = sorted(ratios, key=lambda ratio: abs(ratio - 1))[:_MOST_CANDIDATES]

    def matches(ratio: float) -> int:
        return len(assign(peaks_min, {name: time * ratio for name, time in expected_min.items()}, lambda _: window_min))

    best = max(ratios, key=lambda ratio: (matches(ratio), -abs(ratio - 1)), default=1.0)
    # With the reference absent, a neighbour could pose as it; so the times move only if that explains more.
    return best if matches(best) > matches(1.0) or abs(best - 1) * due <= window_min else 1.0
