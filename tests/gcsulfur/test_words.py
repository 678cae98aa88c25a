"""All that gcsulfur says to people is marked for translation, in templates that can be found again."""

import ast
import re
from collections import defaultdict
from pathlib import Path

import pytest

from apps.core.sentences._templates import FIELD, marked_in, templates
from gcsulfur.compounds import COMPOUNDS
from gcsulfur.words import marked

LIBRARY = Path(__file__).parents[2] / "gcsulfur"
# Only the command line shows what this says.
FOR_THE_COMMAND_LINE = LIBRARY / "evidence"
UNITS = re.compile(r"\b(?:pp[mb]v|[mnpµk]g|min|mol|psia|scf|gr)\b")
WORDS = re.compile(r"^[A-Z][a-z]{2,}$|(?=.*\s).*(?<![\w\\])(?:[A-Za-z][a-z]{2,}|as|at|in|is|of|or|to)\b", re.S)
A_VENDORS_HEADING = re.compile(r"(?:[#*]+ )?(?:(?:[A-Z][A-Za-z]*|of|and|\{\})(?: |$))+")
KEYS = {
    *("software version", "acquisition time", "no peaks", "Value error, ", "total sulfur", "mercaptan sulfur"),
    *("history, response_factors", "history, linearity, top_ppmv", "standards, {}", "limits, {}", "unknown {}"),
}


def not_for_people(node):
    """The parts of a node that are marked already, or that only a programmer or the program reads."""
    match node:
        case ast.Call(func=ast.Name(id="_" | "TypeVar") | ast.Attribute(value=ast.Name(id="re")), args=[first, *_]):
            return [first]
        case ast.Call(func=ast.Name(id="Compound"), args=[_, _, *formula_and_synonyms]):
            return formula_and_synonyms
        case ast.Expr(value=ast.Constant()) | ast.Compare() | ast.keyword(arg="description"):
            return [node]
        case ast.Assign(targets=[ast.Name(id="__all__" | "_MONTHS" | "_MONTH_NAMES")]):
            return [node]
        case ast.arg(annotation=hint) | ast.AnnAssign(annotation=hint) | ast.FunctionDef(returns=hint) if hint:
            return [] if "Input(" in ast.unparse(hint) else [hint]
    return []


def unmarked_in(source, *, reads_files=False):
    nodes = list(ast.walk(ast.parse(source)))
    passed_over = {inner for node in nodes for part in not_for_people(node) for inner in ast.walk(part)}
    passed_over |= {piece for node in nodes if isinstance(node, ast.JoinedStr) for piece in node.values}
    for node in nodes:
        if node in passed_over or not isinstance(node, ast.JoinedStr | ast.Constant):
            continue
        text = "".join(p.value if isinstance(p, ast.Constant) else "{}" for p in getattr(node, "values", [])) or (
            node.value if isinstance(node, ast.Constant) and isinstance(node.value, str) else ""
        )
        is_a_pattern = re.search(r"\(\?|\\d|^\^", text)
        if text in KEYS or is_a_pattern or (reads_files and A_VENDORS_HEADING.fullmatch(text)):
            continue
        if WORDS.match(UNITS.sub("", text)):
            yield text


def sources():
    return [path for path in LIBRARY.rglob("*.py") if path.parent != FOR_THE_COMMAND_LINE]


def test_no_words_for_people_go_unmarked():
    found = [
        (path.name, text)
        for path in sources()
        for text in unmarked_in(path.read_text(encoding="utf-8"), reads_files=path.parent.name == "formats")
    ]
    assert found == []


@pytest.mark.parametrize(
    "line",
    ['fail("Inject it again.")', 'Rule("bottle", "Bottle")', 'say(f"{code} in {name}")', '_("{A}", A="a new one")'],
)
def test_unmarked_words_are_noticed(line):
    assert len(list(unmarked_in(line))) == 1


def test_every_compounds_name_is_marked():
    assert {compound.name for compound in COMPOUNDS} <= {template.text for template in templates()}


def test_the_marker_is_given_a_plain_template_and_just_its_fields():
    nodes = (node for path in sources() for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))))
    calls = [node for node in nodes if isinstance(node, ast.Call) and getattr(node.func, "id", "") == "_"]
    assert len(calls) > 1000
    for call in calls:
        (template,) = call.args
        assert isinstance(template, ast.Constant), ast.unparse(call)
        fields = {field["name"] for field in FIELD.finditer(template.value)}
        assert {keyword.arg for keyword in call.keywords} in (set(), fields), template.value


def test_a_field_stands_apart_and_templates_differ_by_more_than_their_fields_names():
    alike = defaultdict(list)
    for template in templates():
        shape = FIELD.sub(lambda field: "{A}" if field["name"].isupper() else "{a}", template.text)
        assert template.letters or "√" in shape, template.text
        assert not re.search(r"[\w}]\{|\}\w", shape), template.text
        assert shape == shape.strip(), template.text
        alike[shape].append(template.text)
    assert [texts for texts in alike.values() if len(texts) > 1] == []


def test_the_marker_fills_in_fields_and_otherwise_changes_nothing():
    assert marked("{code} at {rt_min:.2f} min", code="{H2S}", rt_min=2.456) == "{H2S} at 2.46 min"
    assert marked("must be above {gt:g}") == "must be above {gt:g}"


def test_a_finding_is_marked_sentence_by_sentence():
    for path in (*LIBRARY.glob("_steps/*.py"), LIBRARY / "trace_checks.py", LIBRARY / "peaks" / "_integrator.py"):
        assert [text for text in marked_in(path.read_text(encoding="utf-8")) if re.search(r"\. [A-Z]", text)] == []
