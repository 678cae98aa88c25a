import json
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gcsulfur.errors import InputError
from gcsulfur.peaks import Integration, IntegrationSettings, apply_corrections, integrate, parse_corrections
from gcsulfur.signals import Trace
from gcsulfur.simulate import SimulatedPeak, chromatogram

TRACE = chromatogram(
    [SimulatedPeak(rt, area, 1.2, 0) for rt, area in ((2, 6000), (2.08, 4000), (4, 10_000), (6, 100))], length_min=8
)
FOUND = integrate(TRACE, IntegrationSettings(min_area=200))


def _corrected(*corrections):
    return apply_corrections(TRACE, FOUND, corrections)


def test_no_corrections_change_nothing():
    assert _corrected() is FOUND


def test_moving_a_limit_changes_that_peak_alone():
    result = _corrected({"action": "move", "rt_min": 4, "end_min": 4.02})
    assert result.peaks[2].area == pytest.approx(8413, rel=0.003)
    assert (result.manual, result.peaks[2].flags, result.peaks[:2]) == (True, ("manual",), FOUND.peaks[:2])


def test_lowering_the_baseline_adds_the_area_between_the_lines():
    peak = FOUND.peaks[2]
    moved = _corrected({"action": "move", "rt_min": 4, "baseline_end": peak.baseline_end - 20}).peaks[2]
    assert moved.area - peak.area == pytest.approx(10 * 60 * (peak.end_min - peak.start_min))


@pytest.mark.parametrize("move", [{"rt_min": 2, "end_min": 2.03}, {"rt_min": 2.08, "start_min": 2.06}])
def test_a_drop_line_moves_for_both_peaks(move):
    first, second, _ = _corrected({"action": "move", **move}).peaks
    assert first.end_min == second.start_min != FOUND.peaks[0].end_min
    assert first.area + second.area == pytest.approx(FOUND.peaks[0].area + FOUND.peaks[1].area)
    assert "manual" in first.flags and "manual" in second.flags


def test_a_split_shares_out_the_area_and_a_merge_gives_it_back():
    split = _corrected({"action": "split", "at_min": 4.02})
    assert [peak.area for peak in split.peaks[2:]] == pytest.approx([8413, 1587], rel=0.005)
    merge = {"action": "merge", "rt_min": split.peaks[3].rt_min, "with_rt_min": 4}
    assert apply_corrections(TRACE, split, [merge]).peaks[2].area == pytest.approx(FOUND.peaks[2].area)


def test_a_missed_peak_is_added_with_its_name():
    added = _corrected({"action": "add", "start_min": 5.92, "end_min": 6.08, "compound": "DMS"}).peaks[-1]
    assert (added.area, added.compound, added.flags) == (pytest.approx(100, rel=0.05), "DMS", ("manual",))


def test_a_peak_added_on_a_flank_takes_its_area_from_the_host():
    merged = _corrected({"action": "merge", "rt_min": 2, "with_rt_min": 2.08})
    host, rider, _ = apply_corrections(TRACE, merged, [{"action": "add", "start_min": 2.045, "end_min": 2.13}]).peaks
    assert rider.flags == ("manual", "rider")
    assert host.area + rider.area == pytest.approx(merged.peaks[0].area)


def test_removing_a_peak_marks_the_integration_as_manual():
    result = _corrected({"action": "remove", "rt_min": 4})
    assert (result.peaks, result.manual) == (FOUND.peaks[:2], True)


def test_a_name_stays_through_later_corrections_and_can_be_taken_off():
    steps = [{"action": "rename", "rt_min": 4, "compound": "MeSH"}, {"action": "split", "at_min": 3.97}]
    assert [peak.compound for peak in _corrected(*steps).peaks[2:]] == [None, "MeSH"]
    assert _corrected(*steps, {"action": "rename", "rt_min": 4}).peaks[3].compound is None


@pytest.mark.parametrize(
    ("fault", "flag"), [({"saturate_at": 2e4}, "saturated"), ({"quench_above": 1e4}, "m_shaped")], ids=str
)
def test_redrawing_an_overloaded_peak_does_not_clear_its_flag(fault, flag):
    trace = chromatogram([SimulatedPeak(3, 3e5), SimulatedPeak(5, 9000)], **fault)
    steps = [{"action": "remove", "rt_min": 3}, {"action": "add", "start_min": 2.8, "end_min": 3.2}]
    result = apply_corrections(trace, integrate(trace), [*steps, {"action": "split", "at_min": 3}])
    assert [flag in peak.flags for peak in result.peaks] == [True, True, False]


