from tests.first_certificate import reach_the_first_certificate


def test_the_printed_link_and_the_checklist_lead_to_a_certificate(installation, browser):
    assert reach_the_first_certificate(installation, browser).startswith(b"%PDF")
