import re

import pytest

from gcsulfur.methods import METHODS


def links_of(response):
    found = re.findall(r'href="(/(?:runs|results|injections|evaluations|review)/[^"#]*)', response.content.decode())
    return {link.replace("&amp;", "&") for link in found}


@pytest.mark.parametrize("method", METHODS)
def test_every_kind_of_page_that_a_run_links_to_opens(make_run, pages, supervisor, method):
    runs = [make_run(method, until) for until in ("planned", "evaluated", "submitted")]
    browser, seen = pages(supervisor), set()
    waiting = [run.get_absolute_url() for run in runs] + ["/review/", "/results/"]
    while waiting:
        address = waiting.pop(0)
        response = browser.get(address)
        assert response.status_code == 200, address
        for link in sorted(links_of(response) if "html" in response["Content-Type"] else ()):
            if (kind := re.sub(r"/\d+/|=[^&]*", "", link)) not in seen:
                seen.add(kind)
                waiting.append(link)
    assert {"/runsapprove/", "/evaluationsworking/?check", "/evaluationsworking/?sample&compound"} <= seen


def test_the_records_that_a_run_rests_on_list_it(approved_run, pages, analyst):
    result = approved_run.results.get()
    evaluation = result.evaluation
    chromatogram = approved_run.sequence.filter(role="sample").first().chromatogram
    for record in (
        result.sample,
        evaluation.standards.get(),
        evaluation.calibration,
        approved_run.instrument,
        chromatogram,
    ):
        assert links_of(pages(analyst).get(record.get_absolute_url())) & {
            result.get_absolute_url(),
            approved_run.get_absolute_url(),
        }


def test_a_run_whose_standard_is_not_found_leads_to_adopting_its_retention_times(bench, make_run, pages, analyst):
    bench(retention_min={"H2S": 3.1, "COS": 3.3, "MeSH": 3.5, "DMS": 3.7})
    run = make_run()
    page = pages(analyst).get(run.get_absolute_url()).text
    assert f'{run.sequence.filter(role="calibration").last().get_absolute_url()}">Open the standard' in page


def test_a_waiting_sample_offers_a_run_until_it_is_in_one(bench, waiting_sample, make_run, pages, analyst):
    version, _standard = bench()
    sample, browser = waiting_sample(), pages(analyst)
    offer = f"/runs/create/?method_version={version.pk}"
    assert offer in browser.get(sample.get_absolute_url()).text
    make_run(until="planned", samples=[sample])
    assert offer not in browser.get(sample.get_absolute_url()).text
