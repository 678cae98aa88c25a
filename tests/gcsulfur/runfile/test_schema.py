import json
from pathlib import Path

import jsonschema
import pytest

from gcsulfur.methods import METHODS
from gcsulfur.runfile import json_schema
from tests.run_documents import component, d5303, d5504, d6021, d6228, result_of, x1

PUBLISHED = Path(__file__).parents[3] / "docs" / "run-file.schema.json"


def test_the_published_schema_is_the_current_one():
    assert json.loads(PUBLISHED.read_text("utf-8")) == json_schema(), "write it again with `labsys evaluate --schema`"


def test_the_schema_takes_every_methods_run_and_refuses_a_misspelt_key():
    validator = jsonschema.Draft202012Validator(json_schema())
    for day in (d5504, d6228, d5303, d6021, x1):
        validator.validate(day())
    for wrong in ({"dillution": 10}, {"dilution": 0}, {"pressure_kpa": -1}):
        run = d5504()
        run["injections"][0].update(wrong)
        with pytest.raises(jsonschema.ValidationError):
            validator.validate(run)


def test_the_manuals_example_gives_what_it_says():
    example = (PUBLISHED.parent / "run-file.md").read_text("utf-8").split("```json")[1].split("```")[0]
    result = result_of(json.loads(example))
    assert (result["verdict"], component(result, "COS")["value"]) == ("pass", pytest.approx(2.0))


@pytest.mark.parametrize("code", METHODS)
def test_the_manual_names_every_rule_of_a_method(code):
    pages = ["common", code.lower(), *(["d5504"] if code.endswith("X1") else [])]
    text = "".join((PUBLISHED.parent / "methods" / f"{page}.md").read_text("utf-8") for page in pages)
    assert [rule.key for rule in METHODS[code].rules if f"`{rule.key}`" not in text] == []
