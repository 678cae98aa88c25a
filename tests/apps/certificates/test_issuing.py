import io
import re
from datetime import timedelta

import pypdf
import pypdfium2
import pytest
import zxingcpp
from PIL import Image

from apps.accounts.services import edit_laboratory, set_logo
from apps.certificates import amending
from apps.certificates.models import Certificate
from apps.chromatograms.correcting import correct_peaks
from apps.clients.services import edit_client
from apps.core import audit, clock, files
from apps.core.refusals import Refusal
from apps.quality.services import create_specification, revise_specification
from apps.runs.services import submit_run
from apps.standards import reliance
from gcsulfur.evidence import verify
from tests.fixtures.certificates import bundle_bytes, pdf_text, printed


def test_approval_issues_a_certificate_with_what_iso_17025_asks(certificate, supervisor):
    text, sample = printed(certificate), certificate.samples.get()
    for wanted in (
        *("Test Laboratory", "1 Test Street", "Demo Gas", "2 Pipeline Road", certificate.number, sample.number),
        *("ASTM D5504-12", "Modifications None.", "No defect noted", "Page 1 of 2", "Page 2 of 2"),
        *("Hydrogen sulfide 7783-06-4 4.00 0.00763", "Methyl mercaptan 74-93-1 ND", "Total sulfur 6.00"),
        *("ND Not detected.", "Spike recovery", "Test Gases, lot L-1", "H2S 10.00", "Test supervisor"),
        "End of certificate",
    ):
        assert wanted in text
    assert "DRAFT" not in text and "demonstration" not in text.lower()
    assert (certificate.signature.user, certificate.status) == (supervisor, "current")


def test_page_api_and_pdf_show_one_instant_with_its_zone(certificate, api, pages, analyst):
    sample = certificate.samples.get()
    in_api = api(analyst).get(f"/api/v1/samples/{sample.pk}/").json()["received_at"]
    shown = f"{in_api[:10]} {in_api[11:16]} {'CET' if in_api.endswith('+01:00') else 'CEST'}"
    assert shown in printed(certificate)
    assert shown in pages(analyst).get(sample.get_absolute_url()).text


def test_its_qr_code_leads_to_its_verification_page(certificate):
    page = pypdfium2.PdfDocument(certificate.pdf.read())[0].render(scale=3).to_pil()
    assert [code.text for code in zxingcpp.read_barcodes(page)] == [certificate.verification_url]


def test_each_client_gets_one_for_the_samples_approved_together(make_run, waiting_sample, make_client, approve):
    other = make_client("OTHER")
    first, theirs, second, later = (waiting_sample(**keys) for keys in ({}, {"client": other}, {}, {}))
    run = make_run(until="submitted", samples=[first, theirs, second, later])
    approve(run, samples=[first, theirs, second])
    approve(run)
    issued = list(run.certificates.order_by("pk"))
    assert [set(each.samples.all()) for each in issued] == [{first, second}, {theirs}, {later}]
    assert [each.number[-2:] for each in issued] == ["01", "02", "03"]
    assert theirs.number not in printed(issued[0]) and first.number not in printed(issued[1])


def test_an_approval_whose_certificate_cannot_be_stored_does_not_happen(submitted_run, approve, monkeypatch):
    def full(*_arguments):
        raise OSError(28, "No space left on device")

    with monkeypatch.context() as patch, pytest.raises(Refusal, match="No space left"):
        patch.setattr(files, "_write_whole", full)
        approve(submitted_run)
    assert submitted_run.results.get().status == "submitted"
    approve(submitted_run)
    assert Certificate.objects.get().number.endswith("00001")


def test_it_follows_the_clients_units_and_the_laboratorys_conventions(
    make_run, waiting_sample, demo_client, reception, administrator, laboratory
):
    wishes = {"report_units": ["mg/m³", "mg/kg"], "reference_c": 15.0, "as_sulfur": True, "show_uncertainty": True}
    edit_client(
        actor=reception, client=demo_client, name="中国石化 한국가스 #1 *Gas*", include_chromatograms=True, **wishes
    )
    edit_laboratory(
        actor=administrator, laboratory=laboratory, decimal_mark=",", date_format="%d.%m.%Y", paper="letter"
    )
    logo = io.BytesIO()
    Image.new("RGBA", (900, 60), "navy").save(logo, "PNG")
    set_logo(actor=administrator, laboratory=laboratory, written=files.write(logo.getvalue()))
    samples = [waiting_sample(gas_g_mol=16.0), waiting_sample()]
    certificate = make_run(until="approved", samples=samples).certificates.get()
    text, page = printed(certificate), pypdf.PdfReader(io.BytesIO(certificate.pdf.read())).pages[0]
    # 4 ppmv × 32.06 g/mol is 5.42 mg/m³ at 23.645 L/mol, and 8.02 mg/kg at 16 g/mol.
    assert re.search(r"Hydrogen sulfide 5,42 ± 0,\d\d 0,0103 8,0[12] ± 0,\d\d ", text)
    for wanted in (
        "中国石化 한국가스 #1 *Gas*",
        "mg/m³ at 15 °C and 101,325 kPa",
        "as sulfur",
        "D5504 8.2.3",
        "Time (min)",
    ):
        assert wanted in text
    assert "molar mass of the gas is not known" in text and clock.today().strftime("%d.%m.%Y") in text
    assert (page.mediabox.width, page.mediabox.height, len(page.images)) == (612, 792, 1)


