import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from gcsulfur.calculators import CALCULATORS
from gcsulfur.calculators.conversion import convert_concentration
from gcsulfur.calculators.planning import advise_headspace, plan_dilution, plan_spike
from gcsulfur.calculators.preparation import cos_gas_blend, cos_liquid_standard, liquid_in_bag
from gcsulfur.errors import InputError
from gcsulfur.units import GAS_UNITS


def test_the_liquid_standard_of_d5303_x1():
    found = cos_liquid_standard(ambient_c=30, ambient_kpa=740 / 760 * 101.325)
    assert (found.value("sulfur_ng_ul"), found.value("sulfur_mg_kg")) == approx((6.3, 9.1), abs=0.05)


def test_the_gas_blend_of_d5303_x2():
    assert cos_gas_blend().value("cos_mg_kg") == approx(0.527, abs=0.002)


def test_a_microlitre_of_propyl_sulfide_in_ten_litres_is_17_ppmv_and_not_the_printed_160():
    assert liquid_in_bag(compound="propyl sulfide", density_g_ml=0.838).value("ppmv") == approx(17.3, abs=0.05)


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        ({"from_unit": "gr/100 scf", "to_unit": "ppmv"}, 15.907),
        ({"from_unit": "gr/100 scf", "to_unit": "ppmv", "scf_psia": 14.73}, 15.870),
        ({"to_unit": "mg/kg", "gas_g_mol": 16.043}, 2.124),
        ({"compound": "DMS", "to_unit": "pg S"}, 1310.4),
        ({"compound": "DMDS", "to_unit": "ppmv", "to_basis": "sulfur"}, 2),
        ({"from_unit": "mg/m3", "from_reference_c": 0, "to_reference_c": 15}, 273.15 / 288.15),
    ],
)
def test_conversions_match_published_figures(arguments, expected):
    assert convert_concentration(value=1, **arguments).value("value") == approx(expected, rel=2e-4)


def test_a_converted_mass_concentration_states_its_conditions():
    assert convert_concentration(value=1).figures[0].label == "Concentration as H2S, at 25 °C and 101.325 kPa"


def test_a_spike_plan_gives_the_expected_reading_and_warns_of_a_useless_spike():
    found = plan_spike(sample_ppmv=4, standard_ppmv=20)
    assert (found.value("expected_ppmv"), found.notes) == (approx(7.2), ())
    assert "not be judged" in plan_spike(sample_ppmv=0, standard_ppmv=10).notes[0]
    assert "all lost" in plan_spike(sample_ppmv=100, standard_ppmv=10).notes[0]


@pytest.mark.parametrize(("expected", "factor"), [(1, 1), (8, 1), (8.1, 2), (80, 10), (300, 50), (9000, 2000)])
def test_a_dilution_plan_takes_the_least_round_factor(expected, factor):
    found = plan_dilution(expected_ppmv=expected, top_ppmv=10)
    assert (found.value("dilution"), found.value("sample_ml")) == (factor, 100 / factor)


@pytest.mark.parametrize(("level", "setup"), [(0.02, (10, 120, 1)), (1.5, (2.5, 60, 10)), (40, (0.5, 30, 100))])
def test_headspace_advice_follows_d6021(level, setup):
    found = advise_headspace(expected_ug_g=level)
    assert (found.value("loop_ml"), found.value("vial_ml"), found.value("standard_ppmv")) == setup
    assert not found.notes


def test_headspace_advice_says_when_the_level_is_out_of_scope():
    assert "outside" in advise_headspace(expected_ug_g=101).notes[0]


def test_a_form_is_read_as_people_type_it():
    typed = CALCULATORS["units"].run({"value": " 0,250 ", "compound": "Hydrogen Sulphide", "gas_g_mol": ""})
    assert typed == convert_concentration(value=0.25)


@pytest.mark.parametrize(
    ("key", "values", "cause"),
    [
        ("units", {}, "Fill in: Concentration"),
        ("units", {"value": 1, "too_unit": "ppbv"}, "not an input"),
        ("units", {"value": "1,250"}, "two ways"),
        ("units", {"value": "nan"}, "not a number"),
        ("units", {"value": True}, "not a number"),
        ("units", {"value": 1, "to_unit": "ppm"}, "not one of"),
        ("units", {"value": 1, "to_unit": "mg/kg"}, "molar mass"),
        ("units", {"value": 2e6}, "more than pure"),
        ("dilution", {"expected_ppmv": 1, "top_ppmv": 0}, "above zero"),
        ("spike", {"sample_ppmv": 1, "standard_ppmv": 1, "standard_ml": 100}, "room for the sample"),
        ("cos-gas-blend", {"ambient_kpa": 14.7}, "absolute"),
        ("cos-gas-blend", {"cos_ml": 1000}, "smaller than the bottle"),
        ("liquid-in-bag", {"compound": "DMS", "density_g_ml": 0.85, "liquid_ul": 1e4}, "tenth of the bag"),
    ],
)
def test_impossible_input_is_refused(key, values, cause):
    with pytest.raises(InputError, match=cause):
        CALCULATORS[key].run(values)


@pytest.mark.parametrize("calculator", CALCULATORS.values(), ids=CALCULATORS)
@settings(derandomize=True, deadline=None, max_examples=40)
@given(data=st.data())
def test_any_values_within_the_inputs_bounds_give_finite_figures_or_a_refusal(calculator, data):
    values = {
        field.key: data.draw(
            st.sampled_from([value for value, _ in field.choices])
            if field.choices
            else st.floats(field.minimum, field.maximum)
        )
        for field in calculator.inputs
    }
    try:
        found = calculator.run(values)
    except InputError:
        return
    assert found.working
    assert all(0 <= figure.value < math.inf and figure.text for figure in found.figures)


@settings(derandomize=True, deadline=None)
@given(st.floats(1e-3, 1e4), st.sampled_from(GAS_UNITS), st.sampled_from(["compound", "sulfur"]))
def test_converting_there_and_back_changes_nothing(value, unit, basis):
    gas = {"compound": "CS2", "gas_g_mol": 18.0}
    there = convert_concentration(value=value, to_unit=unit, to_basis=basis, **gas).value("value")
    back = convert_concentration(value=there, from_unit=unit, from_basis=basis, to_unit="ppmv", **gas)
    assert back.value("value") == approx(value)
