import pytest
from pytest import approx

from gcsulfur.errors import InputError
from gcsulfur.precision import compare_results


def compared(statement, compound, first, second=None):
    return compare_results(statement=statement, compound=compound, first=first, second=second or first)


@pytest.mark.parametrize(
    ("statement", "compound", "level", "limits"),
    [
        ("D5504", "hydrogen sulfide", 9, (0.56, 10.59)),
        ("D5504", "MeSH", 2, (0.29, 0.89)),
        ("D5504", "COS", 25, (1.97, 10.46)),
        ("D6228-FPD", "NPM", 4, (0.12, None)),
        ("D6228-PFPD-1", "THT", 4, (0.10, None)),
        ("D6228-PFPD-2", "THT", 4, (0.09, None)),
        ("D6021-lead-acetate", "H2S", 10, (1.9, None)),
        ("D6228-FPD", "H2S", 4, (None, None)),
        ("D6021-other", "H2S", 1, (None, None)),
    ],
)
def test_the_nearest_material_gives_the_limits(statement, compound, level, limits):
    found = compared(statement, compound, level)
    assert (found.repeatability.limit, found.reproducibility.limit) == limits


@pytest.mark.parametrize(("mean", "r", "big_r"), [(0.5, 0.11, 0.7), (2, 0.21, 1.4), (3, 0.26, 1.7), (4, 0.30, 2.0)])
def test_the_square_root_law_gives_the_table_of_d5303(mean, r, big_r):
    found = compared("D5303", "COS", mean)
    assert found.repeatability.limit == approx(r, abs=0.005)
    assert found.reproducibility.limit == approx(big_r, abs=0.05)


def test_a_difference_equal_to_the_limit_agrees_and_a_larger_one_does_not():
    assert compared("D5504", "H2S", 10, 10.56).repeatability.agrees
    found = compared("D5504", "H2S", 10, 10.57)
    assert (found.repeatability.agrees, found.reproducibility.agrees) == (False, True)


def test_it_says_where_the_standard_is_silent_or_far_away():
    assert "gives no precision for DMS" in compared("D5504", "DMS", 2).basis
    assert "gives no reproducibility" in compared("D6228-FPD", "COS", 2).reproducibility.message
    assert "rough guide" in compared("D5504", "H2S", 300).basis
    assert "rough guide" not in compared("D5504", "H2S", 20).basis


@pytest.mark.parametrize(("statement", "first"), [("D9999", 1), ("D5504", 0), ("D5504", float("nan"))])
def test_impossible_input_is_refused(statement, first):
    with pytest.raises(InputError):
        compared(statement, "H2S", first, 1)
