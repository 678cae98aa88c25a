import pytest
from pytest import approx

from gcsulfur.compounds import COMPOUNDS, Compound
from gcsulfur.errors import InputError
from gcsulfur.units import BALANCE_GASES, KPA_PER_PSI, MG_M3_PER_GRAIN_100_FT3, basis_of, molar_volume, per_ppmv

H2S = COMPOUNDS["H2S"]


@pytest.mark.parametrize("name", ["tbm", "T-Butyl  Mercaptan", "75-66-1", "2-methyl-2-propanethiol"])
def test_a_compound_goes_by_code_name_cas_number_or_synonym(name):
    assert COMPOUNDS[name].code == "TBM"


def test_masses_come_from_the_formula_not_from_the_misprinted_table():
    assert (COMPOUNDS["TBM"].molar_mass, 100 * COMPOUNDS["TBM"].sulfur_fraction) == approx((90.18, 35.55), abs=0.005)


def test_every_cas_number_has_its_check_digit():
    for digits in (compound.cas.replace("-", "") for compound in COMPOUNDS if compound.cas):
        assert sum(place * int(digit) for place, digit in enumerate(reversed(digits))) % 10 == int(digits[-1])


@pytest.mark.parametrize(
    ("act", "message"),
    [
        (lambda: COMPOUNDS["C2H6S"], "not a known compound"),
        (lambda: COMPOUNDS["thiofene"], "did you mean thiophene"),
        (lambda: Compound("X", "x", "C2H6"), "holds no sulfur"),
        (lambda: Compound("X", "x", "c2h6s"), "not a formula"),
        (lambda: Compound(" ", "x", "H2S"), "needs a code"),
        (lambda: COMPOUNDS.with_added([Compound("X", "thiolane", "C4H8S")]), "already names"),
        (lambda: COMPOUNDS.with_added([Compound("Total", "x", "H2S")]), "meaning of its own"),
        (lambda: per_ppmv("mg/kg", H2S), "molar mass of the gas"),
        (lambda: per_ppmv("pg S", H2S, loop_ml=0), "loop volume"),
        (lambda: per_ppmv("ppm", H2S), "is not one of"),
        (lambda: molar_volume(-300), "absolute zero"),
    ],
)
def test_what_makes_no_sense_is_refused(act, message):
    with pytest.raises(InputError, match=message):
        act()


def test_units_match_their_reference_values():
    assert approx(22.8835, abs=5e-5) == MG_M3_PER_GRAIN_100_FT3
    # These two were worked with H2S at 34.08 g/mol; its formula gives 34.076.
    assert 1 / per_ppmv("gr/100 scf", H2S) == approx(15.907, rel=2e-4)
    assert 1 / per_ppmv("gr/100 scf", H2S, scf_kpa=14.73 * KPA_PER_PSI) == approx(15.870, rel=2e-4)
    assert per_ppmv("mg/kg", H2S, gas_g_mol=BALANCE_GASES["methane"]) == approx(2.124, abs=5e-4)
    assert per_ppmv("mg/m3", COMPOUNDS["CS2"], as_sulfur=True) == approx(2 * per_ppmv("mg/m³"))


def test_a_mass_concentration_states_what_is_counted_and_at_which_conditions():
    assert basis_of("mg/m³", as_sulfur=True, reference_c=15) == "as sulfur, at 15 °C and 101.325 kPa"
