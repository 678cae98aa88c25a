from apps.runs.services import submit_run
from tests.fixtures.certificates import printed
from tests.fixtures.runs import MIX


def test_the_diagnosis_stands_with_the_failures(typed_run, bench, analyst, supervisor, pages, api):
    line = {"standard": bench("D6228")[1]}
    lines = [({"role": "calibration", **line}, MIX), ({"role": "check", **line}, {**MIX, "H2S": 8.0, "MeSH": 8.5})]
    run = typed_run(0, lines, method="D6228")
    (diagnosis,) = api(analyst).get(f"/api/v1/runs/{run.number}/quality/").json()["diagnoses"]
    assert diagnosis["cause"] == "reactive_loss"
    assert diagnosis["message"] in pages(analyst).get(run.get_absolute_url()).text
    submit_run(actor=analyst, run=run)
    assert diagnosis["message"] in pages(supervisor).get(f"/runs/{run.pk}/approve/").text


def test_signals_and_conformity_reach_the_reviewer_and_the_api(
    steady_chart, calibration_day, sample_day, make_specification, supervisor, client_user, pages, api
):
    make_specification()
    signalling = calibration_day(10, 0.97)
    run = sample_day(11, until="submitted")
    review = pages(supervisor).get(f"/runs/{run.pk}/approve/").text
    assert "Control chart signals" in review
    assert '<span class="state state-outside">Out of specification</span>' in review
    assert "state-bad" not in review

    found = api(supervisor).get(f"/api/v1/runs/{run.number}/quality/").json()
    assert [signal["run"] for signal in found["signals"]] == [signalling.number]
    address = f"/api/v1/results/{run.results.get().pk}/quality/"
    assert found["results"] == [api(supervisor).get(address).json()]
    assert found["results"][0]["conformity"][0]["outcome"] == "out_of_specification"
    assert api(client_user).get(address).status_code == 403


def test_the_certificate_states_conformity_and_the_rule(make_specification, sample_day, analyst, api):
    specification = make_specification()
    run = sample_day(0)
    text = printed(run.certificates.get())
    assert "does not conform to Grid entry, version 1" in text
    assert "simple acceptance" in text
    (listed,) = api(analyst).get(f"/api/v1/specifications/{specification.pk}/assessments/").json()["results"]
    assert listed["result"] == run.results.get().pk
