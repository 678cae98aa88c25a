import json
from datetime import timedelta

import pytest
from pytest import approx

from gcsulfur import evaluate
from gcsulfur.errors import InputError
from gcsulfur.formats.aia import write_aia
from gcsulfur.peaks import integrate
from gcsulfur.runfile import inline_form, measure, parse_run
from gcsulfur.signals import Acquisition, Channel, InstrumentFile, VendorPeak
from gcsulfur.simulate import SimulatedPeak, chromatogram
from tests.run_documents import START, at, breached, check, checks, component, d5303, d5504, d6228, result_of

GAS = {"H2S": 4.0, "DMS": 3.0}


def trace_of(table, **faults):
    return chromatogram(
        [SimulatedPeak(peak["rt_min"], peak["area"], 0.6, 0.2) for peak in table], length_min=10, **faults
    )


def as_files(run):
    """Move a run's peak tables into simulated instrument files, whose vendor reports areas in other units."""
    files = {}
    for number, injection in enumerate(run["injections"]):
        table = injection.pop("peaks")
        injection["file"] = name = f"{number}.cdf"
        del injection["at"]
        files[name] = write_aia(
            sample_name=name,
            acquired_at=START + timedelta(minutes=20 * number),
            trace=trace_of(table, seed=number),
            unit="pA",
            vendor_peaks=tuple(VendorPeak(peak["rt_min"], peak["area"] / 60) for peak in table),
        )
    return files


def with_shapes(run, **shape):
    """Give every peak of a run the facts of a clean one on a quiet trace."""
    for injection in run["injections"]:
        injection.update(noise=0.5, areas="own")
        for peak in injection["peaks"]:
            time = peak["rt_min"]
            peak.update(height=peak["area"] / 2, start_min=time - 0.04, end_min=time + 0.04, width_min=0.03, **shape)
    return run


@pytest.fixture(scope="module")
def day():
    run = d6228(GAS)
    return run, as_files(run)


def evaluated(run, files):
    return evaluate(parse_run(run, open_file=files.__getitem__)).result


def test_files_and_their_inline_peaks_give_identical_results(day):
    run, files = day
    inline = json.loads(json.dumps(run))
    for injection in inline["injections"]:
        name = injection.pop("file")
        injection.update(json.loads(json.dumps(measure(files[name], {"file": name}))))
    result = evaluated(run, files)
    assert result == result_of(inline)
    assert (result["verdict"], component(result, "DMS")["value"]) == ("pass", approx(3, rel=0.005))


def test_the_vendors_areas_are_a_setting_and_the_trace_is_still_looked_at(day):
    run, files = day
    result = evaluated({**run, "settings": {"areas": "vendor"}}, files)
    assert result["calibration"]["DMS"]["response_factor"] == approx(60e-4)
    assert check(result, "saturation", sample="S1")["status"] == "pass"


def test_a_correction_changes_the_result_and_flags_it(day):
    run, files = json.loads(json.dumps(day[0])), day[1]
    for injection in run["injections"][2:4]:
        injection["corrections"] = [{"action": "rename", "rt_min": 5.1, "compound": "TBM"}]
    result = evaluated(run, files)
    assert "manually_integrated" in component(result, "TBM")["flags"]
    assert "manually_integrated" in result["samples"]["S1"]["total_sulfur"]["flags"]
    assert component(result, "H2S")["flags"] == []


def test_a_corrected_peak_of_the_standard_flags_the_results_read_from_it():
    run = d6228()
    run["injections"][0]["peaks"][0]["flags"] = ["manual"]
    result = result_of(run)
    assert (component(result, "H2S")["flags"], component(result, "COS")["flags"]) == (["manually_integrated"], [])


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"file": "gone.cdf"}, "injection 3: gone.cdf: there is no such file"),
        ({"file_index": 1}, "holds 1 injections"),
        ({"channel": "FID"}, "there is no channel 'FID'"),
        ({"hydrocarbon_channel": "SCD"}, "channels are the same"),
        ({"areas": "vendor"}, "cannot share a calibration"),
        ({"areas": "vendor", "corrections": [{"action": "remove", "rt_min": 5.1}]}, "not to the vendor's areas"),
        ({"read_options": {"timezone": "UTC"}}, "did you mean 'time_zone'"),
        ({"file": "table.csv"}, "give at, or a time_zone"),
    ],
)
def test_a_file_that_cannot_serve_is_refused(day, keys, message):
    run = json.loads(json.dumps(day[0]))
    run["injections"][2].update(keys)
    with pytest.raises(InputError, match=message):
        evaluated(run, {**day[1], "table.csv": b"RT (min),Area\n2.45,100\n5.1,200\n"})