def test_stored_corrections_on_a_stored_integration_give_the_same_peaks():
    steps = parse_corrections([{"action": "move", "rt_min": 2, "start_min": 1.8}, {"action": "split", "at_min": 4}])
    found, stored = json.loads(json.dumps([FOUND.to_json(), [step.to_json() for step in steps]]))
    assert apply_corrections(TRACE, Integration.from_json(found), stored) == _corrected(*steps)


@pytest.mark.parametrize(
    ("steps", "message"),
    [
        ([{"action": "remove", "rt_min": 3.5}], r"item 1 \(remove\): there is no peak at 3.5 min; the nearest is at 4"),
        ([{"action": "remove", "rt_min": 2}] * 2, "item 2"),
        ([{"action": "move", "rt_min": 4}], "give a new limit"),
        ([{"action": "move", "rt_min": 4, "end_min": 3}], "must end at least two points after"),
        ([{"action": "move", "rt_min": 4, "end_min": 30}], "outside the trace"),
        ([{"action": "move", "rt_min": 4, "start_min": 1}], "take in the peak at 2.000"),
        ([{"action": "move", "rt_min": 4, "baseline_start": 9000, "baseline_end": 9000}], "no area above"),
        ([{"action": "move", "rt_min": 4, "baseline_start": -1e300}], "far from the signal"),
        ([{"action": "split", "at_min": 3}], "no peak spans"),
        ([{"action": "merge", "rt_min": 4, "with_rt_min": 4.001}], "the one peak"),
        ([{"action": "merge", "rt_min": 2, "with_rt_min": 4}], "lies between"),
        ([{"action": "add", "start_min": 3.95, "end_min": 4.05}], "take in the peak"),
        ([{"action": "rename", "rt_min": t, "compound": c} for t, c in ((2, "H2S"), (4, "h2s"))], "already named"),
        ([{"action": "rename", "rt_min": 4, "compound": " "}], "compound"),
        ([{"action": "move", "rt_min": 4, "end_mn": 4.1}], "did you mean 'end_min'"),
        ([{"action": "erase", "rt_min": 4}], "item 1"),
        ([{"action": "split", "at_min": float("inf")}], "finite"),
        ([{"action": "remove", "rt_min": 4}] * 501, "at most 500"),
        (["remove"], "item 1"),
    ],
)
def test_a_correction_that_cannot_be_made_is_refused_with_the_reason(steps, message):
    with pytest.raises(InputError, match=message):
        _corrected(*steps)


def test_a_flat_trace_takes_no_corrections():
    flat = Trace(np.arange(100.0), np.zeros(100))
    with pytest.raises(InputError, match="flat"):
        apply_corrections(flat, integrate(flat), [{"action": "add", "start_min": 1, "end_min": 9}])


def test_a_limit_that_follows_a_rider_into_its_host_is_refused():
    steps = [
        {"action": "move", "rt_min": 2.0, "end_min": 2.0},
        {"action": "add", "start_min": 2.042, "end_min": 2.113},
        {"action": "move", "rt_min": 2.0, "end_min": 2.079},
        {"action": "move", "rt_min": 2.094, "start_min": 2.1},
    ]
    with pytest.raises(InputError, match="both count the signal"):
        _corrected(*steps)


def test_two_peaks_that_meet_at_an_apex_stay_in_order():
    first, second, _ = _corrected({"action": "move", "rt_min": 2.08, "start_min": 2.0}).peaks
    assert (first.area, second.area) == pytest.approx((3000, 7000), rel=0.01)


_TIMES = st.floats(1.9, 2.2)
_STEPS = st.one_of(
    st.fixed_dictionaries({"action": st.just("split"), "at_min": _TIMES}),
    st.fixed_dictionaries({"action": st.just("move"), "rt_min": _TIMES, "start_min": _TIMES}),
    st.fixed_dictionaries({"action": st.just("move"), "rt_min": _TIMES, "end_min": _TIMES}),
    st.fixed_dictionaries({"action": st.just("merge"), "rt_min": _TIMES, "with_rt_min": _TIMES}),
    st.fixed_dictionaries({"action": st.just("add"), "start_min": _TIMES, "end_min": _TIMES}),
)


@settings(derandomize=True, deadline=None, max_examples=150)
@given(st.lists(_STEPS, max_size=12))
def test_no_sequence_of_corrections_counts_any_signal_twice(steps):
    result = FOUND
    for step in steps:
        try:
            result = apply_corrections(TRACE, result, [step])
        except InputError:
            continue
    grounded = [peak for peak in result.peaks if "rider" not in peak.flags]
    assert all(first.end_min <= second.start_min for first, second in pairwise(grounded))
    assert sum(peak.area for peak in result.peaks) < 20_000 * 1.005
