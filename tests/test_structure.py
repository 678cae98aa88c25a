"""What one part may import from another. The order of the apps is held by import-linter, in pyproject.toml."""

import ast
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
OFFERED_BY_EVERY_APP = {"models", "queries", "serializers", "services"}
ALSO_OFFERED = {
    "accounts": {"identity", "setup"},
    "chromatograms": {"correcting", "inbox", "integrating", "reading", "traces", "usage", "viewing"},
    "dashboard": {"demo"},
    "runs": {"review_panels"},
    "standards": {"delivery", "reliance"},
}


def part_of(dotted):
    return dotted[1] if dotted[0] == "apps" and len(dotted) > 1 else dotted[0]


def imported_names(source):
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def reaches_inside(importer, name):
    dotted = name.split(".")
    part = part_of(dotted)
    if dotted[0] not in ("apps", "gcsulfur") or part == importer:
        return False
    if any(word.startswith("_") for word in dotted):
        return True
    if part in ("core", "gcsulfur") or len(dotted) < 3:
        return False
    return dotted[2] not in OFFERED_BY_EVERY_APP | ALSO_OFFERED.get(part, set())


def test_no_part_reaches_into_anothers_insides():
    sources = [path for package in ("apps", "labsys") for path in (ROOT / package).rglob("*.py")]
    assert sources
    trespasses = [
        f"{path.relative_to(ROOT)} imports {name}"
        for path in sources
        for name in imported_names(path.read_text(encoding="utf-8"))
        if reaches_inside(part_of(path.relative_to(ROOT).parts), name)
    ]
    assert trespasses == []


@pytest.mark.parametrize(
    "name", ["apps.runs.evaluating.settle", "apps.standards.services._common.by_now", "gcsulfur._steps.day.Day"]
)
def test_an_import_of_insides_is_noticed(name):
    assert reaches_inside("certificates", name)
