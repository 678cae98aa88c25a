"""Fewer points for the screen, with every peak still in them."""

import math
from itertools import pairwise

import numpy as np

from gcsulfur.errors import InputError
from gcsulfur.signals import Trace
from gcsulfur.words import marked as _

_MAX_BUCKETS = 100_000


def thin(trace: Trace, start_min: float | None = None, end_min: float | None = None, buckets: int = 2000) -> Trace:
    """The lowest and highest recorded point of each of `buckets` equal stretches of time.

    The nearest point beyond each end is kept too, so that a line reaches the edges of the plot.
    """
    if not 1 <= buckets <= _MAX_BUCKETS:
        raise InputError(
            _("buckets must be from 1 to {max_buckets}, not {buckets}", max_buckets=_MAX_BUCKETS, buckets=buckets)
        )
    start, end = -math.inf if start_min is None else start_min, math.inf if end_min is None else end_min
    if not start < end:
        raise InputError(
            _("the view must end after it starts, not run from {start:g} to {end:g} min", start=start, end=end)
        )
    first = max(int(np.searchsorted(trace.time_min, start)) - 1, 0)
    last = int(np.searchsorted(trace.time_min, end, side="right")) + 1
    time, signal = trace.time_min[first:last], trace.signal[first:last]
    if len(time) <= 2 * buckets + 2:
        return Trace(time, signal)
    edges = np.searchsorted(time, np.linspace(time[1], time[-2], buckets + 1)).tolist()
    edges[-1] = len(time) - 1
    keep = [0, len(time) - 1]
    for low, high in pairwise(edges):
        if high > low:
            stretch = signal[low:high]
            keep += (low + int(stretch.argmin()), low + int(stretch.argmax()))
    chosen = np.unique(keep)
    return Trace(time[chosen], signal[chosen])
