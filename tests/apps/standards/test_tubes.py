from datetime import timedelta

import pytest

from apps.core import clock
from apps.core.refusals import Refusal
from apps.standards import cautions, delivery, queries, services
from apps.standards.models import PermeationTube
from apps.standards.tube_state import state_of
from gcsulfur import evaluate
from gcsulfur.runfile import parse_run

# 500 ng/min is 0.72 mg a day, and in 100 mL/min at 25 °C it is 500 × 24.465 / (34.08 × 100) ppmv of H2S.
G_PER_DAY = 0.00072
PPMV = 3.590


@pytest.fixture(autouse=True)
def still_clock():
    with clock.pretend(clock.now()):
        yield


def days_ago(days):
    return clock.now() - timedelta(days=days)


@pytest.fixture
def weigh(analyst):
    def weigh_on(tube, days, mass_g=None, **more):
        mass_g = mass_g or round(11.9 - (80 - days) * G_PER_DAY, 5)
        return services.weigh_tube(actor=analyst, tube=tube, mass_g=mass_g, balance="B-1", at=days_ago(days), **more)

    return weigh_on


def warnings(tube):
    return " ".join(caution.message for caution in cautions.about_tube(tube))


def evaluated(uses):
    standards, names = queries.run_file_standards(uses)
    injections = [
        {"role": "calibration", "standard": name, "at": at.isoformat(), "peaks": [{"rt_min": 2.0, "area": 100.0}]}
        for name, (_standard, at) in zip(names, uses, strict=True)
    ]
    document = {"format": "labsys-run/1", "method": "D5504", "retention_min": {"H2S": 2.0}}
    return evaluate(parse_run({**document, "standards": standards, "injections": injections})).to_json()


def test_the_fitted_rate_leaves_out_weighings_before_equilibrium_and_void_ones(analyst, tube, weigh):
    weigh(tube, 95, 11.93)
    for days, mass_g in (80, 11.9), (50, 11.87843), (20, 11.8568):
        weigh(tube, days, mass_g)
    wrong = weigh(tube, 10, 11.5, explanation="Sure of it")
    services.void_weighing(actor=analyst, weighing=wrong, reason="Another tube")
    state = state_of(tube)
    assert state.fitted_rate_ng_min == pytest.approx(500.0)
    # The middle point is 0.03 mg off: s = 0.03 × √(2/3) mg, over √2 × 43,200 min, times t = 12.706.
    assert state.fitted_uncertainty_ng_min == pytest.approx(5.094, abs=0.001)
    assert not state.rates_disagree
    with pytest.raises(Refusal, match="already void"):
        services.void_weighing(actor=analyst, weighing=wrong, reason="Again")


def test_weighings_that_contradict_the_certificate_are_warned_of(make_tube, weigh):
    tube = make_tube(rate_ng_min=450.0, rate_uncertainty_pct=2.0)
    for days in 80, 50, 20:
        weigh(tube, days)
    assert "differ from its certified rate by 11 %" in warnings(tube)


def test_the_liquid_left_and_the_day_it_reaches_a_tenth_follow_from_the_last_weighing(tube, weigh):
    weigh(tube, 10, 10.2144)
    assert state_of(tube).liquid_left_pct == pytest.approx(10.36)
    assert abs(tube.spent_at - days_ago(-10)) < timedelta(seconds=1)
    assert list(queries.tubes_to_replace()) == [tube]
    with clock.pretend(days_ago(-11)):
        assert "under 10 %" in warnings(tube)


def test_a_tube_is_to_be_weighed_on_arrival_then_monthly_until_discarded(analyst, tube, weigh):
    assert list(queries.tubes_to_weigh()) == [tube]
    weigh(tube, 32)
    assert "was due to be weighed" in warnings(tube)
    weigh(tube, 1)
    assert (tube.weighing_due_at, list(queries.tubes_to_weigh())) == (days_ago(-30), [])
    services.discard_tube(actor=analyst, tube=tube, reason="Spent")
    assert not queries.tubes_to_weigh(within_days=365)
    with pytest.raises(Refusal, match="is discarded"):
        weigh(tube, 0)


