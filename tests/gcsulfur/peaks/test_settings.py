import json

import pytest

from gcsulfur.errors import InputError
from gcsulfur.peaks import IntegrationSettings, integrate
from gcsulfur.simulate import SimulatedPeak, chromatogram

TRACE = chromatogram([SimulatedPeak(2, 20, 0.6, 0), SimulatedPeak(4, 5000, 1.2, 0), SimulatedPeak(8, 9000, 6, 0)])


def _peaks(trace=TRACE, **given):
    return integrate(trace, IntegrationSettings.from_json(given)).peaks


@pytest.mark.parametrize(
    ("given", "times"),
    [
        ({}, [2, 4, 8]),
        ({"min_height": 1000}, [4]),
        ({"min_area": 6000}, [8]),
        ({"min_width_min": 0.03}, [4, 8]),
        ({"max_width_min": 0.1}, [2, 4]),
        ({"detection_threshold": 200}, [4, 8]),
        ({"events": [{"action": "off", "start_min": 0, "end_min": 3}]}, [4, 8]),
        ({"events": [{"action": "off", "start_min": 3}]}, [2]),
        ({"events": [{"action": "off", "start_min": 40}, {"action": "split", "start_min": 6}]}, [2, 4, 8]),
    ],
)
def test_thresholds_and_events_choose_the_peaks(given, times):
    assert [round(peak.rt_min) for peak in _peaks(**given)] == times


def test_a_forced_split_shares_out_the_area():
    *_, first, second = _peaks(events=[{"action": "split", "start_min": 8.1}])
    assert (first.area, second.area) == pytest.approx((9000 * 0.8413, 9000 * 0.1587), rel=0.01)


def test_switching_off_inside_a_peak_cuts_it_and_says_so():
    cut = _peaks(events=[{"action": "off", "start_min": 8.1}])[-1]
    assert (cut.area, cut.flags) == (pytest.approx(9000 * 0.8413, rel=0.01), ("truncated",))


def test_a_forced_skim_turns_a_drop_line_into_a_tangent():
    trace = chromatogram([SimulatedPeak(3, 9000, 1.2, 0), SimulatedPeak(3.09, 3000, 1.2, 0)])
    dropped, skimmed = _peaks(trace), _peaks(trace, events=[{"action": "skim", "start_min": 3, "end_min": 4}])
    assert (dropped[1].flags, skimmed[1].flags) == (("fused",), ("rider",))
    assert skimmed[1].area < dropped[1].area
    assert sum(peak.area for peak in skimmed) == pytest.approx(12_000, rel=0.005)


def test_spikes_can_be_kept():
    trace = chromatogram([])
    trace.signal[4000:4002] += 500
    assert (len(_peaks(trace)), len(_peaks(trace, remove_spikes=False))) == (0, 1)


def test_settings_survive_json():
    given = IntegrationSettings.from_json({"min_area": 3, "events": [{"action": "skim", "start_min": 1}]})
    assert IntegrationSettings.from_json(json.loads(json.dumps(given.to_json()))) == given


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"min_hieght": 1}, "did you mean 'min_height'"),
        ({"min_area": -1}, "min_area"),
        ({"min_area": True}, "min_area"),
        ({"min_area": float("nan")}, "finite"),
        ({"detection_threshold": 1}, "detection_threshold"),
        ({"min_width_min": 2, "max_width_min": 1}, "greater than min_width_min"),
        ({"events": [{"action": "off", "start_min": 2, "end_min": 1}]}, "events, item 1: end_min must be later"),
        ({"events": [{"action": "split", "start_min": 1, "end_min": 2}]}, "takes no end_min"),
        ({"events": [{"action": "on", "start_min": 1}]}, "'off', 'split' or 'skim'"),
        ({"events": [{"action": "off", "start_min": 1}] * 201}, "at most 200"),
        ([], "integration settings"),
    ],
)
def test_bad_settings_are_refused_by_name(given, message):
    with pytest.raises(InputError, match=message):
        IntegrationSettings.from_json(given)