def test_an_export_of_many_injections_needs_an_index_and_a_vendors_name_wins():
    rows = (VendorPeak(2.45, 1e4, name="carbonyl sulphide"), VendorPeak(5.1, 1e4, name="Peak 2"), VendorPeak(9, 0))
    export = InstrumentFile("test", (Acquisition("a", None, (Channel("SCD", "", None, rows),)),) * 2)
    with pytest.raises(InputError, match="choose one with file_index"):
        measure(export, {})
    form = measure(export, {"file_index": 1})
    result = result_of(d6228(samples=[{"role": "sample", "sample": "S1", **form}]))
    assert [peak["compound"] for peak in result["injections"][2]["peaks"]] == ["COS", "DMS"]


def test_vendors_areas_are_refused_from_a_file_without_a_peak_table():
    trace = trace_of([])
    with pytest.raises(InputError, match="has no peak table"):
        inline_form(Channel("SCD", "pA", trace), integrate(trace), areas="vendor")


def test_rules_on_shape_are_skipped_for_a_peak_table():
    result = result_of(d6228())
    rules = ("saturation", "resolution", "self_quench", "hydrocarbon_quench")
    assert {check(result, rule)["status"] for rule in rules} == {"skipped"}


@pytest.mark.parametrize(
    ("rule", "fault"),
    [
        ("saturation", {"flags": ["saturated"]}),
        ("self_quench", {"flags": ["m_shaped"]}),
        ("resolution", {"valley_after": 5000}),
    ],
)
@pytest.mark.parametrize(("injection", "scope"), [(0, "run"), (2, "sample")])
def test_a_misshapen_peak_is_the_samples_fault_or_in_a_standard_the_runs(rule, fault, injection, scope):
    run = with_shapes(d6228())
    run["injections"][injection]["peaks"][0].update(fault)
    result = result_of(run)
    assert (breached(result), check(result, rule, status="fail")["scope"]) == ({rule}, scope)


def test_a_flat_top_does_not_count_once_the_result_comes_from_a_dilution():
    run = d5504()
    run["injections"][6:6] = [
        {**first, "at": at(minutes=110), "dilution": 2, "peaks": [{**p, "area": p["area"] / 2} for p in first["peaks"]]}
        for first in run["injections"][4:6]
    ]
    with_shapes(run)["injections"][4]["peaks"][0]["flags"] = ["saturated"]
    result = result_of(run)
    assert (result["verdict"], component(result, "H2S")["injections"]) == ("pass", [6, 7])


def test_a_sulfur_peak_under_a_large_hydrocarbon_is_warned_of():
    run = with_shapes(d6228())
    propane = {"rt_min": 2.6, "start_min": 2.5, "end_min": 2.7, "width_min": 0.06, "signal_to_noise": 1e5}
    run["injections"][2]["hydrocarbon_peaks"] = [{**propane, "area": 1e6, "height": 1e5}]
    found = check(result_of(run), "hydrocarbon_quench")
    assert (found["status"], found["compound"], found["scope"]) == ("warn", "COS", "sample")


@pytest.mark.parametrize(("noise", "status"), [(10, "pass"), (100, "fail")])
def test_sensitivity_is_projected_from_the_calibration(noise, status):
    run = with_shapes(d5303())
    for injection in run["injections"]:
        injection["noise"] = noise
    found = checks(result_of(run), "sensitivity")
    assert {(each["scope"], each["status"]) for each in found} == {("run", status), ("sample", status)}
    assert found[0]["value"] == approx(500 / 6 / noise)