@pytest.mark.parametrize(
    ("days", "mass_g", "doubt"),
    [
        (20, 11.87940, "gained 1.00 mg"),
        (20, 11.58680, "lost 291.60 mg. Its rate gives 21.60 mg"),
        (20, 11.87840, "lost 0.00 mg"),
        (20, 1.18568, "less than the empty tube"),
        (80, 11.8, "gained 78.40 mg"),
    ],
)
def test_an_implausible_weighing_is_queried_and_kept_only_with_an_explanation(tube, weigh, days, mass_g, doubt):
    weigh(tube, 50)
    with pytest.raises(Refusal, match=doubt):
        weigh(tube, days, mass_g)
    assert tube.weighings.count() == 1
    assert doubt in weigh(tube, days, mass_g, explanation="Weighed twice").doubt


def test_a_first_weighing_above_the_full_mass_or_before_arrival_is_refused(tube, weigh):
    with pytest.raises(Refusal, match="more than the full tube"):
        weigh(tube, 5, 21.0)
    with pytest.raises(Refusal, match="before the tube was received"):
        weigh(tube, 101)


@pytest.mark.parametrize(
    "fault",
    [{"empty_g": 13}, {"compound": "air"}, {"rate_ng_min": None}, {"equilibrated_at": "2001-01-01T00:00"}],
)
def test_a_faulty_tube_is_refused_by_field(api, analyst, fault):
    body = {"compound": "H2S", "certified_c": 30, "full_g": 12, "rate_ng_min": 5, "rate_uncertainty_pct": 2, **fault}
    answer = api(analyst).post("/api/v1/permeation-tubes/", body, format="json")
    assert (answer.status_code, list(answer.data["error"]["fields"])) == (400, list(fault))


def test_correcting_a_tube_needs_a_reason_and_moves_what_follows_from_it(analyst, tube, weigh):
    weigh(tube, 10, 10.2144)
    with pytest.raises(Refusal, match="Say why"):
        services.edit_tube(actor=analyst, tube=tube, rate_ng_min=250.0)
    services.edit_tube(actor=analyst, tube=tube, rate_ng_min=250.0, reason="Misread")
    assert abs(tube.spent_at - days_ago(-30)) < timedelta(seconds=1)


def test_a_generator_takes_only_tubes_that_are_in_equilibrium_and_have_a_rate(analyst, make_tube):
    def set_up(*tubes):
        return services.create_generator(actor=analyst, tubes=list(tubes), flow_ml_min=100.0, oven_c=30.0)

    new = make_tube(equilibrated_at=None)
    for tubes, message in ([], "Choose from"), ([new], "equilibrating"), ([make_tube(rate_ng_min=None)], "no rate"):
        with pytest.raises(Refusal, match=message):
            set_up(*tubes)
    services.record_equilibrium(actor=analyst, tube=new)
    with pytest.raises(Refusal, match="already in equilibrium"):
        services.record_equilibrium(actor=analyst, tube=new)
    generator = set_up(new)
    queries.require_usable(generator)
    with pytest.raises(Refusal, match="not yet in equilibrium"):
        services.change_setting(actor=analyst, standard=generator, valid_from=days_ago(1))


def test_each_injection_is_valued_at_the_flow_of_its_own_time(analyst, generator):
    services.change_setting(actor=analyst, standard=generator, flow_ml_min=200.0, valid_from=days_ago(1))
    result = evaluated([(generator, days_ago(1.1)), (generator, days_ago(0.9))])
    assert {name: held["H2S"] for name, held in result["standards"].items()} == pytest.approx(
        {"GEN": PPMV, "GEN v2": PPMV / 2}, abs=0.001
    )
    assert delivery.delivered(generator)[0].ppmv == result["standards"]["GEN v2"]["H2S"]


def test_a_corrected_setting_holds_for_the_past_too(analyst, generator):
    generator = services.correct_setting(
        actor=analyst, version=generator.current, flow_reference_c=0.0, reason="The meter reads at 0 °C"
    )
    assert delivery.delivered(generator, days_ago(5))[0].ppmv == pytest.approx(PPMV * 273.15 / 298.15, abs=0.001)


def test_what_happens_to_a_tube_later_does_not_change_an_earlier_injection(analyst, generator, tube, weigh):
    weigh(tube, 20)
    before = generator.run_file_entry(days_ago(10))
    weigh(tube, 5, finding="discoloured")
    services.discard_tube(actor=analyst, tube=tube, reason="Discoloured")
    assert generator.run_file_entry(days_ago(10)) == before
    checks = evaluated([(generator, days_ago(4))])["checks"]
    assert [check["status"] for check in checks if check["rule"] == "standard_valid"] == ["fail"]


