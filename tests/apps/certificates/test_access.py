import csv
import io

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test.utils import CaptureQueriesContext
from python_calamine import CalamineWorkbook

from apps.certificates import services, views
from tests.fixtures.accounts import PASSWORD

PARTS = ("", "pdf/", "evidence/", "results/", "csv/", "xlsx/")


@pytest.fixture
def two(make_run, waiting_sample, make_client):
    """`demo_client`'s certificate and another client's, from one run."""
    samples = [waiting_sample(client_reference="=1+1"), waiting_sample(client=make_client("OTHER"))]
    return list(make_run(until="approved", samples=samples).certificates.order_by("pk"))


def test_a_program_finds_it_from_the_approval_and_by_filters(submitted_run, api, supervisor, make_sample):
    rest = api(supervisor)
    approved = rest.post(f"/api/v1/runs/{submitted_run.pk}/approve/", {"password": PASSWORD}).json()
    (named,) = approved["certificates"]
    found = rest.get(f"/api/v1/certificates/{named['id']}/").json()
    assert rest.get(found["pdf_url"]).content.startswith(b"%PDF")
    assert rest.get(found["evidence_url"])["Content-Type"] == "application/zip"

    def listed(query):
        return [each["number"] for each in rest.get(f"/api/v1/certificates/?{query}").json()["results"]]

    for query in (f"run={submitted_run}", f"sample={found['samples'][0]}", "client=DEMO", "status=current"):
        assert listed(query) == [named["number"]]
    assert listed(f"search={found['samples'][0]}") == [named["number"]]
    assert listed(f"sample={make_sample()}") == listed("status=withdrawn") == listed("status=superseded") == []


def test_a_clients_user_sees_only_their_own(two, client_user, api, pages):
    own, theirs = two
    for browser, root in ((api(client_user), "/api/v1"), (pages(client_user), "")):
        listed = browser.get(f"{root}/certificates/").text
        assert own.number in listed and theirs.number not in listed and "OTHER" not in listed
        assert theirs.number not in browser.get(f"{root}/certificates/?search=OTHER").text
        assert [browser.get(f"{root}/certificates/{own.pk}/{part}").status_code for part in PARTS] == [200] * 6
        assert [browser.get(f"{root}/certificates/{theirs.pk}/{part}").status_code for part in PARTS] == [404] * 6
        assert browser.get(f"{root}/certificates/{own.pk}/amendment-draft/").status_code == 403
        assert browser.get(f"{root}/runs/{own.run_id}/draft-certificate/").status_code == 403
        assert theirs.samples.get().number not in browser.get(f"{root}/certificates/{own.pk}/").text
    assert own.number in pages(client_user).get(own.samples.get().get_absolute_url()).text


def test_a_longer_list_takes_no_more_queries(two, pages, api, analyst):
    def queries(browser, address):
        with CaptureQueriesContext(connection) as captured:
            assert browser.get(address).status_code == 200
        return len(captured)

    for browser, root in ((api(analyst), "/api/v1"), (pages(analyst), "")):
        queries(browser, f"{root}/certificates/")
        one = queries(browser, f"{root}/certificates/?client=DEMO")
        assert queries(browser, f"{root}/certificates/?run={two[0].run}") == one


def test_results_come_as_json_csv_and_xlsx_alike(two, api, analyst):
    def get(part):
        return api(analyst).get(f"/api/v1/certificates/{two[0].pk}/{part}/")

    figures = {row["component"]: row for row in get("results").json()["results"]}
    assert figures["H2S"]["value"] == pytest.approx(4, rel=1e-3)
    assert [figures["DMS"][key] for key in ("value", "text", "flags")] == [None, "ND", ["not_detected"]]
    assert (figures["H2S"]["basis"], figures["total"]["basis"]) == ("as the compound", "as sulfur")
    rows = list(csv.DictReader(io.StringIO(get("csv").getvalue().decode("utf-8-sig"))))
    assert [row["As printed"] for row in rows] == [row["text"] for row in figures.values()]
    assert (rows[0]["Result"], rows[2]["Result"], rows[0]["Client's reference"]) == ("4.00", "", "'=1+1")
    headings, first, *_ = (
        CalamineWorkbook.from_filelike(io.BytesIO(get("xlsx").getvalue())).get_sheet_by_index(0).to_python()
    )
    assert (first[headings.index("Result")], first[headings.index("Client's reference")]) == (4.0, "=1+1")


def test_the_public_page_tells_the_standing_and_nothing_else(certificate, client, supervisor):
    def page(certificate):
        return client.get(certificate.verification_url).text

    signing = {"actor": supervisor, "proof": supervisor.prove_identity(PASSWORD), "reason": "A private reason"}
    assert "is current" in page(certificate)
    second = services.amend_certificate(certificate=certificate, remark="More", **signing)
    services.withdraw_certificate(certificate=second, **signing)
    assert "has been superseded" in page(certificate) and "has been withdrawn" in page(second)
    for private in ("Demo Gas", certificate.samples.get().number, "private reason", "supervisor", second.token):
        assert private not in page(certificate) + page(second)
    assert client.get(f"/verify/{certificate.number}/").status_code == 404
    assert client.get(f"/certificates/{certificate.pk}/pdf/").status_code == 302


def test_the_public_page_tells_a_genuine_pdf_within_its_limits(certificate, client, monkeypatch):
    def check(content):
        return client.post(certificate.verification_url, {"pdf": SimpleUploadedFile("copy.pdf", content)})

    genuine = certificate.pdf.read()
    assert "is the PDF that was issued" in check(genuine).text
    assert "is not the PDF that was issued" in check(genuine + b" ").text
    assert client.post(certificate.verification_url).status_code == 400
    monkeypatch.setattr(views, "MAX_PDF_BYTES", 1000)
    assert check(genuine).status_code == 413
    monkeypatch.setattr(views._PerAddress, "rate", "6/min")
    tries = [client.get("/verify/guess/", headers={"X-Forwarded-For": f"10.0.0.{n}"}).status_code for n in range(3)]
    assert tries == [404, 404, 429]
