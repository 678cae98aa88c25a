import json

import pytest

from gcsulfur.evidence import Disclosure, renamed
from gcsulfur.evidence._comparison import differences
from gcsulfur.evidence._disclosure import part_of
from tests import run_documents as runs
from tests.shared_files import SHARED, needs_shared


def what_differs(document, sample):
    disclosure = Disclosure(document, runs.result_of(document), [sample])
    again = part_of(runs.result_of(disclosure.run_file()), [sample])
    return list(differences(disclosure.result_file(), again, sample)), disclosure


def with_second_sample(document, name):
    """The same injections again, as another sample's, a minute after each."""
    copies = [
        {**each, "sample": name, "at": each["at"].replace(":00+", ":30+")} | ({"vial": "V3"} if "vial" in each else {})
        for each in document["injections"]
        if each["role"] == "sample"
    ]
    samples = {**document["samples"], name: document["samples"]["S1"]}
    return {**document, "samples": samples, "injections": [*document["injections"], *copies]}


@pytest.mark.parametrize("day", [runs.d5504, runs.d6228, runs.d5303, runs.d6021, runs.x1])
@pytest.mark.parametrize(("own", "other"), [("S1", "Z9"), ("Z9", "S1")])
def test_withholding_another_sample_changes_nothing_that_is_reported(day, own, other):
    found, disclosure = what_differs(with_second_sample(day(), "Z9"), own)
    assert found == []
    assert other not in json.dumps([disclosure.run_file(), disclosure.result_file()])


@needs_shared
def test_nor_does_it_in_any_reference_case():
    tried = 0
    for path in sorted((SHARED / "cases").glob("*.run.json")):
        document = json.loads(path.read_text(encoding="utf-8"))
        expected = path.with_name(path.name.replace(".run.json", ".expect.json"))
        if expected.exists() and "verdict" in expected.read_text(encoding="utf-8"):
            for sample in () if any("file" in each for each in document["injections"]) else document.get("samples", ()):
                assert what_differs(document, sample)[0] == [], path.name
                tried += 1
    assert tried > 20


def test_only_whole_names_are_replaced():
    assert renamed("S-1, s-1_spike and S-10", {"S-1": "X"}) == "X, X_spike and S-10"


@pytest.mark.parametrize("forged", [float("nan"), 4.00001, "4.0", None, True, [], 10**400])
def test_nothing_but_the_same_number_agrees(forged):
    assert list(differences({"value": forged}, {"value": 4.0}, "")) != []
    assert list(differences({"value": 4.0 + 1e-12}, {"value": 4.0, "added_later": 1}, "")) == []
