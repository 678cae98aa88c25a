from gcsulfur.statistics.history import compare_with_history

HISTORY = [2.0, 2.2, 1.9, 2.1, 2.3, 1.8, 2.0, 2.1]


def test_a_result_far_from_the_history_is_pointed_out():
    assert not compare_with_history(2.4, HISTORY).unusual
    assert compare_with_history(0.2, HISTORY).unusual
    assert compare_with_history(4, HISTORY, unit="ppmv").message.startswith("4.00 ppmv is far above")


def test_an_old_upset_does_not_hide_a_new_one():
    assert compare_with_history(4, [*HISTORY, 90]).unusual


def test_a_short_history_says_so_and_points_nothing_out():
    found = compare_with_history(90, HISTORY[:7])
    assert not found.unusual and "has 7" in found.message


def test_a_constant_history_tolerates_analytical_scatter():
    assert not compare_with_history(2.1, [2.0] * 8).unusual
    assert compare_with_history(2.5, [2.0] * 8).unusual


def test_a_first_detection_is_unusual_unless_it_is_near_the_reporting_limit():
    assert compare_with_history(0.02, [0] * 8).unusual
    assert not compare_with_history(0.02, [0] * 8, least_spread=0.01).unusual
