import pytest

from apps.methods.services.compounds import add_compound
from gcsulfur.calculators import CALCULATORS


@pytest.mark.parametrize("key", CALCULATORS)
def test_each_calculator_opens_without_complaint_and_refuses_an_empty_request(pages, api, reception, key):
    page = pages(reception).get(f"/calculators/{key}/")
    assert page.status_code == 200
    assert 'role="alert"' not in page.content.decode()
    assert f"/calculators/{key}/" in pages(reception).get("/calculators/").content.decode()
    if any(described.required for described in CALCULATORS[key].inputs):
        assert api(reception).get(f"/api/v1/calculators/{key}/").status_code == 400


def test_page_and_api_give_the_calculators_own_figures_and_working(pages, api, analyst):
    asked = {"statement": "D5303", "compound": "carbonyl sulfide", "first": "4.0", "second": "4.2"}
    expected = CALCULATORS["precision"].run(asked)
    answer = api(analyst).get("/api/v1/calculators/precision/", asked).json()
    assert {f["key"]: f["value"] for f in answer["figures"]}["repeatability"] == pytest.approx(0.15 * 4.1**0.5)
    assert answer["working"] == list(expected.working)
    page = pages(analyst).get("/calculators/precision/", {**asked, "second": "4,2"}).content.decode()
    assert "0.304 mg/kg" in page
    assert "r = 0.15 × √4.1 = 0.303727 mg/kg" in page


@pytest.mark.parametrize(
    ("wrong", "field"),
    [
        ({"first": "0"}, "first"),
        ({"first": "nan"}, "first"),
        ({"compound": "x"}, "compound"),
        ({"frist": "1"}, "frist"),
    ],
)
def test_a_fault_is_named_at_its_field(api, analyst, wrong, field):
    asked = {"statement": "D5303", "compound": "COS", "first": "4", "second": "4"}
    answer = api(analyst).get("/api/v1/calculators/precision/", asked | wrong)
    assert answer.status_code == 400
    assert f'"{field}":[' in answer.content.decode()


def test_a_compound_that_the_laboratory_added_is_offered_and_converted(pages, api, supervisor):
    asked = {"value": "2", "compound": "Diallyl trisulfide"}
    assert api(supervisor).get("/api/v1/calculators/units/", asked).status_code == 400
    add_compound(actor=supervisor, code="DATS", name="diallyl trisulfide", formula="C6H10S3")
    (figure,) = api(supervisor).get("/api/v1/calculators/units/", asked).json()["figures"]
    assert figure["value"] == pytest.approx(2 * 178.33 / 24.465, rel=1e-3)
    assert "DATS" in pages(supervisor).get("/calculators/units/").content.decode()
