import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils.html import strip_tags

from apps.core.web.buttons import buttons_for
from apps.core.web.perform import Target
from apps.core.web.registry import resource_for
from apps.standards import services
from apps.standards.models import Standard


@pytest.fixture
def store(analyst, cylinder, generator, tube):
    blend = services.create_blend(actor=analyst, recipe="Half", parents=[{"standard": cylinder}], components={"H2S": 5})
    reading = services.log_pressure(actor=analyst, standard=cylinder, pressure=100.0, unit="bar")
    services.log_pressure(actor=analyst, standard=cylinder, pressure=1300.0, unit="psi")
    services.correct_values(actor=analyst, version=cylinder.current, uncertainty_pct=1.0, reason="Misread")
    weighing = services.weigh_tube(actor=analyst, tube=tube, mass_g=11.9, balance="B-1", finding="sound")
    return [cylinder, generator, blend, tube, reading, weighing, blend.current, generator.current]


def test_every_page_form_export_and_api_view_of_the_store_opens(api, pages, supervisor, store):
    browser, client = pages(supervisor), api(supervisor)
    for record in store:
        resource = resource_for(type(record))
        listing = f"/{resource.path}/"
        buttons = [button for one in (record, None) for button in buttons_for(Target(resource, supervisor, one))]
        urls = [button.url for button in buttons if button.name != "attachment"]
        for url in listing, f"{listing}export/", record.get_absolute_url(), *urls:
            assert browser.get(url).status_code == 200, url
        for url in listing, record.get_absolute_url():
            assert client.get(f"/api/v1{url}").status_code == 200, url


def test_a_standard_is_found_by_what_it_holds(api, analyst, store):
    found = api(analyst).get("/api/v1/standards/", {"search": "MeSH", "kind": "cylinder"}).data["results"]
    assert [row["code"] for row in found] == ["CAL"]


@pytest.mark.parametrize(
    "url", ["/standards/", "/api/v1/standards/", "/permeation-tubes/", "/weighings/", "/standard-versions/"]
)
def test_a_longer_list_takes_no_more_queries(pages, analyst, store, make_cylinder, make_tube, url):
    def queries():
        with CaptureQueriesContext(connection) as made:
            assert browser.get(url).status_code == 200
        return len(made)

    browser = pages(analyst)
    queries()
    before, tube = queries(), make_tube()
    services.weigh_tube(actor=analyst, tube=tube, mass_g=11.9, balance="B-1")
    services.create_generator(actor=analyst, tubes=[tube], flow_ml_min=50.0, oven_c=30.0)
    services.correct_values(actor=analyst, version=make_cylinder().current, uncertainty_pct=1.0, reason="Misread")
    assert queries() == before


def test_a_blend_is_recorded_assayed_and_corrected_through_its_forms(pages, analyst, cylinder):
    browser, row = pages(analyst), {"unit": "ppmv", "components[0].compound": "H2S", "components[0].value": "1"}
    made = browser.post("/standards/create-blend/", {**row, "recipe": "A tenth", "parents[0].standard": "CAL"})
    assert browser.post(f"{made.url}assay/", {**row, "compared_with": "CAL"}).status_code == 302
    version = Standard.objects.get(code="BLEND-001").current
    mended = {**row, "components[0].value": "1.1", "reason": "Misread"}
    assert browser.post(f"{version.get_absolute_url()}correct-values/", mended).url == made.url
    entry = Standard.objects.get(code="BLEND-001").run_file_entry()
    assert (entry["components"], entry["assayed_at"]) == ({"H2S": 1.1}, version.valid_from.isoformat())


def test_a_long_list_of_components_is_shortened_between_them_and_keeps_its_unit(pages, analyst, make_cylinder):
    make_cylinder("MIX", dict.fromkeys(("H2S", "COS", "MeSH", "EtSH", "DMS", "THT"), 10.125))
    text = strip_tags(pages(analyst).get("/standards/").text)
    assert "H2S 10.125; COS 10.125; MeSH 10.125; EtSH 10.125 ppmv; and 2 others" in text
    assert "DMS 10.125; THT 10.125 ppmv" in strip_tags(pages(analyst).get("/standard-versions/").text)
