from datetime import timedelta

import pytest

from apps.core import clock
from apps.core.refusals import Refusal
from apps.samples import services
from apps.samples.queries import sample_warnings
from apps.samples.warnings import vessel_warnings


def days_ago(days):
    return clock.now() - timedelta(days=days)


@pytest.fixture
def vessel(analyst):
    vessel = services.add_vessel(actor=analyst, serial_number="V-1", container="passivated")
    for activity in ("stability", "carry_over"):
        services.record_check(actor=analyst, vessel=vessel, activity=activity, passed=True, at=days_ago(30))
    return vessel


@pytest.fixture
def fill(make_sample, vessel):
    def fill(days, total=None, **details):
        sample = make_sample(container="passivated", vessel=vessel, collected_at=days_ago(days), **details)
        if total is not None:
            services.note_analysed(None, sample, clock.now(), total)
        return sample

    return fill


@pytest.mark.parametrize(("held", "found", "warns"), [(50, 5, True), (50, 5.1, False), (2, 0.1, True), (50, 0, False)])
def test_a_vessel_that_held_ten_times_as_much_sulfur_is_warned_of(analyst, vessel, fill, held, found, warns):
    fill(10, held)
    services.record_cleaning(actor=analyst, vessel=vessel, at=days_ago(5))
    assert ["carry-over" in warning for warning in sample_warnings(fill(1, found))] == [True] * warns


def test_before_analysis_the_sampling_points_last_result_is_the_measure(fill, make_sample, sampling_point):
    fill(10, 4.0)
    waiting = fill(1, sampling_point=sampling_point)
    assert sample_warnings(waiting) == [
        f"No cleaning of vessel V-1 is recorded since it held S{clock.today():%y}-00001."
    ]
    services.note_analysed(None, make_sample(sampling_point=sampling_point), clock.now(), 0.2)
    assert "4.00 ppmv of sulfur; this sampling point last had 0.200 ppmv" in sample_warnings(waiting)[0]


@pytest.mark.parametrize(("passed", "count"), [(True, 0), (False, 2)])
def test_a_clean_blank_in_between_rules_carry_over_out(analyst, vessel, fill, passed, count):
    fill(10, 500)
    services.record_cleaning(actor=analyst, vessel=vessel, at=days_ago(6))
    services.record_check(actor=analyst, vessel=vessel, activity="carry_over", passed=passed, at=days_ago(5))
    assert len(sample_warnings(fill(1))) == count


def test_checks_lapse(analyst, vessel):
    assert vessel_warnings(vessel) == []
    assert ["overdue" in warning for warning in vessel_warnings(vessel, days_ago(-340))] == [True, True]
    assert "has had no stability check" in vessel_warnings(vessel, days_ago(40))[0]


def test_a_vessel_holds_one_sample_of_its_own_kind_while_it_is_in_use(
    reception, demo_client, vessel, fill, make_sample
):
    def fault(attempt):
        with pytest.raises(Refusal) as refused:
            attempt()
        return str(refused.value.fields or refused.value)

    twice = {"samples": [{"vessel": vessel}] * 2, "method": "D5504", "collected_at": days_ago(1)}
    assert "Another sample" in fault(lambda: services.register_delivery(actor=reception, client=demo_client, **twice))
    assert "is a passivated vessel" in fault(lambda: make_sample(vessel=vessel))
    first = fill(2)
    assert "still holds" in fault(lambda: fill(1))
    services.note_analysed(None, first, clock.now(), 1.0)
    assert "future" in fault(lambda: services.record_cleaning(actor=reception, vessel=vessel, at=days_ago(-1)))
    services.retire_vessel(actor=reception, vessel=vessel, reason="Dented")
    assert "retired" in fault(lambda: fill(1))
    assert "retired" in fault(lambda: services.record_cleaning(actor=reception, vessel=vessel))
    assert "already" in fault(lambda: services.add_vessel(actor=reception, serial_number="v-1", container="passivated"))


def test_the_api_and_the_page_tell_what_it_held_and_its_checks(api, pages, analyst, vessel, fill):
    sample, client = fill(3, 12.5), api(analyst)
    check = {"activity": "carry_over", "passed": False, "residue_ppmv": 0.04}
    assert (
        "failed its carry-over" in client.post("/api/v1/vessels/V-1/check/", check, format="json").data["warnings"][0]
    )
    (filling,) = client.get("/api/v1/vessels/V-1/fillings/").data["results"]
    assert (filling["sample"], filling["total_sulfur_ppmv"]) == (sample.number, 12.5)
    assert client.get("/api/v1/vessel-checks/?vessel=V-1").data["results"][0]["residue_ppmv"] == 0.04
    page = pages(analyst).get(vessel.get_absolute_url()).text
    assert all(words in page for words in (sample.number, "12.5", "0.04&nbsp;ppmv", "Failed"))


def test_a_check_is_not_recorded_as_failed_for_want_of_an_answer(pages, analyst):
    vessel = services.add_vessel(actor=analyst, serial_number="V-9", container="passivated")
    browser, address = pages(analyst), f"/vessels/{vessel.pk}/check/"
    assert browser.get(address).context["form"].fields["passed"].value == ""
    typed = {"activity": "carry_over", "residue_ppmv": "0.002"}
    assert list(browser.post(address, typed).context["refusal"].fields) == ["passed"]
    for answer in ("true", "false"):
        browser.post(address, {**typed, "passed": answer})
    assert [check.passed for check in vessel.checks.order_by("pk")] == [True, False]
