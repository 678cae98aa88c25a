"""Conformity, diagnosis and the readings, on what `evaluate` really gives."""

import pytest
from pytest import approx

from gcsulfur.conformity import DecisionRule, Limit, Outcome, Specification, judge
from gcsulfur.diagnosis import diagnose
from tests.run_documents import GAS, MIX, d5303, d5504, d6021, d6228, result_of, shot, shots, spike, x1


def judged(run, *limit, rule=DecisionRule.SIMPLE, **keys):
    specification = Specification("Tariff", (Limit(*limit, **keys),), rule)
    return judge(result_of(run)["samples"]["S1"], specification).judgements[0]


@pytest.mark.parametrize(
    ("run", "limit", "keys", "value", "outcome"),
    [
        (d5504(), ("H2S", "gr/100 scf", "0.25"), {}, 0.2515, Outcome.OUT),
        (d5504(), ("H2S + COS", "mg/m³", "15"), {"as_sulfur": True, "reference_c": 0}, 14.30, Outcome.CONFORMS),
        (d6228({"H2S": 1, "DMDS": 2, 7.4: 0.5}), ("total sulfur", "ppmv", "5"), {}, 5.5, Outcome.OUT),
        (d5504({"TBM": 0.4, "DMS": 3}), ("mercaptans", "ppmv"), {"minimum": "0.5"}, 0.4, Outcome.OUT),
        (d5303(), ("COS", "ppmv", "1.5"), {}, 1.401, Outcome.CONFORMS),
        (d6021(), ("H2S", "mg/kg", "2.00"), {}, 0.8357, Outcome.CONFORMS),
        (x1(), ("CS2", "ppmv", "3"), {}, 2.0, Outcome.CONFORMS),
    ],
)
def test_each_method_is_judged_in_the_limits_unit(run, limit, keys, value, outcome):
    found = judged(run, *limit, **keys)
    assert (found.value, found.outcome) == (approx(value, rel=2e-3), outcome)


def test_a_guard_band_uses_the_results_own_uncertainty():
    run = d5504(standards={"CAL": {"components": dict(MIX), "uncertainty_pct": 5}})
    found = judged(run, "H2S", "ppmv", "4.1", rule=DecisionRule.GUARD_BAND)
    assert (found.outcome, found.expanded_uncertainty) == (Outcome.CONDITIONALLY_CONFORMS, approx(0.2, abs=0.01))


def test_a_peak_above_the_calibrated_range_cannot_meet_a_maximum():
    assert judged(d5504({"H2S": 80}), "H2S", "ppmv", "100").outcome is Outcome.UNDETERMINED


def test_a_sample_with_no_calibration_cannot_be_judged():
    for on in ("H2S", "total sulfur", "mercaptan sulfur"):
        assert judged(d5504(calibration=[], spikes=[], closing=[]), on, "ppmv", "100").outcome is Outcome.UNDETERMINED


UNEVEN = {**MIX, "COS": 9.6, "DMDS": 4.2}
FADED = {**MIX, "H2S": 8.0}


@pytest.mark.parametrize(
    ("run", "causes"),
    [
        (d5504(), []),
        (d5504(spikes=[], closing=[], blank=[]), []),
        (
            d5504(
                calibration=shots(3, "calibration", UNEVEN), spikes=[spike(scale=0.7)], closing=[shot("check", UNEVEN)]
            ),
            ["ceramic_tubes"],
        ),
        (d5504(blank=[shot("blank", {"DMDS": 0.05})]), ["injection_valve"]),
        (d5504(blank=[shot("blank", {"DMDS": 0.05, "H2S": 0.3})]), ["injection_valve"]),
        (d5504(blank=[shot("blank", {"H2S": 0.3})]), []),
        (d5504(closing=[shot("check", FADED)]), ["reactive_loss"]),
        (d6228(calibration=shots(2, "calibration", FADED), closing=[shot("check", FADED)]), ["reactive_loss"]),
        (d5504(spikes=[spike(GAS, 0.8)]), ["matrix_interference"]),
        (d5504(closing=[shot("check", MIX, 0.8)]), ["combustion_zone"]),
    ],
)
def test_failures_are_put_down_to_their_likely_cause(run, causes):
    result = result_of(run)
    found = diagnose(result["checks"], method=result["method"], readings=result["readings"])
    assert [one.cause for one in found] == causes


def readings(run, compound):
    return [(r["value"], r["expected"]) for r in result_of(run)["readings"] if r["compound"] == compound]


def test_readings_are_on_the_column_and_of_the_compound():
    run = d5504(
        blank=[shot("blank", {"DMDS": 0.002, 7.4: 0.001})],
        spikes=[spike(scale=0.9, dilution=2)],
        closing=[shot("check", MIX, 0.098, dilution=10)],
    )
    assert readings(run, "DMDS") == [(approx(0.002), None), approx((0.49, 0.5)), approx((2.25, 2.5))]
    assert readings(run, "H2S") == [(None, None), approx((0.98, 1.0)), approx((5.4, 6.0))]
    assert readings(run, "total") == [(approx(0.005), None)]


def test_a_headspace_blank_reads_as_if_in_the_lightest_specimen():
    run = d6021(more=[{"role": "blank", "reading": 5}])
    assert readings(run, "H2S") == [(approx(0.8357 / 100, rel=1e-3), None)]


def test_a_limit_in_ppmv_on_propylene_does_not_take_another_gass_molar_mass():
    limit = Limit(on="COS", unit="ppmv", maximum="1.0", gas_g_mol=16.04)
    (found,) = judge(result_of(d5303(2.0))["samples"]["S1"], Specification("Polymer grade", (limit,))).judgements
    assert found.value == approx(2.0 * 42.08 / 60.07, rel=1e-3)


def test_a_judgement_says_when_it_rests_on_an_estimate():
    limits = tuple(Limit(on=on, unit="ppmv", maximum="5") for on in ("TBM", "H2S"))
    sample = result_of(d5504({"H2S": 4.0, "TBM": 2.0}))["samples"]["S1"]
    remarks = [found.remark for found in judge(sample, Specification("Tariff", limits)).judgements]
    assert remarks == ["Estimated with another compound's response: TBM.", ""]
