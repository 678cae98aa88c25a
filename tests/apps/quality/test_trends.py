import pytest
from pytest import approx

from apps.quality.queries import unusual_in
from tests.fixtures.weeks import WOBBLE


@pytest.fixture
def history(sample_day, sampling_point):
    gases = [{"H2S": 2 + 0.1 * wobble, "MeSH": 1.0} for wobble in WOBBLE[:8]]
    return sample_day(0, gases, sampling_point=sampling_point)


def test_a_result_far_from_its_points_history_is_pointed_out(history, sample_day, sampling_point):
    gases = [{"H2S": 2.1, "MeSH": 1.0}, {"H2S": 6.0, "MeSH": 1.0}, {"H2S": 2.0}]
    run = sample_day(1, gases, until="submitted", sampling_point=sampling_point)
    usual, sour, odourless = (unusual_in(result) for result in run.results.order_by("pk"))
    assert usual == []
    assert [one["compound"] for one in sour] == ["total", "H2S"]
    assert sour[1]["message"] == "H2S: 6.00 ppmv is far above this point's 8 earlier results (median 2.00 ppmv)."
    assert odourless[-1]["message"] == "MeSH: Not quantified, where this point usually has it."
    assert unusual_in(history.results.order_by("pk").last()) == [], "seven earlier results are too few"
    assert unusual_in(sample_day(2, [{"H2S": 9.0}]).results.get()) == []


def test_a_trend_shows_approved_results_in_each_limits_own_unit(
    history, sample_day, sampling_point, make_specification, api, analyst, client_user
):
    make_specification()
    sample_day(1, [{"H2S": 4.0}, {"COS": 1.0}], sampling_point=sampling_point)
    sample_day(2, until="submitted", sampling_point=sampling_point)
    address = f"/api/v1/sampling-points/{sampling_point.pk}/trend/"
    total, against = api(analyst).get(address).json()["series"]
    assert [point["value"] for point in total["points"]][-3:] == approx([3.0, 4.0, 1.0])
    assert (against["unit"], against["maximum"]) == ("mg/m³", 5)
    sour, sweet = against["points"][-2:]
    assert (sour["value"], sour["outcome"]) == (approx(5.765, abs=0.002), "out_of_specification")
    assert (sweet["value"], sweet["qualifier"]) == (None, "below_limit")

    latest = api(analyst).get(address, {"compound": "hydrogen sulfide", "count": 2}).json()
    assert [point["qualifier"] for point in latest["series"][0]["points"]] == ["", "not_detected"]
    assert len(api(analyst).get(address, {"until": latest["earlier_until"]}).json()["series"][0]["points"]) == 8
    assert api(analyst).get(address, {"compound": "marsh gas"}).status_code == 400
    assert api(client_user).get(address).status_code == 403


def test_a_point_with_no_result_says_how_its_trend_begins(sampling_point, pages, analyst):
    assert "The trend begins with" in pages(analyst).get(sampling_point.get_absolute_url()).text
