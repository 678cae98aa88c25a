"""A made-up translation, which has no small Latin letters, shows what is marked and what is not."""

import re
from collections import Counter
from functools import partial
from html import unescape

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import translation

import gcsulfur
from apps.certificates.printing import print_certificate
from apps.clients.services import edit_client
from apps.core.web import Resource
from apps.core.web.registry import sections
from apps.quality.services import create_specification
from apps.runs import services
from apps.runs.queries import run_file_of
from gcsulfur.calculators import CALCULATORS
from gcsulfur.evidence import verify
from gcsulfur.methods import METHODS
from gcsulfur.runfile import parse_run
from tests.fixtures.certificates import bundle_bytes, pdf_text, printed
from tests.fixtures.runs import GAS
from tests.fixtures.translation import LANGUAGE, made_up
from tests.page_walk import every_kind_of_page

# What the fixtures typed or named their files, and units.
TYPED = re.compile(
    r"(1 )?Test \w+|Demo Gas|2 Pipeline Road|Set up for a test|Wanted|Standard|Store|http\S+|\S+\.cdf|labsys"
    r"|\((analyst|supervisor)\)|(?<=\d) spike|Blank(?= \d{4}-)"
    r"|\b(pp[mb]v|min|mol|scf|psi[ag])\b"
)


def text_of(page):
    """With what only a pointer or a screen reader brings out."""
    page = re.sub(r"(?s)<(script|style|datalist)\b.*?</\1>", " ", page)
    told = re.findall(r'\s(?:aria-label|title|placeholder|alt)="([^"]*)"', page)
    return unescape(" ".join([re.sub(r"<[^>]*>", " ", page), *told]))


def english_in(text):
    words = r"\b[A-Z]?[a-z]{3,}\b|\b(?:[Aa]s|[Aa]t|[Bb]y|[Ii][nst]|[Nn]o|[Oo][fnr]|[Tt]o)\b"
    text = " ".join(TYPED.sub(" ", " ".join(text.split())).split())
    return {text[max(0, found.start() - 20) : found.end() + 20] for found in re.finditer(words, text)}


def numbers_in(text):
    return Counter(re.findall(r"\d+(?:[.,]\d+)*", text))


@pytest.fixture
def assert_translated(language):
    """assert_translated(show), where show() gives a page's or a PDF's text."""

    def check(show):
        language("en")
        english = show()
        language(LANGUAGE)
        text = show()
        assert english_in(english)
        assert english_in(text) == set()
        assert numbers_in(text) == numbers_in(english)
        return text

    return check


@pytest.fixture
def page_text(pages, supervisor):
    browser = pages(supervisor)

    def read(url, asked=None):
        answer = browser.get(url, asked)
        assert answer.status_code in (200, 400), url
        return text_of(answer.text)

    return read


