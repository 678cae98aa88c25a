from datetime import UTC, datetime

import pypdfium2
import pytest
import zxingcpp

from apps.core.refusals import Refusal
from apps.samples import services
from apps.samples.models import Vessel
from apps.samples.printing.labels import STOCKS, labels_pdf

BOTH = ("Code128", "QRCode")


def scanned(pdf, dpi=300):
    pictures = (page.render(scale=dpi / 72, grayscale=True).to_numpy() for page in pypdfium2.PdfDocument(pdf))
    return [sorted((code.text, code.format.name) for code in zxingcpp.read_barcodes(page)) for page in pictures]


def text_of(pdf):
    return " ".join(" ".join(page.get_textpage().get_text_range().split()) for page in pypdfium2.PdfDocument(pdf))


@pytest.mark.parametrize("stock", STOCKS)
def test_both_codes_decode_from_every_stock_at_a_label_printers_resolution(api, reception, make_sample, stock):
    numbers = [make_sample(client_reference="北京 " + "W" * 90).number for _ in range(2)]
    pdf = api(reception).get("/api/v1/samples/labels/", {"samples": numbers, "stock": stock}).content
    codes = [[(number, kind) for kind in BOTH] for number in numbers]
    assert scanned(pdf, 203) == (codes if stock.startswith("roll") else [codes[0] + codes[1]])


def test_any_spelling_of_a_number_decodes():
    codes = ["S99-99999", "99-A", "9912x", "a1", "LAB_2026.03-000123", "X00000000", "1234-5678", "A1B22C333D4444e55555"]
    pdf = labels_pdf([Vessel(serial_number=code, container="passivated") for code in codes], "roll-89x36")
    assert scanned(pdf) == [[(code, kind) for kind in BOTH] for code in codes]


def test_a_partly_used_sheet_is_filled_up_first(sample):
    assert [len(page) for page in scanned(labels_pdf([sample], "a4-21", 2, 21), 203)] == [2, 2]


def test_labels_that_would_not_scan_or_fit_are_refused(sample):
    for records, options, said in [
        ([Vessel(serial_number="W" * 40, container="passivated")], {}, "too long"),
        ([sample], {"stock": "a4-21", "first_position": 22}, "only 21"),
        ([sample] * 101, {"copies": 20}, "At most"),
        ([], {}, "no sample"),
    ]:
        with pytest.raises(Refusal, match=said):
            labels_pdf(records, **options)


def test_page_api_label_and_form_show_one_instant_with_its_zone(api, pages, reception, make_sample):
    sample = make_sample(collected_at=datetime(2025, 7, 1, 22, 30, tzinfo=UTC))
    url, client = f"/api/v1/samples/{sample.pk}/", api(reception)
    assert client.get(url).data["collected_at"] == "2025-07-02T00:30:00+02:00"
    assert "2025-07-02 00:30 CEST" in pages(reception).get(sample.get_absolute_url()).text
    assert "Collected 2025-07-02 00:30 CEST" in text_of(client.get(url + "label/").content)
    assert "2025-07-02 00:30 CEST" in text_of(client.get(url + "custody-form/").content)


def test_the_custody_form_holds_the_chain_and_text_stays_text(api, analyst, client_user, make_sample):
    sample = make_sample(client_reference="#panic() *Đà*", defects=["protected"])
    services.take(actor=analyst, sample=sample, reason="Retest $x$")
    url = f"/api/v1/samples/{sample.pk}/custody-form/"
    printed = text_of(api(analyst).get(url).content)
    assert all(words in printed for words in ("#panic() *Đà*", "Retest $x$", "Test analyst", "exposed to heat"))
    assert "Retest" not in text_of(api(client_user).get(url).content)
