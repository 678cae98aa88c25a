"""From limits and a baseline to a peak's figures. The integrator and the analyst's corrections both end here."""

from collections.abc import Iterable

import numpy as np

from gcsulfur.peaks._grid import Grid
from gcsulfur.peaks._regions import Region, net_signal, smoothed
from gcsulfur.peaks._results import Peak, PeakFlag
from gcsulfur.signals import Floats


def measure(grid: Grid, region: Region, riders: Iterable[Region] = ()) -> Peak | None:
    """None when nothing stands above the baseline."""
    net, noise = net_signal(grid, region, riders), grid.noise.sigma
    area = float(net.sum() - (net[0] + net[-1]) / 2)
    tallest = float(net.max())
    if area <= 0 or tallest <= 0:
        return None
    # Shape is read from a smoothed copy when noise would disturb it; area never is.
    shape = smoothed(net, 0, len(net) - 1, int(area / tallest * min(5 * noise / tallest, 0.2)))
    top = int(shape.argmax())
    apex, height = _summit(net, shape, top, area / tallest, noise)
    if height <= 0:
        return None
    front, back = _crossings(shape, top, height / 2)
    if {PeakFlag.SATURATED, PeakFlag.M_SHAPED}.intersection(region.flags):
        above = np.flatnonzero(shape >= height / 2)
        front, back = apex - above[0] + 0.5, above[-1] + 0.5 - apex
        front, back, apex = front + back, 0.0, float(above[0] + above[-1]) / 2
        width = float(front)
    elif front is not None and back is not None:
        width = front + back
    else:
        seen = front or back
        width = 2 * seen if seen else area / height
    front, back = _crossings(shape, top, height / 20) if height > 50 * noise else (None, None)
    tailing = (front + back) / (2 * (front + apex - top)) if front and back and front + apex - top > 0 else None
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
    offsets = np.arange(-half, half + 1.0)
    values = net[top - half : top + half + 1]
    mean_square = half * (half + 1) / 3
    centred = offsets * offsets - mean_square
    curve = float(values @ centred / (centred @ centred))
    slope = float(values @ offsets) / (mean_square * len(values))
    if curve >= 0 or abs(slope) > -2 * curve * half:
        return top, height
    shift = -slope / (2 * curve)
    return top + shift, float(values.sum()) / len(values) - curve * mean_square + slope * shift / 2


def _crossings(shape: Floats, top: int, level: float) -> tuple[float | None, float | None]:
    """Points from the top to where each flank first falls to this level, if it does."""
    return _crossing(shape[top::-1], level), _crossing(shape[top:], level)


def _crossing(flank: Floats, level: float) -> float | None:
    at = int((flank < level).argmax())
    return at - float((level - flank[at]) / (flank[at - 1] - flank[at])) if at else None
