"""A trace that is cut short, flat or doubted must never read low in silence."""

import json

import pytest
from pytest import approx

from gcsulfur.conformity import Limit, Outcome, Specification, judge
from gcsulfur.peaks import Integration, IntegrationSettings, integrate
from gcsulfur.runfile import inline_form
from gcsulfur.signals import Channel, Trace
from gcsulfur.simulate import SimulatedPeak, chromatogram
from tests.run_documents import (
    MIX,
    TIMES,
    breached,
    check,
    checks,
    component,
    d5504,
    d6021,
    d6228,
    peaks,
    result_of,
    shots,
)

GAS = {"H2S": 4.0, "DMDS": 3.0}
TABLE = {code: TIMES[code] for code in MIX}


def trace_of(table, until_min=10.0):
    trace = chromatogram([SimulatedPeak(p["rt_min"], p["area"], 0.6, 0.2) for p in table], length_min=10, seed=1)
    kept = trace.time_min <= until_min
    return Trace(trace.time_min[kept], trace.signal[kept])


def flat():
    trace = trace_of([])
    return Trace(trace.time_min, trace.signal * 0 + 12)


def measured(trace, settings=None):
    """By way of JSON, as the web application keeps an integration."""
    stored = json.dumps(integrate(trace, settings).to_json())
    return inline_form(Channel("SCD", "pA"), Integration.from_json(json.loads(stored)))


def with_traces(run, traces):
    """`traces` holds measured keys by position; the other injections keep their peak tables."""
    for number, injection in enumerate(run["injections"]):
        injection.update(traces.get(number, {"areas": "own"}))
    return run


def with_sample(trace, settings=None, table=TABLE):
    keys = measured(trace, settings)
    return result_of(with_traces(d6228(retention_min=table), {2: keys, 3: keys}))


def outcome(result, on):
    specification = Specification("Tariff", (Limit(on=on, unit="ppmv", maximum="50"),))
    return judge(result["samples"]["S1"], specification).outcome


def test_a_whole_trace_passes_and_shows_a_compound_to_be_absent():
    result = with_sample(trace_of(peaks(GAS)))
    assert (breached(result), component(result, "DMS")["flags"]) == (set(), ["not_detected"])
    assert check(result, "trace_complete", sample="S1")["status"] == "pass"
    assert outcome(result, "total sulfur") == Outcome.CONFORMS


def test_a_peak_cut_short_fails_the_sample_and_is_only_a_least_amount():
    result = with_sample(trace_of(peaks(GAS), until_min=9.012))
    assert component(result, "DMDS")["value"] < 2.7
    assert "incomplete" in component(result, "DMDS")["flags"]
    assert "incomplete" in result["samples"]["S1"]["total_sulfur"]["flags"]
    assert {c["status"] for c in checks(result, "trace_complete", sample="S1", compound="DMDS")} == {"fail"}
    assert [outcome(result, on) for on in ("DMDS", "total sulfur", "H2S")] == [
        Outcome.UNDETERMINED,
        Outcome.UNDETERMINED,
        Outcome.CONFORMS,
    ]


@pytest.mark.parametrize(
    ("until_min", "events"), [(8, []), (10, [{"action": "off", "start_min": 8.5, "end_min": 9.5}])], ids=["ends", "off"]
)
def test_a_compound_whose_time_was_not_searched_is_not_called_absent(until_min, events):
    result = with_sample(trace_of(peaks(GAS), until_min), IntegrationSettings.from_json({"events": events}))
    assert component(result, "DMDS")["flags"] == ["incomplete", "no_result"]
    assert component(result, "DMS")["flags"] == ["not_detected"]
    assert result["samples"]["S1"]["total_sulfur"]["ppmv"] == approx(4, rel=0.01)
    assert (result["verdict"], breached(result)) == ("fail", {"trace_complete"})


def test_a_broad_peak_needs_its_own_width_of_trace_to_be_called_absent():
    keys = measured(trace_of(peaks({"H2S": 4.0}), until_min=9.1))
    for width_min, flags in ((0.03, ["not_detected"]), (0.3, ["incomplete", "no_result"])):
        run = with_traces(d6228(retention_min=TABLE), {2: keys, 3: keys})
        shaped(run["injections"][0], DMDS={"width_min": width_min})
        assert component(result_of(run), "DMDS")["flags"] == flags


@pytest.mark.parametrize("side", [1, -1], ids=["end", "start"])
@pytest.mark.parametrize("widths", [0.5, 0.75, 1, 1.5, 2, 4])
@pytest.mark.parametrize("tail_s", [0.3, 4])
def test_wherever_a_trace_cuts_a_flank_the_area_is_right_or_flagged(side, widths, tail_s):
    trace = chromatogram([SimulatedPeak(3, 1e4, 1.5, tail_s)], length_min=6, seed=1)
    (whole,) = integrate(trace).peaks
    kept = side * (trace.time_min - whole.rt_min) <= widths * whole.width_min
    (cut,) = integrate(Trace(trace.time_min[kept], trace.signal[kept])).peaks
    assert "truncated" in cut.flags or cut.area == approx(1e4, rel=0.05)
    assert widths < 4 or not cut.flags