def test_a_tube_that_failed_inspection_stops_its_generator_until_the_finding_is_explained(analyst, generator, tube):
    services.inspect_tube(actor=analyst, tube=tube, finding="damaged")
    assert generator not in queries.usable_standards()
    with pytest.raises(Refusal, match="failed inspection"):
        queries.require_usable(generator)
    with pytest.raises(Refusal, match="failed its last inspection"):
        services.inspect_tube(actor=analyst, tube=tube, finding="sound")
    services.inspect_tube(actor=analyst, tube=tube, finding="sound", note="That was another tube")
    assert (tube.status, list(queries.usable_standards())) == (PermeationTube.Status.READY, [generator])


def test_a_generator_can_go_by_the_weighings_less_impurities(analyst, make_tube, weigh):
    tube = make_tube(rate_ng_min=450.0, impurity_pct=2.0)
    for days in 80, 50:
        weigh(tube, days)
    generator = services.create_generator(actor=analyst, tubes=[tube], flow_ml_min=100.0, oven_c=30.2, rates="weighed")
    assert delivery.delivered(generator)[0].rate_ng_min == pytest.approx(500 / 1.02)
    assert any("more than 0.1 °C" in caution.message for caution in cautions.about_standard(generator))


def test_a_generator_tells_the_flow_for_a_wanted_concentration(api, analyst, tube, make_tube, cylinder):
    tubes = [tube.code, make_tube().code, make_tube(compound="COS").code]
    client, url = api(analyst), "/api/v1/standards/"
    body = {"code": "G", "tubes": tubes, "flow_ml_min": 100, "oven_c": 30}
    assert client.post(f"{url}create-generator/", body, format="json").status_code == 201
    told = client.get(f"{url}G/flow/", {"compound": "hydrogen sulfide", "wanted_ppmv": 2}).data
    assert told["flow_ml_min"] == pytest.approx(100 * PPMV, abs=0.1)
    assert [row["ppmv"] for row in told["components"]] == pytest.approx([2, 34.08 / 60.07], abs=0.001)
    assert client.get(f"{url}G/flow/", {"wanted_ppmv": 2}).status_code == 400
    assert client.get(f"{url}CAL/flow/", {"wanted_ppmv": 2}).status_code == 409
    changed = client.post(f"{url}G/change-setting/", {"flow_ml_min": 359}, format="json").data
    assert (changed["current"]["tubes"], changed["current"]["oven_c"]) == (tubes, 30)


def test_an_earlier_setting_can_be_corrected_once_and_only_within_its_own_time(analyst, generator):
    second, _third = (
        services.change_setting(actor=analyst, standard=generator, flow_ml_min=flow, valid_from=days_ago(days)).current
        for flow, days in ((20.0, 5), (400.0, 3))
    )
    with pytest.raises(Refusal, match="Version 3 had come into force"):
        services.correct_setting(actor=analyst, version=second, valid_from=days_ago(2), reason="Later")
    generator = services.correct_setting(actor=analyst, version=second, flow_ml_min=200.0, reason="Lost a zero")
    assert [generator.version_at(days_ago(days)).flow_ml_min for days in (6, 4, 2)] == [100, 200, 400]
    with pytest.raises(Refusal, match="Correct version 4"):
        services.correct_setting(actor=analyst, version=second, flow_ml_min=210.0, reason="From an old page")
    assert services.change_setting(actor=analyst, standard=generator, flow_ml_min=800.0).current.number == 5


def test_work_done_before_a_tube_was_in_equilibrium_cannot_be_signed(generator):
    queries.require_trusted(generator, days_ago(89))
    with pytest.raises(Refusal, match="not yet in equilibrium"):
        queries.require_trusted(generator, days_ago(91))


def test_a_mass_that_was_kept_although_absurd_does_not_break_the_list_of_tubes(api, analyst, make_tube):
    tube = make_tube(rate_ng_min=250.0)
    weighed = {"mass_g": 1.0, "balance": "B-1", "explanation": "It is what the balance shows."}
    assert api(analyst).post(f"/api/v1/permeation-tubes/{tube.pk}/weigh/", weighed).status_code in (200, 201)
    [listed] = api(analyst).get("/api/v1/permeation-tubes/").json()["results"]
    # 9.2 g short of the last tenth, at 250 ng/min, is 70 years ago.
    assert int(listed["spent_at"][:4]) == pytest.approx(clock.now().year - 70, abs=1)
