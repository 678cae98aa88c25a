from tests.fixtures.runs import GAS
from tests.page_text import words_on


def test_the_page_says_that_a_total_counts_sulfur_and_explains_only_the_marks_it_uses(make_run, pages, supervisor):
    certificate = make_run(until="approved", gas={**GAS, 3.4: 0.3}).certificates.get()
    words = words_on(pages(supervisor).get(certificate.get_absolute_url()))
    assert "Total sulfur (as sulfur)" in words
    assert "Unknown at 3.40 min (as sulfur)" in words
    assert "Hydrogen sulfide (as" not in words
    assert words.count("E : Estimated from the response of another compound.") == 1
    assert "see the deviation" not in words


def test_the_reason_for_a_release_stands_once_above_all_the_checks_that_failed(make_run, pages, supervisor):
    run = make_run(until="approved", scale={12: 0.8}, deviation="The bag is empty.")
    certificate, failures = run.certificates.get(), run.results.get().failures
    results = words_on(pages(supervisor).get(certificate.get_absolute_url())).partition("Evidence")[0]
    assert results.count("Released as a deviation: The bag is empty.") == 1
    assert results.count(", and must be ") == len(failures) > 1
