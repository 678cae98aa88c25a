import io
from datetime import UTC, datetime

import pypdf
import pytest
from hypothesis import HealthCheck, given, strategies
from hypothesis import settings as hypothesis_settings
from PIL import Image

from apps.core.pdf import render_pdf

NAMES = [
    "中国石油天然气集团 臺灣中油",
    "東京ガス株式会社",
    "한국가스공사",
    "أرامكو السعودية",
    "נתיבי הגז",
    "บริษัท ปตท. จำกัด",
    "गेल इंडिया लिमिटेड",
    "Tổng Công ty Khí Việt Nam",
    "Қазақстан Газ",
    "Ελληνικά Πετρέλαια",
    "H₂S ≤ 4 µg/m³ ± 5 % − √A",
]


@pytest.fixture
def render(settings, tmp_path):
    (tmp_path / "parts.typ").write_text("#let data = json(bytes(sys.inputs.data))")
    (tmp_path / "page.typ").write_text(
        '#import "parts.typ": data\n#data.text *#data.text*\n#if "image" in data { image(data.image) }'
    )
    settings.TEMPLATES = [{**settings.TEMPLATES[0], "DIRS": [tmp_path]}]
    return lambda text, files=None, **more: render_pdf(
        "page.typ", {"text": text, **more}, files=files, created_at=datetime(2026, 3, 2, tzinfo=UTC)
    )


def text_of(pdf):
    return pypdf.PdfReader(io.BytesIO(pdf)).pages[0].extract_text()


@pytest.mark.parametrize("name", NAMES)
def test_a_name_in_any_script_prints_without_stand_ins(render, name):
    printed = text_of(render(name))
    assert "U+" not in printed
    assert len(printed) >= len(name)


def test_a_character_that_no_font_has_prints_as_its_code_point(render):
    assert "Gas [U+1F600][U+0000]" in text_of(render("Gas 😀\x00"))


def test_every_letter_and_mark_in_a_jumble_still_gives_a_document(render):
    assert render("".join(map(chr, range(0x300, 0x900)))).startswith(b"%PDF")


def test_pasted_invisible_characters_neither_print_nor_turn_a_number_round(render):
    assert "Gas 12" in text_of(render("\ufeffGa\xads \u202e12"))


def test_what_users_typed_stays_text(render):
    assert '#read("x") *a* $b$' in text_of(render('#read("x") *a* $b$'))


def test_the_same_data_give_the_same_bytes_as_pdf_a(render):
    first = render("a")
    render("b")
    assert render("a") == first
    assert b"<pdfaid:part>2</pdfaid:part>" in pypdf.PdfReader(io.BytesIO(first)).xmp_metadata.stream.get_data()


def test_a_file_of_one_document_does_not_linger_into_the_next(render):
    def square(colour):
        png = io.BytesIO()
        Image.new("RGB", (9, 9), colour).save(png, "PNG")
        return render("a", files={"logo.png": png.getvalue()}, image="logo.png")

    assert square("red") != square("blue")


@hypothesis_settings(derandomize=True, deadline=None, max_examples=60, suppress_health_check=list(HealthCheck))
@given(strategies.text(strategies.characters(max_codepoint=0x3400) | strategies.characters(), max_size=80))
def test_no_text_stops_a_document(render, text):
    assert render(text).startswith(b"%PDF")
