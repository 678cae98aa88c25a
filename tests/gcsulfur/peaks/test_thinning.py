import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gcsulfur.errors import InputError
from gcsulfur.peaks import thin
from gcsulfur.signals import Trace

TIME = np.arange(1_000_000) / 10_000


@settings(derandomize=True, deadline=None, max_examples=25)
@given(st.integers(0, len(TIME) - 1), st.sampled_from([-1.0, 1.0]), st.integers(1, 3000))
def test_one_odd_point_in_a_million_is_never_hidden(point, value, buckets):
    signal = np.zeros(len(TIME))
    signal[point] = value
    thinned = thin(Trace(TIME, signal), buckets=buckets)
    assert thinned.time_min[thinned.signal == value].tolist() == [TIME[point]]
    assert len(thinned.signal) <= 2 * buckets + 2
    assert (np.diff(thinned.time_min) > 0).all()


def test_a_close_view_has_every_point_and_one_beyond_each_edge():
    assert thin(Trace(np.arange(10.0), np.arange(10.0)), 2.5, 5).signal.tolist() == [2, 3, 4, 5, 6]


def test_a_view_beyond_the_trace_has_only_its_last_point():
    assert thin(Trace(TIME, TIME), 200, 300).time_min.tolist() == [TIME[-1]]


@pytest.mark.parametrize("view", [(5, 5, 10), (float("nan"), 5, 10), (0, 5, 0), (0, 5, 10**9)])
def test_an_impossible_view_is_refused(view):
    with pytest.raises(InputError):
        thin(Trace(TIME, TIME), *view)
