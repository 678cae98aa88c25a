import re
from datetime import timedelta
from zoneinfo import ZoneInfo

import pytest

from apps.runs import services
from gcsulfur.methods import METHODS
from tests.page_text import words_on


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


def test_a_failed_run_draws_the_sample_that_failed_and_offers_to_inject_again(make_run, pages, analyst):
    run = make_run(samples=2, scale={14: 0.8})
    passed, failed = (run.results.get(verdict=verdict).sample for verdict in ("pass", "fail"))
    assert passed.pk < failed.pk
    page = pages(analyst).get(run.get_absolute_url()).text
    assert f"Chromatogram of {failed.number}" in page
    assert f'href="/runs/{run.pk}/sequence/">Inject again' in page
    services.submit_run(actor=analyst, run=run)
    assert "Inject again" not in pages(analyst).get(run.get_absolute_url()).text


def test_a_run_says_what_the_supervisor_decided(make_run, approve, pages, analyst, supervisor):
    run = make_run(until="submitted", samples=2, scale={14: 0.8})
    passed, failed = (run.results.get(verdict=verdict) for verdict in ("pass", "fail"))
    services.order_retest(actor=supervisor, result=passed, reason="The client doubts it.")
    approve(run, samples=[failed.sample], deviation="The bag is empty.")
    words = words_on(pages(analyst).get(run.get_absolute_url()))
    assert f"{passed.sample.number} · Retest ordered: The client doubts it." in words
    assert "Failed Released as a deviation" in words


def test_a_run_that_was_sent_back_is_listed_as_such_until_it_is_submitted_again(
    submitted_run, pages, analyst, supervisor, run_jobs
):
    services.send_back(actor=supervisor, run=submitted_run, reason="Look at the blank.")
    run_jobs()
    assert "Sent back" in pages(analyst).get("/runs/").text
    services.submit_run(actor=analyst, run=submitted_run)
    assert "Sent back" not in pages(analyst).get("/runs/").text


def test_an_evaluation_that_has_been_replaced_says_so(evaluated_run, pages, analyst, run_jobs):
    address, said = evaluated_run.evaluation.get_absolute_url(), "has been evaluated again since"
    assert said not in pages(analyst).get(address).text
    services.exclude_injection(actor=analyst, injection=evaluated_run.sequence.first(), reason="It only flushed.")
    run_jobs()
    assert said in pages(analyst).get(address).text


def test_the_reviewer_of_vials_sees_every_number_as_it_was_typed(make_run, pages, supervisor):
    run = make_run("D6021", "submitted")
    words = words_on(pages(supervisor).get(f"/runs/{run.pk}/approve/"))
    extractions = list(run.sequence.filter(role="sample"))
    vial = extractions[0].vial
    assert f"Empty vial (g) {vial.empty_g:.10g} Filled vial (g) {vial.filled_g:.10g}" in words
    assert "; ".join(f"{each.reading:.10g}" for each in extractions) in words
    assert "Typed in" in words


def test_an_earlier_evaluation_keeps_showing_the_figures_that_it_computed(make_run, pages, analyst, run_jobs):
    run = make_run(gas={"H2S": 4.0}, scale={11: 1.04})
    first, browser = run.evaluation, pages(analyst)
    services.exclude_injection(actor=analyst, injection=run.sequence.get(position=11), reason="A leak.")
    run_jobs()
    run.refresh_from_db()
    assert "H2S: 4.08 ppmv" in words_on(browser.get(first.get_absolute_url()))
    assert "H2S: 4.00 ppmv" in words_on(browser.get(run.evaluation.get_absolute_url()))


def test_a_result_names_the_terms_that_its_uncertainty_lacks(make_run, pages, analyst):
    result = make_run("D5303").results.get()
    lacking = result.summary["components"]["COS"]["uncertainty_missing"]
    assert "Injected volume" in lacking
    assert f"not known: {'; '.join(lacking)}." in words_on(pages(analyst).get(result.get_absolute_url()))


@pytest.mark.parametrize("laboratory", [{"date_format": "%d.%m.%Y"}], indirect=True)
def test_a_run_that_cannot_be_evaluated_says_why_in_the_labs_own_time_and_what_to_do(
    laboratory, make_run, pages, analyst, run_jobs
):
    run, browser = make_run(until="planned"), pages(analyst)
    injection = run.sequence.filter(role="sample").first()
    collected = injection.sample.collected_at
    peaks = [{"rt_min": 1.5, "area": 100.0}]
    services.enter_peaks(actor=analyst, injection=injection, peaks=peaks, at=collected - timedelta(hours=1))
    run_jobs()
    said = f"was collected, at {collected.astimezone(ZoneInfo(laboratory.time_zone)):%d.%m.%Y %H:%M}"
    for answer in (browser.get(run.get_absolute_url()), browser.post(f"/runs/{run.pk}/submit/", follow=True)):
        alerts = " ".join(re.findall(r'(?s)role="alert".*?</div>', answer.text))
        assert said in alerts
        assert "correct whichever time is wrong" in alerts
        assert not re.search(r"\d{4}-\d\d-\d\d", alerts)


def test_the_checks_that_passed_are_one_click_from_a_run_and_before_the_reviewer(submitted_run, pages, supervisor):
    browser, passed = pages(supervisor), "Duplicates agree"
    address = submitted_run.evaluation.get_absolute_url()
    assert f'href="{address}#verdict">See every check' in browser.get(submitted_run.get_absolute_url()).text
    assert passed in browser.get(address).text.partition('<details class="folded" open>')[2]
    assert passed in browser.get(f"/runs/{submitted_run.pk}/approve/").text
