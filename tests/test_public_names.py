"""What docs/compatibility.md promises. Lines may be added here; none may be changed or taken out."""

import dataclasses
import inspect
import re
from collections.abc import Mapping
from importlib import import_module
from pathlib import Path

import pytest

PAGE = Path(__file__).parents[1] / "docs" / "compatibility.md"
# The parameters, fields or keys that each name had when it was released, in order.
PUBLIC = {
    "gcsulfur.evaluate": "run",
    "gcsulfur.ALGORITHM": "",
    "gcsulfur.errors.InputError": "",
    "gcsulfur.runfile.load_run": "path",
    "gcsulfur.runfile.parse_run": "document open_file",
    "gcsulfur.runfile.measure": "source keys",
    "gcsulfur.formats.read_path": "path options",
    "gcsulfur.formats.read_bytes": "data name options",
    "gcsulfur.formats.ReadOptions": (
        "time_zone date_order code_page decimal_mark table_kind "
        "time_unit time_column value_column height_column name_column"
    ),
    "gcsulfur.formats.sulfur_channel": "injection name",
    "gcsulfur.signals.InstrumentFile": "format injections",
    "gcsulfur.signals.Acquisition": "sample_name acquired_at channels warnings",
    "gcsulfur.signals.Channel": "name unit trace vendor_peaks detector vendor_found_no_peaks",
    "gcsulfur.signals.Trace": "time_min signal",
    "gcsulfur.signals.VendorPeak": "rt_min area height name",
    "gcsulfur.calculators.CALCULATORS": (
        "units precision spike dilution liquid-in-bag cos-liquid-standard cos-gas-blend headspace"
    ),
    "gcsulfur.evidence.verify": "data trusted",
}


def parts_of(dotted):
    module, _, name = dotted.rpartition(".")
    found = getattr(import_module(module), name)
    if dataclasses.is_dataclass(found):
        return [field.name for field in dataclasses.fields(found)]
    if inspect.isfunction(found):
        return list(inspect.signature(found).parameters)
    return list(found) if isinstance(found, Mapping) else []


@pytest.mark.parametrize(("name", "released"), PUBLIC.items(), ids=list(PUBLIC))
def test_a_public_name_keeps_its_parts_in_their_order(name, released):
    assert parts_of(name)[: len(released.split())] == released.split()


def test_the_manual_lists_exactly_these_names():
    rows = re.findall(r"^\| `(gcsulfur[\w.]*)` \| (.+) \|$", PAGE.read_text(encoding="utf-8"), flags=re.MULTILINE)
    assert {f"{module}.{name}" for module, names in rows for name in re.findall(r"`(\w+)`", names)} == set(PUBLIC)
