"""A made-up translation, which puts brackets round every marked text, shows what is marked and what is not."""

import re
import shutil
import subprocess
import sys

import pytest
from django.utils import translation
from django.utils.html import strip_tags

from tests.fixtures.certificates import printed
from tests.page_walk import every_kind_of_page
from tests.processes import ROOT

pytestmark = pytest.mark.skipif(not shutil.which("msgen"), reason="GNU gettext is not on PATH")
# Django would write this language's numbers with a comma, whatever the laboratory chose.
LANGUAGE = "pt-br"


@pytest.fixture(scope="module")
def catalogue(tmp_path_factory):
    checkout = tmp_path_factory.mktemp("checkout")
    for name in ("apps", "templates", "locale"):
        shutil.copytree(ROOT / name, checkout / name, ignore=shutil.ignore_patterns("fonts", "__pycache__", "pt_BR"))

    def run(*command, **options):
        return subprocess.run(
            command, cwd=checkout, check=True, capture_output=True, encoding="utf-8", **options
        ).stdout

    run(sys.executable, ROOT / "manage.py", "makemessages", "--locale", "pt_BR")
    messages = "locale/pt_BR/LC_MESSAGES/django"
    header, entries = run("msgen", "--no-wrap", f"{messages}.po").split("\n\n", 1)
    entries = re.sub(r'(?m)^(msgstr(?:\[\d\])?) "(.+)"$', r'\1 "«\2»"', entries)
    run("msgfmt", "--check-format", "-o", f"{messages}.mo", "-", input=f"{header}\n\n{entries}")
    return checkout / "locale"


@pytest.fixture
def translated(catalogue, settings):
    settings.LOCALE_PATHS, settings.LANGUAGE_CODE = [catalogue], LANGUAGE


def test_a_certificate_comes_out_translated(translated, certificate):
    text = printed(certificate)
    for words in ("Method and traceability", "Modifications", "Check", "Limit", "Met"):
        assert f"«{words}»" in text


def test_pages_come_out_translated_and_keep_the_laboratorys_numbers(certificate, supervisor, pages, request):
    browser = pages(supervisor)
    urls = [stop.url for stop in every_kind_of_page([supervisor]) if "calculators" not in stop.kind]
    english = {url: browser.get(url, follow=True).text for url in urls}
    request.getfixturevalue("translated")
    assert translation.get_language() == LANGUAGE
    unmarked = set()
    for url in urls:
        page = browser.get(url, follow=True).text
        assert f'<html lang="{LANGUAGE}"' in page
        assert set(re.findall(r"\d,\d+", page)) <= set(re.findall(r"\d,\d+", english[url])), url
        controls = re.findall(r"(?s)<(button|legend|summary|th)\b[^>]*>(.*?)</\1>", page)
        texts = (" ".join(strip_tags(inner).split()) for _, inner in controls)
        unmarked |= {(url, text) for text in texts if "«" not in text and re.search(r"[A-Z][a-z]{2}", text)}
    assert unmarked == set()
