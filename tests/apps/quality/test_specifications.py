import pytest
from pytest import approx

from apps.clients.services import add_sampling_point
from apps.core.refusals import Refusal
from apps.quality import services
from apps.quality.models import OUTCOME_TONES
from apps.quality.queries import conformity_of
from apps.samples.services import edit_sample
from tests.fixtures.accounts import PASSWORD

LOOSER = [{"on": "H2S", "unit": "ppmv", "maximum": "4.5"}]


def outcomes(run):
    return [(one["name"], one["version"], one["outcome"]) for one in conformity_of(run.results.get())]


def test_out_of_specification_is_stated_and_is_no_qa_failure(make_specification, sample_day):
    make_specification()
    run = sample_day(0)
    (statement,) = conformity_of(run.results.get())
    assert (run.verdict, run.status) == ("pass", "approved")
    assert statement["limits"][0]["value"] == approx(4 * 34.08 / 23.645, rel=1e-3)
    assert statement["tone"] == "outside"
    assert statement["statement"].startswith("The sample as tested does not conform to Grid entry, version 1 (H2S).")
    assert "simple acceptance" in statement["statement"]
    assert not {"bad", "good"} & set(OUTCOME_TONES.values())


def test_the_clients_and_the_points_specifications_apply_together_and_no_others(
    make_specification, sample_day, sampling_point, make_client, reception, supervisor
):
    make_specification("Client")
    odorant = [{"on": "mercaptan sulfur", "unit": "ppmv", "minimum": "1"}]
    make_specification("Odorant", sampling_point=sampling_point, limits=odorant)
    outlet = add_sampling_point(actor=reception, client=sampling_point.client, name="Outlet")
    make_specification("Other point", sampling_point=outlet)
    make_specification("Other client", client=make_client("ELSE"))
    make_specification("Other method", method="D6021")
    services.retire_specification(actor=supervisor, specification=make_specification("Old"), reason="Expired.")
    run = sample_day(0, [{"H2S": 1, "MeSH": 0.5}], sampling_point=sampling_point)
    assert outcomes(run) == [("Client", 1, "conforms"), ("Odorant", 1, "out_of_specification")]
    assert outcomes(sample_day(1, [{"H2S": 1}])) == [("Client", 1, "conforms")]


def test_a_revision_reaches_results_in_review_and_not_approved_ones(make_specification, sample_day, supervisor):
    unjudged = sample_day(0)
    specification = make_specification()
    approved, waiting = sample_day(1), sample_day(2, until="submitted")
    services.revise_specification(actor=supervisor, specification=specification, limits=LOOSER, reason="New contract.")
    assert outcomes(unjudged) == []
    assert outcomes(approved) == [("Grid entry", 1, "out_of_specification")]
    assert outcomes(waiting) == [("Grid entry", 2, "conforms")]

    def judge_again(run, reason="The contract was backdated."):
        services.judge_again(actor=supervisor, result=run.results.get(), reason=reason)

    with pytest.raises(Refusal, match="Say why"):
        judge_again(approved, "")
    judge_again(approved)
    assert outcomes(approved) == [("Grid entry", 2, "conforms")]
    for run, words in ((approved, "same statements"), (waiting, "Only an approved")):
        with pytest.raises(Refusal, match=words):
            judge_again(run)


def test_a_review_opened_before_a_revision_cannot_be_signed(make_specification, sample_day, supervisor, api):
    specification, run = make_specification(), sample_day(0, until="submitted")
    services.revise_specification(actor=supervisor, specification=specification, limits=LOOSER, reason="New contract.")
    seen = {"If-Match": f'"{run.revision}"'}
    answer = api(supervisor).post(
        f"/api/v1/runs/{run.pk}/approve/", {"password": PASSWORD}, format="json", headers=seen
    )
    assert (answer.status_code, run.results.get().status) == (409, "submitted")


def test_correcting_the_sampling_point_brings_that_points_specifications(
    make_specification, sample_day, sampling_point, supervisor
):
    make_specification(sampling_point=sampling_point)
    run = sample_day(0)
    edit_sample(actor=supervisor, sample=run.results.get().sample, sampling_point=sampling_point, reason="Mislabelled.")
    assert outcomes(run) == [("Grid entry", 1, "out_of_specification")]


