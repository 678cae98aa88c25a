import pytest
from pytest import approx

from gcsulfur.errors import InputError
from gcsulfur.headspace import apparatus_for
from tests.run_documents import at, breached, check, checks, component, d6021, extractions, result_of

STANDARD_UG = 0.83571


def test_the_printed_example_of_appendix_x1():
    vials = {"V1": {"volume_ml": 120}, "V2": {"specimen_g": 0.0792}}
    result = result_of(d6021((1.7327e7, 1.4242e7, 1.2539e7), standard=(1.6508e8, 1.431e8, 1.2166e8), vials=vials))
    standard, sample = result["vials"].values()
    assert (standard["h2s_ug"], component(result, "H2S")["value"]) == approx((1.67, 1.66), abs=0.005)
    assert (standard["total_area"], sample["total_area"]) == approx((1.240e9, 9.7318e7), rel=2e-4)
    assert (standard["r_squared"], sample["r_squared"]) == approx((0.999, 0.985), abs=0.001)
    assert result["calibration"]["H2S"]["response_factor"] == approx(1.3468e-9, rel=2e-3)


def test_a_specimen_may_be_given_by_the_vials_weights_and_vials_are_averaged():
    run = d6021(vial={"empty_g": 50.0, "filled_g": 50.5}, more=extractions("sample", "V3", (300, 240, 192)))
    result = result_of(run)
    assert (result["verdict"], component(result, "H2S")["value"]) == ("pass", approx(1.1 * STANDARD_UG, rel=1e-4))


@pytest.mark.parametrize("readings", [(400, 500, 625), (400, 400, 400), (0, 400, 300), (400,)])
def test_there_is_no_result_unless_the_second_reading_is_below_the_first(readings):
    result = result_of(d6021(readings))
    assert breached(result) == {"mhe_fit", "quantified"}
    assert (component(result, "H2S")["value"], component(result, "H2S")["flags"]) == (None, ["no_result"])


@pytest.mark.parametrize("readings", [(500, 400, 390), (500, 400), (500, 400, 0)])
def test_a_poor_fit_fails_but_still_gives_its_result(readings):
    result = result_of(d6021(readings))
    assert (breached(result), component(result, "H2S")["value"]) == ({"mhe_fit"}, approx(STANDARD_UG, rel=1e-4))


def test_a_poor_fit_asks_for_another_container_or_a_new_calibration():
    result = result_of(d6021((500, 400, 390), standard=(1000, 800, 790)))
    assert "another container" in check(result, "mhe_fit", sample="S1")["message"]
    assert (check(result, "mhe_fit", standard="CAL")["scope"], result["calibration_verdict"]) == ("run", "fail")


def test_a_standard_whose_readings_rise_leaves_no_calibration():
    assert breached(result_of(d6021(standard=(640, 800, 1000)))) == {"mhe_fit", "calibrated", "quantified"}


def test_three_readings_of_nothing_are_not_detected():
    result = result_of(d6021((0, 0, 0)))
    assert (result["verdict"], component(result, "H2S")["flags"]) == ("pass", ["not_detected"])


def test_excluding_a_first_extraction_cannot_pass_off_the_later_ones_as_the_whole():
    run = d6021((500, 400, 320, 256))
    assert result_of(run)["verdict"] == "pass"
    run["injections"][3]["excluded"] = "slipped"
    assert breached(result_of(run)) == {"mhe_fit"}


@pytest.mark.parametrize(
    ("sample", "rules"),
    [
        ({"collected_at": at(hours=-30), "received_at": at(hours=-5)}, {"transit_time"}),
        ({"collected_at": at(hours=-75), "received_at": at(hours=-71)}, {"holding_time"}),
        ({"collected_at": at(hours=-94), "received_at": at(hours=-70)}, set()),
        ({"collected_at": at(hours=-9)}, {"transit_time", "holding_time"}),
        ({"collected_at": at(hours=-9), "received_at": at(hours=-5), "refrigerated": False}, {"holding_time"}),
    ],
)
def test_one_clock_runs_to_receipt_and_another_from_it(sample, rules):
    assert breached(result_of(d6021(samples={"S1": sample}))) == rules


@pytest.mark.parametrize(
    ("vial", "rules"),
    [
        ({"specimen_g": 0.04}, {"specimen_mass"}),
        ({"specimen_g": 5.1}, {"specimen_mass"}),
        ({"specimen_g": 0.5, "oven_min": 16}, {"apparatus"}),
        ({"specimen_g": 0.5, "oven_c": 60.6}, {"apparatus"}),
        ({"specimen_g": 0.5, "loop_ml": 0.5}, {"apparatus"}),
        ({"specimen_g": 0.5, "oven_min": 15, "oven_c": 59.5, "loop_ml": 2.5}, set()),
    ],
)
def test_the_specimen_and_apparatus_are_held_to_the_tabled_values(vial, rules):
    assert breached(result_of(d6021(vial=vial))) == rules


def test_a_standard_in_the_wrong_vial_gets_advice():
    result = result_of(d6021(vials={"V1": {"volume_ml": 120}, "V2": {"specimen_g": 0.5}}))
    assert "use a vial of 60 mL" in check(result, "apparatus", vial="V1")["message"]


@pytest.mark.parametrize(("reading", "status"), [(0, "pass"), (1, "pass"), (10, "fail")])
def test_a_blank_is_judged_if_one_is_run(reading, status):
    assert not checks(result_of(d6021()), "blank")
    assert check(result_of(d6021(more=[{"role": "blank", "reading": reading}])), "blank")["status"] == status


def test_close_first_readings_amplify_the_uncertainty():
    def relative(kept):
        found = component(result_of(d6021((500, 500 * kept * 1.001, 500 * kept**2))), "H2S")
        return next(term["relative_pct"] for term in found["uncertainty"]["terms"] if term["name"] == "Sample readings")

    assert relative(0.95) > 10 * relative(0.6)


def test_the_apparatus_advised_follows_the_expected_level():
    assert [apparatus_for(level).vial_ml for level in (0.01, 0.1, 1, 10, 100)] == [120, 120, 60, 30, 30]
    with pytest.raises(InputError, match="above zero"):
        apparatus_for(0)


def test_an_analysers_readings_need_show_only_the_h2s_of_a_mixed_standard():
    mixed = result_of(d6021(standards={"CAL": {"components": {"H2S": 10, "COS": 2}}}))
    assert breached(mixed) == set()
    assert component(mixed, "H2S")["value"] == component(result_of(d6021()), "H2S")["value"]
