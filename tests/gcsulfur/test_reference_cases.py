import json
from functools import reduce

import pytest
from pytest import approx

from gcsulfur import evaluate
from gcsulfur.errors import InputError
from gcsulfur.runfile import load_run
from tests.shared_files import SHARED, needs_shared


def wanted(expectation):
    value = expectation["value"]
    if isinstance(value, int | float):
        return approx(value, abs=expectation.get("abs", 0) + expectation.get("rel", 0) * abs(value))
    return value


@needs_shared
@pytest.mark.parametrize("case", sorted(SHARED.glob("cases/*.run.json")), ids=lambda path: path.name.split(".")[0])
def test_a_reference_day_gives_its_known_answers(case):
    expectations = json.loads(case.with_name(case.name.replace(".run.", ".expect.")).read_text("utf-8"))
    if "refused" in expectations[0]:
        with pytest.raises(InputError, match=expectations[0]["refused"]):
            load_run(case)
        return
    result = evaluate(load_run(case)).to_json()
    for expected in expectations:
        if "path" in expected:
            found = reduce(dict.get, expected["path"].split("."), result)
            assert expected["has"] in found if "has" in expected else found == wanted(expected), expected
        else:
            rows = [check for check in result["checks"] if expected["check"].items() <= check.items()]
            values = [check["value"] for check in rows if check["status"] == expected["status"]]
            assert wanted(expected) in values if "value" in expected else values, expected
