from datetime import UTC, datetime, timedelta

from hypothesis import given, settings
from hypothesis import strategies as st

from apps.runs.matching import Candidate, Slot, match

START = datetime(2026, 3, 2, 8, tzinfo=UTC)
DAY = [
    ("blank", "", ""),
    *[("calibration", "", "CYL-1")] * 3,
    *[("sample", "S26-00001", "")] * 2,
    *[("sample", "S26-00002", "")] * 2,
    ("spike", "S26-00001", "CYL-1"),
    ("check", "", "CYL-1"),
]


def moment(step):
    return START + timedelta(minutes=20 * step)


def slots(filled=0, day=DAY):
    return [
        Slot(i, line[0], (line[1],) if line[1] else (), line[2], line, i < filled, moment(i) if i < filled else None)
        for i, line in enumerate(day)
    ]


def files(*names, first=0):
    return [Candidate(i, name, f"f{i}.cdf", moment(first + i)) for i, name in enumerate(names)]


def lines_of(candidates, sequence=None):
    found = {matched.candidate.key: matched.slot.key for matched in match(sequence or slots(), candidates)}
    return [found.get(candidate.key) for candidate in candidates]


def test_names_win_over_the_planned_order():
    names = ["Blank", "CYL-1", "cyl 1", "CYL-1", "S26-00002", "s26_00002 b", "S26-00001", "S26-00001"]
    assert lines_of(files(*names, "S26-00001 spike", "CYL-1")) == [0, 1, 2, 3, 6, 7, 4, 5, 8, 9]


def test_files_without_names_go_by_time_whatever_order_they_come_in():
    assert lines_of(files(*["Vial"] * 10)[::-1]) == list(range(10))[::-1]


def test_files_without_times_go_by_their_names_with_2_before_10():
    untimed = [Candidate(i, "", f"run{i + 1}.csv") for i in range(10)]
    assert lines_of(untimed) == list(range(10))


def test_a_fourth_calibration_is_not_taken_for_the_closing_standard():
    assert lines_of(files(*["CYL-1"] * 4, "S26-00001", "CYL-1")) == [1, 2, 3, None, 4, 9]


def test_a_surplus_file_of_one_sample_never_fills_another_samples_line():
    assert lines_of(files(*["S26-00002"] * 3)) == [6, 7, None]


def test_a_longer_number_does_not_pass_for_a_shorter_one():
    assert [m.by for m in match(slots(), files("S26-000012"))] == ["order"]


def test_a_file_of_a_sample_that_is_not_in_the_run_is_left_out():
    assert match(slots(), [Candidate(0, "S26-00099", "a.cdf", START, foreign=True)]) == []


def test_a_blank_is_left_out_of_a_sequence_that_has_none():
    assert lines_of(files("Blank", "a"), slots(day=DAY[1:])) == [None, 0]


def test_the_file_name_serves_where_the_file_names_no_sample():
    assert lines_of([Candidate(0, "", "S26-00002_1.csv")]) == [6]


def test_a_nameless_file_follows_the_file_before_it():
    assert lines_of(files("S26-00002", "?")) == [6, 7]


def test_a_named_file_among_like_lines_is_certain():
    assert [(m.slot.key, m.certain) for m in match(slots(4), files("S26-00001", first=4))] == [(4, True)]
    assert [(m.slot.key, m.certain) for m in match(slots(9), files("CYL-1", first=9))] == [(9, True)]


def test_a_third_file_of_a_sample_is_only_perhaps_its_spike():
    assert [(m.slot.key, m.certain) for m in match(slots(8), files("S26-00001", first=8))] == [(8, False)]


def test_a_standard_of_several_levels_is_not_certain():
    levels = [Slot(i, "calibration", (), "CYL-1", kind=dilution) for i, dilution in enumerate((10, 3, 1))]
    assert [m.certain for m in match(levels, files("CYL-1"))] == [False]


@settings(derandomize=True, deadline=None)
@given(st.lists(st.sampled_from(["", "Blank", "CYL-1", "S26-00001", "S26-00002", "spike", "qc", "x"]), max_size=14))
def test_no_line_or_file_is_used_twice_and_no_sample_gets_anothers_file(names):
    matches = match(slots(), files(*names))
    assert len({m.slot.key for m in matches}) == len({m.candidate.key for m in matches}) == len(matches)
    for m in matches:
        assert not m.candidate.sample_name.startswith("S26") or m.slot.sample_names == (m.candidate.sample_name,)
