"""A made-up translation, which has no small Latin letters, shows what is marked and what is not."""

import json
import re
from collections import Counter
from html import unescape

import pytest
from django.urls import reverse
from django.utils import translation

import gcsulfur
from apps.certificates.printing import print_certificate
from apps.runs.queries import run_file_of
from gcsulfur.calculators import CALCULATORS
from gcsulfur.evidence import verify
from gcsulfur.methods import METHODS
from gcsulfur.runfile import parse_run
from tests.fixtures.certificates import bundle_bytes, pdf_text, printed
from tests.fixtures.translation import LANGUAGE, made_up
from tests.page_walk import every_kind_of_page

SYMBOLS = {"ppmv", "ppbv", "min", "mol", "scf", "psia", "labsys", "cdf"}


def text_of(page):
    """With what only a pointer or a screen reader brings out."""
    page = re.sub(r"(?s)<(script|style|datalist)\b.*?</\1>", " ", page)
    told = re.findall(r'\s(?:aria-label|title|placeholder|alt)="([^"]*)"', page)
    return unescape(" ".join([re.sub(r"<[^>]*>", " ", page), *told]))


def words_in(text):
    return set(re.findall(r"\b[A-Z]?[a-z]{3,}\b|\b(?:[Aa]s|[Aa]t|[Bb]y|[Ii][nst]|[Nn]o|[Oo][fnr]|[Tt]o|The)\b", text))


def numbers_in(text):
    return Counter(re.findall(r"\d+(?:[.,]\d+)*", text))


def typed_for(run):
    """What the fixtures typed, which no translation may touch."""
    sample, people = run.results.get().sample, (run.analyst, *run.workers.all())
    return SYMBOLS | words_in(" ".join([sample.client.name, *(person.full_name for person in people)]))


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