@pytest.mark.parametrize("laboratory", [{"decimal_mark": ","}], indirect=True)
@pytest.mark.parametrize("method", METHODS)
def test_a_day_of_each_method_reads_in_the_language_and_is_stored_in_english(
    translated, assert_translated, page_text, language, request, laboratory, method
):
    given = request.getfixturevalue
    supervisor, client, definition = given("supervisor"), given("demo_client"), METHODS[method]
    edit_client(actor=supervisor, client=client, show_uncertainty=True, include_chromatograms=True)
    limits = [{"on": (*definition.analytes, "total sulfur")[0], "unit": definition.unit, "maximum": "0.5"}]
    create_specification(actor=supervisor, client=client, name="Standard", limits=limits, decision_rule="guard_band")
    eased = next(rule.key for rule in definition.rules if rule.from_standard and rule.severity == "required")
    version, _standard = given("bench")(method, rules={eased: "advisory"})
    sample = given("waiting_sample")(method, defects=["intact"])
    # The third injection is weak, so that a check fails.
    run = given("make_run")(method, "submitted", samples=[sample], gas={**GAS, 3.4: 1.0}, scale={3: 0.7})
    assert_translated(partial(page_text, f"/runs/{run.pk}/approve/"))

    given("approve")(run, samples=[sample], deviation="Wanted" if run.verdict == "fail" else "")
    run.refresh_from_db()
    certificate, evaluation = run.certificates.get(), run.evaluation
    for record in (run, run.results.get(), version, certificate, *filter(None, [evaluation.calibration])):
        assert_translated(partial(page_text, record.get_absolute_url()))
    checks = {check["rule"]: {"check": number} for number, check in enumerate(evaluation.result["checks"], 1)}
    figures = [{"sample": sample.number, "compound": code} for code in (*definition.analytes, "H2S", "total")[:2]]
    for asked in (*figures[: 1 + definition.reports_total], *checks.values()):
        assert_translated(partial(page_text, f"/evaluations/{evaluation.pk}/working/", asked))
    text = assert_translated(lambda: pdf_text(print_certificate(certificate.content, evaluation)))
    assert " Standard" in text

    bundle, recorded = bundle_bytes(certificate), run_file_of(evaluation)
    language("en")
    again = gcsulfur.evaluate(parse_run(recorded.document, open_file=lambda path: recorded.files[path].read()))
    assert again.to_json() == evaluation.result
    # A specification's name and version are given to the calculation, like a sample's number.
    findings = str(certificate.content["findings"]).replace(f"Standard, {made_up('version')} 1", "")
    assert not re.search("[а-я]", str([recorded.document, evaluation.result, findings]))
    assert verify(bundle).agrees


@pytest.mark.parametrize("key", CALCULATORS)
def test_a_calculator_answers_and_refuses_in_the_language(assert_translated, page_text, key):
    usual = {"compound": "COS", "statement": "D5504", "final_ml": "100"}
    inputs = CALCULATORS[key].inputs
    asked = {one.key: usual.get(one.key, "2") if one.required else one.default or "" for one in inputs}
    assert made_up("Working") in assert_translated(partial(page_text, f"/calculators/{key}/", asked))
    number = next(one.key for one in inputs if not one.choices)
    assert_translated(partial(page_text, f"/calculators/{key}/", {**asked, number: "-999"}))


def test_a_file_is_refused_in_the_language_under_its_own_name(translated, make_run, analyst):
    files = [SimpleUploadedFile("Standard", b"%PDF-1.7")]
    (refused,) = services.upload_files(actor=analyst, run=make_run(until="planned"), files=files).refused
    cause = "this is a PDF; export the chromatogram or its peak table as AIA, ASCII or CSV"
    assert (refused.name, refused.reason) == ("Standard", made_up(cause))


def test_every_columns_heading_is_marked(translated):
    resources = [section for section in sections() if isinstance(section, Resource)]
    headings = [column.heading(one.model) for one in resources for column in (*one.columns, *one.facts)]
    assert len(headings) > 300
    assert {heading for heading in headings if english_in(heading)} == set()


def test_a_certificate_comes_out_translated(translated, certificate):
    text = printed(certificate)
    for words in ("Method and traceability", "Modifications", "Check", "Limit", "Met", "The blank is clean"):
        assert made_up(words) in text


def test_pages_come_out_translated_and_keep_the_laboratorys_numbers(certificate, supervisor, pages, request):
    browser = pages(supervisor)
    urls = [stop.url for stop in every_kind_of_page([supervisor])]
    english = {url: browser.get(url, follow=True).text for url in urls}
    request.getfixturevalue("translated")
    assert translation.get_language() == LANGUAGE
    unmarked = set()
    for url in urls:
        page = browser.get(url, follow=True).text
        assert f'<html lang="{LANGUAGE}"' in page
        assert set(re.findall(r"\d,\d+", page)) <= set(re.findall(r"\d,\d+", english[url])), url
        controls = re.findall(r"(?s)<(button|legend|summary|th)\b[^>]*>(.*?)</\1>", page)
        texts = (" ".join(text_of(inner).split()) for _, inner in controls)
        unmarked |= {(url, text) for text in texts if re.search(r"[A-Z][a-z]{2}", text)}
    assert unmarked == set()