def test_whatever_qualifies_a_result_is_printed(
    bench, make_run, waiting_sample, analyst, supervisor, administrator, laboratory, approve, run_jobs
):
    edit_laboratory(actor=administrator, laboratory=laboratory, self_approval=True)
    bench("D5504", settings={"limits": {"duplicate": 25}})
    late = waiting_sample(collected_at=clock.now() - timedelta(hours=30), defects=["protected"])
    run = make_run(samples=[late])
    moved = [{"action": "move", "rt_min": 1.0, "end_min": 1.3}]
    chromatogram = run.sequence.filter(role="sample")[0].chromatogram
    correct_peaks(actor=supervisor, chromatogram=chromatogram, corrections=moved, reason="Tail")
    run_jobs()
    submit_run(actor=analyst, run=run)
    approve(run, samples=[late], deviation="The client accepts a late result")
    text = printed(run.certificates.get())
    assert re.search(r"Hydrogen sulfide 7783-06-4 [\d.]+ 0.00763 H M C Q", text)
    for wanted in (
        *("exposed to heat or light", "integrated by hand", "Reason: The client accepts a late result", "Not met"),
        *("ASTM D5504-12, modified", "at most 25 %, in place of at most 10 %", "no independent review"),
    ):
        assert wanted in text


def test_a_cylinders_certificate_has_what_x1_5_asks(make_run, make_cylinder):
    reference = make_cylinder("SRM", {"H2S": 10.0}, serial_number="FF-123", lot="2730-B")
    run = make_run("D5504-X1", until="approved", standard=reference, gas={"H2S": 4.0, "COS": 2.0, 3.4: 0.5})
    text = printed(run.certificates.get())
    for wanted in (
        *("Gas Standard", "as H₂S", "Analysis 1 Analysis 2", "Hydrogen sulfide 4.00 4.00", "Total sulfur 6.50 6.50"),
        *("Total of unknowns 0.500 0.500", "cylinder number FF-123 FF-123", "batch 2730-B 2730-B", "(ppmv) 10 10"),
    ):
        assert wanted in text
    assert (clock.today() - timedelta(days=3)).isoformat() in text or (
        clock.today() - timedelta(days=4)
    ).isoformat() in text


@pytest.mark.parametrize(("method", "wanted"), [("D5303", "Carbonyl sulfide 463-58-1 2.00"), ("D6021", "µg/g")])
def test_a_method_for_one_compound_prints_no_total(make_run, method, wanted):
    text = printed(make_run(method, until="approved").certificates.get())
    assert wanted in text and "Total sulfur" not in text


@pytest.mark.parametrize("laboratory", [{"is_demo": True}], indirect=True)
def test_a_demo_certificate_says_so_on_every_page(certificate):
    text = printed(certificate)
    assert "made from simulated data" in text and text.count("DEMONSTRATION") == 2


def test_a_draft_is_watermarked_and_uses_no_number(submitted_run, pages, supervisor, approve):
    browser, before = pages(supervisor), audit.head()
    address = f"/runs/{submitted_run.pk}/draft-certificate/?client=DEMO"
    assert address in browser.get(f"/runs/{submitted_run.pk}/approve/").text
    text = pdf_text(browser.get(address).content)
    assert text.count("DRAFT") == 2 and "Not authorised" in text and "4.00" in text and "/verify/" not in text
    assert audit.head() == before
    approve(submitted_run)
    assert Certificate.objects.get().number.endswith("00001")
    assert browser.get(address).status_code == 409


def test_a_draft_of_a_run_with_two_clients_asks_which(make_run, waiting_sample, make_client, api, analyst):
    run = make_run(samples=[waiting_sample(), waiting_sample(client=make_client("OTHER"))])
    response = api(analyst).get(f"/api/v1/runs/{run.pk}/draft-certificate/")
    assert response.status_code == 400 and "DEMO, OTHER" in response.text


def test_it_is_listed_among_what_rested_on_a_standard(certificate, bench, make_cylinder):
    def resting_on(standard):
        return [list(kind.records) for kind in reliance.resting_on(standard) if kind.key == "certificates"]

    assert resting_on(bench()[1]) == [[certificate]]
    assert resting_on(make_cylinder("UNUSED")) == [[]]


def test_conformity_is_stated_with_its_rule_and_is_no_qa_failure(make_run, supervisor, demo_client):
    limits = [{"on": "H2S", "unit": "mg/m³", "maximum": "5", "reference_c": 15}]
    specification = create_specification(actor=supervisor, client=demo_client, name="Grid entry", limits=limits)
    certificate = make_run(until="approved").certificates.get()
    text = printed(certificate)
    for wanted in ("Out of specification", "does not conform to Grid entry, version 1", "simple acceptance", "5.7"):
        assert wanted in text
    assert "Not met" not in text and "Deviation" not in text
    revise_specification(
        actor=supervisor, specification=specification, reason="Eased", limits=[{**limits[0], "maximum": "9"}]
    )
    assert amending.revised(certificate).content["amendment"]["changes"] == []
    assert verify(bundle_bytes(certificate)).agrees
