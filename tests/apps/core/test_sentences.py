import pytest

from apps.core import sentences
from apps.core.conventions import Conventions, localised, using
from apps.core.sentences import compound_name, translated
from apps.core.sentences._parsing import parse
from apps.core.sentences._templates import templates
from apps.samples.models import worded
from tests import run_documents as days

GERMAN = {
    "{WHAT} is {FOUND}, and must be {LIMIT}.": "Verlangt sind {LIMIT}, aber {WHAT} beträgt {FOUND}.",
    "The difference between duplicates of {COMPOUND}": "die Spanne bei {COMPOUND}",
    "the unknown at {rt_min:.2f} min": "Unbekannt ({rt_min:.2f} min)",
    "at most {LIMIT}": "{LIMIT} oder weniger",
    "{code} in {name}": "{name}: {code}",
    "{code} in {INJECTIONS}": "{INJECTIONS}: {code}",
    "injection {number:d}": "Injektion {number:d}",
    "line {number:d}": "Zeile {number:d}",
    "Excluded: {typed}": "Ausgeschlossen: {typed}",
    "{name} has no expiry date.": "Kein Ablaufdatum hat {name}.",
    "Inject it again.": "Erneut injizieren.",
    "the file is empty": "die Datei ist leer",
    "Gas bag": "Gasbeutel",
    "Standard": "Normal",
    "Holding time ({CONTAINER})": "Haltezeit ({CONTAINER})",
    "hydrogen sulfide": "Schwefelwasserstoff",
}


@pytest.fixture
def german(settings, monkeypatch):
    """A few texts, some with their fields in another order."""
    known = dict(GERMAN)
    assert known.keys() <= {template.text for template in templates()}
    settings.LANGUAGE_CODE = "de"
    monkeypatch.setattr(sentences, "gettext", lambda text: known.get(text, text))
    return known


@pytest.mark.parametrize(
    ("english", "expected"),
    [
        (
            "The difference between duplicates of the unknown at 3.40 min is 12.5 %, and must be at most 10 %. "
            "Inject it again.",
            "Verlangt sind 10 % oder weniger, aber die Spanne bei Unbekannt (3.40 min) beträgt 12.5 %. "
            "Erneut injizieren.",
        ),
        ("day 1.csv: line 12: the file is empty", "day 1.csv: Zeile 12: die Datei ist leer"),
        ("The file is empty.", "Die Datei ist leer."),
        ("Holding time (gas bag)", "Haltezeit (Gasbeutel)"),
        ("H2S in injection 1, injection 2", "Injektion 1, Injektion 2: H2S"),
        ("Standard has no expiry date.", "Kein Ablaufdatum hat Standard."),
        ("H2S in Standard", "Standard: H2S"),
        ("Excluded: leak; Gas bag, line 3", "Ausgeschlossen: leak; Gas bag, line 3"),
    ],
)
def test_words_are_translated_while_numbers_and_names_are_carried_over(german, english, expected):
    assert translated(english) == expected


@pytest.mark.parametrize(
    "text",
    ["", "The blank has no peak.", "A wording that was in an earlier version.", "line up", "Gas bag, " * 300],
    ids=["empty", "untranslated", "unknown", "no number", "endless"],
)
def test_what_has_no_translation_stays_as_it_is(german, text):
    assert translated(text) == text


@pytest.mark.parametrize(
    "wrong",
    [
        "Duplikate von {COMPOUND} zählen unter 10 ppmv nicht.",
        "Duplikate von {COMPOUND} zählen nicht.",
        "Duplikate zählen unter 1 ppmv nicht.",
        "Duplikate von {compound} zählen unter 1 ppmv nicht.",
    ],
)
def test_a_translation_that_changes_a_number_or_a_field_is_not_used(german, wrong):
    template = "Duplicates of {COMPOUND} are not judged under 1 ppmv."
    english = template.format(COMPOUND="COS")
    german[template] = "Duplikate von {COMPOUND} zählen unter 1 ppmv nicht."
    assert translated(english) == "Duplikate von COS zählen unter 1 ppmv nicht."
    german[template] = wrong
    assert translated(english) == english


def test_a_translated_sentence_takes_the_laboratorys_decimal_mark(german):
    with using(Conventions(",")):
        assert localised("at most 0.05 min (D5504 8.2)") == "0,05 min (D5504 8.2) oder weniger"
        assert localised("the unknown at 3.40 min") == "Unbekannt (3,40 min)"


def test_what_people_typed_is_not_translated(german):
    assert [compound_name(name) for name in ("hydrogen sulfide", "Standard")] == ["Schwefelwasserstoff", "Standard"]
    assert [worded(text) for text in ("Gas bag", "Gas bag, torn")] == ["Gasbeutel", "Gas bag, torn"]


def test_in_english_nothing_is_looked_up():
    parse.cache_clear()
    assert translated("The blank has no peak.") == "The blank has no peak."
    assert parse.cache_info().misses == 0


@pytest.mark.parametrize("day", [days.d5504, days.d6228, days.d5303, days.d6021, days.x1])
def test_every_finding_is_put_together_again_as_it_was(german, day):
    german.clear()
    checks = days.result_of(day())["checks"]
    texts = {text for check in checks for text in (check["message"], *(step["numbers"] for step in check["working"]))}
    assert len(texts) > 10
    assert {text for text in texts if translated(text) != text} == set()
