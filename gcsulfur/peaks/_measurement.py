"""From limits and a baseline to a peak's figures. The integrator and the analyst's corrections both end here."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from gcsulfur.peaks._grid import Grid
from gcsulfur.peaks._regions import Region, hosts_of, net_signal, smoothed
from gcsulfur.peaks._results import Peak, PeakFlag
from gcsulfur.signals import Floats


def measure_all(grid: Grid, regions: list[Region]) -> list[tuple[Region, Peak]]:
    """In order of retention, each without the peaks that ride on it."""
    riders: dict[int | None, list[Region]] = {}
    for region, host in zip(regions, hosts_of(regions), strict=True):
        riders.setdefault(host, []).append(region)
    pairs = [(region, measure(grid, region, riders.get(index, ()))) for index, region in enumerate(regions)]
    return sorted(((region, peak) for region, peak in pairs if peak), key=lambda pair: pair[1].rt_min)


def measure(grid: Grid, region: Region, riders: Sequence[Region] = ()) -> Peak | None:
    """None when nothing stands above the baseline."""
    net, noise = net_signal(grid, region, riders), grid.noise.sigma
    top = int(net.argmax())
    area, tallest = float(net.sum()) - (net.item(0) + net.item(-1)) / 2, net.item(top)
    if area <= 0 or tallest <= 0:
        return None
    # Shape is read from a smoothed copy when noise would disturb it; area never is.
    shape = smoothed(net, 0, len(net) - 1, int(area / tallest * min(5 * noise / tallest, 0.2)))
    top = int(shape.argmax())
    apex, height = _summit(net, shape, top, area / tallest, noise)
    if min(height, shape[top]) <= 0:
        return None
    front, back = _crossings(shape, top, height / 2)
    if PeakFlag.SATURATED in region.flags or PeakFlag.M_SHAPED in region.flags:
        # With no true apex, the middle of the peak is the best guide to its retention.
        above = np.flatnonzero(shape >= shape[top] / 2)
        apex, width = float(above[0] + above[-1]) / 2, float(above[-1] - above[0] + 1)
    elif front is not None and back is not None:
        width = front + back
    else:
        seen = front or back
        width = 2 * seen if seen else area / height
    tailing = None
    front_foot, back_foot = _crossings(shape, top, height / 20)
    if front_foot and back_foot and height > 50 * noise and front_foot + apex - top > 0:
        tailing = (front_foot + back_foot) / (2 * (front_foot + apex - top))
    return Peak(
        rt_min=grid.time(region.start + apex),
        area=area * grid.step_min * 60,
        height=height,
        start_min=grid.time(region.start),
        end_min=grid.time(region.end),
        baseline_start=region.level_start + grid.offset,
        baseline_end=region.level_end + grid.offset,
        width_min=width * grid.step_min,
        signal_to_noise=height / noise,
        tailing=tailing,
        flags=tuple(map(str, region.flags)),
    )


def _summit(net: Floats, shape: Floats, top: int, width: float, noise: float) -> tuple[float, float]:
    """Position and height of a parabola fitted to the top of the peak, which few points or much noise would blur."""
    height = float(shape[top])
    half = min(max(int(width * min((5 * noise / max(height, noise)) ** 0.5, 0.4)), 1), top, len(net) - 1 - top)
    if half < 1:
        return top, height
    level, slope, curve = _parabola_fit(half).dot(net[top - half : top + half + 1]).tolist()
    if curve >= 0 or abs(slope) > -2 * curve * half:
        return top, height
    shift = -slope / (2 * curve)
    return top + shift, level + slope * shift / 2


@lru_cache(maxsize=64)
def _parabola_fit(half: int) -> Floats:
    """Least-squares weights for level, slope and curve at the middle of 2 × half + 1 points."""
    offsets = np.arange(-half, half + 1.0)
    mean_square = half * (half + 1) / 3
    centred = offsets**2 - mean_square
    curve = centred / (centred**2).sum()
    return np.array([1 / len(offsets) - mean_square * curve, offsets / (offsets**2).sum(), curve])


def _crossings(shape: Floats, top: int, level: float) -> tuple[float | None, float | None]:
    """Points from the top to where the front and the back first fall to this level, if they do."""
    below = (shape < level).tobytes()  # bytes are searched far faster than a short array
    front, back = below.rfind(1, 0, top), below.find(1, top + 1)
    if below[top]:
        return None, None

    def overshoot(outer: int, inner: int) -> float:
        return (level - shape.item(outer)) / (shape.item(inner) - shape.item(outer))

    return (
        top - front - overshoot(front, front + 1) if front >= 0 else None,
        back - top - overshoot(back, back - 1) if back >= 0 else None,
    )
