import json
from pathlib import Path

import jsonschema
import pytest

from gcsulfur.runfile import json_schema
from tests.run_documents import d5303, d5504, d6021, d6228, x1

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