def test_a_reporting_limit_above_the_specification_cannot_pass(make_specification, sample_day):
    make_specification(limits=[{"on": "H2S", "unit": "ppbv", "maximum": "1"}])
    (statement,) = conformity_of(sample_day(0, [{"COS": 1}]).results.get())
    assert statement["outcome"] == "undetermined"
    assert statement["limits"][0]["remark"] == "The reporting limit is above the specification."


@pytest.mark.parametrize(
    ("limit", "words"),
    [
        ({"on": "marsh gas", "unit": "ppmv", "maximum": "1"}, "marsh gas"),
        ({"on": "H2S", "unit": "mg/m3", "maximum": "1"}, "reference temperature"),
        ({"on": "H2S", "unit": "ppmv"}, "a minimum, a maximum or both"),
        ({"on": "H2S", "unit": "ppmv", "maximum": "1", "minimum": "2"}, "above the maximum"),
        ({"on": "H2S", "unit": "ppmv", "maximum": 4.0}, "as text"),
        ({"on": "H2S", "unit": "ppmv", "maximum": "1,000"}, "plain number"),
    ],
)
def test_a_bad_limit_is_refused_by_its_row(api, supervisor, demo_client, limit, words):
    body = {"name": "Tariff", "client": "DEMO", "limits": [*LOOSER, limit]}
    answer = api(supervisor).post("/api/v1/specifications/", body, format="json")
    assert answer.status_code == 400
    assert words in answer.text
    assert "limits[1]" in answer.text
    assert not demo_client.specifications.exists()


def test_what_cannot_be_a_specification_is_refused(make_specification, make_client, sampling_point, supervisor):
    specification = make_specification()
    for field, details in (
        ("name", {"name": "grid entry"}),
        ("name", {"name": " "}),
        ("limits", {"limits": []}),
        ("method", {"method": "D1"}),
        ("decision_rule", {"decision_rule": "hope"}),
        ("guard_band_factor", {"guard_band_factor": 0}),
        ("sampling_point", {"client": make_client("ELSE"), "sampling_point": sampling_point}),
    ):
        with pytest.raises(Refusal) as refused:
            make_specification(**{"name": "New", **details})
        assert list(refused.value.fields) == [field]
    who = {"actor": supervisor, "specification": specification}
    with pytest.raises(Refusal, match="Nothing differs"):
        services.revise_specification(**who, reason="None.")
    with pytest.raises(Refusal, match="Say why"):
        services.revise_specification(**who, limits=LOOSER, reason="")
    services.retire_specification(**who, reason="Expired.")
    with pytest.raises(Refusal, match="retired"):
        services.revise_specification(**who, limits=LOOSER, reason="Late.")


def test_the_api_keeps_every_version_and_is_closed_to_others(api, supervisor, analyst, client_user):
    body = {"example": "uk_gsmr", "client": "DEMO"}
    assert api(analyst).post("/api/v1/specifications/from-example/", body).status_code == 403
    made = api(supervisor).post("/api/v1/specifications/from-example/", body).json()
    address = f"/api/v1/specifications/{made['id']}/"
    limits = [*made["limits"], {"on": "hydrogen sulfide+cos", "unit": "ppmv", "maximum": "4,0"}]
    change = {"limits": limits, "comparison": "rounding", "reason": "Amended."}
    revised = api(supervisor).post(f"{address}revise/", change, format="json").json()
    assert (revised["version"], revised["limits"][2]["on"], revised["limits"][2]["maximum"]) == (2, "H2S + COS", "4.0")
    assert api(analyst).get(f"{address}versions/").json()["results"][1]["limits"] == made["limits"]
    for path in ("specifications", "control-charts", "signals", "detection-limits"):
        assert api(client_user).get(f"/api/v1/{path}/").status_code == 403


def test_a_limit_by_mass_takes_the_samples_molar_mass_on_page_and_certificate(make_specification, sample_day):
    make_specification(limits=[{"on": "H2S", "unit": "mg/kg", "maximum": "7"}])
    assert outcomes(sample_day(0)) == [("Grid entry", 1, "undetermined")]
    run = sample_day(1, gas_g_mol=17.04)
    (statement,) = conformity_of(run.results.get())
    (printed,) = run.certificates.get().content["findings"]["samples"].values()
    assert (statement["outcome"], statement["limits"][0]["value"]) == ("out_of_specification", approx(8, rel=1e-3))
    assert printed["conformity"][0]["limits"][0]["text"] == statement["limits"][0]["result"] == "8.00 mg/kg"