def test_a_flat_trace_gives_no_result_rather_than_not_detected():
    result = with_sample(flat())
    assert component(result, "H2S")["flags"] == ["incomplete", "no_result"]
    assert result["samples"]["S1"]["total_sulfur"]["flags"] == ["incomplete", "no_result"]
    assert result["verdict"] == "fail"


def test_flat_extractions_give_no_result_rather_than_not_detected():
    run = d6021()
    for injection in run["injections"][3:]:
        del injection["reading"]
        injection.update(measured(flat()))
    result = result_of(run)
    assert (component(result, "H2S")["flags"], result["verdict"]) == (["incomplete", "no_result"], "fail")


def test_a_flat_blank_warns_and_a_short_one_fails_the_run():
    result = result_of(with_traces(d5504(), {0: measured(flat())}))
    assert (result["verdict"], breached(result)) == ("pass", {"integration"})
    result = result_of(with_traces(d5504(), {0: measured(trace_of([], until_min=6))}))
    assert check(result, "trace_complete", compound="DMDS", scope="run")["status"] == "fail"


def test_a_standards_peak_cut_short_fails_the_calibration():
    keys = measured(trace_of(peaks(MIX), until_min=9.012))
    result = result_of(with_traces(d6228(), {0: keys, 1: keys}))
    assert result["calibration_verdict"] == "fail"
    assert {c["status"] for c in checks(result, "trace_complete", standard="CAL", compound="DMDS")} == {"fail"}


@pytest.mark.parametrize(
    ("gas", "until_min", "table", "said"),
    [
        ({**GAS, 9.6: 2.0}, 9.59, TABLE, "ends on a peak"),
        ({**GAS, 9.6: 2.0}, 9.612, TABLE, "unknown at 9.60 min is cut short"),
        ({**GAS, 9.6: 0.01}, 9.65, TABLE, "ends just after the peak at 9.60 min"),
        (GAS, 9.5, TIMES, "does not cover THT"),
    ],
)
def test_what_may_be_missing_from_the_total_is_told_of(gas, until_min, table, said):
    result = with_sample(trace_of(peaks(gas), until_min), table=table)
    assert (result["verdict"], breached(result)) == ("pass", {"integration"})
    assert any(said in c["message"] for c in checks(result, "integration", sample="S1"))


@pytest.mark.parametrize(
    ("gas", "until_min", "table", "outcome"),
    [
        (GAS, 10.0, TABLE, Outcome.CONFORMS),
        (GAS, 9.5, TIMES, Outcome.UNDETERMINED),
        ({**GAS, 9.6: 2.0}, 9.59, TABLE, Outcome.UNDETERMINED),
        ({**GAS, 9.6: 2.0}, 9.612, TABLE, Outcome.UNDETERMINED),
        ({}, 9.5, TIMES, Outcome.UNDETERMINED),
    ],
)
def test_a_total_that_may_lack_a_compound_is_flagged_and_meets_no_maximum(gas, until_min, table, outcome):
    sample = with_sample(trace_of(peaks(gas), until_min), table=table)["samples"]["S1"]
    assert ("incomplete" in sample["total_sulfur"]["flags"]) == (outcome is not Outcome.CONFORMS)
    assert "incomplete" not in sample["components"]["H2S"]["flags"]
    assert judge(sample, Specification("Grid", (Limit("total sulfur", "ppmv", "100"),))).outcome is outcome


def shaped(injection, **facts_by_code):
    injection.update(noise=0.5)
    for peak in injection["peaks"]:
        time = peak["rt_min"]
        peak.update(height=peak["area"] / 2, start_min=time - 0.04, end_min=time + 0.04, width_min=0.03)
        peak.update(next((facts for code, facts in facts_by_code.items() if TIMES[code] == time), {}))


@pytest.mark.parametrize(
    ("flag", "rule", "status"), [("shoulder", "integration", "warn"), ("m_shaped", "self_quench", "fail")]
)
def test_a_peak_that_may_be_two_compounds_is_told_of_under_d5504_too(flag, rule, status):
    run = d5504()
    shaped(run["injections"][4], H2S={"flags": [flag]})
    assert check(result_of(run), rule, sample="S1", compound="H2S")["status"] == status


def test_redrawing_two_horns_settles_them_except_in_a_flame():
    for run, position, verdict in ((d5504(), 4, "pass"), (d6228(), 2, "fail")):
        shaped(run["injections"][position], H2S={"flags": ["m_shaped", "manual"]})
        assert result_of(run)["verdict"] == verdict


def test_a_small_peak_is_judged_against_a_neighbour_that_is_reported_from_a_dilution():
    gas = {"H2S": 80.0, "COS": 2.0}
    run = d6228(samples=[*shots(2, "sample", gas), *shots(2, "sample", gas, 0.1, dilution=10)])
    shaped(run["injections"][2], H2S={"valley_after": 3000})
    result = result_of(run)
    assert component(result, "H2S")["relative_amount"] == 0.1
    assert check(result, "resolution", sample="S1", compound="COS")["value"] == approx(30)
