from itertools import combinations

from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from gcsulfur.identification import assign, stretch, times_of_the_day

times = st.lists(st.integers(0, 60).map(lambda n: n / 50), max_size=5, unique=True).map(sorted)


def test_close_neighbours_that_moved_together_keep_their_names():
    assert assign({0: 2.54, 1: 2.64}, {"H2S": 2.45, "COS": 2.55}, lambda time: time * 0.05) == {0: "H2S", 1: "COS"}


@settings(derandomize=True, deadline=None)
@given(times, times)
def test_no_ordered_pairing_has_more_matches_or_then_less_error(found, expected):
    def score(pairs):
        return len(pairs), -round(sum(abs(a - b) for a, b in pairs), 9)

    pairings = [
        list(zip(some, others, strict=True))
        for count in range(6)
        for some in combinations(found, count)
        for others in combinations(expected, count)
    ]
    best = max(score(pairs) for pairs in pairings if all(round(abs(a - b), 9) <= 0.1 for a, b in pairs))
    names = assign(dict(enumerate(found)), {str(time): time for time in expected}, lambda _: 0.1)
    assert score([(found[peak], float(name)) for peak, name in names.items()]) == best


def test_other_compounds_move_as_their_calibrated_neighbours_did():
    moved = times_of_the_day({"a": 1, "b": 2, "c": 3, "d": 4, "e": 9}, {"b": 2.1, "d": 4.3})
    assert moved == approx({"a": 1.1, "b": 2.1, "c": 3.2, "d": 4.3, "e": 9.3})


def test_a_neighbour_does_not_pose_as_an_absent_reference_peak():
    assert stretch({0: 2.55}, {"H2S": 2.45, "COS": 2.55}, "H2S", 5, 0.05) == 1
