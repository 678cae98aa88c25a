"""The benchmark keeps working. No time is asserted."""

import pytest

from benchmarks import crowd, pages, run, upkeep, work
from benchmarks.figures import Figure, table
from benchmarks.labs import Labs


def test_the_table_says_what_was_met_and_missed_in_each_column():
    first = [Figure("Search", "1 s", "2 s", False, ("a word: 2 s",)), Figure("Start", "", "3 s")]
    assert table({"A": first, "B": [Figure("Search", "1 s", "0.5 s", True)]}).splitlines() == [
        "| Work | Target | A | B |",
        "| --- | --- | --- | --- |",
        "| Search | 1 s | 2 s: **missed** | 0.5 s: met |",
        "| Start |  | 3 s |  |",
        "",
        "- A, a word: 2 s",
    ]


@pytest.mark.parametrize("words", ["--small 10", "--large 1000", "--large 900000", "--repeats 0", "--parts all"])
def test_sizes_that_cannot_be_built_are_refused(words):
    with pytest.raises(SystemExit, match="2"):
        run.main(words.split())


@pytest.mark.processes
def test_a_copied_lab_verifies_is_searchable_and_can_be_measured(tmp_path):
    with Labs(tmp_path) as labs:
        lab = labs.of(100, thinned=False)
        assert "intact" in lab.installation.output_of("audit", "verify")
        [found] = lab.get("samples/?search=100107")["results"]
        assert (found["number"], found["client"]) == ("S-100107", "A1001")
        [certificate] = lab.get("certificates/?sample=S-100107")["results"]
        assert (certificate["client"], certificate["run"]) == ("A1001", "R-100101")

        assert {"lists: samples status=rejected", "lists: runs ordering=-started_at"} <= set(lab.pages)
        lab.pages = {page["group"]: page for page in lab.pages.values()}
        figures = [*pages.measure(lab, lab, rounds=1), *work.measure(lab, repeats=1), *upkeep.measure_memory(lab)]
        assert len(figures) == 11
        assert [figure.met for figure in crowd.measure(lab, seconds=0)] == [True]
